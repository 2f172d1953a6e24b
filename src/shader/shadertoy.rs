//! A GLSL file with `mainImage`, turned into WGSL by naga.

use std::fmt::Write;

use naga::{ShaderStage, Statement};

use super::lexer::Tokens;
use super::mapped::{Builder, MappedText};
use super::{check, measure};
use crate::base::{Diagnostic, SourceFile};

const HEAD: &str = "#version 450
layout(set = 0, binding = 0) uniform KilnInputs { vec3 resolution; float time; vec4 mouse; float delta_time; int frame; } shadertoy;
layout(location = 0) out vec4 kiln_color;
vec3 iResolution; float iTime; float iGlobalTime; float iTimeDelta; float iFrameRate; int iFrame; vec4 iMouse; vec4 iDate;
vec3 iChannelResolution[4]; float iChannelTime[4];
const float iSampleRate = 44100.0;
vec2 kiln_flip(vec2 uv) { return vec2(uv.x, 1.0 - uv.y); }
";

/// Shadertoy's origin is the bottom left, so y is turned over here and in every texture read.
const TAIL: &str = "
void main() {
    iResolution = shadertoy.resolution; iTime = shadertoy.time; iGlobalTime = iTime; iFrame = shadertoy.frame;
    iTimeDelta = shadertoy.delta_time; iFrameRate = 1.0 / max(iTimeDelta, 0.0001); iDate = vec4(2000.0, 0.0, 1.0, iTime);
    vec4 m = shadertoy.mouse;
    iMouse = vec4(m.xy == vec2(0.0) ? m.xy : vec2(m.x, iResolution.y - m.y), m.zw == vec2(0.0) ? m.zw : vec2(m.z, iResolution.y - m.w));
    kiln_measure_channels();
    vec4 color = vec4(0.0, 0.0, 0.0, 1.0);
    mainImage(color, vec2(gl_FragCoord.x, iResolution.y - gl_FragCoord.y));
    kiln_color = color;
}
";

/// naga cannot pass a `sampler2D` around, so a channel is an integer and the texture functions switch on it.
fn channels(source: &str) -> String {
    let used: Vec<usize> = (0..4).filter(|channel| source.contains(&format!("iChannel{channel}"))).collect();
    let mut text = String::new();
    for channel in &used {
        let binding = 1 + 2 * channel;
        let _ = writeln!(text, "layout(set = 0, binding = {binding}) uniform texture2D iChannel{channel};");
        let _ = writeln!(text, "layout(set = 0, binding = {}) uniform sampler sampler{channel}_of;", binding + 1);
    }
    let functions = [
        ("vec4", "texture(int c, vec2 uv)", "texture(#, kiln_flip(uv))"),
        ("vec4", "texture(int c, vec2 uv, float bias)", "texture(#, kiln_flip(uv), bias)"),
        (
            "vec4",
            "texture(int c, vec3 d)",
            "textureLod(#, vec2(atan(d.x, -d.z) / 6.2831853 + 0.5, acos(normalize(d).y) / 3.1415927), 0.0)",
        ),
        ("vec4", "textureLod(int c, vec2 uv, float lod)", "textureLod(#, kiln_flip(uv), lod)"),
        ("vec4", "textureGrad(int c, vec2 uv, vec2 dx, vec2 dy)", "textureGrad(#, kiln_flip(uv), dx, dy)"),
        (
            "vec4",
            "texelFetch(int c, ivec2 p, int lod)",
            "texelFetch(#, ivec2(p.x, textureSize(#, lod).y - 1 - p.y), lod)",
        ),
        ("ivec2", "textureSize(int c, int lod)", "textureSize(#, lod)"),
    ];
    let mut renames = String::from("#define sampler2D int\n#define samplerCube int\n#define texture2D kiln_texture\n");
    for (result, signature, call) in functions {
        let _ = write!(text, "{result} kiln_{signature} {{");
        for channel in &used {
            let call = call.replace('#', &format!("sampler2D(iChannel{channel}, sampler{channel}_of)"));
            let _ = write!(text, " if (c == {channel}) return {call};");
        }
        let _ = writeln!(text, " return {result}(0); }}");
        let name = signature.split('(').next().unwrap_or("");
        if !renames.contains(&format!("#define {name} ")) {
            let _ = writeln!(renames, "#define {name} kiln_{name}");
        }
    }
    text += "void kiln_measure_channels() {";
    for channel in &used {
        let _ = write!(text, " iChannelResolution[{channel}] = vec3(vec2(kiln_textureSize({channel}, 0)), 1.0);");
        let _ = writeln!(renames, "#define iChannel{channel} {channel}");
    }
    text + " }\n" + &renames
}

pub fn to_wgsl(file: &SourceFile) -> Result<MappedText, Diagnostic> {
    let (whole, tokens) = (MappedText::whole(file), Tokens::new(file.text.clone()));
    measure::check_text(&whole, &tokens)?;
    measure::check_macros(&whole, &tokens)?;
    if tokens.find(0..tokens.len(), "mainImage").is_none() {
        let help = "write `void mainImage(out vec4 fragColor, in vec2 fragCoord)`";
        return Err(Diagnostic::error("this GLSL file has no `mainImage`").at(file.location(0..0)).help(help));
    }
    let versions = (0..tokens.len()).filter(|&at| tokens.word(at) == "#" && tokens.word(at + 1) == "version");
    let edits = versions.map(|at| (tokens.bytes(at).start..tokens.line_end(tokens.bytes(at).start), String::new()));
    let mut glsl = Builder::default();
    glsl.push(HEAD);
    glsl.push(&channels(&file.text));
    glsl.copy_edited(&whole, 0..file.text.len(), edits.collect());
    // A shader that never reads the clock should not keep the window drawing.
    let reads_clock = ["iTime", "iGlobalTime", "iFrame", "iDate"].iter().any(|name| file.text.contains(name));
    let clock = ["shadertoy.time", "shadertoy.delta_time", "shadertoy.frame"];
    glsl.push(&clock.iter().filter(|_| !reads_clock).fold(TAIL.to_owned(), |tail, name| tail.replace(name, "0")));
    let glsl = glsl.finish();

    let parsed = naga::front::glsl::Frontend::default().parse(&ShaderStage::Fragment.into(), &glsl.text);
    let mut module = parsed.map_err(|failed| match failed.errors.first() {
        Some(first) => {
            Diagnostic::error(first.kind.to_string()).at(glsl.location(first.meta.to_range().unwrap_or(0..0)))
        }
        None => Diagnostic::error("this is not valid GLSL").at(file.location(0..0)),
    })?;
    check::validate(&glsl, &module)?;
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    let info = check::validate(&glsl, &module)?;
    let wgsl = naga::back::wgsl::write_string(&module, &info, naga::back::wgsl::WriterFlags::empty());
    let mut wgsl = wgsl.map_err(|error| Diagnostic::error(error.to_string()).at(file.location(0..0)))?;
    for channel in 0..4 {
        // naga's writer adds `_` to a name that ends in a digit.
        wgsl = wgsl.replace(&format!("iChannel{channel}_"), &format!("iChannel{channel}"));
    }
    Ok(with_loops_mapped(&wgsl, &module, &glsl, file))
}

/// Only loops can fail from here on, so only they are traced back.
fn with_loops_mapped(wgsl: &str, module: &naga::Module, glsl: &MappedText, file: &SourceFile) -> MappedText {
    let mut loops = Vec::new();
    for function in measure::functions(module) {
        measure::visit(&function.body, &mut |statement, span| {
            if matches!(statement, Statement::Loop { .. }) {
                loops.push(glsl.origin(span.to_range().unwrap_or(0..0)).map_or(0, |(_, bytes)| bytes.start));
            }
        });
    }
    let keywords = super::lexer::scan(wgsl).filter(|token| &wgsl[token.bytes.clone()] == "loop");
    let (mut out, mut copied) = (Builder::default(), 0);
    out.mark(file, 0..0);
    for (keyword, start) in keywords.zip(loops) {
        out.push(&wgsl[copied..keyword.bytes.start]);
        out.mark(file, start..start);
        copied = keyword.bytes.start;
    }
    out.push(&wgsl[copied..]);
    out.finish()
}

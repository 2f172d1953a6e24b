//! A GLSL file with `mainImage`, read by naga's GLSL front end.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use naga::compact::{KeepUnused, compact};
use naga::valid::ModuleInfo;
use naga::{Module, ShaderStage};

use super::translation::{PresetDefaults, Translation};
use crate::base::{Diagnostic, Files};
use crate::shader::compile::{text_limits, validate};
use crate::shader::source::Linked;
use crate::shader::source::map::{MappedText, TextBuilder};
use crate::shader::syntax::lexer::Tokens;
use crate::shader::syntax::outline;
use crate::shader::syntax::symbols::Symbols;

const PRELUDE: &str = include_str!("../../../shaders/dialects/shadertoy/prelude.glsl");
const MAIN: &str = include_str!("../../../shaders/dialects/shadertoy/main.glsl");

/// Shadertoy shows the numbers that a shader writes as they are, and reads images likewise.
pub const DEFAULTS: PresetDefaults =
    PresetDefaults { output_is_srgb: false, images_are_srgb: false, fills_screen: false };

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

/// The file, between our prelude and our `main`.
pub fn gather(files: &mut Files, path: &Path) -> Result<Linked, Diagnostic> {
    let file = files.text(path)?;
    let whole = MappedText::whole(&file);
    let tokens = Tokens::new(file.text.clone());
    text_limits::check_text(&whole, &tokens)?;
    text_limits::check_macros(&whole, &tokens)?;

    if tokens.find(0..tokens.len(), "mainImage").is_none() {
        let help = "write `void mainImage(out vec4 fragColor, in vec2 fragCoord)`";
        return Err(Diagnostic::error("this GLSL file has no `mainImage`").at(file.location(0..0)).help(help));
    }

    let versions = (0..tokens.len()).filter(|&at| tokens.word(at) == "#" && tokens.word(at + 1) == "version");
    let removals = versions.map(|at| (tokens.bytes(at).start..tokens.line_end(tokens.bytes(at).start), String::new()));

    // A shader that never reads the clock should not keep the window drawing.
    let mut main = MAIN.to_owned();
    if !["iTime", "iGlobalTime", "iFrame", "iDate"].iter().any(|name| file.text.contains(name)) {
        for member in ["shadertoy.time", "shadertoy.delta_time", "shadertoy.frame"] {
            main = main.replace(member, "0");
        }
    }

    let mut glsl = TextBuilder::default();
    glsl.push(PRELUDE);
    glsl.push(&channels(&file.text));
    glsl.copy_edited(&whole, 0..file.text.len(), removals.collect());
    glsl.push(&main);
    Ok(Linked::plain(glsl.finish()))
}

pub fn translate(linked: Linked) -> Result<Translation, Diagnostic> {
    let code = linked.code;
    let parsed = naga::front::glsl::Frontend::default().parse(&ShaderStage::Fragment.into(), &code.text);
    let mut module = parsed.map_err(|failed| match failed.errors.first() {
        Some(first) => Diagnostic::error(&first.kind).at(code.location(first.meta.to_range().unwrap_or(0..0))),
        None => Diagnostic::error("this is not valid GLSL").at(code.location(0..0)),
    })?;

    // Compacting takes out the parts of the prelude that are not used. It needs a valid module.
    validate(&code, &module)?;
    compact(&mut module, KeepUnused::No);
    let info = validate(&code, &module)?;

    let wgsl = write_wgsl(&module, &info).map_err(|error| Diagnostic::error(error).at(code.location(0..0)));
    let symbols = wgsl.as_ref().map(symbols).unwrap_or_default();
    Ok(Translation {
        module,
        info,
        code,
        wgsl,
        symbols,
        sites: Default::default(),
        public_names: linked.public_names,
        warnings: linked.warnings,
        live_literal: None,
        defaults: DEFAULTS,
    })
}

fn write_wgsl(module: &Module, info: &ModuleInfo) -> Result<Arc<str>, naga::back::wgsl::Error> {
    let mut wgsl = naga::back::wgsl::write_string(module, info, naga::back::wgsl::WriterFlags::empty())?;

    // naga's writer adds `_` to a name that ends in a digit.
    for channel in 0..4 {
        wgsl = wgsl.replace(&format!("iChannel{channel}_"), &format!("iChannel{channel}"));
    }
    Ok(wgsl.into())
}

/// Names for completion. They come from the translation, so they have no place in the user's file.
fn symbols(wgsl: &Arc<str>) -> Symbols {
    let tokens = Tokens::new(wgsl.clone());
    let mut symbols = Symbols::new(&tokens, &outline::declarations(&tokens));

    for symbol in symbols.globals.iter_mut().chain(symbols.members.values_mut().flatten()) {
        symbol.bytes = 0..0;
    }
    symbols
}

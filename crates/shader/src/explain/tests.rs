//! Each mistake, with its message as exact text. Where there is a cure, the shader has to compile after it.

use std::collections::HashSet;
use std::path::Path;

use shaderkiln_base::Diagnostic;

use super::context::Context;
use super::diagnose::in_statement;
use crate::Shader;
use crate::compile::probe::Prober;
use crate::dialect::Gathered;
use crate::syntax::expression::statement_around;
use crate::syntax::lexer::Tokens;
use crate::syntax::outline;

const HEAD: &str = "import kiln::noise::fbm as cloud;
struct Params { time: f32, lit: u32, brick_size: vec2f }
@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var image_sampler: sampler;
fn scaled(p: vec2f, by: f32) -> vec2f { return p * by; }
";

fn compile(text: &str) -> Result<Shader, Diagnostic> {
    let path = Path::new("a.wgsl");
    let mut files = shaderkiln_testing::files().with_unsaved([(path.to_owned(), text.into())].into());
    Shader::compile(Gathered::read(&mut files, &[path], Default::default())?)
}

/// A line that begins with `>` stands outside the fragment stage.
fn shader_with(line: &str) -> String {
    let (outside, inside) = line.strip_prefix("> ").map_or(("", line), |outside| (outside, ""));
    let (outside, inside) = (outside.replace("\\n", "\n"), inside.replace("\\n", "\n"));
    format!(
        "{HEAD}{outside}\n@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {{
            let time = params.time; let n = i32(time); var color = vec3f(uv, 0.5);\n{inside}\nreturn vec4f(color, 1.0);\n}}"
    )
}

/// The entry that `mistakes.txt` should have for this line.
fn entry(line: &str) -> String {
    let text = shader_with(line);
    let Err(error) = compile(&text) else { return format!("{line}\n  COMPILES\n") };
    let at = error.location.as_ref().unwrap();
    let blamed: String = at.source_line.chars().skip(at.column - 1).take(at.width).collect();

    let mut entry = format!("{line}\n  at {blamed}\n  {}\n", error.message);
    entry.extend(error.help.map(|help| format!("  = {help}\n")));
    if let Some(cure) = error.cure {
        let cured = cure.applied();
        let changed: Vec<&str> =
            cured.lines().filter(|new| !text.lines().any(|old| old == *new)).map(str::trim).collect();
        entry += &format!("  -> {}\n", changed.join("\\n")).replace("-> \n", "->\n");
        entry.extend(compile(&cured).err().map(|error| format!("  STILL WRONG: {}\n", error.message)));
    }
    entry
}

#[test]
fn each_mistake_gets_its_message_and_each_cure_compiles() {
    let expected = include_str!("mistakes.txt");
    assert!(!expected.contains("STILL WRONG") && !expected.contains("COMPILES"));

    let lines = expected.lines().filter(|line| !line.is_empty() && !line.starts_with(' '));
    let found: Vec<String> =
        lines.map(|line| if line.starts_with("# ") { format!("{line}\n") } else { entry(line) }).collect();
    let found = found.join("\n");
    assert!(
        found == expected,
        "{}",
        similar::TextDiff::from_lines(expected, &found).unified_diff().context_radius(9999)
    );
}

#[test]
fn the_terminal_gives_the_cure_under_the_line() {
    let error = compile("fn f(a: f32) -> f32 {\n    return lerp(a, 1.0, 0.5);\n}").unwrap_err();
    let lines = [
        "a.wgsl:2:12: error: WGSL has no `lerp`",
        "    2 | return lerp(a, 1.0, 0.5);",
        "      |        ^^^^",
        "      = write `mix`",
    ];
    assert_eq!(error.to_string(), lines.join("\n"));
}

#[test]
fn a_struct_is_no_matrix_whatever_its_name() {
    let error = compile("struct material { a: f32 }\nfn f(m: material) { let b = m * 2.0; }").unwrap_err();
    assert_eq!(error.message, "`*` cannot be used between a `material` and an `f32`");
    assert_eq!(error.help, None);
}

#[test]
fn a_new_binding_is_above_those_that_have_a_suffix() {
    let error = compile("@group(0) @binding(0u) var<uniform> a: f32;\nuniform float b;").unwrap_err();
    assert_eq!(error.help.unwrap(), "write `@group(0) @binding(1) var<uniform> b: f32`");
}

/// Or else a right statement might be blamed for the fault of another.
#[test]
fn no_statement_of_a_built_in_shader_is_found_fault_with() {
    let paths = shaderkiln_testing::files().system().files_in("kiln:/shaders".as_ref());
    assert!(paths.len() > 20);

    for path in paths {
        let shader =
            Shader::compile(Gathered::read(&mut shaderkiln_testing::files(), &[&path], Default::default()).unwrap())
                .unwrap();
        let tokens = &Tokens::new(shader.code.text.clone());
        let declarations = outline::declarations(tokens);

        for statement in (0..tokens.len()).map(|at| statement_around(tokens, at)).collect::<HashSet<_>>() {
            let cx = Context { code: &shader.code, tokens, prober: Prober::new(tokens, &declarations) };
            assert_eq!(in_statement(&cx, &statement).map(|found| cx.diagnostic(found).to_string()), None);
        }
    }
}

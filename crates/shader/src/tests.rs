use std::path::Path;

use proptest::prelude::*;
use shaderkiln_base::Diagnostic;
use shaderkiln_testing::seeded;

use super::dialect::Gathered;
use super::hints::{Hint, Hints};
use super::*;

fn compile(files: &[(String, String)]) -> Result<Shader, Diagnostic> {
    let mut read = shaderkiln_testing::files()
        .with_unsaved(files.iter().map(|(name, text)| (name.into(), text.as_str().into())).collect());
    Shader::compile(Gathered::read(&mut read, &[Path::new(&files[0].0)], Default::default())?)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn hints_are_read_back_whatever_stands_around_them(min in -1e6..0.0, max in 0.1..1e6, prose in "[a-zé ,.]{0,12}", junk in "[@(),a-z0-9é ]{0,30}") {
        let (mut hints, mut errors) = (Hints::default(), Vec::new());
        hints.read(&format!("/// {prose} @range( {min},{max} ) @log {prose}"), 0, &mut errors);
        prop_assert!(errors.is_empty() && hints.has(&Hint::Log));
        prop_assert_eq!(&hints.list[0].0, &Hint::Range { min, max, step: None });
        hints.read(&junk, 0, &mut errors);
        prop_assert!(errors.iter().all(|(_, bytes)| junk[bytes.clone()].starts_with('@')));
    }

    #[test]
    fn any_graph_of_imports_links_each_used_item_once(edges in prop::collection::vec((0..5_usize, 0..5_usize), 0..12)) {
        let file = |own: usize| {
            let others: std::collections::BTreeSet<usize> = edges.iter().filter(|edge| edge.0 == own && edge.1 != own).map(|edge| edge.1).collect();
            let imports: String = others.iter().map(|other| format!("import package::m{other}::f as f{other};\n")).collect();
            let calls: String = others.iter().filter(|&&other| other > own).map(|other| format!(" + f{other}()")).collect();
            (format!("p/m{own}.wgsl"), format!("{imports}const K = {own};\nfn f() -> i32 {{ return K{calls}; }}"))
        };
        let reached = (0..5).fold(vec![0], |mut reached, own| {
            if edges.iter().any(|&(from, to)| to == own && from < own && reached.contains(&from)) {
                reached.push(own);
            }
            reached
        });
        prop_assert_eq!(compile(&(0..5).map(file).collect::<Vec<_>>()).unwrap().module.functions.len(), reached.len());
    }
}

#[test]
fn hints_and_names_choose_the_widget() {
    let text = "struct W {\n/// Tip. @color @default(0.6, 0.1, 0)\na: vec3f,\nb: f32, // @range(1, 9) @log @section(S)\nc: u32, // @enum(x, y) @default(y)\nd: f32, // @auto(time)\ntime: f32, // @manual\nlight_dir: vec3f, _pad: f32, projMatrix: mat4x4f }\n@group(0) @binding(0) var<uniform> w: W;";
    let shader = compile(&[("a.wgsl".into(), text.into())]).unwrap();
    let [a, b, c, d, time, light, pad, projection] = &shader.uniforms.list[..] else { panic!("eight were declared") };
    assert_eq!(
        (&a.control.widget, a.tooltip.as_str(), &a.control.default[..]),
        (&Widget::Color, "Tip.", &[0.6, 0.1, 0.0][..])
    );
    assert!(
        b.control.is_log
            && b.control.default == [5.0]
            && c.control.default == [1.0]
            && c.section.as_deref() == Some("S")
    );
    assert_eq!([d.builtin, time.builtin, projection.builtin], [Some(Builtin::Time), None, Some(Builtin::Projection)]);
    assert!(light.control.widget == Widget::Direction && pad.control.is_hidden && shader.warnings.is_empty());
}

#[test]
fn a_refusal_for_uniformity_names_the_call_and_the_branch_on_the_way() {
    let reason = |helper: &str, body: &str| {
        let text = format!("fn helper(x: f32) {{ {helper} }}\n@fragment fn main(@location(0) x: f32) {{\n{body}\n}}");
        let violations = uniformity::violations(&compile(&[("a.wgsl".into(), text)]).unwrap());
        let help = violations[0].error.help.clone().unwrap();
        help.split_once(" depends on the input `x` (line 2), which differs between pixels. ").unwrap().0.to_owned()
    };
    assert_eq!(reason("", "if x > 0 { _ = dpdx(x); }"), "the branch on line 3");
    assert_eq!(
        reason("if x > 0 { _ = dpdx(x); }", "helper(x);"),
        "it is reached through the call on line 3. The branch on line 1"
    );
}

#[test]
fn what_only_a_browser_refuses_is_found() {
    for (body, expected) in [
        ("_ = on & i == 0;", "`&` and `==` together without parentheses"),
        ("_ = i + 1 << 2;", "`+` and `<<` together without parentheses"),
        ("_ = (i & 1) == 0 && i * 2 + 1 < 3;", ""),
        ("loop {}", "a loop that nothing leaves"),
        ("var a = x; copy(&a, &a);", "two pointers to one variable, if one is written through"),
        ("var a = x; var b = a; copy(&a, &b);", ""),
        ("_ = smoothstep(1.0, 1.0, x);", "`smoothstep` with equal edges"),
        ("_ = clamp(x, 2.0, 1.0);", "`clamp` with its low end above its high end"),
        ("let low = 2.0; _ = clamp(x, low, 1.0);", ""),
    ] {
        let text = format!(
            "fn copy(to: ptr<function, f32>, source: ptr<function, f32>) {{ *to = *source; }}
            fn f(x: f32, i: u32, on: bool) {{ {body} }}"
        );
        let shader = compile(&[("a.wgsl".into(), text)]).unwrap();
        let found = [strictness::missing_parentheses(&shader), strictness::faults(&shader)].concat();
        let messages: String = found.iter().map(|error| error.message.replace("a browser refuses ", "")).collect();
        assert_eq!(messages, expected, "{body}");
    }
}

#[test]
fn the_docs_list_every_limit_hint_and_builtin() {
    use shaderkiln_base::words::Keyword;
    let (safety, shaders) = (include_str!("../../../docs/safety.md"), include_str!("../../../docs/shaders.md"));
    shaderkiln_base::limits::ALL
        .iter()
        .for_each(|limit| assert!(safety.contains(&format!("| {} | {} |", limit.max, limit.what)), "{}", limit.what));
    hints::NAMES.iter().for_each(|name| assert!(shaders.contains(&format!("`@{name}")), "{name}"));
    Builtin::ALL.iter().for_each(|builtin| assert!(shaders.contains(&format!("`{}`", builtin.word())), "{builtin:?}"));
}

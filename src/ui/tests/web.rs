use super::*;

const IN_A_BRANCH: &str = "@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    if uv.x < 2 { return vec4f(fwidth(uv.x), 1, 0, 1); }
    return vec4f();
}";

#[test]
fn a_browsers_refusal_is_a_warning_while_that_is_switched_on() {
    let mut rig = Rig::with(&[("a.wgsl", IN_A_BRANCH)]);
    let warns = |rig: &Rig| rig.has("a browser refuses `fwidth`");
    assert!(!warns(&rig));

    rig.command("browsers refuse");
    rig.until(warns);
    assert_eq!(rig.pixel()[1], 100);

    rig.command("browsers refuse");
    rig.until(|rig| !warns(rig));
}

#[test]
fn a_page_is_exported_with_its_warnings_told() {
    let mut rig = Rig::with(&[("a.wgsl", IN_A_BRANCH)]);
    rig.command("web page");
    rig.answer(&rig.path("shared").display().to_string());

    rig.until(|rig| rig.has("a.wgsl:2: only some pixels"));
    assert!(rig.read("shared.html").contains("data:image/jpeg"));
}

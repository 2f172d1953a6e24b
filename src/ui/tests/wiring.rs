use super::*;

const PASSES: &str = "@group(0) @binding(0) var source: texture_2d<f32>;
@fragment fn red() -> @location(0) vec4f { return vec4f(1, 0, 0, 1); }
@fragment fn green() -> @location(0) vec4f { return vec4f(0, 1, 0, 1); }
@fragment fn half() -> @location(0) vec4f { return textureLoad(source, vec2(0), 0) * vec4f(0.5, 0.5, 0.5, 1); }";

const PRESET: &str = r#"target = { a = {}, b = {} }

[[pass]]
name = "red"
shader = "a.wgsl"
fragment = "red"
target = "a"

[[pass]]
name = "green"
shader = "a.wgsl"
fragment = "green"
target = "b"

[[pass]]
name = "half"
shader = "a.wgsl"
fragment = "half"
textures = { source = { target = "a" } }
"#;

fn rig() -> Rig {
    Rig::with(&[("a.toml", PRESET), ("a.wgsl", PASSES)])
}

fn drag_to(rig: &mut Rig, from: Pos2, to: Pos2) {
    rig.ui.hover_at(from);
    rig.ui.drag_at(from);
    for step in 1..=4 {
        rig.ui.hover_at(from.lerp(to, step as f32 / 4.0));
        rig.settle();
    }
    rig.ui.drop_at(to);
    rig.settle();
}

fn order(rig: &Rig) -> Vec<String> {
    rig.editor().live.document().shown.passes.iter().map(|pass| pass.label()).collect()
}

#[test]
fn a_target_is_wired_by_a_drag_or_from_a_menu_and_that_is_saved_and_undone() {
    let mut rig = rig();
    assert_eq!(rig.pixel(), [50, 0, 0]);

    let (from, to) = (rig.middle_of("Target b of green"), rig.middle_of("Wire source of half"));
    drag_to(&mut rig, from, to);
    assert_eq!(rig.pixel(), [0, 50, 0]);
    rig.key(Modifiers::COMMAND, Key::S);
    assert_eq!(rig.read("a.toml"), PRESET.replace(r#"{ target = "a" }"#, r#"{ target = "b" }"#));
    rig.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.pixel(), [50, 0, 0]);

    rig.ui.get_by_label("Wire source of half").focus();
    rig.settle();
    rig.key(Modifiers::NONE, Key::Enter);
    rig.ui.get_by_label("Read b").focus();
    rig.settle();
    rig.key(Modifiers::NONE, Key::Enter);
    assert_eq!(rig.pixel(), [0, 50, 0]);
}

#[test]
fn passes_are_reordered_by_a_drag_or_by_keys_and_feedback_is_marked() {
    let mut rig = rig();
    let is_feedback = |rig: &Rig| {
        let (status, preset) = (rig.editor().live.status(), rig.editor().live.document().shown.clone());
        status.scene().unwrap().wiring(&preset).iter().flat_map(|pass| &pass.inputs).any(|input| input.is_feedback)
    };
    assert!(!is_feedback(&rig));

    let (from, to) = (rig.middle_of("Card of red"), rig.middle_of("Card of half") + egui::vec2(40.0, 0.0));
    drag_to(&mut rig, from, to);
    assert!(order(&rig) == ["green", "half", "red"] && is_feedback(&rig));

    rig.click("Card of red");
    (0..2).for_each(|_| rig.key(Modifiers::COMMAND, Key::ArrowLeft));
    assert!(order(&rig) == ["red", "green", "half"] && !is_feedback(&rig));
}

#[test]
fn a_click_shows_a_target_in_the_viewport() {
    let mut rig = rig();
    rig.click("View green");
    rig.ui.hover_at(rig.middle_of("Viewport"));
    rig.settle();
    assert_eq!(rig.editor().live.status().probed.unwrap().1, [0.0, 1.0, 0.0, 1.0]);

    rig.click("View green");
    assert_eq!(rig.editor().state.request.shown_target, None);
}

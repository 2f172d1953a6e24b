//! The boxes beside sliders.

use super::*;

fn with_level(level: &str) -> Rig {
    Rig::with(&[("a.toml", &format!("values.level = {level}\n\n[[pass]]\nshader = 'a.wgsl'\n")), ("a.wgsl", SHADER)])
}

fn level(rig: &Rig) -> f64 {
    let preset = rig.editor().live.document().shown.clone();
    let scene = rig.editor().live.status().scene().unwrap().controls(&preset, shaderkiln_scene::Scope::Preset);
    scene[0].numbers[0]
}

#[test]
fn a_long_number_widens_neither_its_box_nor_the_pane() {
    for number in ["0.001234", "-0.00001234", "123456789012", "1e30", "-1.234e-30"] {
        let mut rig = with_level(number);
        rig.settle();

        let field = rig.ui.get_by_label("Level value");
        let shown: f64 = field.value().unwrap().parse().unwrap();
        assert!((shown / number.parse::<f64>().unwrap() - 1.0).abs() < 0.2, "{number} is shown as {shown}");
        assert_eq!((field.rect().width(), rig.editor().state.settings.inspector_width), (48.0, 316.0), "{number}");
    }
}

#[test]
fn a_visit_to_a_box_changes_nothing_and_typing_replaces_all_of_it() {
    for number in ["0.123456789", "123456789012"] {
        let mut rig = with_level(number);
        rig.click("Level value");
        rig.key(Modifiers::NONE, Key::Enter);
        assert_eq!(level(&rig).to_string(), number);

        rig.click("Level value");
        rig.answer("0.5");
        assert_eq!(level(&rig), 0.5);
    }
}

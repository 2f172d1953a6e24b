use super::*;
use crate::files;
use crate::ui::widgets::Pointing;

const TECHNIQUES: [&str; 14] = [
    "phong",
    "brick",
    "perforated",
    "grass",
    "blend-lab",
    "windows",
    "order-independent",
    "face-culling",
    "see-inside",
    "outline",
    "cel",
    "gooch",
    "normal-mapping",
    "parallax-mapping",
];

fn built_in(name: &str) -> Rig {
    let file = Some(format!("kiln:/presets/{name}.toml").into());
    Rig::launch(Arc::new(tempfile::tempdir().unwrap()), Launch { file, ..Launch::default() })
}

#[test]
fn every_step_of_every_lesson_shows_what_it_points_at() {
    let mut taught = Vec::new();

    for path in files::system().files_in("kiln:/presets".as_ref()) {
        let name = shaderkiln_base::paths::stem(&path);
        let mut rig = built_in(&name);
        let steps = rig.editor().live.document().shown.lesson.clone();
        taught.extend((steps.len() >= 3).then(|| name.clone()));

        for (index, step) in steps.iter().enumerate() {
            rig.key(Modifiers::NONE, Key::F8);
            rig.settle();
            let (state, status) = (&rig.editor().state, rig.editor().live.status());
            let at = format!("{name}, step {}", index + 1);

            assert!(rig.has(&step.title) && rig.has(&format!("{} of {}", index + 1, steps.len())), "{at}");
            assert_eq!(state.lesson.pointers.errors, [], "{at}");
            assert_eq!((&status.edited.build_error, &status.edited.draw_error), (&None, &None), "{at}");
            assert_eq!((&status.view_error, &status.warnings[..]), (&None, &[][..]), "{at}");
            assert_eq!(state.lesson.pointers.lines.len(), step.lines.len(), "{at}");
            assert_eq!(status.pinned.picture.is_some(), step.compare.is_some(), "{at}");

            let pointing = Pointing::of(&rig.ui.ctx);
            let unseen: Vec<_> = pointing.names.iter().filter(|name| !pointing.drawn.contains(name)).collect();
            assert!(unseen.is_empty() && pointing.names.len() >= step.controls.len(), "{at}: {unseen:?}");
        }
        assert!(!rig.editor().live.document().has_unsaved_work(), "{name}");
    }
    assert_eq!(TECHNIQUES.iter().find(|name| !taught.contains(&name.to_string())), None);
}

const LESSON: &str = r#"[[pass]]
shader = "a.wgsl"

[variant.bright]
values.level = 0.75

[[lesson]]
title = "Dark"
set.values.level = 0.1
controls = ["level"]

[[lesson]]
title = "Twice"
variant = "bright"
lines = ["let twice"]
show = "twice"

[[lesson]]
title = "Astray"
controls = ["levle"]
"#;

#[test]
fn a_teachers_lesson_sets_the_picture_and_leaves_the_preset_as_it_was() {
    let mut rig = Rig::with(&[("a.toml", LESSON), ("a.wgsl", SHADER)]);
    rig.click("Start the lesson · 3 steps");
    assert_eq!(rig.pixel(), [10, 0, 50]);
    rig.click("Lit");
    assert_eq!(rig.pixel(), [10, 100, 50]);

    rig.click("Next");
    rig.settle();
    assert_eq!(rig.pixel(), [150; 3]);
    rig.click("Next");
    assert!(rig.has("this step has no control `levle`; did you mean `level`?"));

    rig.click("Finish");
    rig.settle();
    assert!(rig.pixel() == [25, 0, 50] && !rig.editor().live.document().has_unsaved_work());
}

#[test]
fn a_cure_is_applied_by_a_click_or_a_key_as_one_step_to_undo() {
    let broken = SHADER.replace("let twice = u.level * 2.0;", "float twice = lerp(0.0, 2.0, u.level);");
    let mut rig = Rig::with(&[("a.wgsl", &broken)]);
    rig.until(|rig| rig.has("Apply the cure"));
    assert!(!rig.has("Declare"));

    rig.click("Apply the cure");
    rig.until(|rig| rig.has("WGSL has no `lerp`"));
    let half_cured = rig.buffer().text.clone();
    rig.key(Modifiers::COMMAND, Key::Period);
    assert_eq!(
        *rig.buffer().text,
        SHADER.replace("let twice = u.level * 2.0;", "let twice: f32 = mix(0.0, 2.0, u.level);")
    );
    assert_eq!(rig.pixel(), [25, 0, 50]);

    rig.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.buffer().text, half_cured);
    rig.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(*rig.buffer().text, broken);
}

#[test]
fn a_light_is_added_under_its_own_heading() {
    let rig = built_in("cel");
    assert!(rig.middle_of("Add light").y < rig.middle_of("Outline color").y);
}

use super::*;

#[test]
fn typing_indents_completes_comments_and_reaches_the_picture() {
    let mut rig = Rig::with(&[("a.wgsl", &SHADER.replace('\n', "\r\n"))]);
    rig.select("u.level * 2.0;");
    rig.answer("smooths");
    rig.answer("(0.0, 0.1, u.level);");
    rig.type_text("let b = u.le");
    rig.key(Modifiers::NONE, Key::Tab);
    rig.until(|rig| rig.has("a.wgsl:10:5"));
    rig.key(Modifiers::COMMAND, Key::Slash);
    assert!(rig.buffer().text.contains("smoothstep(0.0, 0.1, u.level);\n    // let b = u.level\n"));
    rig.key(Modifiers::SHIFT, Key::Tab);
    rig.select("K, 1.0");
    rig.type_text("twice, K");
    assert_eq!(
        (rig.pixel(), rig.buffer().matching_brackets().is_some()),
        ([25, 0, 100], true),
        "{}",
        rig.buffer().text
    );
    rig.key(Modifiers::NONE, Key::F12);
    assert_eq!(rig.buffer().line_of(rig.buffer().cursor), 5);
    rig.select("twice");
    rig.key(Modifiers::COMMAND, Key::F);
    rig.click("Replace with");
    rig.type_text("once");
    rig.click("Replace all");
    rig.key(Modifiers::COMMAND, Key::S);
    assert!(
        rig.read("a.wgsl").contains("\r\n// let b = u.level\r\n    return vec4f(u.level, f32(u.lit), once, K);\r\n")
    );
}

#[test]
fn scrubbing_a_constant_builds_only_at_its_start_and_end() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    let corner = rig.ui.get_by_label("Code").rect().min;
    let (number, builds) =
        (corner + egui::vec2(36.5 + 7.2 * 11.5, 6.0 + 17.0 * 5.5), rig.editor().live.status().work.builds);
    rig.ui.event(egui::Event::ModifiersChanged(Modifiers::COMMAND));
    rig.ui.hover_at(number);
    rig.ui.event(egui::Event::PointerButton {
        pos: number,
        button: egui::PointerButton::Primary,
        pressed: true,
        modifiers: Modifiers::COMMAND,
    });
    for step in [-10, -20, -30] {
        rig.ui.hover_at(number + egui::vec2(step as f32, 0.0));
        rig.settle();
        assert_eq!((rig.pixel()[2], rig.editor().live.status().work.builds), (50 + step, builds + 1));
    }
    rig.ui.drop_at(number - egui::vec2(30.0, 0.0));
    rig.settle();
    assert!(rig.buffer().text.contains("const K = 0.20;") && rig.pixel()[2] == 20);
    rig.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(&*rig.buffer().text, SHADER);
}

#[test]
fn a_value_is_shown_a_number_becomes_a_slider_and_defaults_are_written() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.select("twice");
    rig.key(Modifiers::COMMAND, Key::D);
    rig.ui.hover_at(rig.middle_of("Viewport"));
    rig.settle();
    assert!(rig.pixel() == [50; 3] && rig.has("x 0.5"));
    rig.click("Done");
    rig.select("2.0");
    rig.key(Modifiers::COMMAND, Key::U);
    rig.answer("gain");
    assert!(rig.has("Gain") && rig.buffer().text.contains("u.level * gain;"));
    rig.click("Lit");
    rig.command("write values");
    assert!(
        rig.buffer().text.contains("@toggle @default(1)")
            && rig.editor().state.draft.preset.values.is_empty()
            && rig.pixel()[1] == 100
    );
}

#[test]
fn the_value_view_shows_the_occurrence_that_the_cursor_is_on() {
    let shader = SHADER.replace("let twice = u.level * 2.0;", "var x = u.level;\n    x = x * 2.0;");
    let mut rig = Rig::with(&[("a.wgsl", &shader)]);
    rig.select("x = x");
    rig.key(Modifiers::NONE, Key::ArrowLeft);
    rig.key(Modifiers::COMMAND, Key::D);
    assert_eq!(rig.pixel(), [50; 3]);

    (0..4).for_each(|_| rig.key(Modifiers::NONE, Key::ArrowRight));
    assert_eq!(rig.pixel(), [25; 3]);
    assert!(rig.has("Level") && rig.has("Lit"));
}

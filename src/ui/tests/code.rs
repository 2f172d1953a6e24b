use super::*;

#[test]
fn typing_indents_completes_comments_and_reaches_the_picture() {
    let mut rig = Rig::with(&[("a.wgsl", &SHADER.replace('\n', "\r\n"))]);
    rig.select("u.level * 2.0;");
    rig.answer("smooths");
    rig.answer("(0.0, 0.1, u.level);");
    rig.type_text("let b = u.le");
    rig.key(Modifiers::NONE, Key::Tab);
    rig.until(|rig| rig.has("a.wgsl:9:"));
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
fn scrubbing_a_constant_compiles_once() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    let (number, pipelines) = (rig.letter(5, 11), rig.editor().live.status().work.pipelines);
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
        assert_eq!((rig.pixel()[2], rig.editor().live.status().work.pipelines), (50 + step, pipelines + 1));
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

#[test]
fn long_lines_wrap_and_the_arrows_go_by_rows() {
    let long = format!("    // {}\n{SHADER}", "word ".repeat(40));
    let mut rig = Rig::with(&[("a.wgsl", &long)]);
    let lines = rig.buffer().line_count();
    assert!(rig.buffer().rows.count() >= lines + 3);

    rig.select("word");
    rig.key(Modifiers::NONE, Key::ArrowDown);
    assert!(rig.buffer().line_of(rig.buffer().cursor) == 0 && rig.buffer().cursor > 40);

    rig.key(Modifiers::ALT, Key::Z);
    assert_eq!((rig.buffer().rows.count(), &*rig.buffer().text), (lines, &*long));
}

#[test]
fn lines_are_moved_duplicated_and_deleted() {
    let mut rig = Rig::with(&[("a.wgsl", &format!("// a\n// b\n{SHADER}// z"))]);
    rig.select("// a");
    rig.key(Modifiers::ALT, Key::ArrowDown);
    rig.key(Modifiers::ALT | Modifiers::SHIFT, Key::ArrowDown);
    assert!(rig.buffer().text.starts_with("// b\n// a\n// a\nstruct"));
    rig.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::K);
    assert!(rig.buffer().text.starts_with("// b\n// a\nstruct"));

    rig.select("// z");
    rig.key(Modifiers::ALT, Key::ArrowUp);
    assert!(rig.buffer().text.ends_with("1.0);\n// z\n}"));
}

fn rename(rig: &mut Rig, old: &str, new: &str) {
    rig.select(old);
    rig.key(Modifiers::NONE, Key::ArrowLeft);
    rig.key(Modifiers::NONE, Key::F2);
    rig.key(Modifiers::COMMAND, Key::A);
    rig.answer(new);
}

#[test]
fn a_rename_follows_scopes_and_takes_the_presets_values_along() {
    let other = "struct Other { level: f32 }\nfn f(o: Other) -> f32 { let level = o.level; return level; } // level\n";
    let preset = "[values]\nlevel = 0.75\n\n[[pass]]\nshader = 'a.wgsl'\n";
    let mut rig = Rig::with(&[("a.toml", preset), ("a.wgsl", &format!("{SHADER}{other}"))]);

    rename(&mut rig, "level", "gain");
    assert_eq!(*rig.buffer().text, format!("{}{other}", SHADER.replace("level", "gain")));
    assert!(rig.pixel()[0] == 75 && rig.has("Gain"));
    rig.key(Modifiers::COMMAND, Key::Z);
    assert!(rig.pixel()[0] == 75 && rig.has("Level") && !rig.editor().live.document().has_unsaved_work());

    rename(&mut rig, "twice", "K");
    assert!(rig.has("`K`") && rig.buffer().text.contains("let twice"));
}

#[test]
fn a_rename_in_glsl_leaves_another_functions_variable_alone() {
    let text = "float f(float x) { return x; }\nvoid main() { float x = 0.5; gl_FragColor = vec4(f(x)); }\n";
    let mut rig = Rig::with(&[("a.frag", text)]);
    rename(&mut rig, "x = 0.5", "y");
    assert_eq!(*rig.buffer().text, text.replace("x = 0.5", "y = 0.5").replace("f(x)", "f(y)"));
}

#[test]
fn resting_on_an_expression_gives_its_type() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    for (row, column, told) in [(7, 9, "twice: f32"), (8, 33, "lit: u32")] {
        rig.ui.hover_at(rig.letter(row, column));
        rig.until(|rig| rig.has(told));
    }
}

#[test]
fn the_same_place_in_another_file_gives_the_type_that_is_there() {
    let main = "fn own() -> f32 { let first = 1f; return first; }\n#include \"b.wgsl\"\n\
        @fragment fn m() -> @location(0) vec4f { return vec4f(own() + f32(far())); }";
    let mut rig = Rig::with(&[("a.wgsl", main), ("b.wgsl", "fn far() -> u32 { let other = 1u; return other; }")]);

    for (tab, told) in [("Tab a.wgsl", "first: f32"), ("Tab b.wgsl", "other: u32")] {
        rig.click(tab);
        rig.ui.hover_at(rig.letter(0, 24));
        rig.until(|rig| rig.has(told));
    }
}

#[test]
fn a_swatch_opens_a_picker_that_rewrites_the_colour() {
    let text = "@fragment fn m() -> @location(0) vec4f {\n    let color = vec3f(1.0, 0.0, 0.0);\n    return vec4f(color, 1.0);\n}";
    let mut rig = Rig::with(&[("a.wgsl", text)]);
    rig.click("Colour");

    rig.drag(rig.middle_of("Shade"), 4.0);
    let [red, green, blue] = rig.pixel();
    assert!(red < 100 && green > 0 && green < red && green == blue, "{}", rig.buffer().text);
    rig.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(&*rig.buffer().text, text);
}

#[test]
fn the_code_can_lie_over_a_picture_that_fills_the_window() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.key(Modifiers::COMMAND, Key::Num4);
    assert_eq!(rig.editor().state.request.size[0], 1280);

    rig.select("0.5;");
    rig.type_text("0.75;");
    assert_eq!(rig.pixel()[2], 75);
}

#[test]
fn letters_in_the_same_frame_as_esc_are_kept() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.select("0.5;");
    let escape = egui::Event::Key {
        key: Key::Escape,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    rig.ui.input_mut().events.extend([egui::Event::Text("0.75;".into()), escape]);
    rig.settle();
    assert_eq!(rig.pixel()[2], 75);
}

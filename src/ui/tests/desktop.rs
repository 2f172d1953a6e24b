//! What comes from the desktop: pastes, drops, the input method, and being told to quit.

use egui::{Event, ImeEvent};

use super::*;
use crate::document::{Activity, UnsavedWork};

#[test]
fn a_path_or_a_shader_pasted_into_the_gallery_opens() {
    let mut rig = Rig::with(&[]);
    assert!(rig.has("paste a file") && !rig.has("drop"));
    let paste = |rig: &mut Rig, text: &str| {
        rig.ui.event(Event::Paste(text.into()));
        rig.settle();
        rig.settle();
    };

    paste(&mut rig, "Dear diary");
    assert!(rig.has("neither a shader nor"));
    rig.click("OK");

    rig.write("a b.wgsl", SHADER);
    let uri = format!("file://{}", rig.path("a%20b.wgsl").display());
    paste(&mut rig, &uri);
    assert_eq!(rig.pixel(), [25, 0, 50]);

    rig.key(Modifiers::COMMAND, Key::G);
    paste(&mut rig, "void mainImage(out vec4 c, vec2 p) {\r\n  c = vec4(0, 1, 0, 1);\r\n}");
    assert!(rig.pixel() == [0, 100, 0] && rig.has("Unsaved"));

    rig.key(Modifiers::COMMAND, Key::S);
    rig.answer(rig.path("mine.toml").to_str().unwrap());
    assert!(rig.read("mine.glsl").contains("mainImage") && rig.pixel() == [0, 100, 0]);
}

#[test]
fn a_dropped_image_goes_to_the_texture_that_the_user_names() {
    let shader = "@group(0) @binding(0) var first: texture_2d<f32>;
        @group(0) @binding(1) var second: texture_2d<f32>;
        @fragment fn main() -> @location(0) vec4f {
            return textureLoad(second, vec2i(), 0) + 1e-4 * textureLoad(first, vec2i(), 0);
        }";
    let mut rig = Rig::with(&[("a.wgsl", shader)]);
    image::RgbImage::from_pixel(2, 2, [0, 255, 0].into()).save(rig.path("t.png")).unwrap();

    rig.drop_file("t.png");
    assert!(rig.has("Which texture gets t.png?") && rig.pixel() != [0, 100, 0]);
    rig.click("Second");
    assert_eq!(rig.pixel(), [0, 100, 0]);
}

#[test]
fn the_code_turns_the_input_method_on_and_takes_only_what_is_committed() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.ui.ctx.set_missing_glyph_policy(egui::MissingGlyphPolicy::Tofu);
    assert!(rig.ui.output().platform_output.ime.is_none());
    rig.select("@toggle");
    rig.key(Modifiers::NONE, Key::End);
    assert!(rig.ui.output().platform_output.ime.is_some());

    rig.ui.event(Event::Ime(ImeEvent::Preedit { text: "ひかり".into(), active_range_chars: None }));
    rig.key(Modifiers::NONE, Key::Backspace);
    assert_eq!(&*rig.buffer().text, SHADER);

    rig.ui.event(Event::Ime(ImeEvent::Commit("光e".into())));
    rig.ui.event(Event::Ime(ImeEvent::DeleteSurrounding { before_chars: 1, after_chars: 0 }));
    rig.ui.event(Event::Ime(ImeEvent::Commit("é".into())));
    rig.settle();
    assert!(rig.buffer().text.contains("@default(false)光é\n"));
}

#[test]
fn the_arrow_keys_change_the_number_at_the_cursor() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.select("0.5");
    rig.key(Modifiers::COMMAND, Key::ArrowUp);
    rig.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::ArrowDown);
    assert!(rig.buffer().text.contains("K = 0.590;") && rig.pixel()[2] == 59);
}

#[test]
fn work_that_the_system_made_us_leave_is_offered_with_no_talk_of_a_crash() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.click("Lit");
    let live = &rig.editor().live;
    live.journal().close(&live.document(), UnsavedWork::Keep);

    let mut rig = rig.start_again();
    assert!(rig.has("was told to quit") && !rig.has("did not close properly"));
    rig.click("Restore");
    assert_eq!(rig.pixel(), [25, 100, 50]);
}

#[test]
fn a_build_that_ended_the_last_run_waits_for_an_edit_or_a_click() {
    for (activity, words) in [(Activity::Compiling, "driver was compiling"), (Activity::Reading, "reading these")] {
        let rig = Rig::with(&[("p.toml", "[[pass]]\nshader = 'a.wgsl'"), ("a.wgsl", SHADER)]);
        rig.editor().live.journal().begin(activity);

        let mut rig = rig.start_again();
        rig.drag(rig.middle_of("Viewport"), 40.0);
        assert!(rig.has(words) && rig.editor().live.status().work.builds == 0);

        if activity == Activity::Compiling {
            rig.click("Build it");
        } else {
            rig.select("twice");
            rig.type_text("double");
        }
        assert!(rig.pixel() == [25, 0, 50] && !rig.has(words));
    }
}

#[test]
fn help_tests_the_machine() {
    let mut rig = Rig::with(&[]);
    rig.command("test this machine");
    rig.until(|rig| rig.has("The test picture is right."));
    assert!(rig.has("Quirks") && rig.has(&rig.editor().live.gpu().name()));
}

//! No work is lost or misplaced, whatever the disk and the controllers do meanwhile.

use shaderkiln_scene::preset::Preset;

use super::*;
use crate::document::{Edit, Gesture, RecoveredJournal};
use crate::ui::actions::{Command, Purpose};

fn preset_with(shader: &str) -> String {
    format!("[[pass]]\nshader = '{shader}'\n")
}

impl Rig {
    pub(super) fn until_open(&mut self, name: &str) {
        self.until(|rig| rig.editor().live.document().path.ends_with(name));
        self.settle();
    }

    fn tabs(&self) -> Vec<String> {
        self.editor().live.document().tabs.iter().map(|path| shaderkiln_base::paths::file_name(path)).collect()
    }
}

#[test]
fn the_tabs_follow_a_shader_that_is_swapped_and_swapped_back() {
    let other = SHADER.replace("0.5", "1.0");
    let mut rig = Rig::with(&[("p.toml", &preset_with("a.wgsl")), ("a.wgsl", SHADER), ("b.wgsl", &other)]);

    // The way back is to a program that is kept, and then to one that does not build.
    for back_to in ["a.wgsl", "broken.wgsl"] {
        rig.write("broken.wgsl", "broken");
        rig.write("b.wgsl", &other);
        rig.write("p.toml", &preset_with("b.wgsl"));
        rig.until(|rig| rig.pixel()[2] == 100 && rig.tabs() == ["b.wgsl", "p.toml"]);

        rig.write("p.toml", &preset_with(back_to));
        std::fs::remove_file(rig.path("b.wgsl")).unwrap();
        rig.until(|rig| rig.tabs() == [back_to, "p.toml"]);
        rig.key(Modifiers::COMMAND, Key::S);
        assert!(!rig.path("b.wgsl").exists());
    }
}

#[test]
fn a_comparison_with_another_shader_leaves_the_tabs_alone() {
    let preset = "[[pass]]\nname = 'main'\nshader = 'a.wgsl'\n[variant.other]\npass.main.shader = 'b.wgsl'\n";
    let mut rig = Rig::with(&[("p.toml", preset), ("a.wgsl", SHADER), ("b.wgsl", &SHADER.replace("0.5", "1.0"))]);
    rig.act(Action::CompareWith(Some("other".into())));
    assert_eq!(rig.picture(1)[0][2], 1.0);
    assert_eq!(rig.tabs(), ["a.wgsl", "p.toml"]);
}

#[test]
fn a_preset_that_does_not_parse_opens_at_its_error_and_draws_once_mended() {
    let broken = preset_with("a.wgsl") + "cull = = 1\n";
    let mut rig = Rig::with(&[("p.toml", &broken), ("a.wgsl", SHADER)]);
    assert!(rig.has("p.toml:3:"));
    rig.act(Action::Dropped(rig.path("model.obj")));
    assert!(rig.has("Mend it, or undo"));
    rig.click("OK");

    rig.select("cull = = 1");
    rig.type_text("# Mended.");
    assert_eq!(rig.pixel(), [25, 0, 50]);
    rig.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(*rig.buffer().text, broken);

    rig.write("p.toml", &(preset_with("a.wgsl") + "values.level = 1"));
    rig.until(|rig| rig.pixel() == [100, 0, 50] && !rig.has("p.toml:3:"));
}

#[test]
fn a_journal_that_cannot_be_written_says_so_until_it_can() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    let folder = rig.path("home/journal");
    std::fs::rename(&folder, rig.path("moved")).unwrap();
    std::fs::write(&folder, "").unwrap();

    rig.click("Lit");
    rig.until(|rig| rig.has("would not survive a crash"));

    std::fs::remove_file(&folder).unwrap();
    rig.until(|rig| !rig.has("would not survive a crash"));
    let journal = RecoveredJournal::read(rig.editor().live.journal().path.clone()).unwrap();
    assert!(journal.entry.has_work && journal.restore().shown == rig.editor().live.document().shown);
}

#[test]
fn a_change_that_a_broken_preset_cannot_take_is_refused_aloud() {
    let preset = preset_with("a.wgsl") + "values.level = 0.75\n";
    let mut rig = Rig::with(&[("p.toml", &preset), ("a.wgsl", SHADER), ("b.wgsl", SHADER)]);
    rig.write("p.toml", &(preset.clone() + "= broken"));
    rig.until(|rig| rig.has("p.toml:4:"));
    let shown = rig.editor().live.document().shown.clone();

    rig.click("Tab a.wgsl");
    rig.select("level");
    let actions = [
        Action::Rename("amount".into()),
        Action::Picked(Purpose::Shader(0), rig.path("b.wgsl")),
        Action::Dropped(rig.path("loop.ogg")),
        Action::StoreVariant("mine".into()),
        Action::Command(Command::WriteDefaults),
    ];
    for action in actions {
        rig.act(action);
        assert!(rig.has("Mend it, or undo"));
        rig.click("OK");
        assert!(rig.editor().live.document().shown == shown && !rig.editor().live.document().has_unsaved_work());
    }
}

#[test]
fn a_controller_leaves_undo_and_redo_alone_and_they_leave_its_values() {
    let preset = preset_with("a.wgsl") + "drive.level = { midi = 21 }\n";
    let mut rig = Rig::with(&[("p.toml", &preset), ("a.wgsl", SHADER)]);
    rig.click("Allow: your MIDI controllers");

    rig.click("Lit");
    rig.midi(21, 127);
    rig.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.pixel(), [100, 0, 50]);

    rig.midi(21, 0);
    rig.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(rig.pixel(), [0, 100, 50]);
}

#[test]
fn a_panic_in_the_middle_of_a_frame_leaves_its_last_edit_in_the_journal() {
    let rig = Rig::with(&[("a.wgsl", SHADER)]);
    let live = &rig.editor().live;
    crate::ui::shell::on_panic(live);

    // No build follows a change of the name, so nothing else is in a hurry to write it.
    let mut document = live.document();
    let before = document.shown.clone();
    let after = Box::new(Preset { name: "Last words".into(), ..(*before).clone() });
    document.edit(Edit::Settings { before, after, gesture: Gesture::Single }).unwrap();

    assert!(std::panic::catch_unwind(|| panic!("This panic is the test's own.")).is_err());
    let journal = RecoveredJournal::read(live.journal().path.clone()).unwrap();
    assert_eq!(journal.restore().shown.name, "Last words");
}

#[test]
fn a_document_takes_on_no_file_of_a_comparison_in_the_one_before() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER), ("b.wgsl", SHADER)]);
    for name in ["b.wgsl", "a.wgsl", "b.wgsl"] {
        rig.act(Command::Compare.into());
        rig.act(Action::Open(rig.path(name)));
        assert!(rig.editor().live.document().buffers.keys().eq([&rig.path(name)]));
    }
}

#[test]
fn a_knob_that_is_turned_while_the_preset_is_broken_counts_once_that_is_mended() {
    let preset = preset_with("a.wgsl") + "drive.level = { midi = 21 }\n";
    let mut rig = Rig::with(&[("p.toml", &preset), ("a.wgsl", SHADER)]);
    rig.click("Allow: your MIDI controllers");
    rig.write("p.toml", &(preset.clone() + "= broken"));
    rig.until(|rig| rig.has("p.toml:4:"));

    rig.midi(21, 127);
    rig.write("p.toml", &preset);
    rig.until(|rig| rig.pixel()[0] == 100);
}

//! Exports from the window, and its warnings about browsers.

use shaderkiln_export::code::Language;

use super::*;
use crate::ui::actions::{Action, ExportKind, ExportSettings, Purpose};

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

impl Rig {
    /// Runs a command that asks for a file, and gives it this name. `kind` is for the form that some have first.
    fn export_to(&mut self, command: &str, kind: Option<ExportKind>, name: &str) {
        match kind {
            None => self.command(command),
            Some(kind) => {
                let settings = ExportSettings { kind, size: [8, 8], frames: 2, ..ExportSettings::default() };
                self.ui.state_mut().as_mut().unwrap().state.actions.push(Action::Pick(Purpose::Export(settings)));
                self.settle();
            }
        }
        self.answer(&self.path(name).display().to_string());
    }

    fn is_exporting(&self) -> bool {
        let exports = &self.editor().state.exports;
        exports.is_rendering() || exports.is_translating()
    }
}

#[test]
fn a_file_that_an_added_ending_would_replace_is_asked_about() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    for (command, kind, name, file) in [
        ("web page", None, "demo", "demo.html"),
        ("", Some(ExportKind::Png), "demo", "demo.png"),
        ("", Some(ExportKind::Exr), "demo", "demo.exr"),
        ("", Some(ExportKind::Gif), "demo", "demo.gif"),
        ("", Some(ExportKind::Mp4), "demo", "demo.mp4"),
        ("", Some(ExportKind::Sequence), "frames.png", "frames-0001.png"),
        ("save as wgsl", None, "translated", "translated.toml"),
        ("save as", None, "demo", "demo.toml"),
    ] {
        let is_kept = |rig: &Rig| std::fs::read(rig.path(file)).unwrap() == b"precious";
        rig.write(file, "precious");

        rig.export_to(command, kind, name);
        assert!(rig.has("Replace this file?") && rig.has(file), "{file}");
        rig.click("Cancel");
        assert!(!rig.is_exporting() && is_kept(&rig), "{file}");

        rig.export_to(command, kind, name);
        rig.click("Replace");
        rig.until(|rig| !is_kept(rig) && !rig.is_exporting());
        rig.settle();
    }
}

#[test]
fn files_from_outside_the_folder_are_asked_about_before_anything_is_written_or_copied() {
    let dir = Arc::new(tempfile::tempdir().unwrap());
    std::fs::create_dir(dir.path().join("given")).unwrap();
    for (name, text) in [
        ("given/a.toml", "audio = '../voice.wav'\n[[pass]]\nshader = 'a.frag'"),
        ("given/a.frag", "#include \"../private.glsl\"\nvoid main() { gl_FragColor = vec4(SECRET); }"),
        ("private.glsl", "#define SECRET 0.625"),
        (
            "voice.wav",
            "RIFF(\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data\x04\0\0\0abcd",
        ),
    ] {
        std::fs::write(dir.path().join(name), text).unwrap();
    }
    let file = Some(dir.path().join("given/a.toml"));
    let mut rig = Rig::launch(dir, Launch { file, ..Launch::default() });

    let asks_about = |rig: &Rig, name: &str| {
        rig.has("from elsewhere?") && rig.has(&rig.path(name).canonicalize().unwrap().display().to_string())
    };
    let copied = |rig: &Rig| {
        let commands = &rig.ui.output().platform_output.commands;
        commands.iter().any(|command| matches!(command, egui::OutputCommand::CopyText(text) if text.contains("0.625")))
    };
    rig.ui.state_mut().as_mut().unwrap().state.actions.push(Action::CopyAs(Language::Wgsl));
    rig.until(|rig| {
        assert!(!copied(rig));
        asks_about(rig, "private.glsl")
    });
    rig.settle();
    rig.ui.get_by_label("Take them along").click();
    rig.until(|rig| rig.has("Copied as wgsl"));

    for (command, kind, name, outside) in [
        ("", Some(ExportKind::Mp4), "a.mp4", "voice.wav"),
        ("web page", None, "a.html", "private.glsl"),
        ("save as wgsl", None, "b.toml", "private.glsl"),
    ] {
        for answer in ["Cancel", "Take them along"] {
            rig.export_to(command, kind, name);
            rig.until(|rig| asks_about(rig, outside));
            rig.settle();
            assert!(!rig.path(name).exists() && !rig.is_exporting(), "{name}");
            rig.click(answer);
        }
        rig.until(|rig| rig.path(name).exists() && !rig.is_exporting());
        rig.key(Modifiers::NONE, Key::Escape);
    }
}

//! Keys, the timeline, sound, controllers and the keyboard.

use shaderkiln_scene::preset::{Drive, Ease, Preset};

use super::*;

const KEYED: &str = "duration = 4\n\n[[pass]]\nshader = \"a.wgsl\"\n\n[drive.level] # mine\nkeys = [[0, 0], [2, 1]]\n";

impl Rig {
    fn preset(&self) -> Arc<Preset> {
        self.editor().live.document().shown.clone()
    }

    fn key_times(&self) -> Vec<f64> {
        self.preset().key_times().collect()
    }

    fn stop_at(&mut self, seconds: f64) {
        self.ui.state_mut().as_mut().unwrap().state.request.clock.stop_at(seconds);
        self.settle();
    }

    fn right_click(&mut self, label: &str) {
        self.ui.get_all_by_label(label).next().unwrap().click_secondary();
        self.settle();
    }

    pub(super) fn midi(&mut self, controller: u8, value: u8) {
        self.editor().state.device_access.peripherals.receive_midi(&[0xb3, controller, value]);
        self.settle();
    }

    fn open_devices(&self) -> Vec<&'static str> {
        self.editor().state.device_access.peripherals.devices().map(|(kind, _)| kind.name()).collect()
    }
}

#[test]
fn the_diamond_sets_a_key_and_the_slider_then_sets_more() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    assert!(!rig.has("Timeline ruler"));
    rig.click("Key Level");
    assert!(rig.has("Level key at 0 s") && !rig.editor().state.request.clock.is_playing());

    rig.stop_at(2.0);
    rig.drag(rig.ui.get_by_role_and_label(egui::Role::Slider, "Level").rect().center(), 200.0);
    assert_eq!((rig.key_times(), rig.pixel()[0]), (vec![0.0, 2.0], 100));
    rig.stop_at(1.2);
    assert_eq!(rig.pixel()[0], 70);

    rig.key(Modifiers::COMMAND, Key::Z);
    assert_eq!((rig.key_times(), rig.pixel()[0]), (vec![0.0], 25));
    rig.stop_at(0.0);
    rig.click("Key Level");
    assert!(rig.key_times().is_empty() && rig.editor().live.status().work.builds == 1);

    // With nothing left that moves, a running clock draws nothing.
    rig.click("Play");
    let frames = rig.editor().live.status().work.frames;
    rig.settle();
    assert_eq!(rig.editor().live.status().work.frames, frames);
}

#[test]
fn a_key_is_dragged_eased_and_deleted_with_undo_and_saved_in_place() {
    let mut rig = Rig::with(&[("a.toml", KEYED), ("a.wgsl", SHADER)]);
    rig.stop_at(0.75);
    let (first, second) = (rig.middle_of("Level key at 0 s"), rig.middle_of("Level key at 2 s"));
    rig.drag(second, (second.x - first.x) / 2.0);
    assert_eq!((rig.key_times(), rig.pixel()[0]), (vec![0.0, 3.0], 25));

    rig.right_click("Level key at 0 s");
    rig.click("Smooth");
    assert_eq!(rig.pixel()[0], 16);
    rig.key(Modifiers::COMMAND, Key::S);
    assert_eq!(rig.read("a.toml"), KEYED.replace("[[0, 0], [2, 1]]", "[[0, 0, \"smooth\"], [3, 1]]"));

    rig.click("Level key at 3 s");
    assert_eq!(rig.pixel()[0], 100);
    rig.key(Modifiers::NONE, Key::Delete);
    assert_eq!(rig.key_times(), [0.0]);

    (0..3).for_each(|_| rig.key(Modifiers::COMMAND, Key::Z));
    let preset = rig.preset();
    let keys = preset.drives.get("level").and_then(Drive::keys).unwrap();
    assert_eq!((rig.key_times(), keys.ease_of(&keys.list()[0])), (vec![0.0, 2.0], Ease::Linear));
}

#[test]
fn moving_a_keyed_camera_sets_one_key_and_stops_the_clock() {
    let shader = "@group(0) @binding(0) var<uniform> camera_position: vec3f;
        @fragment fn main() -> @location(0) vec4f { return vec4f(abs(camera_position) / 8, 1); }";
    let mut rig = Rig::with(&[("a.wgsl", shader)]);
    rig.command("key for the camera");
    rig.stop_at(5.0);
    rig.click("Play");
    rig.drag(rig.middle_of("Viewport"), 100.0);

    let times = rig.key_times();
    assert!(times.len() == 4 && !rig.editor().state.request.clock.is_playing(), "{times:?}");
    assert!(rig.pixel()[0] > 20 && rig.preset().camera == Default::default());
    rig.stop_at(0.0);
    assert_eq!(rig.pixel(), [0, 0, 50]);
}

#[test]
fn a_knob_is_learned_and_then_moves_its_slider() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    rig.right_click("Level");
    rig.click("Learn a MIDI knob");
    assert!(rig.has("Turn the knob") && rig.open_devices() == ["MIDI"]);

    rig.midi(21, 127);
    assert!(rig.pixel()[0] == 100 && rig.has("Level follows MIDI controller 21") && !rig.has("Turn the knob"));
    rig.midi(22, 0);
    rig.midi(21, 64);
    assert_eq!(rig.pixel()[0], 50);
}

#[test]
fn a_right_click_on_any_part_of_a_control_opens_its_menu_and_moves_nothing() {
    use egui::Role;

    let mut rig = Rig::with(&[("a.wgsl", SHADER)]);
    for (role, name) in [
        (Role::Slider, "Level"),
        (Role::SpinButton, "Level value"),
        (Role::Button, "Key Level"),
        (Role::CheckBox, "Lit"),
    ] {
        rig.ui.get_by_role_and_label(role, name).click_secondary();
        rig.settle();
        assert!(rig.has("Learn a MIDI knob") && rig.pixel() == [25, 0, 50], "{name}");

        rig.key(Modifiers::NONE, Key::Escape);
        assert!(!rig.has("Learn a MIDI knob"));
    }
}

#[test]
fn a_preset_opens_no_device_without_a_yes_and_a_yes_ends_with_its_document() {
    let preset =
        "audio.input = 'microphone'\ndrive.level.midi = 1\ntextures.me.input = 'camera'\n[[pass]]\nshader = 'a.wgsl'";
    let shader = SHADER
        .replace("const K", "@group(0) @binding(1) var me: texture_2d<f32>;\nconst K")
        .replace("let twice", "_ = me; let twice");
    let mut rig = Rig::with(&[("a.toml", preset), ("b.toml", preset), ("a.wgsl", &shader)]);
    assert!(rig.open_devices().is_empty() && rig.pixel()[0] == 25);

    ["Not now: the microphone", "Not now: the camera", "Allow: your MIDI controllers"]
        .into_iter()
        .for_each(|label| rig.click(label));
    assert!(rig.open_devices() == ["MIDI"] && !rig.has("would like to use"));

    rig.drop_file("b.toml");
    assert!(rig.open_devices().is_empty() && rig.has("Allow: your MIDI controllers"));
}

#[test]
fn a_dropped_sound_drives_a_control_and_a_damaged_one_leaves_the_picture() {
    let mut rig = Rig::with(&[("a.wgsl", SHADER), ("bad.mp3", "no sound")]);
    std::fs::write(rig.path("sine.wav"), include_bytes!("../../../tests/frozen/v1-motion/sine.wav")).unwrap();
    std::fs::write(rig.path("loop.ogg"), include_bytes!("../../../assets/sounds/loop.ogg")).unwrap();
    rig.drop_file("sine.wav");
    rig.stop_at(0.5);

    rig.right_click("Level");
    rig.ui.get_by_label_contains("Follow the sound").click();
    rig.settle();
    rig.click("Bass");
    assert_eq!(rig.pixel()[0], 50);

    // A loop that fits its sound goes on fitting.
    rig.click("Loop");
    assert_eq!(rig.preset().duration, Some(1.0));
    rig.drop_file("loop.ogg");
    assert_eq!(rig.preset().duration, Some(8.0));

    rig.drop_file("bad.mp3");
    assert!(rig.pixel() == [0, 0, 50] && rig.editor().live.status().warnings[0].message.contains("bad.mp3"));
}

#[test]
fn keys_reach_the_shader_once_each_and_not_while_typing() {
    let shader =
        "@group(0) @binding(0) var keys: texture_2d<f32>;\n@group(0) @binding(1) var<storage, read_write> presses: f32;
        fn row(y: i32) -> f32 { return textureLoad(keys, vec2(70, y), 0).r; }
        @compute @workgroup_size(1) fn count() { presses += row(1); }
        @fragment fn main() -> @location(0) vec4f { return vec4f(row(0), presses / 4, row(2), 1); }";
    let mut rig =
        Rig::with(&[("a.toml", "textures.keys.input = 'keyboard'\n[[pass]]\nshader = 'a.wgsl'"), ("a.wgsl", shader)]);
    rig.click("Viewport");

    rig.ui.key_down(Key::F);
    rig.until(|rig| rig.pixel() == [100, 25, 100]);
    rig.ui.key_up(Key::F);
    rig.until(|rig| rig.pixel() == [0, 25, 100]);
    rig.key(Modifiers::NONE, Key::F);
    rig.until(|rig| rig.pixel() == [0, 50, 0]);

    rig.click("Code");
    rig.key(Modifiers::NONE, Key::F);
    assert_eq!(rig.pixel(), [0, 50, 0]);
}

#[test]
fn compute_toys_hears_a_key() {
    let toy = "@compute @workgroup_size(16, 16) fn main_image(@builtin(global_invocation_id) id: vec3u) {
        textureStore(screen, id.xy, vec4f(f32(keyDown(37u)), f32(keyDown(9999u)), 0, 1)); }";
    let mut rig = Rig::with(&[("a.wgsl", toy)]);
    rig.click("Viewport");
    assert!(rig.pixel() == [0, 0, 0] && rig.editor().live.status().warnings.is_empty());
    rig.ui.key_down(Key::ArrowLeft);
    rig.until(|rig| rig.pixel() == [100, 0, 0]);
}

#[test]
fn a_shadertoy_that_hears_sound_draws_the_same_once_saved_as_wgsl() {
    let shader = "void mainImage(out vec4 c, vec2 p) { c = vec4(texture(iChannel0, vec2(.5, .25)).x, texture(iChannel0, vec2(.5, .75)).x, 0, 1); }";
    let preset = "audio = 'sine.wav'\ntextures.iChannel0.input = 'audio'\n[[pass]]\nshader = 'a.glsl'";
    let mut rig = Rig::with(&[("a.toml", preset), ("a.glsl", shader)]);
    assert_eq!(rig.pixel(), [0, 50, 0]);

    rig.command("save as wgsl");
    rig.answer(&rig.path("b.toml").to_string_lossy());
    rig.until_open("b.toml");
    assert!(rig.read("b.toml").contains("sine.wav") && rig.preset().passes[0].shader.ends_with("b.wgsl"));
    assert_eq!(rig.pixel(), [0, 50, 0]);
}

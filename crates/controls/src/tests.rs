//! The controls in a window of their own, driven through their accessible labels, with no GPU.

use std::sync::Arc;

use egui::{Key, Modifiers, Ui};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use shaderkiln_base::SourceFile;
use shaderkiln_scene::inputs::Moment;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{DebugOptions, Loader, Scene, Scope};

use crate::{Controls, ControlsContext, Request};

const SHADER: &str = "struct U {
    brick_size: f32, // @range(0, 10) @default(2)
    lit: u32, // @toggle @default(false)
}
@group(0) @binding(0) var<uniform> u: U;
@fragment fn main() -> @location(0) vec4f {
    var color = vec4f(u.brick_size, f32(u.lit), 0.0, 1.0);
#ifdef FOG
    color.b = 1.0;
#endif
    return color;
}";

const ONE_PASS: &str = "[[pass]]\nshader = 'wall.wgsl'\n";

/// A program that shows the controls, and keeps what they ask for.
struct Host {
    controls: Controls,
    scene: Scene,
    preset: Preset,
    scope: Scope,
    seconds: f64,
    requests: Vec<Request>,
}

impl Host {
    fn show(&mut self, ui: &mut Ui) {
        let cx = ControlsContext {
            scene: Some(&self.scene),
            preset: &mut self.preset,
            moment: Moment { seconds: self.seconds, ..Moment::default() },
            scope: &mut self.scope,
            chosen_object: 0,
            note_if_empty: None,
        };
        self.requests.extend(self.controls.show(ui, cx, |_, _, _| {}));
    }

    /// The number that the shader gets for a control at this time.
    fn number(&self, name: &str, scope: Scope, seconds: f64) -> f64 {
        let items = self.scene.controls(&self.preset, scope);
        let item = items.iter().find(|item| item.uniform().name == name).unwrap();
        item.numbers_at(&self.preset, Moment { seconds, ..Moment::default() })[0]
    }
}

fn parse(text: &str) -> Preset {
    Preset::parse(&SourceFile::new("wall.toml", text)).unwrap()
}

fn open(text: &str) -> Harness<'static, Host> {
    let preset = parse(text);
    let mut files = shaderkiln_testing::files().with_unsaved([("wall.wgsl".into(), SHADER.into())].into());
    let scene = Loader::default().build(&mut files, &Arc::new(preset.clone()), &DebugOptions::default()).unwrap();

    let host =
        Host { controls: Controls::default(), scene, preset, scope: Scope::Preset, seconds: 0.0, requests: Vec::new() };
    Harness::builder().with_size([320.0, 480.0]).build_ui_state(|ui, host: &mut Host| host.show(ui), host)
}

fn click(window: &mut Harness<'_, Host>, label: &str) {
    window.get_all_by_label(label).last().unwrap().click();
    window.run_steps(4);
}

fn type_into(window: &mut Harness<'_, Host>, label: &str, text: &str) {
    click(window, label);
    window.key_press_modifiers(Modifiers::COMMAND, Key::A);
    window.event(egui::Event::Text(text.into()));
    window.key_press(Key::Enter);
    window.run_steps(4);
}

#[test]
fn showing_the_controls_changes_nothing_even_a_value_off_its_slider() {
    let text = format!("values.brick_size = 123.456789\n{ONE_PASS}");
    let mut window = open(&text);
    window.get_by_label("Brick size value").hover();
    window.run_steps(4);

    assert!(window.state().preset == parse(&text));
    assert!(window.state().requests.is_empty());
}

#[test]
fn a_number_a_checkbox_and_a_flag_each_edit_the_preset() {
    let mut window = open(ONE_PASS);
    type_into(&mut window, "Brick size value", "7.5");
    click(&mut window, "Lit");
    click(&mut window, "Fog");

    let host = window.state();
    assert_eq!(["u.brick_size", "u.lit"].map(|name| host.number(name, Scope::Preset, 0.0)), [7.5, 1.0]);
    assert!(host.preset.defines["FOG"].is_on());
    assert!(host.requests.is_empty());
}

#[test]
fn a_value_that_is_set_for_one_pass_leaves_the_other_alone() {
    let mut window = open(&format!("{ONE_PASS}name = 'back'\n{ONE_PASS}name = 'front'\n"));
    click(&mut window, "Values for");
    click(&mut window, "front");
    type_into(&mut window, "Brick size value", "5");

    let host = window.state();
    assert_eq!([0, 1].map(|pass| host.number("u.brick_size", Scope::Pass(pass), 0.0)), [2.0, 5.0]);
}

#[test]
fn a_control_with_keys_is_edited_at_the_present_time_and_asks_for_the_clock_to_stop() {
    let mut window = open(ONE_PASS);
    click(&mut window, "Key Brick size");
    window.state_mut().seconds = 2.004;
    type_into(&mut window, "Brick size value", "6");

    let host = window.state();
    assert_eq!([0.0, 2.0].map(|seconds| host.number("u.brick_size", Scope::Preset, seconds)), [2.0, 6.0]);
    assert!(
        matches!(host.requests[..], [Request::KeyToggled { seconds: 0.0 }, .., Request::StopClock { seconds: 2.0 }]),
        "{:?}",
        host.requests
    );
}

#[test]
fn learning_a_knob_is_left_to_the_caller() {
    let mut window = open(ONE_PASS);
    window.get_by_label("Brick size value").click_secondary();
    window.run_steps(4);
    click(&mut window, "Learn a MIDI knob");

    let host = window.state();
    let [Request::LearnMidi { control, ends: None }] = &host.requests[..] else { panic!("{:?}", host.requests) };
    assert_eq!(control.uniform().name, "u.brick_size");
    assert!(host.preset == parse(ONE_PASS));
}

#[test]
fn the_filter_hides_the_controls_and_flags_that_do_not_fit_it() {
    let mut window = open(ONE_PASS);
    let shown = |window: &Harness<'_, Host>| {
        ["Brick size", "Lit", "Fog"].map(|label| window.query_all_by_label(label).next().is_some())
    };
    assert_eq!(shown(&window), [true; 3]);

    type_into(&mut window, "Filter controls", "brick S");
    assert_eq!(shown(&window), [true, false, false]);
}

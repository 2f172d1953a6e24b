use super::*;

const MARCH: &str = "import package::lib::field;
@group(0) @binding(0) var<uniform> start: f32; // @default(8)
@fragment fn main() -> @location(0) vec4f {
    var t = start;
    var at = vec2f();
    for (var i = 0; i < 3; i++) {
        let t = field(t, &at);
        at.y = t;
    }
    if t < 0.0 {
        t = sqrt(t);
    }
    return vec4f(at.x / 100.0, 0.5, 0, 1);
}";

const LIB: &str =
    "fn field(t: f32, at: ptr<function, vec2f>) -> f32 {\n    (*at).x += t;\n    return (*at).x / 2.0;\n}";

fn inspecting() -> Rig {
    let mut rig = Rig::with(&[("a.wgsl", MARCH), ("lib.wgsl", LIB)]);
    rig.ui.get_by_label("Viewport").click_secondary();
    rig.settle();
    rig.ui.get_by_label_contains("Inspect this pixel").click();
    rig.until(|rig| rig.has("Line 13: (0.24, 0.5, 0.0, 1.0)"));
    rig.settle();
    rig
}

/// The current step, its calls, and its variables.
fn place(rig: &Rig) -> String {
    let debugger = &rig.editor().state.debugger;
    let fragment = debugger.chosen().unwrap();
    let (frames, _) = fragment.state_after(debugger.step);

    let calls: Vec<String> =
        frames.iter().map(|frame| format!("{}:{}", frame.function, frame.place.unwrap().line)).collect();
    let variables: Vec<String> =
        frames.last().unwrap().variables().map(|(name, value)| format!("{name} {value}")).collect();
    format!("{}; {}", calls.join(" "), variables.join(", "))
}

#[test]
fn stepping_goes_both_ways_through_calls_with_the_variables_in_scope() {
    let mut rig = inspecting();
    assert!(!rig.editor().state.request.clock.is_playing() && rig.has("Line 7: 12.0  ×3") && !rig.has("Line 11"));

    rig.click("Go to the first step");
    (0..4).for_each(|_| rig.key(Modifiers::NONE, Key::F7));
    assert_eq!(place(&rig), "main:7 field:2; t 8.0, at (8.0, 0.0)");
    assert!(rig.buffer().text.starts_with("fn field"));

    rig.key(Modifiers::NONE, Key::F9);
    assert_eq!(place(&rig), "main:7; at (8.0, 0.0), i 0, t 4.0");
    (0..4).for_each(|_| rig.key(Modifiers::NONE, Key::F10));
    assert_eq!(place(&rig), "main:7; at (16.0, 4.0), i 1, t 8.0");
    rig.key(Modifiers::SHIFT, Key::F10);
    assert_eq!(place(&rig), "main:6; t 8.0, at (8.0, 4.0), i 1");

    rig.select("if t <");
    rig.key(Modifiers::COMMAND, Key::F10);
    assert_eq!(place(&rig), "main:10; t 8.0, at (24.0, 12.0)");
}

#[test]
fn a_round_is_chosen_on_the_plot() {
    let mut rig = inspecting();
    rig.click("Line 7: 12.0  ×3");
    rig.drag(rig.middle_of("Plot of t"), 2.0);
    assert!(rig.has("Line 7: 8.0  ×3") && rig.has("Line 8: 4.0  ×3"));
}

#[test]
fn it_follows_edits_and_values_and_another_pixel_needs_no_build() {
    let mut rig = inspecting();
    let before = rig.editor().live.status().work;
    rig.ui.get_by_label("Viewport").focus();
    rig.settle();
    let pixel = rig.editor().state.debugger.trace.as_ref().unwrap().pixel;
    rig.key(Modifiers::NONE, Key::ArrowRight);
    assert!(rig.has(&format!("Pixel {}, {}", pixel[0] + 1, pixel[1])));
    assert_eq!(rig.editor().live.status().work, before);

    let draft = &mut rig.ui.state_mut().as_mut().unwrap().state.draft.preset;
    draft.values.set("start", shaderkiln_scene::preset::Node::numbers(&[-4.0]));
    rig.until(|rig| rig.has("First NaN or infinity, line 11: sqrt(-4.0) = NaN"));

    rig.write("lib.wgsl", &LIB.replace("/ 2.0", "* 3.0"));
    rig.until(|rig| rig.has("Line 7: -36.0  ×3"));

    rig.key(Modifiers::COMMAND, Key::I);
    assert!(!rig.has("Line 7") && rig.editor().live.status().inspection.trace.is_none());
}

#[test]
fn tracing_a_target_that_feeds_back_changes_neither_it_nor_the_picture() {
    let shader = "@group(0) @binding(0) var last: texture_2d<f32>;
        @fragment fn main() -> @location(0) vec4f {\nlet old = textureLoad(last, vec2(0), 0).x;\nreturn vec4f(old + 1.0); }";
    let preset = "output.format = 'rgba16float'\n[target.last]\n[[pass]]\nname = 'grow'\nshader = 'a.wgsl'\ntarget = 'last'\n[[pass]]\nshader = 'a.wgsl'";
    let mut rig = Rig::with(&[("p.toml", preset), ("a.wgsl", shader)]);
    rig.click("Pause");
    let shown = rig.pixel()[0];

    for is_of_target in [false, true, false] {
        if is_of_target != rig.editor().state.request.shown_target.is_some() {
            rig.click("View grow");
        }
        rig.key(Modifiers::COMMAND, Key::I);

        // Each pass adds one to what it reads, and the trace is of the frame on show.
        let held = format!("Line 3: {:?}", (shown / 100 - if is_of_target { 2 } else { 1 }) as f32);
        rig.until(|rig| rig.has(&held));
        assert_eq!(rig.pixel()[0], shown);
        rig.key(Modifiers::COMMAND, Key::I);
    }
}

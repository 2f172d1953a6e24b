//! Scenes and their frame plans, with no GPU.

use std::sync::Arc;

use shaderkiln_base::{Diagnostic, SourceFile};

use super::plan::{Carried, Command, DeviceCaps, DrawCommand, FramePlan, Geometry, carried_state, plan_frame};
use super::*;
use crate::inputs::{Advance, FrameInputs};
use crate::preset::{Cull, Node, Preset};

const CAPS: DeviceCaps = DeviceCaps { block_alignment: 256, has_line_mode: true };

const SHADERS: [(&str, &str); 5] = [
    (
        "flat.wgsl",
        "@group(0) @binding(0) var<uniform> level: f32; // @default(0.25)\noverride gain: f32 = 1.0;
        @fragment fn main() -> @location(0) vec4f { return vec4f(level * gain); }",
    ),
    (
        "read.wgsl",
        "@group(0) @binding(0) var state: texture_2d<f32>;
        @fragment fn main() -> @location(0) vec4f { return textureLoad(state, vec2(0), 0); }",
    ),
    (
        "compute.wgsl",
        "@group(0) @binding(0) var picture: texture_storage_2d<rgba8unorm, write>;
        @compute @workgroup_size(8, 4) fn main(@builtin(global_invocation_id) id: vec3u) { textureStore(picture, id.xy, vec4f(1)); }",
    ),
    (
        "two.wgsl",
        "@group(0) @binding(0) var<uniform> first: f32;\n@group(0) @binding(1) var<uniform> second: f32;
        @fragment fn a() -> @location(0) vec4f {\nreturn vec4f(first); }
        @fragment fn b() -> @location(0) vec4f { return vec4f(second); }",
    ),
    ("broken.wgsl", "nonsense"),
];

fn parse(preset: &str) -> Preset {
    Preset::parse(&SourceFile::new("p.toml", preset)).unwrap()
}

fn build_with(preset: &str, debug: &DebugOptions) -> Result<Scene, Diagnostic> {
    let mut files =
        shaderkiln_testing::files().with_unsaved(SHADERS.map(|(name, text)| (name.into(), text.into())).into());
    Loader::default().build(&mut files, &Arc::new(parse(preset)), debug)
}

fn build(preset: &str) -> Scene {
    build_with(preset, &DebugOptions::default()).unwrap()
}

fn plan(scene: &Scene, advance: Advance) -> FramePlan {
    plan_frame(scene, &scene.preset, &FrameInputs { advance, ..FrameInputs::first([100, 50]) }, 0, CAPS).unwrap()
}

fn outline(plan: &FramePlan) -> Vec<String> {
    let describe = |command: &Command| match command {
        Command::Clear(clear) if clear.color.is_some() => format!("clear {}", clear.target.name().unwrap_or("output")),
        Command::Clear(clear) => format!("clear depth of {}", clear.target.name().unwrap_or("output")),
        Command::Copy { target, .. } => format!("copy {target}"),
        Command::Dispatch(dispatch) => format!("dispatch {:?}", dispatch.workgroups),
        Command::Draw(draw) => format!("draw {} at {:?}", draw.step, draw.size),
        Command::Peel(draw) => format!("peel {}", draw.step),
    };
    plan.commands.iter().map(describe).collect()
}

fn last_draw(plan: &FramePlan) -> &DrawCommand {
    match plan.commands.last() {
        Some(Command::Draw(draw)) => draw,
        other => panic!("{other:?}"),
    }
}

/// The value of `level` for each object of the last draw, in the order in which they are drawn.
fn levels(scene: &Scene) -> Vec<f32> {
    let plan = plan(scene, Advance::NextFrame);
    let draw = last_draw(&plan);
    let step = &scene.steps[draw.step];
    let binding = step.bindings.iter().position(|binding| step.resource(binding).name == "level").unwrap();

    let offsets = (0..draw.objects).map(|object| draw.blocks.get(binding, object, 0).unwrap() as usize);
    let aligned = offsets.inspect(|offset| assert_eq!(offset % CAPS.block_alignment, 0));
    aligned.map(|offset| bytemuck::pod_read_unaligned(&plan.uniforms[offset..offset + 4])).collect()
}

#[test]
fn a_fragment_shader_alone_is_one_draw_with_a_default_vertex_stage() {
    let scene = build("[[pass]]\nshader = 'flat.wgsl'");
    let (step, draw) = scene.draws().next().unwrap();

    assert!(step.is_default(&draw.vertex) && !step.is_default(&draw.fragment));
    assert_eq!(draw.color_targets, [ColorTarget::Output]);
    assert_eq!(outline(&plan(&scene, Advance::NextFrame)), ["clear output", "draw 0 at [100, 50]"]);
}

#[test]
fn a_compute_shader_covers_its_texture_which_is_then_shown() {
    let scene = build("[[pass]]\nshader = 'compute.wgsl'");
    assert!(matches!(scene.steps[0].work, Work::Compute(_)));

    let outline = outline(&plan(&scene, Advance::NextFrame));
    assert_eq!(outline[outline.len() - 2..], ["dispatch [13, 13, 1]", "draw 1 at [100, 50]"]);
}

#[test]
fn a_pass_that_reads_its_own_target_gets_a_copy_and_carries_that_target_over() {
    let scene = build(
        "[target.state]\nscale = 0.5\n[[pass]]\nshader = 'read.wgsl'\ntarget = 'state'\n[[pass]]\nshader = 'read.wgsl'",
    );
    assert_eq!(scene.steps.iter().map(|step| step.feeds_back).collect::<Vec<_>>(), [true, false]);

    assert_eq!(
        outline(&plan(&scene, Advance::NextFrame)),
        ["copy state", "clear depth of state", "clear output", "draw 0 at [50, 25]", "draw 1 at [100, 50]"]
    );
    assert_eq!(outline(&plan(&scene, Advance::SameFrame)), outline(&plan(&scene, Advance::NextFrame)));
    assert_eq!(carried_state(&scene, &scene.preset, 1), [Carried::Color("state".into())]);
}

#[test]
fn a_target_that_is_drawn_and_then_read_is_no_feedback() {
    let scene = build(
        "[target.state]\nclear = [0, 0, 0, 0]\n[[pass]]\nshader = 'flat.wgsl'\ntarget = 'state'\n[[pass]]\nshader = 'read.wgsl'",
    );
    assert!(!scene.has_feedback());
    assert_eq!(outline(&plan(&scene, Advance::SameFrame))[..2], ["clear state", "clear output"]);
}

#[test]
fn objects_are_drawn_in_the_order_asked_for_each_with_its_own_values() {
    let scene = |order: &str| {
        build(&format!(
            "camera.position = [0, 0, 9]\nvalues.level = 0.5\n[[pass]]\nshader = 'flat.wgsl'\nmesh = 'cube'\n{order}
            [[pass.objects]]\nvalues.level = 1\n[[pass.objects]]\nposition = [0, 0, -3]
            [[pass.objects]]\nposition = [0, 0, 3]\nvalues.level = 2"
        ))
    };

    assert_eq!(levels(&scene("")), [1.0, 0.5, 2.0]);
    assert_eq!(levels(&scene("order = 'far-to-near'")), [0.5, 1.0, 2.0]);
    assert_eq!(outline(&plan(&scene("order = 'independent'"), Advance::NextFrame))[1], "peel 0");
}

#[test]
fn a_value_comes_from_the_pass_then_the_preset_then_the_hint() {
    for (preset_values, pass_values, level) in [("", "", 0.25), ("level = 2", "", 2.0), ("level = 2", "level = 3", 3.0)]
    {
        let scene = build(&format!(
            "values = {{ {preset_values} }}\n[[pass]]\nshader = 'flat.wgsl'\nvalues = {{ {pass_values} }}"
        ));
        assert_eq!(levels(&scene), [level]);
    }
}

#[test]
fn a_device_without_line_mode_gets_the_edges_of_each_triangle() {
    let scene = build("[[pass]]\nshader = 'flat.wgsl'\nmesh = 'cube'\nstate.polygon = 'line'");
    assert!(matches!(last_draw(&plan(&scene, Advance::NextFrame)).geometry, Geometry::Mesh(_)));

    let caps = DeviceCaps { has_line_mode: false, ..CAPS };
    let plan = plan_frame(&scene, &scene.preset, &FrameInputs::first([8, 8]), 0, caps).unwrap();
    assert_eq!(last_draw(&plan).geometry.range(0, 0), 0..12 * 3 * 2);
    assert_eq!(plan.edges.len(), 12 * 3 * 2);
}

#[test]
fn a_scene_serves_new_values_but_no_new_state_or_override() {
    let scene = build("[[pass]]\nshader = 'flat.wgsl'");
    let serves = |change: fn(&mut Preset)| {
        let mut edited = (*scene.preset).clone();
        change(&mut edited);
        scene.serves(&Arc::new(edited))
    };

    assert!(serves(|preset| preset.values.set("level", Node::numbers(&[0.9]))));
    assert!(serves(|preset| preset.passes[0].instances = 5));
    assert!(!serves(|preset| preset.values.set("gain", Node::numbers(&[0.9]))));
    assert!(!serves(|preset| preset.passes[0].state.cull = Cull::Back));
}

#[test]
fn a_broken_pass_is_an_error_unless_it_is_switched_off() {
    let preset = "[[pass]]\nshader = 'flat.wgsl'\n[[pass]]\nshader = 'broken.wgsl'";
    let error = build_with(preset, &DebugOptions::default()).unwrap_err();
    assert!(error.location.unwrap().path.ends_with("broken.wgsl"));

    let scene = build(&format!("{preset}\nenabled = false"));
    assert_eq!((scene.steps.len(), scene.warnings.len()), (1, 1));
}

#[test]
fn the_audit_names_a_value_that_nothing_takes() {
    let scene = build("values.levle = 1\n[[pass]]\nshader = 'flat.wgsl'");
    let found = scene.audit(&scene.preset);
    assert!(found.len() == 1 && found[0].to_string().contains("did you mean `level`?"), "{found:?}");
}

#[test]
fn a_shared_control_is_listed_once_and_a_passes_own_under_that_pass() {
    let scene = build("[[pass]]\nshader = 'flat.wgsl'\n[[pass]]\nname = 'own'\nshader = 'flat.wgsl'\nvalues.level = 1");
    let items = scene.controls(&scene.preset, Scope::Preset);
    let listed: Vec<_> = items.iter().map(|item| (item.uniform().name.as_str(), item.scope, item.numbers[0])).collect();
    assert_eq!(listed, [("level", Scope::Preset, 0.25), ("gain", Scope::Preset, 1.0), ("level", Scope::Pass(1), 1.0)]);

    let mut edited = (*scene.preset).clone();
    items[2].reset(&mut edited);
    items[0].set(&mut edited, &[0.5]);
    assert!(edited.passes[1].values.is_empty());
    assert_eq!(scene.controls(&edited, Scope::Pass(1))[0].numbers, [0.5]);
}

#[test]
fn a_pass_has_only_its_own_entry_points_controls_even_while_a_value_is_watched() {
    let watch =
        shaderkiln_shader::watch::Watch { path: "two.wgsl".into(), line: 4, column: 0, expression: "first".into() };
    for view in [View::Shaded, View::Value(watch, None)] {
        let debug = DebugOptions { view, ..DebugOptions::default() };
        let scene = build_with("[[pass]]\nshader = 'two.wgsl'\nfragment = 'a'", &debug).unwrap();
        let items = scene.controls(&scene.preset, Scope::Preset);
        assert_eq!(items.iter().map(|item| &item.uniform().name).collect::<Vec<_>>(), ["first"]);
    }
}

#[test]
fn a_target_is_carried_over_unless_the_frame_begins_by_replacing_it() {
    let is_carried = |first_pass: &str| {
        let scene = build(&format!(
            "[target.state]\n[[pass]]\nshader = 'flat.wgsl'\ntarget = 'state'\n{first_pass}\n\
             [[pass]]\nname = 'add'\nshader = 'flat.wgsl'\ntarget = 'state'\nstate.blend = 'additive'\n\
             [[pass]]\nshader = 'read.wgsl'"
        ));
        let is_carried = !carried_state(&scene, &scene.preset, 1).is_empty();
        assert_eq!(scene.has_feedback(), is_carried, "{first_pass}");
        is_carried
    };

    assert!(!is_carried(""));
    for keeps_some in ["mesh = 'cube'", "state.blend = 'alpha'", "state.write_mask = 'r'", "state.cull = 'both'"] {
        assert!(is_carried(keeps_some), "{keeps_some}");
    }
}

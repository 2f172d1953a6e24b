//! One of a page's scenes, with its camera, its controls and the commands of its frames.

use serde_json::{Value, json};
use shaderkiln_base::Diagnostic;
use shaderkiln_render::convert;
use shaderkiln_render::present::{Look, Tone};
use shaderkiln_scene::inputs::{FeedKind, FrameInputs};
use shaderkiln_scene::plan::{Carried, Command, DeviceCaps, FramePlan, carried_state, plan_frame};
use shaderkiln_scene::preset::OutputFormat;
use shaderkiln_scene::{Scene, Scope};
use shaderkiln_shader::Builtin;

use super::blobs::Blobs;
use super::controls::Controls;
use super::motion;
use super::step::StepWriter;
use super::targets::{self, FIXED_SIZE};
use crate::web::needs::{self, RaisedLimit};
use crate::web::{self, descriptors};

const WEB_CAPS: DeviceCaps = DeviceCaps { block_alignment: 256, has_line_mode: false };

pub fn describe(
    scene: &Scene,
    shown_target: Option<&str>,
    blobs: &mut Blobs,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Value, Diagnostic> {
    let plan = |frame: u64| plan_frame(scene, &scene.preset, &FrameInputs::first(FIXED_SIZE), frame, WEB_CAPS);
    let first = plan(0)?;

    let controls = Controls::new(scene);
    let mut writer = StepWriter::new(scene, &controls, blobs, warnings);
    let steps: Vec<usize> = (0..scene.steps.len()).map(|index| writer.step(index, &first)).collect::<Result<_, _>>()?;
    let StepWriter { features, fixed_controls, .. } = writer;

    let has_fixed_size = scene.has_size_as_constant() || !scene.targets.values().all(targets::can_follow_size);
    let features = needs::names(&features);
    warnings.extend(left_behind(scene, has_fixed_size, &features));
    warnings.extend(motion::left_behind(scene));

    let bounds = scene.bounds(&scene.preset, |_| true);
    Ok(json!({
        "steps": steps,
        "plans": {
            "first": { "commands": commands(scene, &first), "carried": carried(scene, 0) },
            "next": { "commands": commands(scene, &plan(1)?), "carried": carried(scene, 1) },
        },
        "output": {
            "format": descriptors::format(convert::format(scene.output.format)),
            "samples": scene.output.samples,
            "hasDepth": scene.output.has_depth,
        },
        "targets": scene.targets.iter().map(|(name, target)| targets::describe(scene, name, target, blobs)).collect::<Value>(),
        "buffers": scene.buffers.values().map(|bytes| bytes.next_multiple_of(4).max(4)).collect::<Value>(),
        "display": display(scene, shown_target),
        "controls": blobs.json(&controls.describe(scene, &fixed_controls, warnings)),
        "hasLinearColors": scene.preset.output.format != OutputFormat::Unorm,
        "camera": camera(scene),
        "cameraMotions": motion::of_camera(scene),
        "bounds": bounds.map(|(centre, radius)| json!({ "centre": centre.to_array(), "radius": radius })),
        "features": features,
        "fixedSize": if has_fixed_size { Some(FIXED_SIZE) } else { None },
        "isAnimated": scene.is_animated(&scene.preset),
        "duration": scene.preset.duration,
        "readsKeyboard": scene.is_fed_by(&FeedKind::Keyboard),
        "hasFeedback": scene.has_feedback(),
        "countsFrames": scene.has_feedback() || scene.reads(|builtin| builtin == Builtin::Frame),
        "usesCamera": scene.reads(Builtin::follows_camera),
        "readsPointer": scene.reads(Builtin::follows_pointer),
    }))
}

/// Warnings of what a page cannot do, or cannot do everywhere.
fn left_behind(scene: &Scene, has_fixed_size: bool, features: &[&str]) -> Vec<Diagnostic> {
    let mut warnings: Vec<Diagnostic> =
        scene.steps.iter().flat_map(|step| web::refusals_of_step(scene, step)).collect();
    let mut warn = |message: String| warnings.push(Diagnostic::warning(message));

    if has_fixed_size {
        let [width, height] = FIXED_SIZE;
        warn(format!("a size is built into this preset, so the page always draws {width} × {height} pixels"));
    }
    for feature in features {
        warn(format!("in a browser without `{feature}`, the page says so in place of what needs it"));
    }
    for flag in scene.flags(&scene.preset, Scope::Preset) {
        warn(format!("the page cannot switch `{}`; store its other state as a variant", flag.name));
    }

    // A page numbers its bindings anew.
    let renumbered = [needs::MAX_BIND_GROUPS, needs::MAX_BINDINGS_PER_BIND_GROUP];
    for RaisedLimit { limit, needed } in scene.steps.iter().flat_map(|step| needs::raised_limits(scene, step)) {
        if !renumbered.contains(&limit) {
            warn(format!("the page needs a browser whose `{}` is at least {needed}", limit.name));
        }
    }
    warnings
}

fn commands(scene: &Scene, plan: &FramePlan) -> Value {
    let command = |command: &Command| match command {
        Command::Clear(clear) => {
            let target = targets::index(scene, clear.target.name());
            json!({ "kind": "clear", "target": target, "color": clear.color, "depth": clear.depth })
        }
        Command::Copy { target, with_depth } => {
            json!({ "kind": "copy", "target": targets::index(scene, Some(target)), "depth": with_depth })
        }
        running => json!({ "kind": "step", "step": running.step() }),
    };
    plan.commands.iter().map(command).collect()
}

/// What the page has to put back before it draws this frame again.
fn carried(scene: &Scene, frame: u64) -> Value {
    let describe = |carried: &Carried| match carried {
        Carried::Color(name) => json!({ "kind": "color", "index": targets::index(scene, Some(name)) }),
        Carried::Depth(name) => json!({ "kind": "depth", "index": targets::index(scene, Some(name)) }),
        Carried::Buffer(name) => {
            json!({ "kind": "buffer", "index": scene.buffers.keys().position(|known| known == name) })
        }
    };
    carried_state(scene, &scene.preset, frame).iter().map(describe).collect()
}

/// What `display.wgsl` is given.
fn display(scene: &Scene, shown_target: Option<&str>) -> Value {
    let (format, look) = match shown_target.and_then(|name| scene.targets.get(name)) {
        Some(target) => (target.format.unwrap_or_default(), Look::of_format(target.format.unwrap_or_default())),
        None => (scene.output.format, Look::of_output(scene)),
    };

    // The page reads an sRGB texture through a view that decodes it.
    let is_linear = look.is_linear || convert::format(format).is_srgb();
    json!({
        "target": targets::index(scene, shown_target),
        "texel": format.scalar().name(),
        "showsDepth": look.tone == Tone::Depth,
        "constants": {
            "tone": look.tone as u32,
            "is_linear": u32::from(is_linear),
            "is_transparent": 0,
            "source_is_srgb": 0,
            "target_is_srgb": 0,
        },
    })
}

fn camera(scene: &Scene) -> Value {
    let camera = scene.camera(&scene.preset, 1.0);
    let position = camera.eye(1.0).position.to_array();

    json!({
        "position": position,
        "target": camera.target,
        "fov": camera.fov_y_degrees,
        "orthoHeight": camera.ortho_height,
        "near": camera.near,
        "far": camera.far,
        "isFramed": camera != scene.preset.camera,
    })
}

//! Traces one pixel of a frame.

use shaderkiln_base::Diagnostic;
use shaderkiln_scene::inputs::FrameInputs;
use shaderkiln_scene::preset::{Preset, State};
use shaderkiln_scene::{ColorTarget, Scene};
use shaderkiln_shader::passes::trace::{LogHeader, TracedValue};

use super::fragment::Fragment;
use super::history::History;
use super::recording::{LoggedFragment, Recorder, Recording};
use crate::{Canvas, Failure, Proceed, Program};

/// As a part of a channel's value. It is a few steps of an 8-bit target.
const TOLERANCE: f32 = 0.03;

pub struct PixelTrace {
    /// On `surface`.
    pub pixel: [u32; 2],
    pub surface: ColorTarget,
    /// In the order in which they reached the pixel.
    pub fragments: Vec<Fragment>,
    /// How many more there were.
    pub left_out: u32,
    /// The pixel before the first fragment; and after the last, unless a compute stage has a part in that.
    pub before: [f32; 4],
    pub after: Option<[f32; 4]>,
    /// What the GPU has left in the pixel.
    pub drawn: Option<[f32; 4]>,
    pub runaway: Option<Diagnostic>,
}

pub fn surface_size(scene: &Scene, surface: &ColorTarget, output_size: [u32; 2]) -> [u32; 2] {
    surface
        .name()
        .and_then(|name| scene.targets.get(name))
        .map_or(output_size, |target| target.size_beside(output_size))
}

impl PixelTrace {
    /// Draws the frame that `original` would draw for these inputs on `scratch`. `at` is in fractions of the size.
    pub fn take(
        original: &Canvas,
        scratch: &mut Canvas,
        (program, preset): (&Program, &Preset),
        inputs: &FrameInputs,
        at: [f64; 2],
        proceed: Proceed<'_>,
    ) -> Result<Self, Failure> {
        let scene = &program.scene;
        let surface = scene.traced_surface.clone().unwrap_or(ColorTarget::Output);
        let size = surface_size(scene, &surface, inputs.size);
        // A pointer lies on the very corner of its pixel, where rounding might give the one before.
        let pixel = [0, 1].map(|axis| ((at[axis] * f64::from(size[axis]) + 0.01) as u32).min(size[axis] - 1));

        let Recording { mut fragments, left_out, before, drawn, runaway } =
            Recorder { original, scratch, program, preset, inputs, proceed }.record(pixel)?;
        fragments
            .retain(|logged| scene.steps.get(logged.header.step as usize).is_some_and(|step| step.tracing.is_some()));
        fragments.sort_by_key(|logged| order(scene, &logged.header));

        let clear = surface.name().map_or(Some(preset.output.clear), |name| scene.targets[name].clear);
        let before = clear.map(|clear| clear.0.map(|part| part as f32)).or(before).unwrap_or_default();
        let mut history = History::new(scene.surface(&surface), before);
        let before = history.color();

        let read = |LoggedFragment { header, words }: &LoggedFragment| {
            let step = &scene.steps[header.step as usize];
            let pass = &preset.passes[step.pass];
            let mut fragment = Fragment::read(pass.label(), step.tracing.clone()?, header, words);
            fragment.is_truncated |= runaway.is_some();

            if let Some(draw) = step.draw() {
                let mut state = State { blend_constant: pass.state.blend_constant, ..draw.state.clone() };
                state.stencil.reference = pass.state.stencil.reference;
                state.depth_write &= !draw.is_peeled;
                fragment.outcome = history.add(header, &state);
                fragment.depth = Some(header.depth);
            }
            Some(fragment)
        };
        let fragments = fragments.iter().filter_map(read).collect();

        let is_computed = scene
            .steps
            .iter()
            .any(|step| step.tracing.is_some() && step.draw().is_none() && step.main_target().is_some());
        let after = if is_computed { None } else { Some(history.color()) };
        Ok(Self { pixel, surface, fragments, left_out, before, after, drawn, runaway })
    }

    /// Says so if the fates of the fragments, which are worked out again here, do not add up to what the GPU drew.
    pub fn doubt(&self) -> Option<String> {
        let (after, drawn) = self.after.zip(self.drawn)?;
        let is_apart = |(&after, drawn): (&f32, f32)| (after - drawn).abs() > TOLERANCE * drawn.abs().max(0.25);

        after.iter().zip(drawn).any(is_apart).then(|| {
            let drawn = TracedValue::of_floats(&drawn);
            format!("The GPU drew {drawn:.4}, so it rounded otherwise, or gave some of these fragments another fate.")
        })
    }
}

/// Depth peeling blends from far to near. The bits of depths sort as the depths do.
fn order(scene: &Scene, header: &LogHeader) -> [u32; 5] {
    let is_peeled = scene.steps[header.step as usize].draw().is_some_and(|draw| draw.is_peeled);
    let layer = if is_peeled { !header.depth.max(0.0).to_bits() } else { 0 };
    [header.step, layer, header.call, header.instance, header.primitive]
}

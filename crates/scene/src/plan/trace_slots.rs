//! Tells each call of a traced step which pixel to trace, and what to note about itself.

use shaderkiln_base::limits::LimitError;
use shaderkiln_shader::passes::trace::TraceSlot;

use super::uniforms::UniformPacker;
use crate::inputs::TraceInputs;
use crate::{ColorTarget, Scene};

#[derive(Debug)]
pub struct TraceSlots {
    /// For each object in the order of drawing, and in that for each part, where its slot is in the plan's bytes.
    offsets: Vec<u32>,
    parts: usize,
    /// The only pixel that has to be worked out, if nothing else of the step's result is read.
    pub only_pixel: Option<[u32; 2]>,
}

impl TraceSlots {
    /// `None` unless both the step and the frame are traced. `objects` is in the order of drawing.
    pub fn new(
        packer: &mut UniformPacker<'_>,
        scene: &Scene,
        step: usize,
        trace: Option<TraceInputs>,
        objects: &[usize],
        parts: usize,
    ) -> Result<Option<Self>, LimitError> {
        let (Some(trace), Some(_)) = (trace, &scene.steps[step].tracing) else { return Ok(None) };

        let calls = objects.iter().flat_map(|&object| std::iter::repeat_n(object as u32, parts));
        let slot = |(call, object): (u32, u32)| {
            let TraceInputs { pixel, region_words, max_regions } = trace;
            let pixel = pixel.map(|at| at + 1);
            let slot = TraceSlot { pixel, region_words, max_regions, step: step as u32, call, object, padding: 0 };
            packer.push_checked(bytemuck::bytes_of(&slot))
        };
        let offsets = (0..).zip(calls).map(slot).collect::<Result<_, _>>()?;
        let only_pixel = if is_read_later(scene, step) { None } else { Some(trace.pixel) };
        Ok(Some(Self { offsets, parts, only_pixel }))
    }

    pub fn offset(&self, object: usize, part: usize) -> u32 {
        self.offsets[object * self.parts + part]
    }
}

fn is_read_later(scene: &Scene, index: usize) -> bool {
    let step = &scene.steps[index];
    let has_side_effects = step.bindings.iter().any(|binding| step.resource(binding).is_writable());
    let is_last = index + 1 == scene.steps.len() && step.schedule.repeat <= 1;

    let mut drawn = step.draw().into_iter().flat_map(|draw| &draw.color_targets).filter_map(ColorTarget::name);
    let is_read = |target: &str| scene.steps[index + 1..].iter().any(|later| later.binds_target(target));
    !is_last && (has_side_effects || drawn.any(is_read))
}

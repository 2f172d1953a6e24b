//! The state that one frame carries over from the frame before.
//!
//! A frame that is drawn again runs the same plan as it did the first time. So whoever runs plans copies this state
//! before a new frame, and puts the copy back before a repeated one.

use super::planner::running_steps;
use crate::preset::Preset;
use crate::{Binding, Scene, Source, Step};

/// A part of the state, by the name of its target or buffer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Carried {
    /// The colours of a target, with those of each sample if it is multisampled.
    Color(String),
    /// The depth and the stencil of a target.
    Depth(String),
    Buffer(String),
}

/// All that this frame changes, and whose old content can show in what it draws or leaves behind.
///
/// It is empty for a scene that clears or covers each of its targets, and writes no buffer.
pub fn carried_state(scene: &Scene, preset: &Preset, frame: u64) -> Vec<Carried> {
    let steps: Vec<&Step> = running_steps(scene, frame).map(|(_, step)| step).collect();
    let mut carried = Vec::new();

    for (name, target) in &scene.targets {
        // This copy is made before the target is cleared.
        let is_copied_first = scene.reads_previous(name) && !target.latest;
        if is_copied_first || (target.clear.is_none() && is_drawn_over(name, &steps, preset)) {
            carried.push(Carried::Color(name.clone()));
        }
        if is_copied_first && scene.reads_depth(name) {
            carried.push(Carried::Depth(name.clone()));
        }
    }

    for name in scene.buffers.keys() {
        if steps.iter().any(|step| writes_buffer(step, name)) {
            carried.push(Carried::Buffer(name.clone()));
        }
    }
    carried
}

/// Whether the steps write a target, and do not begin by replacing all of it.
fn is_drawn_over(target: &str, steps: &[&Step], preset: &Preset) -> bool {
    let writes = |step: &Step| step.written_targets().any(|name| name == target);
    let Some(first_write) = steps.iter().position(|step| writes(step)) else { return false };

    let writer = steps[first_write];
    let pass = &preset.passes[writer.pass];
    let is_replaced = writer.replaces(target) && pass.instances > 0 && !pass.objects.is_empty();
    !is_replaced || steps[..=first_write].iter().any(|step| step.binds_target(target))
}

fn writes_buffer(step: &Step, buffer: &str) -> bool {
    let is_bound = |binding: &Binding| matches!(&binding.source, Source::Buffer(name) if name == buffer);
    step.bindings.iter().any(|binding| is_bound(binding) && step.resource(binding).is_writable())
}

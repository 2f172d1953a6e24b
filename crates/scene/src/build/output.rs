//! Phase: chooses the output's format, samples and depth.

use naga::{Binding, BuiltIn, Sampling};

use crate::preset::{Format, Preset};
use crate::{Draw, Step, Surface, View};

/// What the preset asks for, unless the view needs something else.
pub fn wanted_surface(preset: &Preset, view: &View) -> Surface {
    let own = Surface { format: preset.output.format.into(), samples: preset.output.msaa.0, has_depth: true };
    match view {
        View::Shaded | View::Wireframe => own,
        View::Normals => Surface { format: Format::Rgba8, ..own },
        View::Overdraw => Surface { format: Format::Rgba16Float, samples: 1, ..own },
        View::Value(..) | View::Depth => Surface { format: Format::Rgba32Float, samples: 1, ..own },
    }
}

/// Multisampling and depth cost time, and do nothing for passes that fill the screen.
pub fn without_unused_parts(surface: Surface, steps: &[Step]) -> Surface {
    let is_needed =
        steps.iter().any(|step| step.draw().is_some_and(|draw| draw.draws_to_output() && !is_flat(step, draw)));
    if is_needed { surface } else { Surface { samples: 1, has_depth: false, ..surface } }
}

/// Whether a draw gives every sample of every pixel the same treatment.
fn is_flat(step: &Step, draw: &Draw) -> bool {
    let entries = step.stages().map(|stage| step.entry(stage));
    let works_by_sample = entries.flat_map(|entry| entry.inputs.iter().chain(&entry.outputs)).any(|varying| {
        matches!(
            varying.binding,
            Binding::BuiltIn(BuiltIn::SampleIndex | BuiltIn::SampleMask)
                | Binding::Location { sampling: Some(Sampling::Sample), .. }
        )
    });

    let state = &draw.state;
    let covers_all = draw.fills_screen() && step.is_default(&draw.vertex) && state.fills();
    covers_all && !(state.alpha_to_coverage || state.uses_stencil() || works_by_sample)
}

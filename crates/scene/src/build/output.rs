//! Phases: see to it that something draws to the output, and choose its format, samples and depth.

use naga::{BuiltIn, Sampling};
use shaderkiln_base::Diagnostic;

use super::draws;
use super::loader::{Assets, Warnings};
use super::storage::Storage;
use crate::preset::{Format, MeshSource, Preset};
use crate::{Binding, Draw, Source, Step, Surface, View};

/// When nothing draws to the output, returns a step that shows the last picture that was computed.
pub fn show_computed(
    assets: &mut Assets<'_>,
    preset: &Preset,
    steps: &[Step],
    storage: &Storage,
    warnings: &mut Warnings,
) -> Result<Option<Step>, Diagnostic> {
    if steps.iter().filter_map(Step::draw).any(Draw::draws_to_output) {
        return Ok(None);
    }
    let mut computing = steps.iter().rev().filter(|step| step.draw().is_none());
    let Some((pass, name)) = computing
        .find_map(|step| Some((step.pass, step.written_targets().find(|name| storage.targets[*name].layers == 1)?)))
    else {
        return Ok(None);
    };

    let scalar = storage.targets[name].format.unwrap_or_default().scalar().name();
    let shader = assets.generated_shader(format!(
        "@group(0) @binding(0) var computed: texture_2d<{scalar}>;\n\
         @fragment fn show(@location(0) uv: vec2f) -> @location(0) vec4f {{\n    \
         return vec4f(textureLoad(computed, vec2u(uv * vec2f(textureDimensions(computed))), 0));\n}}\n"
    ))?;

    let mut step = draws::draw_with(assets, preset, pass, shader, MeshSource::SCREEN, warnings)?;
    let source = Source::Target { name: name.to_owned(), is_depth: false, is_previous: false };
    step.bindings.push(Binding { shader: 0, resource: 0, source, feed: None });
    Ok(Some(step))
}

/// The format, samples and depth that the preset asks for, unless the view needs others.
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
            naga::Binding::BuiltIn(BuiltIn::SampleIndex | BuiltIn::SampleMask)
                | naga::Binding::Location { sampling: Some(Sampling::Sample), .. }
        )
    });

    let state = &draw.state;
    let covers_all = draw.fills_screen() && step.is_default(&draw.vertex) && state.fills();
    covers_all && !(state.alpha_to_coverage || state.uses_stencil() || works_by_sample)
}

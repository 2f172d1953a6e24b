//! Phase: chooses the steps that record what they do for one pixel.

use shaderkiln_base::{Diagnostic, words};

use super::loader::Assets;
use super::storage::Storage;
use crate::{ColorTarget, Source, Step};

/// Returns the surface that the pixel lies on. Steps after the last traced one are dropped.
pub fn choose(
    assets: &mut Assets<'_>,
    steps: &mut Vec<Step>,
    storage: &Storage,
    wanted: &ColorTarget,
) -> Result<ColorTarget, Diagnostic> {
    if let Some(name) = wanted.name().filter(|name| !storage.targets.contains_key(*name)) {
        return Err(Diagnostic::error(format!(
            "no target is named `{name}`{}",
            words::suggest(name, storage.targets.keys())
        )));
    }
    let surface = if *wanted == ColorTarget::Output { shown_surface(steps) } else { wanted.clone() };

    for step in steps.iter_mut() {
        let is_traced = match step.draw() {
            Some(draw) => draw.color_targets.contains(&surface),
            // One that writes only buffers belongs to no surface, and goes with the picture.
            None if step.written_targets().next().is_none() => *wanted == ColorTarget::Output,
            None => step.written_targets().any(|name| Some(name) == surface.name()),
        };
        let shader = step.stages().next_back().filter(|_| is_traced).map(|stage| step.shader(stage));
        step.tracing = shader.map(|shader| assets.tracing(shader)).transpose()?;
    }

    steps.truncate(steps.iter().rposition(|step| step.tracing.is_some()).map_or(0, |last| last + 1));
    Ok(surface)
}

/// The output; or if only a shader of ours draws there, the target that it shows.
fn shown_surface(steps: &[Step]) -> ColorTarget {
    let shown_by = |step: &Step| {
        let is_ours = !step.is_named(step.draw()?.fragment.shader);
        step.bindings.iter().filter(|_| is_ours).find_map(|binding| match &binding.source {
            Source::Target { name, .. } => Some(ColorTarget::Named(name.clone())),
            _ => None,
        })
    };

    let mut drawing = steps.iter().filter(|step| step.draw().is_some_and(|draw| draw.draws_to_output()));
    drawing.next().filter(|_| drawing.next().is_none()).and_then(shown_by).unwrap_or(ColorTarget::Output)
}

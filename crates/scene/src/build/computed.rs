//! Phase: when nothing draws to the output, the last picture that was computed goes there.

use shaderkiln_base::Diagnostic;

use super::loader::Assets;
use super::stages;
use super::storage::Storage;
use super::warnings::Warnings;
use crate::preset::{MeshSource, Preset};
use crate::{Binding, Draw, Source, Step};

/// The step that shows it, if one is needed.
pub fn show_picture(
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

    let mut step = stages::draw_with(assets, preset, pass, (shader, MeshSource::SCREEN), warnings)?;
    let source = Source::Target { name: name.to_owned(), is_depth: false, is_previous: false };
    step.bindings.push(Binding { shader: 0, resource: 0, source, feed: None });
    Ok(Some(step))
}

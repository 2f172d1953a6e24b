//! Phase: decides what each buffer, texture and sampler of each step is bound to.

use naga::{ImageClass, ImageDimension};
use shaderkiln_base::Diagnostic;
use shaderkiln_shader::ResourceKind;

use super::loader::Assets;
use super::samplers;
use super::storage::Storage;
use super::textures::SampledTexture;
use super::warnings::Warnings;
use crate::assets::Layout;
use crate::inputs::Feed;
use crate::preset::Preset;
use crate::{Binding, Source, Step};

pub fn bind(
    assets: &mut Assets<'_>,
    preset: &Preset,
    mut steps: Vec<Step>,
    warnings: &mut Warnings,
) -> Result<(Vec<Step>, Storage), Diagnostic> {
    let mut storage = Storage::declared_by(preset);

    // What is written comes first, in all steps, since a reader finds it by name.
    for binds_writable in [true, false] {
        for step in &mut steps {
            for (shader, resource) in used_resources(step) {
                let declared = &step.shaders[shader].resources[resource];
                if declared.is_writable() == binds_writable {
                    let source = source(assets, preset, &mut storage, step, (shader, resource), warnings);
                    let (source, feed) =
                        source.map_err(|error| error.at(step.shaders[shader].location(&declared.site)))?;
                    step.bindings.push(Binding { shader, resource, source, feed });
                }
            }
        }
    }
    Ok((steps, storage))
}

/// Each as the index of a shader and of a resource there. Samplers come last, since their settings follow the textures.
fn used_resources(step: &Step) -> Vec<(usize, usize)> {
    let mut used: Vec<(usize, usize)> = Vec::new();
    for stage in step.stages() {
        used.extend(step.entry(stage).resources.iter().map(|&resource| (stage.shader, resource)));
    }

    used.sort_by_key(|&(shader, resource)| {
        (matches!(step.shaders[shader].resources[resource].kind, ResourceKind::Sampler { .. }), shader, resource)
    });
    used.dedup();
    used
}

fn source(
    assets: &mut Assets<'_>,
    preset: &Preset,
    storage: &mut Storage,
    step: &Step,
    (shader_index, index): (usize, usize),
    warnings: &mut Warnings,
) -> Result<(Source, Option<Feed>), Diagnostic> {
    let shader = &step.shaders[shader_index];
    let resource = &shader.resources[index];

    let is_bound_to_target = preset.texture(&preset.passes[step.pass], &resource.name).is_some_and(|texture| {
        texture.target.as_ref().is_some_and(|name| preset.targets.get(name).is_some_and(|target| target.layers > 1))
    });

    let source = match resource.kind {
        ResourceKind::Uniform => Ok(Source::Values),
        ResourceKind::Storage { stride, .. } => storage.bind_buffer(preset, shader, index, stride),
        ResourceKind::Texture { dimension, is_array, class } => match (layout(dimension, is_array), class) {
            (layout, ImageClass::Storage { format, .. }) if layout == Layout::Flat || is_bound_to_target => {
                storage.bind_texture(preset, step, resource, (layout, format))
            }
            (_, ImageClass::Storage { .. }) => Ok(Source::Blank),
            (layout, _) => {
                let texture = SampledTexture { preset, step, shader, resource, layout, class };
                match texture.fed_source(assets, warnings)? {
                    Some(fed) => return Ok(fed),
                    None => texture.source(assets, storage, warnings),
                }
            }
        },
        ResourceKind::Sampler { .. } => Ok(Source::Sampler(samplers::sampling(preset, step, shader_index, index))),
        ResourceKind::Unsupported => Err(Diagnostic::error(format!(
            "`{}` is a binding array or an acceleration structure, which is not supported",
            resource.name
        ))),
    };
    Ok((source?, None))
}

fn layout(dimension: ImageDimension, is_array: bool) -> Layout {
    match (dimension, is_array) {
        (ImageDimension::D1, _) => Layout::Line,
        (ImageDimension::D2, false) => Layout::Flat,
        (ImageDimension::D2, true) => Layout::Array,
        (ImageDimension::D3, _) => Layout::Volume,
        (ImageDimension::Cube, false) => Layout::Cube,
        (ImageDimension::Cube, true) => Layout::CubeArray,
    }
}

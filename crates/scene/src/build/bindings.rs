//! Phase: decides what each buffer, texture and sampler of each step is bound to.

use naga::{ImageClass, ImageDimension, ScalarKind};
use shaderkiln_base::Diagnostic;
use shaderkiln_base::words::Keyword;
use shaderkiln_shader::ResourceKind;
use shaderkiln_shader::hints::Hint;

use super::feeds::Content;
use super::loader::{Assets, Warnings};
use super::storage::Storage;
use super::textures::SampledTexture;
use crate::assets::Layout;
use crate::preset::{Filter, Preset, Texture, Wrap};
use crate::{Binding, Sampling, Source, Step};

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
            for used in used_resources(step) {
                let shader = &step.shaders[used.shader];
                let declared = &shader.resources[used.resource];
                if declared.is_writable() == binds_writable {
                    let found = content(assets, preset, &mut storage, step, used, warnings);
                    let Content { source, feed } = found.map_err(|error| error.at(shader.location(&declared.site)))?;
                    step.bindings.push(Binding { shader: used.shader, resource: used.resource, source, feed });
                }
            }
        }
    }
    Ok((steps, storage))
}

/// The index of one of a step's shaders, and of a resource there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct UsedResource {
    shader: usize,
    resource: usize,
}

/// Samplers come last, since their settings follow the textures.
fn used_resources(step: &Step) -> Vec<UsedResource> {
    let mut all = Vec::new();
    for stage in step.stages() {
        all.extend(step.entry(stage).resources.iter().map(|&resource| UsedResource { shader: stage.shader, resource }));
    }

    let is_sampler = |used: UsedResource| {
        matches!(step.shaders[used.shader].resources[used.resource].kind, ResourceKind::Sampler { .. })
    };
    all.sort_by_key(|&used| (is_sampler(used), used));
    all.dedup();
    all
}

fn content(
    assets: &mut Assets<'_>,
    preset: &Preset,
    storage: &mut Storage,
    step: &Step,
    used: UsedResource,
    warnings: &mut Warnings,
) -> Result<Content, Diagnostic> {
    let shader = &step.shaders[used.shader];
    let resource = &shader.resources[used.resource];

    let has_layered_target = preset.texture(&preset.passes[step.pass], &resource.name).is_some_and(|texture| {
        texture.target.as_ref().is_some_and(|name| preset.targets.get(name).is_some_and(|target| target.layers > 1))
    });

    let source = match resource.kind {
        ResourceKind::Uniform => Ok(Source::Values),
        ResourceKind::Storage { stride, .. } => storage.bind_buffer(preset, shader, used.resource, stride),
        ResourceKind::Texture { dimension, is_array, class } => match (layout(dimension, is_array), class) {
            (layout, ImageClass::Storage { format, .. }) if layout == Layout::Flat || has_layered_target => {
                storage.bind_texture(preset, step, resource, layout, format)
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
        ResourceKind::Sampler { .. } => Ok(Source::Sampler(sampling(preset, step, used.shader, used.resource))),
        ResourceKind::Unsupported => Err(Diagnostic::error(format!(
            "`{}` is a binding array or an acceleration structure, which is not supported",
            resource.name
        ))),
    };
    Ok(Content { source: source?, feed: None })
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

/// A sampler's settings. The preset has those on textures, so they come from a texture that it samples, and the
/// step's textures must be bound already.
fn sampling(preset: &Preset, step: &Step, shader: usize, sampler: usize) -> Sampling {
    let compares = step.shaders[shader].resources[sampler].kind == ResourceKind::Sampler { compares: true };
    let textures: Vec<&Binding> =
        step.bindings.iter().filter(|binding| step.samples(shader, sampler, binding)).collect();

    // The first texture whose sampling the preset has changed decides.
    let pass = &preset.passes[step.pass];
    let mentioned = textures.iter().filter_map(|binding| preset.texture(pass, &step.resource(binding).name));
    let mut settings =
        mentioned.min_by_key(|texture| texture.without_source() == Texture::default()).cloned().unwrap_or_default();

    // A shader that has several samplers says itself what each is for.
    let hints = &step.shaders[shader].resources[sampler].hints;
    let hinted = hints.find(|hint| if let Hint::Sampling(filter, wrap) = hint { Some((filter, wrap)) } else { None });
    if let Some(((filter, wrap), _)) = hinted {
        settings.filter = Filter::from_word(filter).unwrap_or_default();
        settings.wrap = Wrap::from_word(wrap).ok();
    }

    let reads_target = textures.iter().any(|binding| matches!(binding.source, Source::Target { .. }));
    let can_filter = compares || textures.iter().all(|binding| can_be_filtered(step, binding));
    let wrap = settings.wrap.unwrap_or(if reads_target { Wrap::Clamp } else { Wrap::Repeat });

    // A model's own settings count unless the preset or the shader has any.
    let of_model =
        textures.iter().find_map(|binding| if let Source::Model(kind, _) = binding.source { Some(kind) } else { None });
    let follows_model = can_filter && settings.without_source() == Texture::default();
    Sampling {
        follows: if follows_model { of_model } else { None },
        wrap,
        wrap_v: wrap,
        filter: if can_filter { settings.filter } else { Filter::Nearest },
        anisotropy: settings.anisotropy,
        mipmaps: settings.mipmaps,
        compares,
    }
}

/// Whole numbers and depths cannot be filtered.
fn can_be_filtered(step: &Step, texture: &Binding) -> bool {
    let ResourceKind::Texture { class, .. } = step.resource(texture).kind else { return false };
    matches!(class, ImageClass::Sampled { kind: ScalarKind::Float, .. })
        && !matches!(texture.source, Source::Target { is_depth: true, .. })
}

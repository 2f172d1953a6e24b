//! Finds a sampler's settings. The preset has them on textures, so they come from a texture that it samples.

use naga::{ImageClass, ScalarKind};
use shaderkiln_base::words::Keyword;
use shaderkiln_shader::ResourceKind;
use shaderkiln_shader::hints::Hint;

use crate::preset::{Filter, Preset, Texture, Wrap};
use crate::{Binding, Sampling, Source, Step};

/// The step's textures must be bound already.
pub fn sampling(preset: &Preset, step: &Step, shader: usize, sampler: usize) -> Sampling {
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
    if let Some((Hint::Sampling(filter, wrap), _)) =
        hints.find(|hint| matches!(hint, Hint::Sampling(..)).then_some(hint))
    {
        settings.filter = Filter::from_word(filter).unwrap_or_default();
        settings.wrap = Wrap::from_word(wrap).ok();
    }

    let reads_target = textures.iter().any(|binding| matches!(binding.source, Source::Target { .. }));
    let can_filter = compares || textures.iter().all(|binding| can_be_filtered(step, binding));
    let wrap = settings.wrap.unwrap_or(if reads_target { Wrap::Clamp } else { Wrap::Repeat });

    // A model's own settings count unless the preset or the shader has any.
    let of_model =
        textures.iter().find_map(|binding| if let Source::Model(kind, _) = binding.source { Some(kind) } else { None });
    Sampling {
        follows: of_model.filter(|_| can_filter && settings.without_source() == Texture::default()),
        wrap,
        wrap_v: wrap,
        filter: if can_filter { settings.filter } else { Filter::Nearest },
        anisotropy: settings.anisotropy,
        mipmaps: settings.mipmaps,
        compares,
    }
}

/// Whole numbers and depths cannot be.
fn can_be_filtered(step: &Step, texture: &Binding) -> bool {
    let ResourceKind::Texture { class, .. } = step.resource(texture).kind else { return false };
    matches!(class, ImageClass::Sampled { kind: ScalarKind::Float, .. })
        && !matches!(texture.source, Source::Target { is_depth: true, .. })
}

//! The built-ins that say what the part of a model that is being drawn is made of.

use shaderkiln_shader::Builtin;

use crate::assets::material::Material;
use crate::preset::ModelTexture;

/// A part with no material gets a plain one's numbers.
pub fn numbers(builtin: Builtin, own: Option<&Material>) -> Vec<f32> {
    let plain = Material::default();
    let material = own.unwrap_or(&plain);

    // The first column turns and scales the uv. The second has its offset, its set, and whether there is a map at all.
    let placing = |kind: ModelTexture| match material.map(kind) {
        Some(map) => [&map.transform.to_cols_array()[..], &[map.uv_set as f32, 1.0]].concat(),
        None => vec![1.0, 0.0, 0.0, 1.0],
    };

    match builtin {
        Builtin::PartHasMaterial => vec![own.is_some().into()],
        Builtin::PartMetallic => vec![material.metallic],
        Builtin::PartRoughness => vec![material.roughness],
        Builtin::PartEmissive => material.emissive.to_array().into(),
        Builtin::PartNormalScale => vec![material.normal_scale],
        Builtin::PartOcclusionStrength => vec![material.occlusion_strength],
        Builtin::PartAlphaMode => vec![(material.alpha_mode as u8).into()],
        Builtin::PartAlphaCutoff => vec![material.alpha_cutoff],
        Builtin::PartDoubleSided => vec![material.is_double_sided.into()],
        Builtin::PartUnlit => vec![material.is_unlit.into()],
        Builtin::PartBaseColorMap => placing(ModelTexture::BaseColor),
        Builtin::PartNormalMap => placing(ModelTexture::Normal),
        Builtin::PartMetallicRoughnessMap => placing(ModelTexture::MetallicRoughness),
        Builtin::PartOcclusionMap => placing(ModelTexture::Occlusion),
        Builtin::PartEmissiveMap => placing(ModelTexture::Emissive),
        _ => Vec::new(),
    }
}

//! The format in which an image goes to a GPU, and its bytes in that format.

use std::borrow::Cow;

use naga::{ImageClass, ImageDimension, ScalarKind};
use shaderkiln_scene::assets::{Image, Texels};
use wgpu::TextureFormat;

use crate::pipeline::layout;

pub fn dimension(dimension: ImageDimension) -> wgpu::TextureDimension {
    match dimension {
        ImageDimension::D1 => wgpu::TextureDimension::D1,
        ImageDimension::D3 => wgpu::TextureDimension::D3,
        ImageDimension::D2 | ImageDimension::Cube => wgpu::TextureDimension::D2,
    }
}

/// For a device that has these features.
pub fn format(features: wgpu::Features, class: ImageClass, texels: Option<Texels>) -> TextureFormat {
    let has = |feature: wgpu::Features| features.contains(feature);
    match (class, texels) {
        (ImageClass::Sampled { kind: ScalarKind::Uint, .. }, Some(Texels::Half | Texels::Linear16)) => {
            TextureFormat::Rgba16Uint
        }
        (ImageClass::Sampled { kind: ScalarKind::Uint, .. }, _) => TextureFormat::Rgba8Uint,
        (ImageClass::Sampled { kind: ScalarKind::Sint, .. }, Some(Texels::Half | Texels::Linear16)) => {
            TextureFormat::Rgba16Sint
        }
        (ImageClass::Sampled { kind: ScalarKind::Sint, .. }, _) => TextureFormat::Rgba8Sint,
        (ImageClass::Depth { .. }, _) => TextureFormat::Depth16Unorm,
        (ImageClass::Storage { format, .. }, _) => layout::storage_format(format),
        (_, Some(Texels::Linear16)) if has(wgpu::Features::TEXTURE_FORMAT_16BIT_NORM) => TextureFormat::Rgba16Unorm,
        (_, Some(Texels::Linear16)) if has(wgpu::Features::FLOAT32_FILTERABLE) => TextureFormat::Rgba32Float,
        (_, Some(Texels::Half | Texels::Linear16)) => TextureFormat::Rgba16Float,
        (_, Some(Texels::Srgb8)) => TextureFormat::Rgba8UnormSrgb,
        (_, Some(Texels::Linear8) | None) => TextureFormat::Rgba8Unorm,
    }
}

/// A GPU that has no format for 16-bit data gets floats.
pub fn of_level(image: &Image, level: usize, format: TextureFormat) -> Cow<'_, [u8]> {
    let bytes = &image.levels[level];
    let floats = || bytes.as_chunks().0.iter().map(|&part| f32::from(u16::from_le_bytes(part)) / 65535.0);

    match (image.texels, format) {
        (Texels::Linear16, TextureFormat::Rgba32Float) => floats().flat_map(f32::to_le_bytes).collect(),
        (Texels::Linear16, TextureFormat::Rgba16Float) => {
            floats().flat_map(|part| half::f16::from_f32(part).to_le_bytes()).collect()
        }
        _ => bytes.into(),
    }
}

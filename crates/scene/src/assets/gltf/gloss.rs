//! Turns the older specular-glossiness materials into metallic-roughness ones that look as alike as can be.

use glam::{Vec3, Vec4, Vec4Swizzles};
use image::{DynamicImage, Rgba, RgbaImage};
use shaderkiln_base::color::linear_from_srgb;

use crate::assets::mipmaps::to_srgb;

/// What a surface that is no metal reflects when seen head on.
const DIELECTRIC: f32 = 0.04;

/// The base colour and the metalness that give this diffuse and specular colour.
pub fn as_metal(diffuse: Vec3, specular: Vec3) -> (Vec3, f32) {
    let brightness = |color: Vec3| (color * color).dot(Vec3::new(0.299, 0.587, 0.114)).sqrt();
    let scattered = diffuse * (1.0 - specular.max_element()) / (1.0 - DIELECTRIC);

    // With b the base colour: specular = mix(DIELECTRIC, b, m), and scattered = b (1 - m). That is quadratic in m.
    let (linear, constant) =
        (brightness(scattered) + brightness(specular) - 2.0 * DIELECTRIC, DIELECTRIC - brightness(specular));
    let root = (linear * linear - 4.0 * DIELECTRIC * constant).max(0.0).sqrt();
    let metallic = if constant >= 0.0 { 0.0 } else { ((root - linear) / (2.0 * DIELECTRIC)).clamp(0.0, 1.0) };

    let from_diffuse = scattered / (1.0 - metallic).max(1e-4);
    let from_specular = (specular - DIELECTRIC * (1.0 - metallic)) / metallic.max(1e-4);
    (from_diffuse.lerp(from_specular, metallic * metallic).clamp(Vec3::ZERO, Vec3::ONE), metallic)
}

/// The base colour map and the metallic-roughness map, with the factors in them. Glossiness is in the alpha of `specular`.
pub fn maps_as_metal(diffuse: (Option<RgbaImage>, Vec4), specular: (RgbaImage, Vec4)) -> [DynamicImage; 2] {
    let (width, height) = diffuse.0.iter().map(RgbaImage::dimensions).fold(specular.0.dimensions(), Ord::max);
    let table: [f32; 256] = std::array::from_fn(|byte| linear_from_srgb(byte as f32 / 255.0));
    let read = |image: &RgbaImage, x: u32, y: u32| {
        let [r, g, b, a] = image[(x * image.width() / width, y * image.height() / height)].0.map(usize::from);
        Vec4::new(table[r], table[g], table[b], a as f32 / 255.0)
    };

    let byte = |part: f32| (part * 255.0).round() as u8;
    let mut metallic_roughness = RgbaImage::new(width, height);
    let base_color = RgbaImage::from_fn(width, height, |x, y| {
        let color = diffuse.1 * diffuse.0.as_ref().map_or(Vec4::ONE, |image| read(image, x, y));
        let shine = specular.1 * read(&specular.0, x, y);

        let (base, metallic) = as_metal(color.xyz(), shine.xyz());
        metallic_roughness[(x, y)] = Rgba([255, byte(1.0 - shine.w), byte(metallic), 255]);
        Rgba([to_srgb(base.x), to_srgb(base.y), to_srgb(base.z), byte(color.w)])
    });
    [base_color.into(), metallic_roughness.into()]
}

//! What a texture shows until it is given a file.

use image::{DynamicImage, Rgba, Rgba32FImage, RgbaImage};

use super::error::ImageError;
use super::{Image, Layout};
use crate::base::words::mentions;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StandIn {
    Checker,
    FlatNormal,
    Noise,
    Sky,
    /// The bits of four floats.
    Solid([u32; 4]),
}

pub fn is_normal_map(name: &str) -> bool {
    mentions(name, &["normal", "normals", "normalmap", "nrm"])
}

/// Whether a texture of this name holds numbers and not colours.
pub fn is_data(name: &str) -> bool {
    let words = [
        "height",
        "heights",
        "bump",
        "bumps",
        "displacement",
        "roughness",
        "metallic",
        "metalness",
        "ao",
        "occlusion",
        "mask",
        "noise",
        "data",
    ];
    is_normal_map(name) || mentions(name, &words)
}

impl StandIn {
    pub fn solid(color: [f32; 4]) -> Self {
        Self::Solid(color.map(f32::to_bits))
    }

    pub fn for_variable(name: &str, layout: Layout) -> Self {
        match layout {
            Layout::Cube | Layout::CubeArray => Self::Sky,
            _ if is_normal_map(name) => Self::FlatNormal,
            _ if mentions(name, &["emissive", "emission"]) => Self::solid([0.0, 0.0, 0.0, 1.0]),
            _ if mentions(name, &["ao", "occlusion", "mask", "roughness"]) => Self::solid([1.0; 4]),
            Layout::Volume => Self::Noise,
            _ if is_data(name) => Self::Noise,
            _ => Self::Checker,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Checker => "Checker",
            Self::FlatNormal => "Flat normal",
            Self::Noise => "Noise",
            Self::Sky => "Sky",
            Self::Solid(_) => "Plain colour",
        }
    }

    pub fn image(self, layout: Layout) -> Result<Image, ImageError> {
        let layers = if layout == Layout::Volume && self == Self::Noise { 32 } else { 1 };
        let is_srgb = matches!(self, Self::Checker | Self::Sky);
        Image::new((0..layers).map(|layer| self.layer(layer)).collect(), layout, is_srgb)
    }

    fn layer(self, layer: u32) -> DynamicImage {
        match self {
            // Redder to the right and greener downward, so that a flipped uv shows.
            Self::Checker => RgbaImage::from_fn(128, 128, |x, y| {
                let base = if (x / 16 + y / 16) % 2 == 0 { 190 } else { 80 };
                Rgba([base + (x / 2) as u8, base + (y / 2) as u8, base + 45, 255])
            })
            .into(),
            Self::FlatNormal => RgbaImage::from_pixel(1, 1, Rgba([128, 128, 255, 255])).into(),
            Self::Noise => RgbaImage::from_fn(32, 32, |x, y| {
                let mix = |bits: u32| (bits ^ (bits >> 15)).wrapping_mul(0x2c1b_3c6d);
                let [r, g, b, _] = mix(mix(mix(1 + x + 32 * y + 1024 * layer))).to_be_bytes();
                Rgba([r, g, b, 255])
            })
            .into(),
            Self::Sky => RgbaImage::from_fn(256, 128, |x, y| match y {
                0..64 => Rgba([70 + 2 * y as u8, 125 + (3 * y / 2) as u8, 235, 255]),
                _ if (x / 16 + y / 16) % 2 == 0 => Rgba([120, 110, 100, 255]),
                _ => Rgba([85, 78, 72, 255]),
            })
            .into(),
            Self::Solid(bits) => Rgba32FImage::from_pixel(1, 1, Rgba(bits.map(f32::from_bits))).into(),
        }
    }
}

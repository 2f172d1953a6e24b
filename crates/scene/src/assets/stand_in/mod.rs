//! What a texture shows until it is given a file.

mod font_sheet;
mod patterns;

use image::{DynamicImage, Rgba, Rgba32FImage, RgbaImage};
use shaderkiln_base::words::{self, Keyword, mentions};

use self::font_sheet::font_sheet;
use super::error::ImageError;
use super::image::{Image, Layout, Picture, Reading};
use crate::preset::StandInKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StandIn {
    /// One that a preset can ask for.
    Named(StandInKind),
    FlatNormal,
    Noise,
    /// One colour, as the bits of four floats, so that it can be hashed.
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
    pub const CHECKER: Self = Self::Named(StandInKind::Checker);
    const SKY: Self = Self::Named(StandInKind::Sky);

    pub fn solid(color: [f32; 4]) -> Self {
        Self::Solid(color.map(f32::to_bits))
    }

    pub fn for_variable(name: &str, layout: Layout) -> Self {
        match layout {
            Layout::Cube | Layout::CubeArray => Self::SKY,
            _ if is_normal_map(name) => Self::FlatNormal,
            _ if mentions(name, &["emissive", "emission"]) => Self::solid([0.0, 0.0, 0.0, 1.0]),
            _ if mentions(name, &["ao", "occlusion", "mask", "roughness"]) => Self::solid([1.0; 4]),
            Layout::Volume => Self::Noise,
            _ if is_data(name) => Self::Noise,
            _ => Self::CHECKER,
        }
    }

    pub fn label(self) -> String {
        match self {
            Self::Named(kind) => words::label(kind.word()),
            Self::FlatNormal => "Flat normal".to_owned(),
            Self::Noise => "Noise".to_owned(),
            Self::Solid(_) => "Plain colour".to_owned(),
        }
    }

    /// Makes its image. Those that hold numbers and not colours are never read as sRGB.
    pub fn image(self, layout: Layout, mut reading: Reading) -> Result<Image, ImageError> {
        use StandInKind::{Checker, Sky, Surface, VolumeNoise};
        reading.is_srgb &= matches!(self, Self::Named(Checker | Sky | StandInKind::Picture | Surface));

        let layers =
            if layout == Layout::Volume && matches!(self, Self::Noise | Self::Named(VolumeNoise)) { 32 } else { 1 };
        Image::new(Picture::of_layers((0..layers).map(|layer| self.layer(layer)).collect()), layout, reading)
    }

    fn layer(self, layer: u32) -> DynamicImage {
        match self {
            Self::Named(StandInKind::Picture) => patterns::picture().into(),
            Self::Named(StandInKind::Surface) => patterns::surface().into(),
            Self::Named(StandInKind::Noise) => patterns::noise(256).into(),
            Self::Named(StandInKind::SmallNoise) => patterns::noise(64).into(),
            Self::Named(StandInKind::LargeNoise) => patterns::noise(1024).into(),
            Self::Named(StandInKind::GreyNoise) => patterns::grey_noise(256).into(),
            Self::Named(StandInKind::SmallGreyNoise) => patterns::grey_noise(64).into(),
            Self::Named(StandInKind::VolumeNoise) => patterns::volume_noise_layer(layer).into(),
            Self::Named(StandInKind::Dither) => patterns::dither().into(),
            Self::Named(StandInKind::Font) => font_sheet().into(),
            Self::Named(StandInKind::Sound) => patterns::sound().into(),
            Self::Named(StandInKind::Keyboard) => RgbaImage::from_pixel(256, 3, Rgba([0, 0, 0, 255])).into(),
            Self::Named(StandInKind::Empty) => RgbaImage::new(1, 1).into(),
            Self::Named(StandInKind::Checker) => patterns::checker().into(),
            Self::Named(StandInKind::Sky) => patterns::sky().into(),
            Self::FlatNormal => RgbaImage::from_pixel(1, 1, Rgba([128, 128, 255, 255])).into(),
            Self::Noise => patterns::opaque_noise_layer(layer).into(),
            Self::Solid(bits) => Rgba32FImage::from_pixel(1, 1, Rgba(bits.map(f32::from_bits))).into(),
        }
    }
}

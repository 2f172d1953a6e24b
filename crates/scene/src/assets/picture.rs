//! What an image file holds, once it is decoded.

use image::DynamicImage;

/// How a file's layers go together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arrangement {
    /// One picture, or several that have nothing to do with each other.
    Layers,
    /// Six for each cube.
    Faces,
    /// Of a volume, which halve in number from level to level.
    Slices,
}

pub struct Picture {
    /// The full size first, and then any mipmaps that the file has. Each holds all of its layers.
    pub levels: Vec<Vec<DynamicImage>>,
    pub arrangement: Arrangement,
    /// If the file's format says.
    pub is_srgb: Option<bool>,
}

impl Picture {
    pub fn of_layers(layers: Vec<DynamicImage>) -> Self {
        Self { levels: vec![layers], arrangement: Arrangement::Layers, is_srgb: None }
    }

    pub fn into_first(self) -> DynamicImage {
        self.levels.into_iter().flatten().next().unwrap_or_default()
    }
}

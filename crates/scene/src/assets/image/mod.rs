//! Images, laid out as a texture wants them.
//!
//! A file is decoded into a `Picture`, which is then fitted to the type of the texture and given mipmaps.

#[cfg(feature = "compressed-textures")]
mod compressed;
pub(super) mod mipmaps;
mod picture;
#[cfg(feature = "images")]
mod plain;

use std::path::PathBuf;

use shaderkiln_base::cache::unique_id;
use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::{Diagnostic, Files, paths};

pub use self::mipmaps::Texels;
pub use self::picture::Layout;
pub(super) use self::picture::Picture;
pub(super) use self::plain::is_animated_gif;
use super::error::ImageError;

#[cfg(not(feature = "compressed-textures"))]
mod compressed {
    use crate::assets::image::Picture;
    use crate::assets::{ImageError, MissingFeature};

    const MISSING: MissingFeature = MissingFeature("compressed-textures");

    pub fn read_ktx(_bytes: &[u8]) -> Result<Picture, ImageError> {
        Err(MISSING.into())
    }

    pub fn read_dds(_bytes: &[u8]) -> Result<Picture, ImageError> {
        Err(MISSING.into())
    }
}

#[cfg(not(feature = "images"))]
mod plain {
    use image::DynamicImage;

    use crate::assets::{ImageError, MissingFeature};

    pub fn decode(_bytes: &[u8], _extension: &str) -> Result<DynamicImage, ImageError> {
        Err(MissingFeature("images").into())
    }

    /// A GIF is then read as an image, which gives the error above.
    pub fn is_animated_gif(_bytes: &[u8]) -> bool {
        false
    }
}

/// The texels of a texture, ready to be uploaded. Two images are equal if they have the same `id`.
#[derive(Debug)]
pub struct Image {
    pub id: u64,
    pub size: [u32; 2],
    pub layers: u32,
    pub texels: Texels,
    /// The full size first, then each mipmap; every level holds all layers.
    pub levels: Vec<Vec<u8>>,
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// How the pixels of a file become texels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reading {
    /// Whether the pixels have the sRGB curve, which is taken off when they are sampled.
    pub is_srgb: bool,
    /// Whether `is_srgb` is only a guess, which gives way if the file's format says otherwise.
    pub is_guess: bool,
    pub is_flipped: bool,
}

/// Reads an image. If there are several files, each is one layer.
pub fn load(files: &mut Files, sources: &[PathBuf], layout: Layout, reading: Reading) -> Result<Image, Diagnostic> {
    let unreadable = |path: &PathBuf, error: ImageError| Diagnostic::error(ReadError::<ImageError>::new(path, error));

    let mut pictures = Vec::new();
    for path in sources {
        let bytes = files.bytes(path)?;
        files.progress(path, "Decoding", 0.3);
        pictures.push(decode(&bytes, &paths::extension(path)).map_err(|error| unreadable(path, error))?);
    }
    let picture = match pictures.len() {
        1 => pictures.swap_remove(0),
        _ => Picture::of_layers(pictures.into_iter().map(Picture::into_first).collect()),
    };

    files.progress(&sources[0], "Making mipmaps for", 0.7);
    Image::new(picture, layout, reading).map_err(|error| unreadable(&sources[0], error))
}

/// The content decides the format; `extension` helps with TGA, which has no signature.
pub(super) fn decode(bytes: &[u8], extension: &str) -> Result<Picture, ImageError> {
    if bytes.starts_with(b"\xabKTX 20") {
        compressed::read_ktx(bytes)
    } else if bytes.starts_with(b"DDS ") {
        compressed::read_dds(bytes)
    } else {
        Ok(Picture::of_layers(vec![plain::decode(bytes, extension)?]))
    }
}

impl Image {
    /// Lays a picture out for a texture. It gets mipmaps unless the picture has its own.
    pub(super) fn new(mut picture: Picture, layout: Layout, reading: Reading) -> Result<Self, ImageError> {
        let is_srgb = match picture.is_srgb {
            Some(is_srgb) if reading.is_guess => is_srgb,
            _ => reading.is_srgb,
        };
        let first = picture.levels.iter().flatten().next().ok_or(ImageError::Empty)?;
        let texels = Texels::for_pixels(first.color(), is_srgb);
        if reading.is_flipped {
            for layer in picture.levels.iter_mut().flatten() {
                *layer = layer.flipv();
            }
        }

        let given = picture.into_levels(layout)?;
        let size = [given[0][0].width(), given[0][0].height()];
        let layers = given[0].len() as u32;
        if let Some(other) = given[0].iter().find(|layer| [layer.width(), layer.height()] != size) {
            return Err(ImageError::UnequalLayers { first: size, other: [other.width(), other.height()] });
        }

        let makes_mipmaps = given.len() == 1 && !matches!(layout, Layout::Volume | Layout::Line);
        let mut levels: Vec<Vec<u8>> = Vec::new();
        for (first_level, layers) in given.into_iter().enumerate() {
            for layer in layers {
                let bytes = texels.encode(layer);
                let chain = if makes_mipmaps { mipmaps::chain(bytes, size, texels) } else { vec![bytes] };
                for (level, bytes) in (first_level..).zip(chain) {
                    match levels.get_mut(level) {
                        Some(earlier_layers) => earlier_layers.extend(bytes),
                        None => levels.push(bytes),
                    }
                }
            }
        }
        Ok(Self { id: unique_id(), size, layers, texels, levels })
    }

    /// One layer of four bytes a pixel, from the top row down, with no mipmaps.
    pub(crate) fn from_rgba8(size: [u32; 2], mut pixels: Vec<u8>, reading: Reading) -> Self {
        if reading.is_flipped {
            let rows: Vec<&[u8]> = pixels.chunks(4 * size[0] as usize).rev().collect();
            pixels = rows.concat();
        }
        let texels = if reading.is_srgb { Texels::Srgb8 } else { Texels::Linear8 };
        Self { id: unique_id(), size, layers: 1, texels, levels: vec![pixels] }
    }

    pub fn level_size(&self, level: usize) -> [u32; 2] {
        self.size.map(|side| (side >> level).max(1))
    }

    fn layer_bytes(&self, level: usize) -> usize {
        self.level_size(level).iter().map(|&side| side as usize).product::<usize>() * self.texels.size_in_bytes()
    }

    pub fn level_layers(&self, level: usize) -> u32 {
        (self.levels[level].len() / self.layer_bytes(level)) as u32
    }

    /// The first layer as sRGB bytes, at no more than about `side` pixels if it has mipmaps.
    pub fn thumbnail(&self, side: u32) -> ([u32; 2], Vec<u8>) {
        let level = (0..self.levels.len()).find(|&level| self.level_size(level).iter().all(|&length| length <= side));
        let level = level.unwrap_or(self.levels.len() - 1);
        let layer = &self.levels[level][..self.layer_bytes(level)];

        let pairs = layer.as_chunks::<2>().0.iter();
        let bytes = match self.texels {
            Texels::Half => pairs.map(|&part| mipmaps::to_srgb(half::f16::from_le_bytes(part).into())).collect(),
            Texels::Linear16 => pairs.map(|&part| (u16::from_le_bytes(part) >> 8) as u8).collect(),
            Texels::Srgb8 | Texels::Linear8 => layer.to_vec(),
        };
        (self.level_size(level), bytes)
    }
}

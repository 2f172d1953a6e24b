//! Images, decoded and laid out as a texture wants them.

use std::f32::consts::{PI, TAU};
use std::io::Cursor;
use std::path::PathBuf;

use glam::Vec3;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgba32FImage};

use super::error::ImageError;
use super::{Texels, mipmaps};
use crate::base::files::ReadError;
use crate::base::{Diagnostic, Files, limits, paths};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layout {
    Flat,
    Array,
    Cube,
    CubeArray,
    Volume,
    Line,
}

#[derive(Debug)]
pub struct Image {
    pub id: u64,
    pub size: [u32; 2],
    pub layers: u32,
    pub texels: Texels,
    /// The full size first, then each mipmap; every level holds all layers.
    pub levels: Vec<Vec<u8>>,
}

/// How the pixels of a file become texels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reading {
    /// Whether they lose the sRGB curve.
    pub is_srgb: bool,
    pub is_flipped: bool,
}

impl Reading {
    pub fn turned(self, image: DynamicImage) -> DynamicImage {
        if self.is_flipped { image.flipv() } else { image }
    }
}

pub fn load(files: &mut Files, sources: &[PathBuf], layout: Layout, reading: Reading) -> Result<Image, Diagnostic> {
    let unreadable = |path: &PathBuf, error: ImageError| Diagnostic::error(ReadError::<ImageError>::new(path, error));

    let mut layers = Vec::new();
    for path in sources {
        let bytes = files.bytes(path)?;
        files.progress(path, "Decoding", 0.3);
        layers.push(reading.turned(decode(&bytes, &paths::extension(path)).map_err(|error| unreadable(path, error))?));
    }

    files.progress(&sources[0], "Making mipmaps for", 0.7);
    Image::new(layers, layout, reading.is_srgb).map_err(|error| unreadable(&sources[0], error))
}

/// The content decides the format; `extension` helps with TGA, which has no signature.
pub fn decode(bytes: &[u8], extension: &str) -> Result<DynamicImage, ImageError> {
    let format =
        image::guess_format(bytes).ok().or(ImageFormat::from_extension(extension)).filter(ImageFormat::reading_enabled);
    let format = format.ok_or(ImageError::UnknownFormat)?;

    // The JPEG decoder would fill the missing part with grey.
    let marks = |code: u8| bytes.windows(2).filter(|mark| *mark == [0xff, code]).count();
    if format == ImageFormat::Jpeg && marks(0xd9) == 0 {
        return Err(ImageError::CutShort);
    }

    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.no_limits();
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    limits::TEXTURE_SIDE.check(width.max(height))?;
    let orientation = decoder.orientation()?;
    let mut decoded = DynamicImage::from_decoder(decoder)?;
    decoded.apply_orientation(orientation);
    if width.min(height) == 0 { Err(ImageError::Empty) } else { Ok(decoded) }
}

impl Image {
    pub fn new(mut layers: Vec<DynamicImage>, layout: Layout, is_srgb: bool) -> Result<Self, ImageError> {
        let color = layers[0].color();
        let is_float = matches!(color, image::ColorType::Rgb32F | image::ColorType::Rgba32F);

        // Sixteen-bit data, such as a height map, would show steps in eight.
        let is_deep = color.bytes_per_pixel() > color.channel_count() && !is_srgb;
        let texels = match (is_float || is_deep, is_srgb) {
            (true, _) => Texels::Half,
            (false, true) => Texels::Srgb8,
            (false, false) => Texels::Linear8,
        };

        let is_cube = matches!(layout, Layout::Cube | Layout::CubeArray);
        match layers.len() {
            1 if is_cube => layers = cube_from_panorama(&layers[0].to_rgba32f()),
            1 if layout == Layout::Line => layers[0] = layers[0].crop_imm(0, 0, layers[0].width(), 1),
            6 if is_cube && layers[0].width() != layers[0].height() => {
                return Err(ImageError::OblongFaces);
            }
            count if is_cube && count != 6 => {
                return Err(ImageError::FaceCount(count));
            }
            2.. if matches!(layout, Layout::Flat | Layout::Line) => {
                return Err(ImageError::SeveralLayers);
            }
            _ => {}
        }

        let size = [layers[0].width(), layers[0].height()];
        if let Some(other) = layers.iter().find(|layer| [layer.width(), layer.height()] != size) {
            return Err(ImageError::UnequalLayers { first: size, other: [other.width(), other.height()] });
        }

        let count = layers.len() as u32;
        let mut levels: Vec<Vec<u8>> = Vec::new();
        for layer in layers {
            let full = match texels {
                Texels::Half => layer.into_rgba32f().iter().flat_map(|&part| mipmaps::to_half(part)).collect(),
                _ => layer.into_rgba8().into_raw(),
            };

            let chain = if matches!(layout, Layout::Volume | Layout::Line) {
                vec![full]
            } else {
                mipmaps::chain(full, size, texels)
            };

            if levels.is_empty() {
                levels = chain;
            } else {
                levels.iter_mut().zip(chain).for_each(|(level, more)| level.extend(more));
            }
        }
        Ok(Self { id: crate::base::cache::unique_id(), size, layers: count, texels, levels })
    }

    pub fn level_size(&self, level: usize) -> [u32; 2] {
        self.size.map(|side| (side >> level).max(1))
    }

    /// The first layer as sRGB bytes, at no more than about `side` pixels if it has mipmaps.
    pub fn thumbnail(&self, side: u32) -> ([u32; 2], Vec<u8>) {
        let level = (0..self.levels.len()).find(|&level| self.level_size(level).iter().all(|&length| length <= side));
        let level = level.unwrap_or(self.levels.len() - 1);
        let layer = &self.levels[level][..self.levels[level].len() / self.layers as usize];

        let bytes = match self.texels {
            Texels::Half => layer
                .as_chunks::<2>()
                .0
                .iter()
                .map(|&part| mipmaps::to_srgb(half::f16::from_le_bytes(part).into()))
                .collect(),
            _ => layer.to_vec(),
        };
        (self.level_size(level), bytes)
    }
}

/// The middle of the panorama lies along -z, where the default camera looks.
fn cube_from_panorama(panorama: &Rgba32FImage) -> Vec<DynamicImage> {
    let side = (panorama.width() / 4).clamp(8, 2048);
    let face = |direction: fn(f32, f32) -> Vec3| {
        DynamicImage::from(Rgba32FImage::from_fn(side, side, |x, y| {
            let [s, t] = [x, y].map(|at| (2 * at + 1) as f32 / side as f32 - 1.0);
            let ray = direction(s, t).normalize();
            let (u, v) = (ray.x.atan2(-ray.z) / TAU + 0.5, ray.y.acos() / PI);
            image::imageops::sample_bilinear(panorama, u.clamp(0.0, 1.0), v.clamp(0.0, 1.0))
                .unwrap_or(image::Rgba([0.0; 4]))
        }))
    };

    let directions: [fn(f32, f32) -> Vec3; 6] = [
        |s, t| Vec3::new(1.0, -t, -s),
        |s, t| Vec3::new(-1.0, -t, s),
        |s, t| Vec3::new(s, 1.0, t),
        |s, t| Vec3::new(s, -1.0, -t),
        |s, t| Vec3::new(s, -t, 1.0),
        |s, t| Vec3::new(-s, -t, -1.0),
    ];
    directions.map(face).into()
}

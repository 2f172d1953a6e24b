//! Images, laid out as a texture wants them.

use std::path::PathBuf;

use image::{ColorType, DynamicImage};
use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::{Diagnostic, Files, paths};

use super::decode::decode;
use super::error::ImageError;
use super::picture::{Arrangement, Picture};
use super::{Texels, mipmaps, unfold};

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

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// How the pixels of a file become texels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reading {
    /// Whether they lose the sRGB curve.
    pub is_srgb: bool,
    /// Whether that is only a guess, so that a file which says otherwise has its way.
    pub is_guess: bool,
    pub is_flipped: bool,
}

/// Several files are one layer each.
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
    Image::of(picture, layout, reading).map_err(|error| unreadable(&sources[0], error))
}

/// The levels that a variable of this layout can take from a picture.
fn fit(Picture { mut levels, arrangement, .. }: Picture, layout: Layout) -> Result<Vec<Vec<DynamicImage>>, ImageError> {
    let first = levels.first().and_then(|layers| layers.first()).ok_or(ImageError::Empty)?;
    let count = levels[0].len();

    match layout {
        Layout::Cube | Layout::CubeArray if count == 1 => return Ok(vec![unfold::cube_faces(first)]),
        Layout::Volume if count == 1 => return Ok(vec![unfold::squares(first)]),
        Layout::Line if count == 1 => return Ok(vec![vec![first.crop_imm(0, 0, first.width(), 1)]]),
        Layout::Flat | Layout::Line if count > 1 => {
            return Err(match arrangement {
                Arrangement::Layers => ImageError::SeveralLayers,
                Arrangement::Faces => ImageError::OtherLayout { held: "a cube map", ty: "texture_cube" },
                Arrangement::Slices => ImageError::OtherLayout { held: "a volume", ty: "texture_3d" },
            });
        }
        Layout::Cube | Layout::CubeArray if count % 6 != 0 || layout == Layout::Cube && count > 6 => {
            return Err(ImageError::FaceCount(count));
        }
        Layout::Cube | Layout::CubeArray if first.width() != first.height() => return Err(ImageError::OblongFaces),
        _ => {}
    }

    // Only a volume has fewer layers in each level.
    if (layout == Layout::Volume) != (arrangement == Arrangement::Slices) {
        levels.truncate(1);
    }
    Ok(levels)
}

impl Image {
    pub fn new(layers: Vec<DynamicImage>, layout: Layout, is_srgb: bool) -> Result<Self, ImageError> {
        Self::of(Picture::of_layers(layers), layout, Reading { is_srgb, ..Reading::default() })
    }

    /// It gets mipmaps unless the picture has its own.
    pub fn of(mut picture: Picture, layout: Layout, reading: Reading) -> Result<Self, ImageError> {
        let is_srgb = picture.is_srgb.filter(|_| reading.is_guess).unwrap_or(reading.is_srgb);
        let texels = match picture.levels.iter().flatten().next().ok_or(ImageError::Empty)?.color() {
            ColorType::Rgb32F | ColorType::Rgba32F => Texels::Half,
            _ if is_srgb => Texels::Srgb8,
            // Sixteen-bit data, such as a height map, would show steps in fewer.
            color if color.bytes_per_pixel() > color.channel_count() => Texels::Linear16,
            _ => Texels::Linear8,
        };
        if reading.is_flipped {
            picture.levels.iter_mut().flatten().for_each(|layer| *layer = layer.flipv());
        }

        let given = fit(picture, layout)?;
        let (size, layers) = ([given[0][0].width(), given[0][0].height()], given[0].len() as u32);
        if let Some(other) = given[0].iter().find(|layer| [layer.width(), layer.height()] != size) {
            return Err(ImageError::UnequalLayers { first: size, other: [other.width(), other.height()] });
        }

        let makes_mipmaps = given.len() == 1 && !matches!(layout, Layout::Volume | Layout::Line);
        let mut levels: Vec<Vec<u8>> = Vec::new();
        for (level, layer) in given
            .into_iter()
            .enumerate()
            .flat_map(|(level, layers)| layers.into_iter().map(move |layer| (level, layer)))
        {
            let bytes = match texels {
                Texels::Half => layer.into_rgba32f().iter().flat_map(|&part| mipmaps::to_half(part)).collect(),
                Texels::Linear16 => bytemuck::cast_slice(&layer.into_rgba16()).to_vec(),
                Texels::Srgb8 | Texels::Linear8 => layer.into_rgba8().into_raw(),
            };

            let chain = if makes_mipmaps { mipmaps::chain(bytes, size, texels) } else { vec![bytes] };
            for (level, bytes) in (level..).zip(chain) {
                match levels.get_mut(level) {
                    Some(earlier) => earlier.extend(bytes),
                    None => levels.push(bytes),
                }
            }
        }
        Ok(Self { id: shaderkiln_base::cache::unique_id(), size, layers, texels, levels })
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

        let bytes = match self.texels {
            Texels::Half => layer
                .as_chunks::<2>()
                .0
                .iter()
                .map(|&part| mipmaps::to_srgb(half::f16::from_le_bytes(part).into()))
                .collect(),
            Texels::Linear16 => {
                layer.as_chunks::<2>().0.iter().map(|&part| (u16::from_le_bytes(part) >> 8) as u8).collect()
            }
            _ => layer.to_vec(),
        };
        (self.level_size(level), bytes)
    }
}

//! What an image file holds once it is decoded, and how that is cut into the layers of a texture.

use std::f32::consts::{PI, TAU};

use glam::Vec3;
use image::{DynamicImage, Rgba32FImage};

use crate::assets::error::ImageError;

/// The shape of a texture, as the type of its variable declares it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layout {
    Flat,
    Array,
    Cube,
    CubeArray,
    Volume,
    Line,
}

/// How a file's layers go together.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "compressed-textures"), expect(dead_code, reason = "only KTX2 and DDS have faces or slices"))]
pub enum Arrangement {
    /// One picture, or several that have nothing to do with each other.
    Layers,
    /// Six for each cube.
    Faces,
    /// The slices of a volume, which halve in number from level to level.
    Slices,
}

pub struct Picture {
    /// The full size first, and then any mipmaps that the file has. Each holds all of its layers.
    pub levels: Vec<Vec<DynamicImage>>,
    pub arrangement: Arrangement,
    /// Whether it has the sRGB curve, if the file's format says so.
    pub is_srgb: Option<bool>,
}

impl Picture {
    pub fn of_layers(layers: Vec<DynamicImage>) -> Self {
        Self { levels: vec![layers], arrangement: Arrangement::Layers, is_srgb: None }
    }

    pub fn into_first(self) -> DynamicImage {
        self.levels.into_iter().flatten().next().unwrap_or_default()
    }

    /// The levels that a variable of this layout can take from it.
    pub fn into_levels(self, layout: Layout) -> Result<Vec<Vec<DynamicImage>>, ImageError> {
        let Self { mut levels, arrangement, .. } = self;
        let first = levels.first().and_then(|layers| layers.first()).ok_or(ImageError::Empty)?;
        let count = levels[0].len();

        match layout {
            Layout::Cube | Layout::CubeArray if count == 1 => return Ok(vec![cube_faces(first)]),
            Layout::Volume if count == 1 => return Ok(vec![squares(first)]),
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
}

/// The faces of a cube from one flat image, in the order +x, -x, +y, -y, +z, -z. The image's proportions tell
/// whether it is a cross, a strip or a panorama.
fn cube_faces(image: &DynamicImage) -> Vec<DynamicImage> {
    let (width, height) = (image.width(), image.height());
    let has_grid = |columns: u32, rows: u32| width % columns == 0 && width * rows == height * columns;
    let cells = |side: u32, places: [(u32, u32); 6]| {
        places.map(|(column, row)| image.crop_imm(column * side, row * side, side, side))
    };

    if has_grid(4, 3) {
        cells(width / 4, [(2, 1), (0, 1), (1, 0), (1, 2), (1, 1), (3, 1)]).into()
    } else if has_grid(3, 4) {
        // In an upright cross, the last face has been folded over the bottom, and so stands on its head.
        let mut faces = cells(width / 3, [(2, 1), (0, 1), (1, 0), (1, 2), (1, 1), (1, 3)]);
        faces[5] = faces[5].rotate180();
        faces.into()
    } else if has_grid(6, 1) || has_grid(1, 6) {
        squares(image)
    } else {
        from_panorama(&image.to_rgba32f())
    }
}

/// The squares of a strip, from the left or from the top. An image that is no strip is returned whole.
fn squares(image: &DynamicImage) -> Vec<DynamicImage> {
    let (width, height) = (image.width(), image.height());
    let side = width.min(height);
    if width.max(height) % side != 0 {
        return vec![image.clone()];
    }

    let square = |index: u32| image.crop_imm(index * side % width, index * side % height, side, side);
    (0..width.max(height) / side).map(square).collect()
}

/// The middle of the panorama lies along -z, where the default camera looks.
fn from_panorama(panorama: &Rgba32FImage) -> Vec<DynamicImage> {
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

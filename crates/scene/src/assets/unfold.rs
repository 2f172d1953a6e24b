//! Makes the faces of a cube, or the slices of a volume, from one flat image. Its proportions tell how it is laid out.

use std::f32::consts::{PI, TAU};

use glam::Vec3;
use image::{DynamicImage, Rgba32FImage};

/// In the order +x, -x, +y, -y, +z, -z.
pub fn cube_faces(image: &DynamicImage) -> Vec<DynamicImage> {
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

/// The squares of a strip, from the left or from the top. An image that is no strip is its own only one.
pub fn squares(image: &DynamicImage) -> Vec<DynamicImage> {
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

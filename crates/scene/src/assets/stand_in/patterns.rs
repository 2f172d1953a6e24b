//! Pictures that are worked out, to stand in for those of a kind that a shader was written for.

use glam::{Vec2, Vec3, vec2, vec3};
use image::{Rgba, RgbaImage};

fn scramble(number: u32) -> u32 {
    let mix = |bits: u32| (bits ^ (bits >> 15)).wrapping_mul(0x2c1b_3c6d);
    mix(mix(mix(number.wrapping_add(1))))
}

fn hash(number: u32) -> [u8; 4] {
    let bits = scramble(number);
    (bits ^ (bits >> 16)).to_be_bytes()
}

/// It is redder to the right and greener downward, so that a flipped uv shows.
pub fn checker() -> RgbaImage {
    RgbaImage::from_fn(128, 128, |x, y| {
        let base = if (x / 16 + y / 16) % 2 == 0 { 190 } else { 80 };
        Rgba([base + (x / 2) as u8, base + (y / 2) as u8, base + 45, 255])
    })
}

/// A panorama of a blue sky over a chequered ground.
pub fn sky() -> RgbaImage {
    RgbaImage::from_fn(256, 128, |x, y| match y {
        0..64 => Rgba([70 + 2 * y as u8, 125 + (3 * y / 2) as u8, 235, 255]),
        _ if (x / 16 + y / 16) % 2 == 0 => Rgba([120, 110, 100, 255]),
        _ => Rgba([85, 78, 72, 255]),
    })
}

pub fn opaque_noise_layer(layer: u32) -> RgbaImage {
    RgbaImage::from_fn(32, 32, |x, y| {
        let [r, g, b, _] = scramble(x + 32 * y + 1024 * layer).to_be_bytes();
        Rgba([r, g, b, 255])
    })
}

/// Green is red again and alpha is blue again, moved by 37 and 17 texels. Shaders use that to get two layers of a 3D
/// noise from one read.
pub fn noise(side: u32) -> RgbaImage {
    let texel = |x: u32, y: u32| hash(x % side + y % side * side);
    RgbaImage::from_fn(side, side, |x, y| {
        let ([red, blue, ..], [green, alpha, ..]) = (texel(x, y), texel(x + side - 37, y + side - 17));
        Rgba([red, green, blue, alpha])
    })
}

pub fn grey_noise(side: u32) -> RgbaImage {
    RgbaImage::from_fn(side, side, |x, y| grey(hash(x + y * side)[0]))
}

pub fn volume_noise_layer(layer: u32) -> RgbaImage {
    RgbaImage::from_fn(32, 32, |x, y| Rgba(hash(x + 32 * y + 1024 * layer)))
}

fn grey(level: u8) -> Rgba<u8> {
    Rgba([level, level, level, 255])
}

fn opaque(color: Vec3) -> Rgba<u8> {
    Rgba(color.extend(1.0).to_array().map(|part| (part * 255.0).round() as u8))
}

/// Bayer's 8 × 8 matrix.
pub fn dither() -> RgbaImage {
    let rank =
        |x: u32, y: u32| (0..3).map(|bit| (((x ^ y) >> bit & 1) * 2 + (y >> bit & 1)) << (4 - 2 * bit)).sum::<u32>();
    RgbaImage::from_fn(8, 8, |x, y| grey((rank(x, y) * 4) as u8))
}

/// Fractal noise from 0 to 1, which repeats after 1 in both directions. Its first octave has `coarsest` cells.
fn clouds(at: Vec2, coarsest: u32) -> f32 {
    let octave = |cells: u32| {
        let scaled = at * cells as f32;
        let (cell, inside) = (scaled.floor().as_uvec2(), scaled.fract_gl());
        let weight = inside * inside * (3.0 - 2.0 * inside);

        let corner =
            |x: u32, y: u32| f32::from(hash((cell.x + x) % cells + (cell.y + y) % cells * 1024 + cells)[0]) / 255.0;
        let row = |y: u32| corner(0, y) + (corner(1, y) - corner(0, y)) * weight.x;
        row(0) + (row(1) - row(0)) * weight.y
    };

    let weights = [0.34, 0.25, 0.18, 0.13, 0.1];
    weights.iter().enumerate().map(|(level, weight)| weight * octave(coarsest << level)).sum()
}

/// Weathered stone, which tiles.
pub fn surface() -> RgbaImage {
    RgbaImage::from_fn(512, 512, |x, y| {
        let height = clouds(vec2(x as f32, y as f32) / 512.0, 8);
        opaque(vec3(0.16, 0.12, 0.09).lerp(vec3(0.82, 0.72, 0.58), (height * 2.0 - 0.5).clamp(0.0, 1.0)))
    })
}

/// A landscape, with all that a filter works on: gradients, edges, fine detail and pure colours.
pub fn picture() -> RgbaImage {
    const SWATCHES: [[f32; 3]; 8] = [
        [0.95, 0.95, 0.95],
        [0.9, 0.15, 0.15],
        [0.95, 0.8, 0.1],
        [0.15, 0.75, 0.25],
        [0.1, 0.75, 0.85],
        [0.15, 0.25, 0.9],
        [0.8, 0.2, 0.75],
        [0.05, 0.05, 0.05],
    ];

    RgbaImage::from_fn(640, 360, |x, y| {
        let at = vec2(x as f32 / 640.0, y as f32 / 360.0);
        let from_sun = vec2(x as f32, y as f32).distance(vec2(440.0, 110.0));

        let mut color = vec3(0.15, 0.35, 0.75).lerp(vec3(1.0, 0.72, 0.45), (at.y * 1.8).min(1.0));
        color = color.lerp(Vec3::ONE, ((clouds(at * vec2(1.0, 2.0), 4) - 0.52) * 4.0).clamp(0.0, 0.8));
        color = color.lerp(vec3(1.0, 0.97, 0.8), (34.0 - from_sun).clamp(0.0, 1.0).max((-from_sun / 50.0).exp()));

        for (index, hill) in
            [vec3(0.42, 0.4, 0.58), vec3(0.2, 0.38, 0.4), vec3(0.16, 0.36, 0.14)].into_iter().enumerate()
        {
            let ridge = 0.3 + 0.15 * index as f32 + 0.36 * clouds(vec2(at.x, 0.3 * index as f32), 3);
            color = color.lerp(hill * (0.6 + 0.8 * clouds(at, 24)), ((at.y - ridge) * 360.0).clamp(0.0, 1.0));
        }

        let is_in_strip = (32..288).contains(&x) && (304..336).contains(&y);
        opaque(if is_in_strip { SWATCHES[x as usize / 32 - 1].into() } else { color })
    })
}

/// A row of 512 frequencies at the bottom, and above it a row of the wave: a steady hum.
pub fn sound() -> RgbaImage {
    RgbaImage::from_fn(512, 2, |x, y| {
        let along = x as f32 / 512.0;
        let wave = 0.5 + 0.15 * (along * 25.13).sin() + 0.06 * (along * 88.0).sin();
        let spectrum = (0.85 - 0.7 * along.sqrt()) * (0.85 + 0.15 * (along * 60.0).cos());
        opaque(Vec3::splat(if y == 0 { wave } else { spectrum }))
    })
}

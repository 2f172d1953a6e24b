//! The formats in which texels are stored, and their mipmaps, which are averaged in linear light.

use std::sync::LazyLock;

use glam::Vec4;
use image::{ColorType, DynamicImage};
use shaderkiln_base::color::{linear_from_srgb, srgb_from_linear};

/// The format in which an image is stored. It always has four channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Texels {
    Srgb8,
    Linear8,
    Linear16,
    Half,
}

impl Texels {
    pub(super) fn for_pixels(color: ColorType, is_srgb: bool) -> Self {
        match color {
            ColorType::Rgb32F | ColorType::Rgba32F => Self::Half,
            _ if is_srgb => Self::Srgb8,
            // Sixteen-bit data, such as a height map, would show steps in fewer.
            _ if color.bytes_per_pixel() > color.channel_count() => Self::Linear16,
            _ => Self::Linear8,
        }
    }

    pub fn size_in_bytes(self) -> usize {
        if matches!(self, Self::Linear16 | Self::Half) { 8 } else { 4 }
    }

    pub(super) fn encode(self, layer: DynamicImage) -> Vec<u8> {
        match self {
            Self::Half => layer.into_rgba32f().iter().flat_map(|&part| to_half(part)).collect(),
            Self::Linear16 => bytemuck::cast_slice(&layer.into_rgba16()).to_vec(),
            Self::Srgb8 | Self::Linear8 => layer.into_rgba8().into_raw(),
        }
    }
}

pub fn to_half(number: f32) -> [u8; 2] {
    half::f16::from_f32(if number.is_nan() { 0.0 } else { number.clamp(-65504.0, 65504.0) }).to_le_bytes()
}

pub fn to_srgb(linear: f32) -> u8 {
    const STEPS: usize = 1 << 14;
    static TABLE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        (0..=STEPS).map(|step| (srgb_from_linear(step as f32 / STEPS as f32) * 255.0).round() as u8).collect()
    });
    TABLE[((linear * STEPS as f32 + 0.5) as usize).min(STEPS)]
}

/// Returns `full` and every smaller level, down to one texel.
pub fn chain(full: Vec<u8>, mut size: [u32; 2], texels: Texels) -> Vec<Vec<u8>> {
    let mut levels = vec![full];
    while size != [1, 1] {
        levels.push(halve(&levels[levels.len() - 1], size, texels));
        size = size.map(|side| (side / 2).max(1));
    }
    levels
}

/// The level after `larger`, which has this size. Each texel is the mean of those that it covers.
fn halve(larger: &[u8], size: [u32; 2], texels: Texels) -> Vec<u8> {
    let table: [f32; 256] = std::array::from_fn(|byte| {
        if texels == Texels::Srgb8 { linear_from_srgb(byte as f32 / 255.0) } else { byte as f32 / 255.0 }
    });
    let read = |index: usize| match texels {
        Texels::Half => Vec4::from_array(std::array::from_fn(|part| {
            half::f16::from_le_bytes(larger.as_chunks().0[4 * index + part]).into()
        })),
        Texels::Linear16 => Vec4::from_array(std::array::from_fn(|part| {
            f32::from(u16::from_le_bytes(larger.as_chunks().0[4 * index + part]))
        })),
        Texels::Srgb8 | Texels::Linear8 => {
            let [r, g, b, a] = larger.as_chunks().0[index].map(usize::from);
            Vec4::new(table[r], table[g], table[b], a as f32 / 255.0)
        }
    };

    let [width, height] = size.map(|side| side as usize);
    let [columns, rows] = [width, height].map(|side| (side / 2).max(1));
    let mut smaller = Vec::with_capacity(larger.len() / 3);

    for y in 0..rows {
        for x in 0..columns {
            let mut sum = Vec4::ZERO;
            let mut weighted_sum = Vec4::ZERO;
            let mut count = 0.0;
            for row in y * height / rows..(y + 1) * height / rows {
                for column in x * width / columns..(x + 1) * width / columns {
                    let texel = read(row * width + column);
                    sum += texel;
                    weighted_sum += texel * texel.w;
                    count += 1.0;
                }
            }

            // The colour of a clear texel must not darken its neighbours. In data, alpha is just a fourth number.
            let is_weighted = texels == Texels::Srgb8 && sum.w > 0.0;
            let mean = if is_weighted { (weighted_sum / sum.w).with_w(sum.w / count) } else { sum / count };
            push_texel(&mut smaller, mean, texels);
        }
    }
    smaller
}

fn push_texel(level: &mut Vec<u8>, texel: Vec4, texels: Texels) {
    let byte = |part: f32| (part * 255.0 + 0.5) as u8;
    match texels {
        Texels::Half => level.extend(texel.to_array().map(to_half).as_flattened()),
        Texels::Linear16 => {
            level.extend(texel.to_array().map(|part| ((part + 0.5) as u16).to_le_bytes()).as_flattened())
        }
        Texels::Srgb8 => level.extend([to_srgb(texel.x), to_srgb(texel.y), to_srgb(texel.z), byte(texel.w)]),
        Texels::Linear8 => level.extend(texel.to_array().map(byte)),
    }
}

//! Mipmaps, averaged in linear light.

use std::sync::LazyLock;

use glam::Vec4;
use shaderkiln_base::color::{linear_from_srgb, srgb_from_linear};

use super::Texels;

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

/// `full` and every smaller level, down to one texel.
pub fn chain(full: Vec<u8>, mut size: [u32; 2], texels: Texels) -> Vec<Vec<u8>> {
    let decode =
        |byte: usize| if texels == Texels::Srgb8 { linear_from_srgb(byte as f32 / 255.0) } else { byte as f32 / 255.0 };
    let table: [f32; 256] = std::array::from_fn(decode);
    let mut levels = vec![full];

    while size != [1, 1] {
        let ([width, height], larger) = (size.map(|side| side as usize), &levels[levels.len() - 1]);
        let read = |index: usize| match texels {
            Texels::Half => Vec4::from_array(std::array::from_fn(|part| {
                half::f16::from_le_bytes(larger.as_chunks().0[4 * index + part]).into()
            })),
            Texels::Linear16 => Vec4::from_array(std::array::from_fn(|part| {
                f32::from(u16::from_le_bytes(larger.as_chunks().0[4 * index + part]))
            })),
            _ => {
                let [r, g, b, a] = larger.as_chunks().0[index].map(usize::from);
                Vec4::new(table[r], table[g], table[b], a as f32 / 255.0)
            }
        };

        size = size.map(|side| (side / 2).max(1));
        let [columns, rows] = size.map(|side| side as usize);
        let mut smaller = Vec::with_capacity(larger.len() / 3);

        for (y, x) in (0..rows).flat_map(|y| (0..columns).map(move |x| (y, x))) {
            let mut plain = Vec4::ZERO;
            let mut weighted = Vec4::ZERO;
            let mut count = 0.0;

            for row in y * height / rows..(y + 1) * height / rows {
                for texel in (x * width / columns..(x + 1) * width / columns).map(|column| read(row * width + column)) {
                    (plain, weighted, count) = (plain + texel, weighted + texel * texel.w, count + 1.0);
                }
            }

            // The colour of a clear texel must not darken its neighbours. In data, alpha is just a fourth number.
            let is_weighted = texels == Texels::Srgb8 && plain.w > 0.0;
            let mean = if is_weighted { (weighted / plain.w).with_w(plain.w / count) } else { plain / count };
            let byte = |part: f32| (part * 255.0 + 0.5) as u8;

            match texels {
                Texels::Half => smaller.extend(mean.to_array().map(to_half).as_flattened()),
                Texels::Linear16 => {
                    smaller.extend(mean.to_array().map(|part| ((part + 0.5) as u16).to_le_bytes()).as_flattened())
                }
                Texels::Srgb8 => smaller.extend([to_srgb(mean.x), to_srgb(mean.y), to_srgb(mean.z), byte(mean.w)]),
                Texels::Linear8 => smaller.extend(mean.to_array().map(byte)),
            }
        }
        levels.push(smaller);
    }
    levels
}

//! DirectDraw Surface, through `ddsfile`.

use ddsfile::{Caps2, Dds, DxgiFormat, MiscFlag, PixelFormat, PixelFormatFlags};

use super::encoding::{Encoding, Extent, Sign};
use crate::assets::error::ImageError;
use crate::assets::image::picture::{Arrangement, Picture};

pub fn read(bytes: &[u8]) -> Result<Picture, ImageError> {
    let Dds { header, header10, data } =
        Dds::read(bytes).map_err(|_| ImageError::Damaged("it is cut short, or its header is wrong"))?;
    let encoding = match &header10 {
        Some(newer) => dxgi_encoding(newer.dxgi_format).ok_or_else(|| format!("{:?}", newer.dxgi_format)),
        None => old_encoding(&header.spf),
    };
    let encoding = encoding.map_err(ImageError::UnknownEncoding)?;

    let is_cube = header.caps2.contains(Caps2::CUBEMAP)
        || header10.as_ref().is_some_and(|newer| newer.misc_flag.contains(MiscFlag::TEXTURECUBE));
    let faces = if is_cube { 6 } else { 1 };
    let extent = Extent {
        size: [header.width, header.height],
        depth: header.depth.unwrap_or(1).max(1),
        layers: header10.as_ref().map_or(1, |newer| newer.array_size.max(1)).saturating_mul(faces),
        levels: header.mip_map_count.unwrap_or(1),
    }
    .checked()?;

    // Each layer comes with all of its levels.
    let mut levels = vec![Vec::new(); extent.levels as usize];
    let mut rest = &data[..];
    for _ in 0..extent.layers {
        for level in 0..extent.levels {
            for _ in 0..extent.level_depth(level) {
                levels[level as usize].push(encoding.take_layer(&mut rest, extent.level_size(level))?);
            }
        }
    }

    let arrangement = if is_cube {
        Arrangement::Faces
    } else if extent.depth > 1 {
        Arrangement::Slices
    } else {
        Arrangement::Layers
    };

    // Tools write the formats that do not say sRGB for colours too. Of those, only BC4 and BC5 are surely data.
    let is_srgb = if header10.is_some_and(|newer| is_srgb(newer.dxgi_format)) {
        Some(true)
    } else if matches!(encoding, Encoding::Bc4(_) | Encoding::Bc5(_)) {
        Some(false)
    } else {
        None
    };
    Ok(Picture { levels, arrangement, is_srgb })
}

fn is_srgb(format: DxgiFormat) -> bool {
    use DxgiFormat as F;
    matches!(
        format,
        F::R8G8B8A8_UNorm_sRGB
            | F::B8G8R8A8_UNorm_sRGB
            | F::B8G8R8X8_UNorm_sRGB
            | F::BC1_UNorm_sRGB
            | F::BC2_UNorm_sRGB
            | F::BC3_UNorm_sRGB
            | F::BC7_UNorm_sRGB
    )
}

/// The encoding of a file that has no DirectX 10 header. The error is the name of the format.
fn old_encoding(format: &PixelFormat) -> Result<Encoding, String> {
    let Some(code) = &format.fourcc else {
        let bytes = format.rgb_bit_count.map_or_else(|| bytes_of_masks(format), |bits| bits as usize / 8);
        let [red, green, blue, alpha] =
            [format.r_bit_mask, format.g_bit_mask, format.b_bit_mask, format.a_bit_mask].map(|mask| mask.unwrap_or(0));
        let masks = if format.flags.contains(PixelFormatFlags::LUMINANCE) {
            [red, red, red, alpha]
        } else {
            [red, green, blue, alpha]
        };
        return if (1..=4).contains(&bytes) && masks != [0; 4] {
            Ok(Encoding::Masked { bytes, masks })
        } else {
            Err("of this file".into())
        };
    };

    // The code is four letters, or Direct3D 9's number for the format.
    Ok(match (&code.0.to_le_bytes(), code.0) {
        (b"DXT1", _) => Encoding::Bc1,
        (b"DXT2" | b"DXT3", _) => Encoding::Bc2,
        (b"DXT4" | b"DXT5", _) => Encoding::Bc3,
        (b"ATI1" | b"BC4U", _) => Encoding::Bc4(Sign::Unsigned),
        (b"BC4S", _) => Encoding::Bc4(Sign::Signed),
        (b"ATI2" | b"BC5U", _) => Encoding::Bc5(Sign::Unsigned),
        (b"BC5S", _) => Encoding::Bc5(Sign::Signed),
        (_, 36) => Encoding::Shorts(4),
        (_, 111..=113) => Encoding::Halves(1 << (code.0 - 111)),
        (_, 114..=116) => Encoding::Floats(1 << (code.0 - 114)),
        (letters, _) => return Err(letters.escape_ascii().to_string()),
    })
}

fn bytes_of_masks(format: &PixelFormat) -> usize {
    let all = [format.r_bit_mask, format.g_bit_mask, format.b_bit_mask, format.a_bit_mask]
        .into_iter()
        .flatten()
        .fold(0, |all, mask| all | mask);
    (u32::BITS - all.leading_zeros()).div_ceil(8) as usize
}

fn dxgi_encoding(format: DxgiFormat) -> Option<Encoding> {
    use DxgiFormat as F;
    Some(match format {
        F::R8_UNorm => Encoding::R8,
        F::R8G8_UNorm => Encoding::RG8,
        F::R8G8B8A8_UNorm | F::R8G8B8A8_UNorm_sRGB | F::R8G8B8A8_Typeless => Encoding::RGBA8,
        F::B8G8R8A8_UNorm | F::B8G8R8A8_UNorm_sRGB => Encoding::BGRA8,
        F::B8G8R8X8_UNorm | F::B8G8R8X8_UNorm_sRGB => {
            Encoding::Masked { bytes: 4, masks: [0xff_0000, 0xff00, 0xff, 0] }
        }
        F::B5G6R5_UNorm => Encoding::Masked { bytes: 2, masks: [0xf800, 0x7e0, 0x1f, 0] },
        F::R10G10B10A2_UNorm => Encoding::RGB10A2,
        F::R16_UNorm => Encoding::Shorts(1),
        F::R16G16_UNorm => Encoding::Shorts(2),
        F::R16G16B16A16_UNorm => Encoding::Shorts(4),
        F::R16_Float => Encoding::Halves(1),
        F::R16G16_Float => Encoding::Halves(2),
        F::R16G16B16A16_Float => Encoding::Halves(4),
        F::R32_Float => Encoding::Floats(1),
        F::R32G32_Float => Encoding::Floats(2),
        F::R32G32B32_Float => Encoding::Floats(3),
        F::R32G32B32A32_Float => Encoding::Floats(4),
        F::R9G9B9E5_SharedExp => Encoding::SharedExponent,
        F::R11G11B10_Float => Encoding::SmallFloats,
        F::BC1_UNorm | F::BC1_UNorm_sRGB | F::BC1_Typeless => Encoding::Bc1,
        F::BC2_UNorm | F::BC2_UNorm_sRGB | F::BC2_Typeless => Encoding::Bc2,
        F::BC3_UNorm | F::BC3_UNorm_sRGB | F::BC3_Typeless => Encoding::Bc3,
        F::BC4_UNorm | F::BC4_Typeless => Encoding::Bc4(Sign::Unsigned),
        F::BC4_SNorm => Encoding::Bc4(Sign::Signed),
        F::BC5_UNorm | F::BC5_Typeless => Encoding::Bc5(Sign::Unsigned),
        F::BC5_SNorm => Encoding::Bc5(Sign::Signed),
        F::BC6H_UF16 | F::BC6H_Typeless => Encoding::Bc6(Sign::Unsigned),
        F::BC6H_SF16 => Encoding::Bc6(Sign::Signed),
        F::BC7_UNorm | F::BC7_UNorm_sRGB | F::BC7_Typeless => Encoding::Bc7,
        _ => return None,
    })
}

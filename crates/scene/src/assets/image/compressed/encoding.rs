//! The ways in which KTX2 and DDS store texels. All are unpacked here, so that they work on any GPU.

use glam::Vec4;
use image::{DynamicImage, ImageBuffer, Pixel, Rgba};
use shaderkiln_base::limits;

use crate::assets::error::ImageError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    /// Whole numbers in a texel of this many bytes, with a mask for red, green, blue and alpha.
    Masked {
        bytes: usize,
        masks: [u32; 4],
    },
    /// This many channels of 16-bit whole numbers, of halves, or of floats.
    Shorts(usize),
    Halves(usize),
    Floats(usize),
    /// Nine bits for each colour, and five for an exponent that they share.
    SharedExponent,
    /// Floats of eleven, eleven and ten bits.
    SmallFloats,
    Bc1,
    Bc2,
    Bc3,
    Bc4(Sign),
    Bc5(Sign),
    Bc6(Sign),
    Bc7,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    Unsigned,
    Signed,
}

impl Encoding {
    pub const R8: Self = Self::Masked { bytes: 1, masks: [0xff, 0, 0, 0] };
    pub const RG8: Self = Self::Masked { bytes: 2, masks: [0xff, 0xff00, 0, 0] };
    pub const RGB8: Self = Self::Masked { bytes: 3, masks: [0xff, 0xff00, 0xff_0000, 0] };
    pub const RGBA8: Self = Self::Masked { bytes: 4, masks: [0xff, 0xff00, 0xff_0000, 0xff00_0000] };
    pub const BGRA8: Self = Self::Masked { bytes: 4, masks: [0xff_0000, 0xff00, 0xff, 0xff00_0000] };
    pub const RGB10A2: Self = Self::Masked { bytes: 4, masks: [0x3ff, 0x3ff << 10, 0x3ff << 20, 3 << 30] };

    /// In texels. An encoding with no compression has blocks of one.
    fn block_side(self) -> usize {
        match self {
            Self::Bc1 | Self::Bc2 | Self::Bc3 | Self::Bc4(_) | Self::Bc5(_) | Self::Bc6(_) | Self::Bc7 => 4,
            _ => 1,
        }
    }

    fn block_bytes(self) -> usize {
        match self {
            Self::Masked { bytes, .. } => bytes,
            Self::Shorts(channels) | Self::Halves(channels) => 2 * channels,
            Self::Floats(channels) => 4 * channels,
            Self::SharedExponent | Self::SmallFloats => 4,
            Self::Bc1 | Self::Bc4(_) => 8,
            Self::Bc2 | Self::Bc3 | Self::Bc5(_) | Self::Bc6(_) | Self::Bc7 => 16,
        }
    }

    /// How many bytes a layer of this size takes.
    pub fn bytes_of(self, size: [u32; 2]) -> usize {
        size.iter().map(|&length| (length as usize).div_ceil(self.block_side())).product::<usize>() * self.block_bytes()
    }

    /// Takes one layer from the start of `bytes`, and unpacks it to pixels that are precise enough for it.
    pub fn take_layer(self, bytes: &mut &[u8], size: [u32; 2]) -> Result<DynamicImage, ImageError> {
        let layer = bytes.split_off(..self.bytes_of(size)).ok_or(ImageError::CutShort)?;
        let to_bytes = |texel: Vec4| Rgba((texel * 255.0).round().to_array().map(|part| part as u8));
        let to_shorts = |texel: Vec4| Rgba((texel * 65535.0).round().to_array().map(|part| part as u16));

        Ok(match self {
            Self::Masked { masks: [red, ..], .. } if red.count_ones() > 8 => {
                self.unpack_layer(layer, size, to_shorts).into()
            }
            Self::Shorts(_) => self.unpack_layer(layer, size, to_shorts).into(),
            Self::Masked { .. }
            | Self::Bc1
            | Self::Bc2
            | Self::Bc3
            | Self::Bc7
            | Self::Bc4(Sign::Unsigned)
            | Self::Bc5(Sign::Unsigned) => self.unpack_layer(layer, size, to_bytes).into(),
            _ => self.unpack_layer(layer, size, |texel| Rgba(texel.to_array())).into(),
        })
    }

    fn unpack_layer<P: Pixel>(
        self,
        layer: &[u8],
        [width, height]: [u32; 2],
        to_pixel: impl Fn(Vec4) -> P,
    ) -> ImageBuffer<P, Vec<P::Subpixel>> {
        let side = self.block_side();
        let columns = (width as usize).div_ceil(side);
        let mut image = ImageBuffer::new(width, height);

        for (index, block) in layer.chunks_exact(self.block_bytes()).enumerate() {
            let left = index % columns * side;
            let top = index / columns * side;
            for (at, &texel) in self.unpack(block)[..side * side].iter().enumerate() {
                // The blocks at the right and at the bottom may reach past the image.
                if let Some(pixel) = image.get_pixel_mut_checked((left + at % side) as u32, (top + at / side) as u32) {
                    *pixel = to_pixel(texel);
                }
            }
        }
        image
    }

    /// A block's texels, row by row. As on a GPU, a missing colour is 0 and a missing alpha is 1.
    fn unpack(self, block: &[u8]) -> [Vec4; 16] {
        let word = || block.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        let channels = |size: usize, read: &dyn Fn(&[u8]) -> f32| [padded(block.chunks_exact(size).map(read)); 16];
        let from_bytes = |decode: fn(&[u8], &mut [u8], usize)| {
            let mut bytes = [0; 64];
            decode(block, &mut bytes, 16);
            std::array::from_fn(|at| padded(bytes[4 * at..][..4].iter().map(|&byte| f32::from(byte) / 255.0)))
        };
        let from_floats = |decode: fn(&[u8], &mut [f32], usize, bool), count: usize, sign: Sign| {
            let mut floats = [0.0; 48];
            decode(block, &mut floats, 4 * count, sign == Sign::Signed);
            std::array::from_fn(|at| padded(floats[count * at..][..count].iter().copied()))
        };

        match self {
            Self::Masked { masks, .. } => {
                let channel = |at: usize| {
                    if masks[at] == 0 { Vec4::W[at] } else { (word() & masks[at]) as f32 / masks[at] as f32 }
                };
                [Vec4::from_array(std::array::from_fn(channel)); 16]
            }
            Self::Shorts(_) => channels(2, &|bytes| f32::from(bytemuck::pod_read_unaligned::<u16>(bytes)) / 65535.0),
            Self::Halves(_) => channels(2, &|bytes| bytemuck::pod_read_unaligned::<half::f16>(bytes).into()),
            Self::Floats(_) => channels(4, &bytemuck::pod_read_unaligned::<f32>),
            Self::SharedExponent => {
                let scale = ((word() >> 27) as f32 - 24.0).exp2();
                [padded([0, 9, 18].into_iter().map(|shift| (word() >> shift & 0x1ff) as f32 * scale)); 16]
            }
            Self::SmallFloats => {
                // Each is a half without its sign and its last bits.
                let halves = [(word() & 0x7ff) << 4, (word() >> 11 & 0x7ff) << 4, (word() >> 22) << 5];
                [padded(halves.into_iter().map(|bits| half::f16::from_bits(bits as u16).into())); 16]
            }
            Self::Bc1 => from_bytes(bcdec_rs::bc1),
            Self::Bc2 => from_bytes(bcdec_rs::bc2),
            Self::Bc3 => from_bytes(bcdec_rs::bc3),
            Self::Bc7 => from_bytes(bcdec_rs::bc7),
            Self::Bc4(sign) => from_floats(bcdec_rs::bc4_float, 1, sign),
            Self::Bc5(sign) => from_floats(bcdec_rs::bc5_float, 2, sign),
            Self::Bc6(sign) => from_floats(bcdec_rs::bc6h_float, 3, sign),
        }
    }
}

fn padded(mut channels: impl Iterator<Item = f32>) -> Vec4 {
    Vec4::from_array(Vec4::W.to_array().map(|usual| channels.next().unwrap_or(usual)))
}

/// The sizes that a header gives.
#[derive(Clone, Copy)]
pub struct Extent {
    pub size: [u32; 2],
    /// It is 1 unless the file holds a volume.
    pub depth: u32,
    /// Each face of a cube counts as one.
    pub layers: u32,
    pub levels: u32,
}

impl Extent {
    /// Call it before anything is unpacked. Levels that would be smaller than a texel are left out.
    pub fn checked(self) -> Result<Self, ImageError> {
        let longest = self.size[0].max(self.size[1]).max(self.depth);
        limits::TEXTURE_SIDE.check(longest.max(self.layers))?;
        if self.size.contains(&0) {
            return Err(ImageError::Empty);
        }

        let texels: u64 = [self.size[0], self.size[1], self.depth, self.layers].map(u64::from).iter().product();
        limits::UNPACKED_BYTES.check(texels * size_of::<Vec4>() as u64)?;
        Ok(Self { levels: self.levels.clamp(1, longest.ilog2() + 1), ..self })
    }

    pub fn level_size(self, level: u32) -> [u32; 2] {
        self.size.map(|side| (side >> level).max(1))
    }

    pub fn level_depth(self, level: u32) -> u32 {
        (self.depth >> level).max(1)
    }
}

//! KTX2, through `ktx2`; and Basis Universal inside it, through `basisu`.

use std::borrow::Cow;
use std::io::Read;

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use ktx2::{Format, Header, LevelIndex, SupercompressionScheme, TransferFunction};

use super::encoding::{Encoding, Extent, Sign};
use crate::assets::error::ImageError;
use crate::assets::image::picture::{Arrangement, Picture};

/// Where the header counts the levels.
const LEVEL_COUNT: std::ops::Range<usize> = 40..44;

/// Where the data format descriptor says whether there is a curve.
const TRANSFER_FUNCTION: usize = 14;

/// What the levels of a file hold.
enum Payload<'a> {
    Plain(Format),
    Basis(Box<Transcoder<'a>>),
}

pub fn read(bytes: &[u8]) -> Result<Picture, ImageError> {
    // A count of 0 means one level, from which the rest are to be made. The transcoder does not know that.
    if bytes.get(LEVEL_COUNT) == Some(&[0; 4]) {
        let mut counted = bytes.to_vec();
        counted[LEVEL_COUNT.start] = 1;
        return read(&counted);
    }

    // The crate's `Reader` panics on some data format descriptors, so only its header and its index are used.
    let header = Header::from_bytes(bytes.first_chunk().ok_or(ImageError::CutShort)?)
        .map_err(|_| ImageError::Damaged("its header is wrong"))?;
    let faces = header.face_count.max(1);
    let extent = Extent {
        size: [header.pixel_width, header.pixel_height.max(1)],
        depth: header.pixel_depth.max(1),
        layers: header.layer_count.max(1).saturating_mul(faces),
        levels: header.level_count,
    }
    .checked()?;

    let mut levels = Vec::new();
    let payload = match header.format {
        Some(format) => Payload::Plain(format),
        None => Payload::Basis(Box::new(Transcoder::new(bytes).map_err(|_| damaged_basis())?)),
    };
    for level in 0..extent.levels {
        let stored = stored_level(bytes, level).ok_or(ImageError::CutShort)?;
        let size = extent.level_size(level);
        let count = extent.layers * extent.level_depth(level);

        let (encoding, data) = match &payload {
            Payload::Basis(basis) => transcode(basis, level, count, faces)?,
            Payload::Plain(format) => {
                let encoding = encoding(*format).ok_or_else(|| ImageError::UnknownEncoding(format!("{format:?}")))?;
                (encoding, inflate(stored, header.supercompression_scheme, encoding.bytes_of(size) * count as usize)?)
            }
        };

        let mut rest = &*data;
        levels.push((0..count).map(|_| encoding.take_layer(&mut rest, size)).collect::<Result<_, _>>()?);
    }

    let arrangement = match faces {
        6 => Arrangement::Faces,
        _ if header.pixel_depth > 0 => Arrangement::Slices,
        _ => Arrangement::Layers,
    };
    let transfer_function = bytes.get(header.index.dfd_byte_offset as usize + TRANSFER_FUNCTION);
    let is_srgb =
        transfer_function.and_then(|&code| TransferFunction::new(code)).map(|found| found == TransferFunction::SRGB);
    Ok(Picture { levels, arrangement, is_srgb })
}

fn stored_level(bytes: &[u8], level: u32) -> Option<&[u8]> {
    let entry = bytes.get(Header::LENGTH + level as usize * LevelIndex::LENGTH..)?;
    let LevelIndex { byte_offset, byte_length, .. } = LevelIndex::from_bytes(entry.first_chunk()?);
    bytes.get(usize::try_from(byte_offset).ok()?..)?.get(..usize::try_from(byte_length).ok()?)
}

fn damaged_basis() -> ImageError {
    ImageError::Damaged("its Basis Universal data is damaged, or of a kind that cannot be read")
}

/// Turns `count` layers of one level into texels with no compression.
fn transcode(
    basis: &Transcoder<'_>,
    level: u32,
    count: u32,
    faces: u32,
) -> Result<(Encoding, Cow<'static, [u8]>), ImageError> {
    let (target, encoding) = if basis.supports(TargetFormat::Rgba32) {
        (TargetFormat::Rgba32, Encoding::RGBA8)
    } else {
        (TargetFormat::RgbaHalf, Encoding::Halves(4))
    };

    let layers =
        (0..count).map(|index| basis.transcode_image(level, index / faces, index % faces, target, DecodeFlags::NONE));
    Ok((encoding, layers.collect::<Result<Vec<_>, _>>().map_err(|_| damaged_basis())?.concat().into()))
}

/// No more than `length` bytes are made, whatever the data would give.
fn inflate(data: &[u8], scheme: Option<SupercompressionScheme>, length: usize) -> Result<Cow<'_, [u8]>, ImageError> {
    let damaged = || ImageError::Damaged("its compressed data is damaged");
    let reader: Box<dyn Read> = match scheme {
        None => return Ok(data.into()),
        Some(SupercompressionScheme::Zstandard) => {
            Box::new(ruzstd::decoding::StreamingDecoder::new(data).map_err(|_| damaged())?)
        }
        Some(SupercompressionScheme::ZLIB) => Box::new(flate2::read::ZlibDecoder::new(data)),
        Some(_) => {
            return Err(ImageError::Damaged("it is compressed in a way that cannot be read; use Zstandard or none"));
        }
    };

    let mut bytes = Vec::new();
    reader.take(length as u64).read_to_end(&mut bytes).map_err(|_| damaged())?;
    Ok(bytes.into())
}

fn encoding(format: Format) -> Option<Encoding> {
    Some(match format {
        Format::R8_UNORM | Format::R8_SRGB => Encoding::R8,
        Format::R8G8_UNORM | Format::R8G8_SRGB => Encoding::RG8,
        Format::R8G8B8_UNORM | Format::R8G8B8_SRGB => Encoding::RGB8,
        Format::R8G8B8A8_UNORM | Format::R8G8B8A8_SRGB => Encoding::RGBA8,
        Format::B8G8R8A8_UNORM | Format::B8G8R8A8_SRGB => Encoding::BGRA8,
        Format::A2B10G10R10_UNORM_PACK32 => Encoding::RGB10A2,
        Format::R16_UNORM => Encoding::Shorts(1),
        Format::R16G16_UNORM => Encoding::Shorts(2),
        Format::R16G16B16_UNORM => Encoding::Shorts(3),
        Format::R16G16B16A16_UNORM => Encoding::Shorts(4),
        Format::R16_SFLOAT => Encoding::Halves(1),
        Format::R16G16_SFLOAT => Encoding::Halves(2),
        Format::R16G16B16_SFLOAT => Encoding::Halves(3),
        Format::R16G16B16A16_SFLOAT => Encoding::Halves(4),
        Format::R32_SFLOAT => Encoding::Floats(1),
        Format::R32G32_SFLOAT => Encoding::Floats(2),
        Format::R32G32B32_SFLOAT => Encoding::Floats(3),
        Format::R32G32B32A32_SFLOAT => Encoding::Floats(4),
        Format::E5B9G9R9_UFLOAT_PACK32 => Encoding::SharedExponent,
        Format::B10G11R11_UFLOAT_PACK32 => Encoding::SmallFloats,
        Format::BC1_RGB_UNORM_BLOCK
        | Format::BC1_RGB_SRGB_BLOCK
        | Format::BC1_RGBA_UNORM_BLOCK
        | Format::BC1_RGBA_SRGB_BLOCK => Encoding::Bc1,
        Format::BC2_UNORM_BLOCK | Format::BC2_SRGB_BLOCK => Encoding::Bc2,
        Format::BC3_UNORM_BLOCK | Format::BC3_SRGB_BLOCK => Encoding::Bc3,
        Format::BC4_UNORM_BLOCK => Encoding::Bc4(Sign::Unsigned),
        Format::BC4_SNORM_BLOCK => Encoding::Bc4(Sign::Signed),
        Format::BC5_UNORM_BLOCK => Encoding::Bc5(Sign::Unsigned),
        Format::BC5_SNORM_BLOCK => Encoding::Bc5(Sign::Signed),
        Format::BC6H_UFLOAT_BLOCK => Encoding::Bc6(Sign::Unsigned),
        Format::BC6H_SFLOAT_BLOCK => Encoding::Bc6(Sign::Signed),
        Format::BC7_UNORM_BLOCK | Format::BC7_SRGB_BLOCK => Encoding::Bc7,
        _ => return None,
    })
}

//! From the bytes of an image file to its pixels.

use std::borrow::Cow;
use std::io::Cursor;

use exr::prelude::{ReadChannels, ReadLayers};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgba, Rgba32FImage};
use shaderkiln_base::limits;

use super::error::ImageError;
use super::picture::Picture;
use super::{dds, ktx};

/// The content decides the format; `extension` helps with TGA, which has no signature.
pub fn decode(bytes: &[u8], extension: &str) -> Result<Picture, ImageError> {
    if bytes.starts_with(b"\xabKTX 20") {
        return ktx::read(bytes);
    }
    if bytes.starts_with(b"DDS ") {
        return dds::read(bytes);
    }

    // Radiance's format has two signatures, and the decoder knows one.
    let bytes =
        bytes.strip_prefix(b"#?RGBE").map_or(Cow::Borrowed(bytes), |rest| [b"#?RADIANCE", rest].concat().into());
    let format = image::guess_format(&bytes)
        .ok()
        .or(ImageFormat::from_extension(extension))
        .filter(ImageFormat::reading_enabled);
    let format = format.ok_or(ImageError::UnknownFormat)?;

    let grey = if format == ImageFormat::OpenExr { grey_exr(&bytes)? } else { None };
    Ok(Picture::of_layers(vec![grey.map_or_else(|| plain(&bytes, format), Ok)?]))
}

fn plain(bytes: &[u8], format: ImageFormat) -> Result<DynamicImage, ImageError> {
    // The JPEG decoder would fill the missing part with grey.
    if format == ImageFormat::Jpeg && !bytes.windows(2).any(|mark| mark == [0xff, 0xd9]) {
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

/// An EXR with no red, green and blue shows its luminance or its only channel, such as depth. `None` for any other.
fn grey_exr(bytes: &[u8]) -> Result<Option<DynamicImage>, ImageError> {
    let damaged = |_| ImageError::Damaged("it is damaged, or a kind of EXR that cannot be read");
    let about = exr::meta::MetaData::read_from_buffered(bytes, false).map_err(damaged)?;
    let has = |header: &exr::meta::header::Header, name: &str| {
        header.channels.list.iter().any(|channel| channel.name.eq(name))
    };
    if about.headers.iter().any(|header| ["R", "G", "B"].iter().all(|name| has(header, name))) {
        return Ok(None);
    }

    for header in &about.headers {
        limits::TEXTURE_SIDE.check(header.layer_size.0.max(header.layer_size.1))?;
        limits::UNPACKED_BYTES.check(header.layer_size.area().saturating_mul(header.channels.list.len() * 4))?;
    }
    let reader = exr::prelude::read()
        .no_deep_data()
        .largest_resolution_level()
        .all_channels()
        .first_valid_layer()
        .all_attributes();
    let layer = reader.from_buffered(Cursor::new(bytes)).map_err(damaged)?.layer_data;

    let channels = &layer.channel_data.list;
    let named = |name: &str| channels.iter().find(|channel| channel.name.eq(name));
    let grey = named("Y")
        .or(channels.iter().find(|channel| !channel.name.eq("A")))
        .or(channels.first())
        .ok_or(ImageError::Empty)?;
    let (alpha, width) = (named("A"), layer.size.0);

    let pixel = |x: u32, y: u32| {
        let at = y as usize * width + x as usize;
        let level = grey.sample_data.value_by_flat_index(at).to_f32();
        Rgba([level, level, level, alpha.map_or(1.0, |alpha| alpha.sample_data.value_by_flat_index(at).to_f32())])
    };
    Ok(Some(Rgba32FImage::from_fn(width as u32, layer.size.1 as u32, pixel).into()))
}

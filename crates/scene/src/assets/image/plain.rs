//! The formats that hold one picture: PNG, JPEG, TGA, BMP, WebP, GIF, HDR and EXR.

use std::io::Cursor;

use exr::prelude::{ReadChannels, ReadLayers};
use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgba, Rgba32FImage};
use shaderkiln_base::limits;

use crate::assets::error::ImageError;

pub fn decode(bytes: &[u8], extension: &str) -> Result<DynamicImage, ImageError> {
    // Radiance's format has two signatures, and the decoder knows one.
    if let Some(rest) = bytes.strip_prefix(b"#?RGBE") {
        return decode_as(&[b"#?RADIANCE", rest].concat(), ImageFormat::Hdr);
    }

    let format = image::guess_format(bytes).ok().or(ImageFormat::from_extension(extension));
    let format = format.filter(ImageFormat::reading_enabled).ok_or(ImageError::UnknownFormat)?;
    if format == ImageFormat::OpenExr
        && let Some(grey) = grey_exr(bytes)?
    {
        return Ok(grey);
    }
    decode_as(bytes, format)
}

/// Whether this is a GIF with a second frame.
pub fn is_animated_gif(bytes: &[u8]) -> bool {
    let Ok(mut decoder) = GifDecoder::new(Cursor::new(bytes)) else { return false };
    decoder.set_limits(image::Limits::default()).is_ok() && decoder.into_frames().take(2).flatten().count() == 2
}

fn decode_as(bytes: &[u8], format: ImageFormat) -> Result<DynamicImage, ImageError> {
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
    let alpha = named("A");
    let width = layer.size.0;

    let pixel = |x: u32, y: u32| {
        let at = y as usize * width + x as usize;
        let level = grey.sample_data.value_by_flat_index(at).to_f32();
        Rgba([level, level, level, alpha.map_or(1.0, |alpha| alpha.sample_data.value_by_flat_index(at).to_f32())])
    };
    Ok(Some(Rgba32FImage::from_fn(width as u32, layer.size.1 as u32, pixel).into()))
}

//! Where frames go: a still, a numbered sequence, a GIF, or ffmpeg. No file appears until it is whole.

use std::fmt::Display;
use std::io::{BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageFormat, Rgba32FImage};
use shaderkiln_base::words::UnknownWord;
use shaderkiln_base::write::{Draft, WriteError};
use shaderkiln_base::{Diagnostic, paths};
use shaderkiln_render::present::Alpha;

use super::gif::Gif;
use super::mp4::{Mp4, Soundtrack};

const EXTENSIONS: [&str; 9] = ["png", "exr", "jpg", "jpeg", "webp", "tga", "bmp", "gif", "mp4"];

pub struct Sink {
    path: PathBuf,
    kind: Kind,
}

/// What a sink is going to be given.
pub struct Footage<'a> {
    pub size: [u32; 2],
    pub frames: u32,
    pub fps: f64,
    pub alpha: Alpha,
    pub soundtrack: Option<Soundtrack<'a>>,
}

enum Kind {
    Stills,
    Gif(Gif, Draft),
    Video(Mp4),
}

fn cannot_write(path: &Path, cause: impl Display) -> Diagnostic {
    Diagnostic::error(WriteError::<String>::new(path, cause.to_string()))
}

pub fn check(path: &Path) -> Result<(), Diagnostic> {
    match paths::extension(path) {
        known if EXTENSIONS.contains(&known.as_str()) => Ok(()),
        other => Err(cannot_write(path, UnknownWord::new("picture format", &other, EXTENSIONS))),
    }
}

pub fn holds_every_frame(path: &Path) -> bool {
    matches!(paths::extension(path).as_str(), "gif" | "mp4") || numbered(path, 0).is_some()
}

pub fn holds_sound(path: &Path) -> bool {
    paths::extension(path) == "mp4"
}

/// The files that writing so many frames to `path` would replace.
pub fn existing_files(path: &Path, frames: u32) -> Vec<PathBuf> {
    let is_still = !matches!(paths::extension(path).as_str(), "gif" | "mp4");
    let mut written = vec![path.to_owned()];
    if is_still && numbered(path, 0).is_some() {
        written = (0..frames).filter_map(|frame| numbered(path, frame)).collect();
    }
    written.retain(|path| path.symlink_metadata().is_ok());
    written
}

/// `path` with its `%04d` (or `%d`, and so on) filled in, if it has one.
fn numbered(path: &Path, frame: u32) -> Option<PathBuf> {
    let name = paths::file_name(path);
    name.match_indices('%').find_map(|(start, _)| {
        let (digits, rest) = name[start + 1..].split_once('d')?;
        let width: usize = if digits.is_empty() { 1 } else { digits.strip_prefix('0')?.parse::<u8>().ok()?.into() };
        Some(path.with_file_name(format!("{}{frame:0width$}{rest}", &name[..start])))
    })
}

impl Sink {
    pub fn open(
        path: &Path,
        Footage { size, frames, fps, alpha, soundtrack }: Footage<'_>,
    ) -> Result<Self, Diagnostic> {
        check(path)?;
        let kind = match paths::extension(path).as_str() {
            "mp4" | "jpg" | "jpeg" if alpha == Alpha::Premultiplied => {
                return Err(cannot_write(path, "this format has no transparency; use PNG"));
            }
            "gif" => {
                let draft = Draft::new(path)?;
                let file = draft.file.as_file().try_clone().map_err(|error| cannot_write(path, error))?;
                Kind::Gif(Gif::new(file, fps, frames).map_err(|error| cannot_write(path, error))?, draft)
            }
            "mp4" => Kind::Video(
                Mp4::start(Draft::new(path)?, size, fps, soundtrack).map_err(|error| cannot_write(path, error))?,
            ),
            _ => Kind::Stills,
        };
        Ok(Self { path: path.to_owned(), kind })
    }

    pub fn wants_floats(&self) -> bool {
        paths::extension(&self.path) == "exr"
    }

    pub fn add(&mut self, frame: u32, image: DynamicImage) -> Result<(), Diagnostic> {
        match &mut self.kind {
            Kind::Stills => write_still(&numbered(&self.path, frame).unwrap_or_else(|| self.path.clone()), image),
            Kind::Gif(gif, _) => gif.add(frame, image.into_rgba8()).map_err(|error| cannot_write(&self.path, error)),
            Kind::Video(ffmpeg) => ffmpeg.feed(image.as_bytes()).map_err(|error| cannot_write(&self.path, error)),
        }
    }

    pub fn close(self) -> Result<(), Diagnostic> {
        match self.kind {
            Kind::Stills => Ok(()),
            Kind::Gif(gif, draft) => {
                gif.finish().map_err(|error| cannot_write(&self.path, error))?;
                Ok(draft.commit()?)
            }
            Kind::Video(mut ffmpeg) => {
                ffmpeg.finish().map_err(|error| cannot_write(&self.path, error))?;
                Ok(ffmpeg.draft.take().map_or(Ok(()), Draft::commit)?)
            }
        }
    }
}

fn write_still(path: &Path, image: DynamicImage) -> Result<(), Diagnostic> {
    let format = ImageFormat::from_extension(paths::extension(path)).unwrap_or(ImageFormat::Png);
    let image = if format == ImageFormat::Jpeg { image.into_rgb8().into() } else { image };
    let mut draft = Draft::new(path)?;
    let mut writer = BufWriter::new(draft.file.as_file_mut());
    if format == ImageFormat::OpenExr {
        write_exr(&mut writer, &image.into_rgba32f()).map_err(|error| cannot_write(path, error))?;
    } else {
        image.write_to(&mut writer, format).map_err(|error| cannot_write(path, error))?;
    }

    writer.flush().map_err(|error| cannot_write(path, error))?;
    drop(writer);
    Ok(draft.commit()?)
}

/// With ZIP compression, which loses nothing. The `image` crate offers only run lengths, which hardly shrink floats.
fn write_exr(writer: impl Write + Seek, image: &Rgba32FImage) -> exr::error::UnitResult {
    use exr::prelude::{Encoding, Image, SpecificChannels, Vec2, WritableImage};

    let channels = SpecificChannels::rgba(|Vec2(x, y): Vec2<usize>| -> (f32, f32, f32, f32) {
        image.get_pixel(x as u32, y as u32).0.into()
    });
    let size = (image.width() as usize, image.height() as usize);
    Image::from_encoded_channels(size, Encoding::SMALL_LOSSLESS, channels).write().to_buffered(writer)
}

//! Where frames go: a still, a numbered sequence, a GIF, or ffmpeg. No file appears until it is whole.

use std::io::{BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};

use image::codecs::gif::{GifEncoder, Repeat};
use image::{DynamicImage, ImageFormat, Rgba32FImage};

use crate::base::words::UnknownWord;
use crate::base::write::{Draft, WriteError};
use crate::base::{Diagnostic, children, paths};
use crate::render::present::Alpha;

const EXTENSIONS: [&str; 9] = ["png", "exr", "jpg", "jpeg", "webp", "tga", "bmp", "gif", "mp4"];

pub struct Sink {
    path: PathBuf,
    kind: Kind,
}

enum Kind {
    Stills,
    Gif { encoder: GifEncoder<std::fs::File>, draft: Draft, fps: f64 },
    Video(Ffmpeg),
}

#[derive(Debug, thiserror::Error)]
enum EncodeError {
    #[error(transparent)]
    UnknownFormat(#[from] UnknownWord),
    #[error("this format has no transparency; use PNG")]
    NoTransparency,
    #[error("MP4 needs ffmpeg ({0}); install it, or write a GIF or a numbered sequence")]
    NoFfmpeg(std::io::Error),
    #[error("ffmpeg stopped early")]
    FfmpegStopped,
    #[error("ffmpeg failed: {0}")]
    FfmpegFailed(String),
    #[error(transparent)]
    Image(#[from] image::ImageError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

fn cannot_write(path: &Path, cause: impl Into<EncodeError>) -> Diagnostic {
    Diagnostic::error(WriteError::<EncodeError>::new(path, cause))
}

pub fn check(path: &Path) -> Result<(), Diagnostic> {
    match paths::extension(path) {
        known if EXTENSIONS.contains(&known.as_str()) => Ok(()),
        other => Err(cannot_write(path, UnknownWord::new("picture format", &other, EXTENSIONS))),
    }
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
    pub fn open(path: &Path, size: [u32; 2], fps: f64, alpha: Alpha) -> Result<Self, Diagnostic> {
        check(path)?;
        let kind = match paths::extension(path).as_str() {
            "mp4" | "jpg" | "jpeg" if alpha == Alpha::Premultiplied => {
                return Err(cannot_write(path, EncodeError::NoTransparency));
            }
            "gif" => {
                let draft = Draft::new(path)?;
                let file = draft.file.as_file().try_clone().map_err(|error| cannot_write(path, error))?;
                let mut encoder = GifEncoder::new_with_speed(file, 12);
                encoder.set_repeat(Repeat::Infinite).map_err(|error| cannot_write(path, error))?;
                Kind::Gif { encoder, draft, fps }
            }
            "mp4" => {
                Kind::Video(Ffmpeg::start(Draft::new(path)?, size, fps).map_err(|error| cannot_write(path, error))?)
            }
            _ => Kind::Stills,
        };
        Ok(Self { path: path.to_owned(), kind })
    }

    pub fn wants_every_frame(&self) -> bool {
        !matches!(self.kind, Kind::Stills) || numbered(&self.path, 0).is_some()
    }

    pub fn wants_floats(&self) -> bool {
        paths::extension(&self.path) == "exr"
    }

    pub fn add(&mut self, frame: u32, image: DynamicImage) -> Result<(), Diagnostic> {
        match &mut self.kind {
            Kind::Stills => write_still(&numbered(&self.path, frame).unwrap_or_else(|| self.path.clone()), image),
            Kind::Gif { encoder, fps, .. } => {
                // A GIF counts in hundredths of a second; rounding the running time keeps the whole in step.
                let ends = [frame, frame + 1].map(|frame| (f64::from(frame) * 100.0 / *fps).round() as u32);
                let delay = image::Delay::from_numer_denom_ms((ends[1] - ends[0]).clamp(2, 65_535) * 10, 1);
                encoder
                    .encode_frame(image::Frame::from_parts(image.into_rgba8(), 0, 0, delay))
                    .map_err(|error| cannot_write(&self.path, error))
            }
            Kind::Video(ffmpeg) => ffmpeg.feed(image.as_bytes()).map_err(|error| cannot_write(&self.path, error)),
        }
    }

    pub fn close(self) -> Result<(), Diagnostic> {
        match self.kind {
            Kind::Stills => Ok(()),
            Kind::Gif { encoder, draft, .. } => {
                drop(encoder);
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
        write_exr(&mut writer, &image.into_rgba32f())
            .map_err(|error| cannot_write(path, std::io::Error::other(error)))?;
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

struct Ffmpeg {
    child: Child,
    /// A file, since a pipe that nobody reads would stall it.
    messages: std::fs::File,
    draft: Option<Draft>,
}

impl Ffmpeg {
    /// Its arguments hold numbers and the draft's own name, and nothing that a user or a preset wrote.
    fn start(draft: Draft, size: [u32; 2], fps: f64) -> Result<Self, EncodeError> {
        let messages = tempfile::tempfile()?;
        let mut command = children::command("ffmpeg");
        command.args(["-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", "rgba"]);
        command.args(["-s", &format!("{}x{}", size[0], size[1]), "-framerate", &fps.to_string(), "-i", "pipe:0"]);
        command.args(["-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709", "-colorspace", "bt709"]);
        command.args(["-pix_fmt", "yuv420p", "-crf", "17", "-movflags", "+faststart", "-f", "mp4"]);
        command
            .arg(format!("file:{}", paths::file_name(draft.file.path())))
            .current_dir(paths::folder(draft.file.path()));
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(messages.try_clone()?);
        let child = command.spawn().map_err(EncodeError::NoFfmpeg)?;
        Ok(Self { child, messages, draft: Some(draft) })
    }

    fn feed(&mut self, pixels: &[u8]) -> Result<(), EncodeError> {
        let written = self.child.stdin.as_mut().is_some_and(|input| input.write_all(pixels).is_ok());
        if written { Ok(()) } else { self.finish().and(Err(EncodeError::FfmpegStopped)) }
    }

    fn finish(&mut self) -> Result<(), EncodeError> {
        drop(self.child.stdin.take());
        if self.child.wait().is_ok_and(|status| status.success()) {
            return Ok(());
        }
        let mut said = String::new();
        let _ = self.messages.rewind().and_then(|()| self.messages.read_to_string(&mut said));
        Err(EncodeError::FfmpegFailed(said.trim().to_owned()))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

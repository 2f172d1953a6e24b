//! A video file: how long it is, and how it starts.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;
use shaderkiln_base::cache::unique_id;
use shaderkiln_base::file_system::Disk;
use shaderkiln_base::paths::{self, FileKind};
use shaderkiln_base::{Files, limits};

use super::frames::{Frame, Frames};
use crate::assets::error::MediaError;
use crate::assets::ffmpeg::{self, Run};

/// How long ffmpeg may take for one frame, with the seeking before it.
pub const PATIENCE: Duration = Duration::from_secs(30);

const PACKETS_BETWEEN_REPORTS: usize = 2000;

#[derive(Debug)]
pub struct Video {
    pub id: u64,
    pub path: PathBuf,
    pub seconds: f64,
    /// Its time in the file need not be 0.
    pub first: Arc<Frame>,
    /// What is wrong with it, though it plays.
    pub flaw: Option<String>,
}

impl PartialEq for Video {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Video {}

impl std::hash::Hash for Video {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.id.hash(hasher);
    }
}

/// Whether the file is a video. A GIF is one if it has a second frame.
pub fn is_moving(files: &Files, path: &Path) -> bool {
    if paths::extension(path) != "gif" {
        return FileKind::of(path) == FileKind::Video;
    }

    let Ok(bytes) = files.system().bytes(path, limits::ASSET_BYTES) else { return false };
    let Ok(mut decoder) = GifDecoder::new(Cursor::new(&*bytes)) else { return false };
    image::ImageDecoder::set_limits(&mut decoder, image::Limits::default()).is_ok()
        && decoder.into_frames().take(2).flatten().count() == 2
}

impl Video {
    pub fn open(files: &Files, path: &Path) -> Result<Self, MediaError> {
        let (seconds, flaw) = measure(files, path)?;
        let mut frames = frames_from(path, 0.0)?;
        let first = frames.next(PATIENCE)?;
        let first = first.ok_or_else(|| frames.first_error().map_or(MediaError::Empty, MediaError::Damaged))?;
        Ok(Self { id: unique_id(), path: path.to_owned(), seconds, first: Arc::new(first), flaw })
    }
}

/// They start at this time or soon after, but some formats cannot find the place well.
pub fn frames_from(path: &Path, seconds: f64) -> Result<Frames, MediaError> {
    let mut input: Vec<OsString> = vec!["-copyts".into(), "-start_at_zero".into()];

    // Each frame of a GIF is drawn over the one before, so that has to be decoded from its start.
    if seconds > 0.0 && paths::extension(path) != "gif" {
        input.extend(["-ss".into(), format!("{seconds:.6}").into()]);
    }
    input.extend(ffmpeg::file_input(path));
    Frames::start(&input, seconds)
}

/// Its length in seconds, and any flaw. A header may lack the length, or give that of the sound, so
/// ffmpeg lists the packets.
fn measure(files: &Files, path: &Path) -> Result<(f64, Option<String>), MediaError> {
    let file_bytes = Disk::length_of(path)?;
    let (run, listing) = Run::start(path, &["-map", "0:V:0", "-c", "copy", "-f", "framecrc"])?;
    let (mut tick_seconds, mut bytes_read) = (0.0, 0.0);
    let (mut shown, mut decoded, mut knows_when_shown) = (Span::EMPTY, Span::EMPTY, true);

    for (index, line) in BufReader::new(listing).lines().map_while(Result::ok).enumerate() {
        let numbers = |text: &str, between: &[char]| -> Vec<f64> {
            text.split(between).map_while(|word| word.trim().parse().ok()).collect()
        };

        if let Some(fraction) = line.strip_prefix("#tb 0:") {
            tick_seconds = numbers(fraction, &['/']).into_iter().reduce(|above, below| above / below).unwrap_or(0.0);
        } else if let Some(size) = line.strip_prefix("#dimensions 0:") {
            numbers(size, &['x']).into_iter().try_for_each(|side| limits::TEXTURE_SIDE.check(side as u64))?;
        } else if let [_, decoded_at, shown_at, length, bytes] = numbers(&line, &[','])[..] {
            // A frame before time 0 has been cut away.
            shown.add(shown_at.max(0.0), shown_at + length);
            decoded.add(decoded_at, decoded_at + length);
            knows_when_shown &= shown_at > i64::MIN as f64;
            bytes_read += bytes;
        }

        if index % PACKETS_BETWEEN_REPORTS == 0 {
            files.progress(path, "Reading", (bytes_read / file_bytes as f64) as f32);
        }
    }

    let flaw = run.finish()?;
    let Span { start, end } = if knows_when_shown { shown } else { decoded };
    Ok((((end - start) * tick_seconds).max(1e-3), flaw))
}

/// In a file's own ticks.
struct Span {
    start: f64,
    end: f64,
}

impl Span {
    const EMPTY: Self = Self { start: f64::INFINITY, end: f64::NEG_INFINITY };

    fn add(&mut self, start: f64, end: f64) {
        (self.start, self.end) = (self.start.min(start), self.end.max(end));
    }
}

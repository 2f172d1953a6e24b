//! A video file: how long it is, and which frame it shows at any time.

use std::ffi::OsString;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use shaderkiln_base::cache::unique_id;
use shaderkiln_base::file_system::Disk;
use shaderkiln_base::{Files, limits, paths};
use shaderkiln_shader::FileKind;

use super::frames::{Frame, Frames};
use crate::assets::error::MediaError;
use crate::assets::ffmpeg::{self, Run};
use crate::assets::image::is_animated_gif;

/// How long ffmpeg may take for one frame, with the seeking before it.
const FRAME_TIMEOUT: Duration = Duration::from_secs(30);

const PACKETS_BETWEEN_REPORTS: usize = 2000;

#[derive(Debug)]
pub struct Video {
    pub id: u64,
    pub path: PathBuf,
    pub seconds: f64,
    /// The first frame, whose time in the file need not be 0.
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
    is_animated_gif(&bytes)
}

impl Video {
    pub fn open(files: &Files, path: &Path) -> Result<Self, MediaError> {
        let (seconds, flaw) = measure(files, path)?;
        let mut frames = frames_from(path, 0.0)?;
        let first = frames.next(FRAME_TIMEOUT)?;
        let first = first.ok_or_else(|| frames.first_error().map_or(MediaError::Empty, MediaError::Damaged))?;
        Ok(Self { id: unique_id(), path: path.to_owned(), seconds, first: Arc::new(first), flaw })
    }
}

/// The frames from this time on. They may start later, since some formats cannot seek well.
fn frames_from(path: &Path, seconds: f64) -> Result<Frames, MediaError> {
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
    let mut tick_seconds = 0.0;
    let mut bytes_read = 0.0;
    let mut shown = Span::EMPTY;
    let mut decoded = Span::EMPTY;
    let mut knows_when_shown = true;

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

/// A stretch of time, in a file's own ticks.
struct Span {
    start: f64,
    end: f64,
}

impl Span {
    const EMPTY: Self = Self { start: f64::INFINITY, end: f64::NEG_INFINITY };

    fn add(&mut self, start: f64, end: f64) {
        self.start = self.start.min(start);
        self.end = self.end.max(end);
    }
}

/// Many files round their frames' times to milliseconds.
const ROUNDING_SECONDS: f64 = 0.001;

/// To go further ahead than this, seeking is quicker than decoding on.
const LONGEST_SKIP_SECONDS: f64 = 1.0;

/// The frame on show at some time began before it. A seek goes back this far, and then ever further.
const FIRST_LEAD_SECONDS: f64 = 0.1;

/// This long before the end, a second ffmpeg starts from the beginning, so that the loop does not stumble.
const OVERLAP_SECONDS: f64 = 0.5;

/// Finds a video's frame at any time, and quickly at a time just after the last one.
pub struct Player {
    video: Arc<Video>,
    position: Option<Position>,
    next_loop: Option<Frames>,
    /// The first error that ffmpeg recovered from.
    pub flaw: Option<String>,
}

/// How far a run of ffmpeg has been played.
struct Position {
    frames: Frames,
    shown: Arc<Frame>,
    /// `shown` is right from this time until that of `upcoming`.
    since: f64,
    upcoming: Option<Frame>,
}

impl Position {
    fn can_play_on_to(&self, seconds: f64) -> bool {
        self.since <= seconds && self.upcoming.as_ref().is_none_or(|next| seconds < next.seconds + LONGEST_SKIP_SECONDS)
    }

    fn play_on_to(&mut self, seconds: f64) -> Result<(), MediaError> {
        while let Some(frame) = self.upcoming.take() {
            if frame.seconds > seconds {
                self.upcoming = Some(frame);
                break;
            }
            self.since = frame.seconds;
            self.shown = Arc::new(frame);
            self.upcoming = self.frames.next(FRAME_TIMEOUT)?;
        }
        Ok(())
    }
}

impl Player {
    pub fn new(video: Arc<Video>) -> Self {
        Self { video, position: None, next_loop: None, flaw: None }
    }

    /// The video loops. This waits for ffmpeg.
    pub fn frame_at(&mut self, seconds: f64) -> Result<Arc<Frame>, MediaError> {
        let played = (seconds + ROUNDING_SECONDS).rem_euclid(self.video.seconds);
        let seconds = self.video.first.seconds + played;
        let nearby = self.position.take().filter(|position| position.can_play_on_to(seconds));
        let is_playing_on = nearby.is_some();
        let mut position = match nearby {
            Some(position) => position,
            None => self.seek(seconds)?,
        };
        position.play_on_to(seconds)?;

        if is_playing_on && self.next_loop.is_none() && played > self.video.seconds - OVERLAP_SECONDS {
            self.next_loop = Some(frames_from(&self.video.path, 0.0)?);
        }
        if self.flaw.is_none() {
            self.flaw = position.frames.first_error();
        }
        Ok(self.position.insert(position).shown.clone())
    }

    fn seek(&mut self, seconds: f64) -> Result<Position, MediaError> {
        let played = seconds - self.video.first.seconds;
        let mut lead = FIRST_LEAD_SECONDS;
        let mut ready = self.next_loop.take();
        if played >= LONGEST_SKIP_SECONDS {
            ready = None;
        }

        loop {
            let start = if ready.is_some() || played <= lead { 0.0 } else { seconds - lead };
            let mut frames = match ready.take() {
                Some(frames) => frames,
                None => frames_from(&self.video.path, start)?,
            };

            match frames.next(FRAME_TIMEOUT) {
                Ok(Some(first)) if first.seconds <= seconds || start == 0.0 => {
                    let since = if start == 0.0 { f64::NEG_INFINITY } else { first.seconds };
                    return Ok(Position {
                        upcoming: frames.next(FRAME_TIMEOUT)?,
                        frames,
                        shown: Arc::new(first),
                        since,
                    });
                }
                Err(error @ MediaError::Stalled) => return Err(error),
                failed if start == 0.0 => return Err(failed.err().unwrap_or(MediaError::Empty)),
                _ => lead *= 8.0,
            }
        }
    }
}

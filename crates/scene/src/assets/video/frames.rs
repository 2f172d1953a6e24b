//! The frames that one run of ffmpeg gives, each with its time.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use shaderkiln_base::cache::unique_id;
use shaderkiln_base::children::Running;
use shaderkiln_base::limits;
use shaderkiln_base::threads::lock;

use crate::assets::error::MediaError;
use crate::assets::ffmpeg;
use crate::assets::image::{Image, Reading, mipmaps};

/// ffmpeg waits once so many are decoded and not taken, which keeps memory flat.
const FRAMES_AHEAD: usize = 2;

/// Raw frames have no times, so `showinfo` logs those, in microseconds.
const FILTERS: &str =
    "settb=1/1000000,scale=flags=bilinear+accurate_rnd+full_chroma_int,format=rgba,showinfo=checksum=0";

#[derive(Debug)]
pub struct Frame {
    pub id: u64,
    pub seconds: f64,
    pub size: [u32; 2],
    /// Four bytes each, from the top row down.
    pub pixels: Vec<u8>,
}

impl Frame {
    /// An image with no mipmaps. Those of a picture that moves are drawn on the GPU.
    pub fn image(&self, reading: Reading) -> Image {
        Image::from_rgba8(self.size, self.pixels.clone(), reading)
    }

    /// An image with mipmaps, to stand still in a thumbnail or a page.
    pub fn still(&self, reading: Reading) -> Image {
        let image = self.image(reading);
        Image { levels: mipmaps::chain(image.levels.concat(), image.size, image.texels), ..image }
    }
}

/// What ffmpeg's log says of a frame.
struct FrameInfo {
    seconds: f64,
    size: [u32; 2],
}

pub struct Frames {
    decoded: Receiver<Frame>,
    first_error: Arc<Mutex<Option<String>>>,
    child: Running,
}

impl Frames {
    /// `input` holds ffmpeg's arguments up to the name of its input. Frames before `skipped_seconds` are left out.
    pub fn start(input: &[OsString], skipped_seconds: f64) -> Result<Self, MediaError> {
        let trim = if skipped_seconds > 0.0 { format!("trim=start={skipped_seconds:.6},") } else { String::new() };
        let mut command = ffmpeg::command("info");
        command.args(input).args(["-map", "0:V:0", "-vf", &(trim + FILTERS)]);
        command.args([every_frame_option()?, "passthrough", "-f", "rawvideo", "pipe:1"]).stderr(Stdio::piped());

        let mut child = Running(command.spawn().map_err(MediaError::NoFfmpeg)?);
        let (pixels, log) = child.0.stdout.take().zip(child.0.stderr.take()).ok_or(MediaError::Empty)?;
        let (info_sender, infos) = mpsc::channel();
        let (frame_sender, decoded) = mpsc::sync_channel(FRAMES_AHEAD);

        let first_error = Arc::<Mutex<Option<String>>>::default();
        let errors = first_error.clone();
        std::thread::Builder::new().spawn(move || read_log(log, &info_sender, &errors))?;
        std::thread::Builder::new().spawn(move || read_pixels(pixels, &infos, &frame_sender))?;
        Ok(Self { decoded, first_error, child })
    }

    /// Waits for the next frame. Returns `None` after the last.
    pub fn next(&mut self, timeout: Duration) -> Result<Option<Frame>, MediaError> {
        match self.decoded.recv_timeout(timeout) {
            Ok(frame) => Ok(Some(frame)),
            Err(RecvTimeoutError::Timeout) => Err(MediaError::Stalled),
            Err(RecvTimeoutError::Disconnected) if self.child.0.wait()?.success() => Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                Err(MediaError::Damaged(self.first_error().unwrap_or_else(|| "ffmpeg has stopped".into())))
            }
        }
    }

    /// The first error in the log. ffmpeg goes on after most errors.
    pub fn first_error(&self) -> Option<String> {
        lock(&self.first_error).clone()
    }
}

/// The option that keeps ffmpeg from adding and dropping frames. It got a new name in version 5.1.
fn every_frame_option() -> Result<&'static str, MediaError> {
    static NAME: Mutex<Option<&str>> = Mutex::new(None);
    let mut name = lock(&NAME);

    if name.is_none() {
        let help = ffmpeg::command("error").args(["-h", "long"]).output().map_err(MediaError::NoFfmpeg)?;
        *name = Some(if String::from_utf8_lossy(&help.stdout).contains("-fps_mode") { "-fps_mode" } else { "-vsync" });
    }
    name.ok_or(MediaError::Empty)
}

fn read_log(log: impl Read, info_sender: &mpsc::Sender<FrameInfo>, first_error: &Mutex<Option<String>>) {
    for line in BufReader::new(log).split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line);
        if let Some(info) = frame_info_in(&line) {
            // The frames may no longer be wanted.
            let _ = info_sender.send(info);
        } else if let Some(error) = ffmpeg::error_in(&line) {
            lock(first_error).get_or_insert(error);
        }
    }
}

fn frame_info_in(line: &str) -> Option<FrameInfo> {
    let line = line.strip_prefix("[Parsed_showinfo")?;
    let word_after = |label: &str| line.split_once(label)?.1.split_whitespace().next();

    let (width, height) = word_after(" s:")?.split_once('x')?;
    let microseconds: f64 = word_after(" pts:")?.parse().unwrap_or(0.0);
    Some(FrameInfo { seconds: microseconds / 1e6, size: [width.parse().ok()?, height.parse().ok()?] })
}

fn read_pixels(mut source: impl Read, infos: &Receiver<FrameInfo>, frame_sender: &SyncSender<Frame>) {
    // ffmpeg scales all frames to the size of the first.
    let mut first_size = None;

    for FrameInfo { seconds, size } in infos {
        let size = *first_size.get_or_insert(size);
        if size.contains(&0) || limits::TEXTURE_SIDE.check(size[0].max(size[1])).is_err() {
            return;
        }

        let mut pixels = vec![0; 4 * size[0] as usize * size[1] as usize];
        if source.read_exact(&mut pixels).is_ok()
            && frame_sender.send(Frame { id: unique_id(), seconds, size, pixels }).is_err()
        {
            return;
        }
    }
}

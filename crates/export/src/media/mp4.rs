//! Writes an MP4 through ffmpeg.

use std::io::{BufWriter, Read, Seek, Write};
use std::process::Stdio;

use shaderkiln_base::children::{self, Running};
use shaderkiln_base::paths;
use shaderkiln_base::write::Draft;
use shaderkiln_scene::assets::ffmpeg::local_name;
use shaderkiln_scene::assets::sound::Sound;
use tempfile::NamedTempFile;

struct Encoder {
    name: &'static str,
    /// Its setting for a good picture.
    quality: [&'static str; 2],
}

/// From the best to the worst. Builds of ffmpeg differ in which they have.
const ENCODERS: [Encoder; 5] = [
    Encoder { name: "libx264", quality: ["-crf", "17"] },
    Encoder { name: "libopenh264", quality: ["-b:v", "20M"] },
    Encoder { name: "h264_videotoolbox", quality: ["-b:v", "20M"] },
    Encoder { name: "h264_mf", quality: ["-b:v", "20M"] },
    Encoder { name: "mpeg4", quality: ["-q:v", "2"] },
];

/// The frames are sRGB, which has the primaries of BT.709 and a curve of its own.
const FILTERS: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,\
                       setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv";
const COLOR_TAGS: [&str; 8] =
    ["-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1", "-color_range", "tv"];

#[derive(Debug, thiserror::Error)]
pub enum Mp4Error {
    #[error("MP4 needs ffmpeg ({0}); install it, or write a GIF or a numbered sequence")]
    NoFfmpeg(std::io::Error),
    #[error("this ffmpeg has no encoder for H.264 or MPEG-4; write a GIF or a numbered sequence")]
    NoEncoder,
    #[error("ffmpeg stopped early")]
    FfmpegStopped,
    #[error("ffmpeg failed: {0}")]
    FfmpegFailed(String),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

pub struct Mp4 {
    /// It comes first, so that it has ended before its files are removed.
    child: Running,
    /// A file, since a pipe that nobody reads would stall it.
    messages: std::fs::File,
    pub draft: Option<Draft>,
    /// It is read for as long as frames come.
    _samples: Option<NamedTempFile>,
}

impl Mp4 {
    /// Its arguments hold numbers and the names of our own files, and nothing that a user or a preset wrote.
    pub fn start(draft: Draft, size: [u32; 2], fps: f64, soundtrack: Option<Soundtrack<'_>>) -> Result<Self, Mp4Error> {
        let Encoder { name: encoder, quality } = best_encoder()?;
        let messages = tempfile::tempfile()?;

        let mut command = children::command("ffmpeg");
        command.args(["-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", "rgba"]);
        command.args(["-s", &format!("{}x{}", size[0], size[1]), "-framerate", &fps.to_string(), "-i", "pipe:0"]);

        let samples = soundtrack.map(|soundtrack| soundtrack.write()).transpose()?;
        if let Some((soundtrack, samples)) = soundtrack.zip(samples.as_ref()) {
            command.args(["-f", "f32le", "-ac", "2", "-ar", &soundtrack.rate().to_string(), "-i"]);
            command.arg(local_name(samples.path()));
            command.args(["-af", &format!("apad=whole_dur={:.6}", soundtrack.seconds), "-c:a", "aac", "-b:a", "256k"]);
        }

        command.args(["-vf", FILTERS, "-c:v", encoder]).args(quality).args(COLOR_TAGS);
        command.args(["-movflags", "+faststart", "-f", "mp4"]);
        command
            .arg(format!("file:{}", paths::file_name(draft.file.path())))
            .current_dir(paths::folder(draft.file.path()));
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(messages.try_clone()?);
        let child = Running(command.spawn().map_err(Mp4Error::NoFfmpeg)?);
        Ok(Self { child, messages, draft: Some(draft), _samples: samples })
    }

    pub fn feed(&mut self, pixels: &[u8]) -> Result<(), Mp4Error> {
        let written = self.child.0.stdin.as_mut().is_some_and(|input| input.write_all(pixels).is_ok());
        if written { Ok(()) } else { self.finish().and(Err(Mp4Error::FfmpegStopped)) }
    }

    pub fn finish(&mut self) -> Result<(), Mp4Error> {
        drop(self.child.0.stdin.take());
        if self.child.0.wait().is_ok_and(|status| status.success()) {
            return Ok(());
        }
        let mut said = String::new();
        let _ = self.messages.rewind().and_then(|()| self.messages.read_to_string(&mut said));
        Err(Mp4Error::FfmpegFailed(said.trim().replace('\n', "; ")))
    }
}

fn best_encoder() -> Result<Encoder, Mp4Error> {
    let listing = children::command("ffmpeg").args(["-v", "error", "-encoders"]).stdin(Stdio::null()).output();
    let listing = String::from_utf8_lossy(&listing.map_err(Mp4Error::NoFfmpeg)?.stdout).into_owned();

    let is_listed = |name: &str| listing.lines().any(|line| line.split_whitespace().nth(1) == Some(name));
    ENCODERS.into_iter().find(|encoder| is_listed(encoder.name)).ok_or(Mp4Error::NoEncoder)
}

/// The sound that goes with the frames.
#[derive(Clone, Copy)]
pub struct Soundtrack<'a> {
    pub sound: &'a Sound,
    pub start_seconds: f64,
    pub seconds: f64,
    /// Of the clock's loop.
    pub duration: Option<f64>,
}

impl Soundtrack<'_> {
    /// One of the two that every player takes.
    fn rate(&self) -> u32 {
        if self.sound.rate == 44_100 { 44_100 } else { 48_000 }
    }

    /// As pairs of little-endian floats. Most of the silence after its end is left for ffmpeg to add.
    fn write(&self) -> std::io::Result<NamedTempFile> {
        const SAMPLES_AT_ONCE: u64 = 1 << 16;

        let file = NamedTempFile::new()?;
        let mut writer = BufWriter::new(file.as_file());
        let rate = f64::from(self.rate());

        let loops = self.duration.is_some();
        let until_silence = if loops { f64::INFINITY } else { (self.sound.seconds() - self.start_seconds).max(1.0) };
        let length = (self.seconds.min(until_silence) * rate).round() as u64;

        for first in (0..length).step_by(SAMPLES_AT_ONCE as usize) {
            let count = SAMPLES_AT_ONCE.min(length - first) as usize;
            let samples = self.sound.read(self.start_seconds + first as f64 / rate, count, self.rate(), self.duration);
            samples.as_flattened().iter().try_for_each(|sample| writer.write_all(&sample.to_le_bytes()))?;
        }

        writer.flush()?;
        drop(writer);
        Ok(file)
    }
}

//! Writes an MP4 through ffmpeg.

use std::io::{Read, Seek, Write};
use std::process::Stdio;

use shaderkiln_base::children::{self, Running};
use shaderkiln_base::paths;
use shaderkiln_base::write::Draft;
use shaderkiln_scene::assets::ffmpeg::local_name;
use tempfile::NamedTempFile;

use super::error::EncodeError;
use super::soundtrack::Soundtrack;

/// From the best to the worst, each with its setting for a good picture. Builds of ffmpeg differ in which they have.
const ENCODERS: [(&str, [&str; 2]); 5] = [
    ("libx264", ["-crf", "17"]),
    ("libopenh264", ["-b:v", "20M"]),
    ("h264_videotoolbox", ["-b:v", "20M"]),
    ("h264_mf", ["-b:v", "20M"]),
    ("mpeg4", ["-q:v", "2"]),
];

/// The frames are sRGB, which has the primaries of BT.709 and a curve of its own.
const FILTERS: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,\
                       setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv";
const COLOR_TAGS: [&str; 8] =
    ["-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1", "-color_range", "tv"];

pub struct Ffmpeg {
    /// It comes first, so that it has ended before its files are removed.
    child: Running,
    /// A file, since a pipe that nobody reads would stall it.
    messages: std::fs::File,
    pub draft: Option<Draft>,
    /// It is read for as long as frames come.
    _samples: Option<NamedTempFile>,
}

impl Ffmpeg {
    /// Its arguments hold numbers and the names of our own files, and nothing that a user or a preset wrote.
    pub fn start(
        draft: Draft,
        size: [u32; 2],
        fps: f64,
        soundtrack: Option<Soundtrack<'_>>,
    ) -> Result<Self, EncodeError> {
        let (encoder, quality) = best_encoder()?;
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
        let child = Running(command.spawn().map_err(EncodeError::NoFfmpeg)?);
        Ok(Self { child, messages, draft: Some(draft), _samples: samples })
    }

    pub fn feed(&mut self, pixels: &[u8]) -> Result<(), EncodeError> {
        let written = self.child.0.stdin.as_mut().is_some_and(|input| input.write_all(pixels).is_ok());
        if written { Ok(()) } else { self.finish().and(Err(EncodeError::FfmpegStopped)) }
    }

    pub fn finish(&mut self) -> Result<(), EncodeError> {
        drop(self.child.0.stdin.take());
        if self.child.0.wait().is_ok_and(|status| status.success()) {
            return Ok(());
        }
        let mut said = String::new();
        let _ = self.messages.rewind().and_then(|()| self.messages.read_to_string(&mut said));
        Err(EncodeError::FfmpegFailed(said.trim().to_owned()))
    }
}

fn best_encoder() -> Result<(&'static str, [&'static str; 2]), EncodeError> {
    let listing = children::command("ffmpeg").args(["-v", "error", "-encoders"]).stdin(Stdio::null()).output();
    let listing = String::from_utf8_lossy(&listing.map_err(EncodeError::NoFfmpeg)?.stdout).into_owned();

    let is_listed = |name: &str| listing.lines().any(|line| line.split_whitespace().nth(1) == Some(name));
    ENCODERS.into_iter().find(|(name, _)| is_listed(name)).ok_or(EncodeError::NoEncoder)
}

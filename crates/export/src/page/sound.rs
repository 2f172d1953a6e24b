//! The sound that goes into a page, and nothing else that its file holds.
//!
//! A preset may play the sound of a video, whose pictures its author never meant to share. A file's name does not say
//! what is in it, so its content decides.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, Files, limits, paths};
use shaderkiln_scene::Scene;
use shaderkiln_scene::assets::ffmpeg;
use shaderkiln_scene::assets::sound::Sound;

use super::blobs::Blobs;

/// Two channels of 16 bits.
const BYTES_PER_WAV_FRAME: usize = 4;

/// The blob of each sound's file. Each is made once, however many scenes play it.
#[derive(Default)]
pub struct Sounds(HashMap<PathBuf, usize>);

impl Sounds {
    pub fn blob(&mut self, scene: &Scene, files: &mut Files, blobs: &mut Blobs) -> Result<Option<usize>, Diagnostic> {
        let Some(sound) = &scene.sound else { return Ok(None) };
        if let Some(&known) = self.0.get(&sound.path) {
            return Ok(Some(known));
        }

        let blob = add(sound, files, blobs).map_err(|error| error.at(scene.preset.origin.location(&["audio"])))?;
        self.0.insert(sound.path.clone(), blob);
        Ok(Some(blob))
    }
}

/// Takes the first that works: the file as it is, its track of sound as it is encoded, or the decoded samples.
fn add(sound: &Sound, files: &mut Files, blobs: &mut Blobs) -> Result<usize, Diagnostic> {
    // A video may be too large to read whole.
    if matches!(paths::extension(&sound.path).as_str(), "wav" | "flac" | "mp3" | "ogg" | "oga" | "opus") {
        let bytes = files.bytes(&sound.path)?;
        if holds_only_sound(&bytes) {
            check_size(bytes.len())?;
            return Ok(blobs.elements(&bytes, 1));
        }
    }

    if let Some(track) = copy_of_track(&sound.path)? {
        return Ok(blobs.elements(&track, 1));
    }
    Ok(blobs.elements(&as_wav(sound)?, BYTES_PER_WAV_FRAME))
}

fn check_size(bytes: usize) -> Result<(), Diagnostic> {
    let checked = limits::PAGE_SOUND_BYTES.check(bytes);
    checked.map_err(|error| Diagnostic::error(error).help("use a shorter sound, or an MP3"))
}

fn holds_only_sound(file: &[u8]) -> bool {
    match file {
        [b'R', b'I', b'F', b'F', _, _, _, _, form @ ..] => form.starts_with(b"WAVE"),
        [b'O', b'g', b'g', b'S', ..] => has_only_sound_streams(file),
        // The last is the start of an MP3 frame.
        [b'f', b'L', b'a', b'C', ..] | [b'I', b'D', b'3', ..] | [0xff, 0xe0..=0xff, ..] => true,
        _ => false,
    }
}

/// An Ogg file is a run of pages, and the first page of each stream names its codec.
fn has_only_sound_streams(mut ogg: &[u8]) -> bool {
    const HEADER_BYTES: usize = 27;
    const STARTS_STREAM: u8 = 2;
    const SOUND_CODECS: [&[u8]; 3] = [b"\x01vorbis", b"OpusHead", b"\x7fFLAC"];

    while let Some((header, rest)) = ogg.split_first_chunk::<HEADER_BYTES>() {
        let (flags, segments) = (header[5], header[HEADER_BYTES - 1]);
        let Some((lengths, body)) = rest.split_at_checked(segments.into()) else { return false };

        let is_sound = flags & STARTS_STREAM == 0 || SOUND_CODECS.iter().any(|codec| body.starts_with(codec));
        if !header.starts_with(b"OggS") || !is_sound {
            return false;
        }
        ogg = body.get(lengths.iter().copied().map(usize::from).sum()..).unwrap_or_default();
    }
    true
}

/// The first track of sound in a file of its own, without tags. `None` if browsers cannot play it, or ffmpeg fails.
fn copy_of_track(path: &Path) -> Result<Option<Vec<u8>>, Diagnostic> {
    let copy_track = || {
        let mut command = ffmpeg::command("error");
        command.args(ffmpeg::file_input(path)).args(["-map", "0:a:0", "-c", "copy"]);
        command
    };

    // The heading of this listing names the codec.
    let Ok(listing) = copy_track().args(["-t", "0", "-f", "framecrc", "pipe:1"]).output() else { return Ok(None) };
    let listing = String::from_utf8_lossy(&listing.stdout);
    let container = match listing.lines().find_map(|line| line.strip_prefix("#codec_id 0: ")) {
        Some("aac") => "mp4",
        Some("opus" | "vorbis") => "ogg",
        Some("mp3") => "mp3",
        Some("flac") => "flac",
        _ => return Ok(None),
    };

    // An MP4 cannot be written to a pipe.
    let folder = tempfile::tempdir()?;
    let track = folder.path().join("track");
    let mut command = copy_track();
    command.args(["-map_metadata", "-1", "-map_chapters", "-1", "-fflags", "+bitexact", "-f", container]);
    if !command.arg(ffmpeg::local_name(&track)).output()?.status.success() {
        return Ok(None);
    }

    check_size(track.metadata()?.len() as usize)?;
    Ok(Some(std::fs::read(&track)?))
}

fn as_wav(sound: &Sound) -> Result<Vec<u8>, Diagnostic> {
    const FRAMES_AT_ONCE: usize = 1 << 16;
    const PCM: u16 = 1;

    let frames = (sound.seconds() * f64::from(sound.rate)).round() as usize;
    check_size(frames * BYTES_PER_WAV_FRAME)?;

    let format = [
        &PCM.to_le_bytes()[..],
        &2_u16.to_le_bytes(),
        &sound.rate.to_le_bytes(),
        &(sound.rate * BYTES_PER_WAV_FRAME as u32).to_le_bytes(),
        &(BYTES_PER_WAV_FRAME as u16).to_le_bytes(),
        &16_u16.to_le_bytes(),
    ];

    let mut data = Vec::with_capacity(frames * BYTES_PER_WAV_FRAME);
    for first in (0..frames).step_by(FRAMES_AT_ONCE) {
        let seconds = first as f64 / f64::from(sound.rate);
        let samples = sound.read(seconds, FRAMES_AT_ONCE.min(frames - first), sound.rate, None);
        data.extend(samples.as_flattened().iter().flat_map(|sample| ((sample * 32768.0).round() as i16).to_le_bytes()));
    }

    let chunk = |name: &[u8; 4], content: &[u8]| [&name[..], &(content.len() as u32).to_le_bytes(), content].concat();
    Ok(chunk(b"RIFF", &[b"WAVE".to_vec(), chunk(b"fmt ", &format.concat()), chunk(b"data", &data)].concat()))
}

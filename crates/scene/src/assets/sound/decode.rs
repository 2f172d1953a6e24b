//! Decodes a sound file. WAV, FLAC, MP3 and Ogg Vorbis need nothing else; any other format goes to ffmpeg.

use std::io::{BufReader, Read};
use std::path::Path;

use shaderkiln_base::file_system::Stream;
use shaderkiln_base::{Files, paths};
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};

use super::samples::{Recorder, Sound};
use crate::assets::error::MediaError;
use crate::assets::ffmpeg::Run;

/// Symphonia would take any run of bytes in one of the others for MP3 frames.
const OWN_FORMATS: [&str; 5] = ["wav", "flac", "mp3", "ogg", "oga"];

const PACKETS_BETWEEN_REPORTS: usize = 4096;
const FFMPEG_RATE: u32 = 48_000;

/// A header's length can be a little off with no harm done.
const MAX_MISSING_SECONDS: f64 = 0.25;

pub fn load(files: &Files, path: &Path) -> Result<Sound, MediaError> {
    let Stream { reader: source, length_in_bytes } = files.system().stream(path)?;
    if !OWN_FORMATS.contains(&paths::extension(path).as_str()) {
        return through_ffmpeg(files, path);
    }

    // In a source that can seek, Symphonia guesses the length of an MP3 that states none, and cuts it off there.
    let stream = MediaSourceStream::new(Box::new(ReadOnlySource::new(source)), Default::default());
    let opened = symphonia::default::get_probe().probe(&Hint::new(), stream, Default::default(), Default::default());

    // The decoders trust some numbers in a file, and may panic on a damaged one.
    let decode = std::panic::AssertUnwindSafe(|| Some(decode(files, path, length_in_bytes, Track::of(opened.ok()?)?)));
    match std::panic::catch_unwind(decode) {
        Ok(Some(decoded)) if !matches!(decoded, Err(MediaError::Empty)) => decoded,
        _ => through_ffmpeg(files, path).map_err(|error| match error {
            MediaError::NoFfmpeg(_) => MediaError::UnknownSound,
            other => other,
        }),
    }
}

struct Track {
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    id: u32,
    /// In samples, as the header has it.
    length: Option<u64>,
}

impl Track {
    fn of(reader: Box<dyn FormatReader>) -> Option<Self> {
        let track = reader.default_track(TrackType::Audio)?;
        let settings = track.codec_params.as_ref()?.audio()?;
        let decoder = symphonia::default::get_codecs().make_audio_decoder(settings, &Default::default()).ok()?;
        Some(Self { id: track.id, length: track.num_frames, decoder, reader })
    }
}

fn decode(files: &Files, path: &Path, file_bytes: u64, mut track: Track) -> Result<Sound, MediaError> {
    let mut recorder: Option<Recorder> = None;
    let (mut interleaved, mut stereo) = (Vec::<i16>::new(), Vec::new());
    let (mut bytes_read, mut flaw) = (0, None);

    for count in 0.. {
        let packet = match track.reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == track.id => packet,
            Ok(Some(_)) => continue,
            Ok(None) => break,
            Err(Error::IoError(error)) if error.kind() == std::io::ErrorKind::UnexpectedEof => break,
            // In Ogg, one piece may follow another.
            Err(Error::ResetRequired) => {
                track = Track { length: None, ..Track::of(track.reader).ok_or(MediaError::UnknownSound)? };
                continue;
            }
            Err(_) => {
                flaw = Some("it is damaged, and plays only up to there");
                break;
            }
        };

        bytes_read += packet.data.len();
        if count % PACKETS_BETWEEN_REPORTS == 0 {
            files.progress(path, "Decoding", bytes_read as f32 / file_bytes as f32);
        }

        stereo.clear();
        match track.decoder.decode(&packet) {
            Ok(decoded) => {
                let rate = decoded.spec().rate();
                match &recorder {
                    None => recorder = Some(Recorder::new(path, rate)?),
                    Some(recorder) if recorder.rate() != rate => flaw = Some("its sample rate changes on the way"),
                    Some(_) => {}
                }
                decoded.copy_to_vec_interleaved(&mut interleaved);
                stereo.extend(interleaved.chunks_exact(decoded.num_planes().max(1)).map(as_stereo));
            }
            // Silence keeps what follows at its time.
            Err(_) => {
                flaw = Some("it is damaged, and is silent in places");
                stereo.resize((packet.dur.get() as usize).min(1 << 16), [0; 2]);
            }
        }
        recorder.iter_mut().try_for_each(|recorder| recorder.add(&stereo))?;
    }

    let recorder = recorder.ok_or(MediaError::Empty)?;
    let missing = track.length.unwrap_or(0).saturating_sub(recorder.length());
    let is_cut_short = missing as f64 > MAX_MISSING_SECONDS * f64::from(recorder.rate());
    recorder.finish(flaw.or(is_cut_short.then_some("it is shorter than its header says")).map(str::to_owned))
}

/// Channels past the first two go to both sides.
fn as_stereo(channels: &[i16]) -> [i16; 2] {
    match *channels {
        [] => [0; 2],
        [only] => [only; 2],
        [left, right] => [left, right],
        [left, right, ref others @ ..] => {
            let shared = others.iter().copied().map(i32::from).sum::<i32>() / others.len() as i32;
            [left, right].map(|side| ((i32::from(side) + shared) / 2) as i16)
        }
    }
}

fn through_ffmpeg(files: &Files, path: &Path) -> Result<Sound, MediaError> {
    const BYTES_AT_ONCE: u64 = 1 << 22;
    /// The length is not known, so the bar nears its end ever more slowly.
    const SECONDS_AT_HALF_WAY: f32 = 900.0;

    let rate = FFMPEG_RATE.to_string();
    let (run, output) = Run::start(path, &["-map", "0:a:0", "-ac", "2", "-ar", &rate, "-f", "s16le"])?;
    let (mut output, mut bytes) = (BufReader::new(output), Vec::new());
    let mut recorder = Recorder::new(path, FFMPEG_RATE)?;

    while output.by_ref().take(BYTES_AT_ONCE).read_to_end(&mut bytes)? > 0 {
        let sample = |&[a, b, c, d]: &[u8; 4]| [i16::from_le_bytes([a, b]), i16::from_le_bytes([c, d])];
        recorder.add(&bytes.as_chunks().0.iter().map(sample).collect::<Vec<_>>())?;
        bytes.clear();

        let seconds = recorder.length() as f32 / FFMPEG_RATE as f32;
        files.progress(path, "Decoding", seconds / (seconds + SECONDS_AT_HALF_WAY));
    }
    recorder.finish(run.finish()?)
}

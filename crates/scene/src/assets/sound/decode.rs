//! Decodes a sound file. WAV, FLAC, MP3 and Ogg Vorbis need nothing else; any other format goes to ffmpeg.

use std::io::{BufReader, Read, Write};
use std::path::Path;
use std::sync::Mutex;

use shaderkiln_base::file_system::Stream;
use shaderkiln_base::threads::lock;
use shaderkiln_base::{Files, limits, paths};
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use tempfile::SpooledTempFile;

use super::samples::{SAMPLES_PER_PEAK, Sound, Stored};
use crate::assets::error::MediaError;
use crate::assets::ffmpeg::Run;

/// The extensions that Symphonia is tried on.
/// In a file of another format it would take any run of bytes for MP3 frames.
const OWN_FORMATS: [&str; 5] = ["wav", "flac", "mp3", "ogg", "oga"];

const PACKETS_BETWEEN_REPORTS: usize = 4096;
const FFMPEG_RATE: u32 = 48_000;

/// A longer sound goes into a temporary file, since an hour takes over 600 MB.
const MAX_BYTES_IN_MEMORY: usize = 8 << 20;

/// Samples are stored this many at a time. It is a whole number of peaks.
const SAMPLES_PER_WRITE: usize = 1 << 16;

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
    let mut writer: Option<SoundWriter> = None;
    let mut interleaved: Vec<i16> = Vec::new();
    let mut stereo = Vec::new();
    let mut bytes_read = 0;
    let mut flaw = None;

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
                match &writer {
                    None => writer = Some(SoundWriter::new(path, rate)?),
                    Some(writer) if writer.rate() != rate => flaw = Some("its sample rate changes on the way"),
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
        if let Some(writer) = &mut writer {
            writer.add(&stereo)?;
        }
    }

    let writer = writer.ok_or(MediaError::Empty)?;
    let missing = track.length.unwrap_or(0).saturating_sub(writer.length());
    if flaw.is_none() && missing as f64 > MAX_MISSING_SECONDS * f64::from(writer.rate()) {
        flaw = Some("it is shorter than its header says");
    }
    writer.finish(flaw.map(str::to_owned))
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
    let mut output = BufReader::new(output);
    let mut bytes = Vec::new();
    let mut writer = SoundWriter::new(path, FFMPEG_RATE)?;

    while output.by_ref().take(BYTES_AT_ONCE).read_to_end(&mut bytes)? > 0 {
        let sample = |&[a, b, c, d]: &[u8; 4]| [i16::from_le_bytes([a, b]), i16::from_le_bytes([c, d])];
        writer.add(&bytes.as_chunks().0.iter().map(sample).collect::<Vec<_>>())?;
        bytes.clear();

        let seconds = writer.length() as f32 / FFMPEG_RATE as f32;
        files.progress(path, "Decoding", seconds / (seconds + SECONDS_AT_HALF_WAY));
    }
    writer.finish(run.finish()?)
}

/// Stores a sound's samples as they are decoded.
struct SoundWriter {
    sound: Sound,
    pending: Vec<Stored>,
}

impl SoundWriter {
    fn new(path: &Path, rate: u32) -> Result<Self, MediaError> {
        limits::SAMPLE_RATE.check(rate)?;
        let store = Mutex::new(SpooledTempFile::new(MAX_BYTES_IN_MEMORY));
        let sound = Sound { path: path.to_owned(), rate, length: 0, store, peaks: Vec::new(), flaw: None };
        if rate == 0 { Err(MediaError::Empty) } else { Ok(Self { sound, pending: Vec::new() }) }
    }

    fn rate(&self) -> u32 {
        self.sound.rate
    }

    /// In samples.
    fn length(&self) -> u64 {
        self.sound.length + self.pending.len() as u64
    }

    fn add(&mut self, samples: &[Stored]) -> Result<(), MediaError> {
        self.pending.extend_from_slice(samples);
        while self.pending.len() >= SAMPLES_PER_WRITE {
            self.write(SAMPLES_PER_WRITE)?;
        }
        Ok(())
    }

    fn finish(mut self, flaw: Option<String>) -> Result<Sound, MediaError> {
        self.write(self.pending.len())?;
        if self.sound.length == 0 {
            return Err(flaw.map_or(MediaError::Empty, MediaError::Damaged));
        }
        Ok(Sound { flaw, ..self.sound })
    }

    fn write(&mut self, count: usize) -> Result<(), MediaError> {
        let Self { sound, pending } = self;
        sound.length += count as u64;
        limits::UNPACKED_BYTES.check(sound.length * size_of::<Stored>() as u64)?;
        lock(&sound.store).write_all(bytemuck::cast_slice(&pending[..count])).map_err(MediaError::NoRoom)?;

        let peak =
            |stretch: &[Stored]| stretch.as_flattened().iter().fold(0, |peak, side| side.unsigned_abs().max(peak));
        sound
            .peaks
            .extend(pending[..count].chunks(SAMPLES_PER_PEAK).map(|stretch| (peak(stretch) >> 7).min(255) as u8));
        pending.drain(..count);
        Ok(())
    }
}

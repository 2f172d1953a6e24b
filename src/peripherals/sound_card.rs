//! The system's default speaker and microphone.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, ErrorKind, FromSample, I24, InputCallbackInfo, OutputCallbackInfo, SampleFormat, SizedSample, Stream,
    StreamConfig, SupportedBufferSize, SupportedStreamConfig,
};
use shaderkiln_base::threads::lock;
use shaderkiln_scene::inputs::Captures;

use super::device::{DeviceError, DeviceState};
use super::playback::Playback;

/// About a frame's worth, so that a seek is heard at once and each frame gets new sound.
const BUFFER_SECONDS: f64 = 0.02;

/// A stream whose server has gone may just stop, with no error.
const LONGEST_SILENCE: Duration = Duration::from_secs(3);

/// What a stream's callbacks share with its thread.
#[derive(Clone)]
struct Heartbeat {
    state: Arc<DeviceState>,
    has_beaten: Arc<AtomicBool>,
}

/// Calls a generic function with the type of a device's samples.
macro_rules! with_sample_type {
    ($format:expr, $function:ident($($argument:expr),*)) => {
        match $format {
            SampleFormat::F32 => $function::<f32>($($argument),*),
            SampleFormat::F64 => $function::<f64>($($argument),*),
            SampleFormat::I16 => $function::<i16>($($argument),*),
            SampleFormat::I24 => $function::<I24>($($argument),*),
            SampleFormat::I32 => $function::<i32>($($argument),*),
            SampleFormat::U8 => $function::<u8>($($argument),*),
            SampleFormat::U16 => $function::<u16>($($argument),*),
            other => return Err(DeviceError::refused(format!("its samples are {other}, which cannot be used"))),
        }
    };
}

pub fn play(state: &Arc<DeviceState>, playback: Arc<Mutex<Playback>>) -> Result<(), DeviceError> {
    let device = cpal::default_host().default_output_device().ok_or(DeviceError::Missing)?;
    let (usual, heartbeat) = (device.default_output_config()?, Heartbeat::new(state));

    let _stream = open(&usual, |config| {
        Ok(with_sample_type!(usual.sample_format(), output(&device, config, heartbeat.clone(), playback.clone()))?)
    })?;
    state.report(None);

    heartbeat.watch();
    Ok(())
}

pub fn record(state: &Arc<DeviceState>, captures: Arc<Captures>) -> Result<(), DeviceError> {
    let device = cpal::default_host().default_input_device().ok_or(DeviceError::Missing)?;
    let (usual, heartbeat) = (device.default_input_config()?, Heartbeat::new(state));

    let _stream = open(&usual, |config| {
        Ok(with_sample_type!(usual.sample_format(), input(&device, config, heartbeat.clone(), captures.clone()))?)
    })?;
    heartbeat.watch();

    // Closing a dead stream can take long, so this comes first.
    captures.stop_hearing();
    Ok(())
}

fn open(
    usual: &SupportedStreamConfig,
    build: impl Fn(StreamConfig) -> Result<Stream, DeviceError>,
) -> Result<Stream, DeviceError> {
    let wanted = (BUFFER_SECONDS * f64::from(usual.sample_rate())) as u32;
    let buffer_size = match *usual.buffer_size() {
        SupportedBufferSize::Range { min, max } if (min..=max).contains(&wanted) => BufferSize::Fixed(wanted),
        _ => BufferSize::Default,
    };

    let stream = build(StreamConfig { buffer_size, ..usual.config() }).or_else(|_| build(usual.config()))?;
    stream.play()?;
    Ok(stream)
}

fn output<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    config: StreamConfig,
    heartbeat: Heartbeat,
    playback: Arc<Mutex<Playback>>,
) -> Result<Stream, cpal::Error> {
    let (channels, rate) = (usize::from(config.channels.max(1)), config.sample_rate);
    let (mut place, on_error) = (None, heartbeat.on_error());

    let fill = move |buffer: &mut [T], about: &OutputCallbackInfo| {
        heartbeat.beat();
        let delay = about.timestamp().playback.saturating_duration_since(about.timestamp().callback);
        let playback = lock(&playback).clone();
        let samples = playback.next(&mut place, delay.as_secs_f64(), buffer.len() / channels, rate);

        for (moment, [left, right]) in buffer.chunks_mut(channels).zip(samples) {
            let sides = if channels == 1 { [(left + right) / 2.0, 0.0] } else { [left, right] };
            for (channel, sample) in moment.iter_mut().enumerate() {
                *sample = T::from_sample(sides.get(channel).map_or(0.0, |side| side.clamp(-1.0, 1.0)));
            }
        }
    };
    device.build_output_stream(config, fill, on_error, None)
}

fn input<T: SizedSample>(
    device: &cpal::Device,
    config: StreamConfig,
    heartbeat: Heartbeat,
    captures: Arc<Captures>,
) -> Result<Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let (channels, rate) = (usize::from(config.channels.max(1)), config.sample_rate);
    let on_error = heartbeat.on_error();

    let take = move |buffer: &[T], _: &InputCallbackInfo| {
        let stereo = |moment: &[T]| [0, 1 % channels].map(|channel| moment[channel].to_sample());
        if heartbeat.beat() {
            captures.hear(buffer.chunks_exact(channels).map(stereo), rate);
        }
    };
    device.build_input_stream(config, take, on_error, None)
}

impl Heartbeat {
    fn new(state: &Arc<DeviceState>) -> Self {
        Self { state: state.clone(), has_beaten: Arc::default() }
    }

    /// Returns whether the stream is still wanted.
    fn beat(&self) -> bool {
        self.has_beaten.store(true, Ordering::Relaxed);
        self.state.is_wanted()
    }

    /// Returns once the stream is no longer wanted, or has died.
    fn watch(&self) {
        while self.state.is_wanted_after(LONGEST_SILENCE) {
            if !self.has_beaten.swap(false, Ordering::Relaxed) {
                self.state.fail(DeviceError::Stopped);
            }
        }
    }

    /// Most errors pass: PulseAudio often gives one as a stream begins. `watch` notices those that do not.
    fn on_error(&self) -> impl FnMut(cpal::Error) + Send + use<> {
        let state = self.state.clone();
        move |error| {
            log::debug!("a sound stream reports: {error}");

            let has_ended = matches!(error.kind(), ErrorKind::DeviceNotAvailable | ErrorKind::StreamInvalidated);
            if has_ended && state.is_wanted() {
                state.fail(DeviceError::Stopped);
            }
        }
    }
}

impl From<cpal::Error> for DeviceError {
    fn from(error: cpal::Error) -> Self {
        match error.kind() {
            ErrorKind::DeviceNotAvailable | ErrorKind::HostUnavailable => Self::Missing,
            _ => Self::refused(error),
        }
    }
}

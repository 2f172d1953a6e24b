//! Finds a video's frame at any time, and quickly at a time just after the last one.

use std::sync::Arc;

use super::file::{PATIENCE, Video, frames_from};
use super::frames::{Frame, Frames};
use crate::assets::error::MediaError;

/// Many files round their frames' times to milliseconds.
const ROUNDING_SECONDS: f64 = 0.001;

/// To go further ahead than this, seeking is quicker than decoding on.
const LONGEST_SKIP_SECONDS: f64 = 1.0;

/// The frame on show at some time began before it. A seek goes back this far, and then ever further.
const FIRST_LEAD_SECONDS: f64 = 0.1;

/// So long before the end, a second ffmpeg starts on the next round, so that the loop does not stumble.
const OVERLAP_SECONDS: f64 = 0.5;

pub struct Player {
    video: Arc<Video>,
    place: Option<Place>,
    next_round: Option<Frames>,
    /// The first error that ffmpeg got over.
    pub flaw: Option<String>,
}

struct Place {
    frames: Frames,
    shown: Arc<Frame>,
    /// `shown` is right from this time until that of `coming`.
    since: f64,
    coming: Option<Frame>,
}

impl Player {
    pub fn new(video: Arc<Video>) -> Self {
        Self { video, place: None, next_round: None, flaw: None }
    }

    /// The video loops. This waits for ffmpeg.
    pub fn frame_at(&mut self, seconds: f64) -> Result<Arc<Frame>, MediaError> {
        let played = (seconds + ROUNDING_SECONDS).rem_euclid(self.video.seconds);
        let seconds = self.video.first.seconds + played;
        let is_near = |place: &Place| {
            place.since <= seconds
                && place.coming.as_ref().is_none_or(|next| seconds < next.seconds + LONGEST_SKIP_SECONDS)
        };

        let is_playing_on = self.place.as_ref().is_some_and(is_near);
        let mut place = match self.place.take().filter(is_near) {
            Some(place) => place,
            None => self.seek(seconds)?,
        };
        while let Some(frame) = place.coming.take_if(|next| next.seconds <= seconds) {
            (place.since, place.shown) = (frame.seconds, Arc::new(frame));
            place.coming = place.frames.next(PATIENCE)?;
        }

        if is_playing_on && self.next_round.is_none() && played > self.video.seconds - OVERLAP_SECONDS {
            self.next_round = Some(frames_from(&self.video.path, 0.0)?);
        }
        self.flaw = self.flaw.take().or_else(|| place.frames.first_error());
        Ok(self.place.insert(place).shown.clone())
    }

    fn seek(&mut self, seconds: f64) -> Result<Place, MediaError> {
        let played = seconds - self.video.first.seconds;
        let mut lead = FIRST_LEAD_SECONDS;
        let mut ready = self.next_round.take().filter(|_| played < LONGEST_SKIP_SECONDS);

        loop {
            let start = if ready.is_some() || played <= lead { 0.0 } else { seconds - lead };
            let mut frames = ready.take().map_or_else(|| frames_from(&self.video.path, start), Ok)?;

            match frames.next(PATIENCE) {
                Ok(Some(first)) if first.seconds <= seconds || start == 0.0 => {
                    let since = if start == 0.0 { f64::NEG_INFINITY } else { first.seconds };
                    return Ok(Place { coming: frames.next(PATIENCE)?, frames, shown: Arc::new(first), since });
                }
                Err(error @ MediaError::Stalled) => return Err(error),
                failed if start == 0.0 => return Err(failed.err().unwrap_or(MediaError::Empty)),
                _ => lead *= 8.0,
            }
        }
    }
}

//! Gives each frame its sound, its keys and its video.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::{Diagnostic, paths};

use super::Scene;
use crate::assets::sound::{self, Stereo, Window};
use crate::assets::video::{Frame, Player, Video};
use crate::assets::{Image, MediaError};
use crate::inputs::{Advance, Captures, Feed, FeedKind, FrameInputs, Keyboard};
use crate::preset::{Audio, Preset};

pub(super) const HOW_TO_CHOOSE_SOUND: &str = "drop a sound file on the window, or write `audio = \"FILE\"` in a preset";

/// The warning for a sound or a video that plays, though something is wrong with it.
pub(super) fn flawed(path: &Path, flaw: &str) -> Diagnostic {
    Diagnostic::warning(format!("{} may not play right: {flaw}", paths::file_name(path)))
}

/// It lasts from frame to frame, and keeps ffmpeg running for each video.
#[derive(Default)]
pub struct Feeder {
    captures: Arc<Captures>,
    pub keyboard: Keyboard,
    /// As the last frame had it, and as the frame before that one had it.
    keyboard_last: Option<Keyboard>,
    keyboard_before: Option<Keyboard>,
    /// They are found by the video's id. One that has failed is not tried again.
    players: HashMap<u64, Result<Player, Diagnostic>>,
    pictures: HashMap<Feed, Picture>,
}

/// The image that was last made for a camera or a video.
struct Picture {
    frame_id: u64,
    image: Arc<Image>,
}

impl Feeder {
    pub fn hearing_and_seeing(captures: Arc<Captures>) -> Self {
        Self { captures, ..Self::default() }
    }

    /// Fills in the bands and the textures. A feed that has nothing to give keeps the image that the scene has for it.
    pub fn feed(&mut self, scene: &Scene, preset: &Preset, inputs: &mut FrameInputs) {
        let heard = self.heard(scene, preset, inputs.time);
        inputs.bands = heard.as_deref().map(|heard| Window::mixed(heard).bands()).unwrap_or_default();

        let is_of = |feed: &Feed, id: u64| matches!(&feed.kind, FeedKind::Video(video) if video.id == id);
        self.players.retain(|&id, _| scene.feeds().any(|feed| is_of(feed, id)));
        self.pictures.retain(|known, _| scene.feeds().any(|feed| feed == known));

        // A frame that is drawn again has to see the same presses again, and the next frame must not.
        if inputs.advance == Advance::NextFrame {
            self.keyboard_before = self.keyboard_last;
        }
        self.keyboard_last = Some(self.keyboard);
        let keyboard_before = *self.keyboard_before.get_or_insert(self.keyboard);

        inputs.textures.clear();
        for feed in scene.feeds() {
            if inputs.textures.contains_key(feed) {
                continue;
            }
            let image = match &feed.kind {
                FeedKind::Keyboard => Some(Arc::new(feed.image_of_keys(&self.keyboard, &keyboard_before))),
                FeedKind::Camera => self.captures.seen().map(|frame| self.picture(feed, &frame)),
                FeedKind::Video(video) => self.frame_of(video, inputs.time).map(|frame| self.picture(feed, &frame)),
                _ => heard.as_deref().map(|heard| Arc::new(feed.image_of_sound(heard))),
            };
            inputs.textures.extend(image.map(|image| (feed.clone(), image)));
        }
    }

    /// An error for each video that has stopped, and a warning for each that has played with flaws.
    pub fn faults(&self, scene: &Scene) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        for video in scene.videos() {
            let fault = match self.players.get(&video.id) {
                Some(Err(error)) => Some(error.clone()),
                Some(Ok(player)) if video.flaw.is_none() => player.flaw.as_ref().map(|flaw| flawed(&video.path, flaw)),
                _ => None,
            };
            faults.extend(fault.filter(|fault| !faults.contains(fault)));
        }
        faults
    }

    /// The window of sound that ends at this time.
    fn heard(&self, scene: &Scene, preset: &Preset, seconds: f64) -> Option<Vec<Stereo>> {
        if preset.audio == Some(Audio::Microphone) {
            return self.captures.heard();
        }
        let start = seconds - sound::WINDOW as f64 / f64::from(sound::RATE);
        Some(scene.sound.as_ref()?.read(start, sound::WINDOW, sound::RATE, preset.duration))
    }

    fn frame_of(&mut self, video: &Arc<Video>, seconds: f64) -> Option<Arc<Frame>> {
        let player = self.players.entry(video.id).or_insert_with(|| Ok(Player::new(video.clone())));
        let frame = player.as_mut().ok()?.frame_at(seconds);
        match frame {
            Ok(frame) => Some(frame),
            Err(error) => {
                *player = Err(ReadError::<MediaError>::new(&video.path, error).into());
                None
            }
        }
    }

    fn picture(&mut self, feed: &Feed, frame: &Frame) -> Arc<Image> {
        match self.pictures.get(feed) {
            Some(known) if known.frame_id == frame.id => known.image.clone(),
            _ => {
                let image = Arc::new(frame.image(feed.reading));
                self.pictures.insert(feed.clone(), Picture { frame_id: frame.id, image: image.clone() });
                image
            }
        }
    }
}

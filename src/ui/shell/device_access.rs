//! Which devices the user has allowed, and what comes from them.

use std::collections::HashMap;
use std::net::SocketAddr;

use shaderkiln_scene::inputs::{Clock, FeedKind};
use shaderkiln_scene::preset::{Audio, Drive, Ends, Preset};
use shaderkiln_scene::{ControlItem, Scene};

use crate::peripherals::{self, Camera, Kind, Peripherals, Playback, Wanted};
use crate::ui::actions::Actions;

pub struct DeviceAccess {
    pub peripherals: Peripherals,
    /// The user's yes or no for this document. They are never saved, so a preset cannot bring one along.
    answers: HashMap<Kind, bool>,
    /// Found when they are first asked about.
    cameras: Option<Vec<Camera>>,
    pub chosen_camera: usize,
    pub osc: Option<SocketAddr>,
    /// The control that the next knob to be turned will drive.
    pub learning: Option<(ControlItem, Ends)>,
    /// The faults that the user has seen.
    pub dismissed: Vec<(Kind, String)>,
}

impl DeviceAccess {
    pub fn new(peripherals: Peripherals) -> Self {
        let (answers, dismissed) = Default::default();
        Self { peripherals, answers, cameras: None, chosen_camera: 0, osc: None, learning: None, dismissed }
    }

    pub fn reset_for_new_document(&mut self) {
        self.answers.clear();
        self.cameras = None;
        self.learning = None;

        // They were meant for the document before.
        self.peripherals.take_messages();
    }

    pub fn answer(&mut self, kind: Kind, is_allowed: bool) {
        self.answers.insert(kind, is_allowed);
        self.dismissed.retain(|(other, _)| *other != kind);
    }

    pub fn is_allowed(&self, kind: Kind) -> bool {
        self.answers.get(&kind) == Some(&true)
    }

    /// Has the user asked again, with a new list of cameras.
    pub fn forget_answer(&mut self, kind: Kind) {
        self.answers.remove(&kind);
        self.cameras = None;
    }

    pub fn cameras(&mut self) -> &[Camera] {
        self.cameras.get_or_insert_with(peripherals::cameras)
    }

    pub fn is_needed(&self, kind: Kind, preset: &Preset, scene: Option<&Scene>) -> bool {
        match kind {
            Kind::Microphone => preset.audio == Some(Audio::Microphone),
            Kind::Camera => scene.is_some_and(|scene| scene.is_fed_by(&FeedKind::Camera)),
            Kind::Midi => {
                self.learning.is_some() || preset.all_drives().any(|(.., drive)| matches!(drive, Drive::Midi(..)))
            }
            Kind::Speaker | Kind::Osc => false,
        }
    }

    /// Those that the document needs, and the user has said nothing about.
    pub fn unanswered(&self, preset: &Preset, scene: Option<&Scene>) -> Vec<Kind> {
        let kinds = [Kind::Microphone, Kind::Camera, Kind::Midi].into_iter();
        kinds.filter(|&kind| self.is_needed(kind, preset, scene) && !self.answers.contains_key(&kind)).collect()
    }

    /// Opens and closes devices. The sound plays to `clock`, unless that is `None`.
    pub fn follow(&mut self, preset: &Preset, scene: Option<&Scene>, clock: Option<Clock>) {
        let is_on = |kind: Kind| self.is_allowed(kind) && self.is_needed(kind, preset, scene);
        let sound = scene.filter(|scene| scene.preset.audio == preset.audio).and_then(|scene| scene.sound.clone());

        self.peripherals.follow(Wanted {
            playback: sound.zip(clock).map(|(sound, clock)| Playback { sound, clock }),
            microphone: is_on(Kind::Microphone),
            camera: is_on(Kind::Camera).then(|| self.cameras.iter().flatten().nth(self.chosen_camera).cloned()),
            midi: is_on(Kind::Midi),
            osc: self.osc,
        });
    }

    /// Moves sliders as controllers have asked since the last frame.
    pub fn obey_controllers(&mut self, preset: &mut Preset, scene: &Scene, actions: &mut Actions) {
        let messages = self.peripherals.take_messages();

        if let Some(&controller) = messages.knobs.keys().next()
            && let Some((item, ends)) = self.learning.take()
        {
            item.set_drive(preset, Some(Drive::Midi(controller, ends)));
            actions.say(format!("`{}` follows MIDI controller {controller}", item.uniform().name));
        }
        for (controller, position) in messages.knobs {
            scene.turn_knob(preset, controller, position);
        }

        let mut first_refusal = None;
        for (name, value) in messages.values {
            if let Err(error) = scene.set_by_name(preset, &name, &value) {
                first_refusal.get_or_insert((name, error));
            }
        }
        if let Some((name, error)) = first_refusal {
            actions.say(format!("OSC cannot set `{name}`: {error}"));
        }
    }
}

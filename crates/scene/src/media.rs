//! What a scene takes from sound, video and devices.

use std::path::Path;
use std::sync::Arc;

use shaderkiln_base::{Diagnostic, paths};
use shaderkiln_shader::Builtin;

use super::Scene;
use crate::assets::video::Video;
use crate::inputs::{Feed, FeedKind};
use crate::preset::{Audio, Preset};

pub(super) const HOW_TO_CHOOSE_SOUND: &str = "drop a sound file on the window, or write `audio = \"FILE\"` in a preset";

pub(super) fn flawed(path: &Path, flaw: &str) -> Diagnostic {
    Diagnostic::warning(format!("{} may not play right: {flaw}", paths::file_name(path)))
}

impl Scene {
    /// One for each binding that has one.
    pub fn feeds(&self) -> impl Iterator<Item = &Feed> {
        self.steps.iter().flat_map(|step| &step.bindings).filter_map(|binding| binding.feed.as_ref())
    }

    pub fn videos(&self) -> impl Iterator<Item = &Arc<Video>> {
        self.feeds().filter_map(|feed| if let FeedKind::Video(video) = &feed.kind { Some(video) } else { None })
    }

    pub fn is_fed_by(&self, kind: &FeedKind) -> bool {
        self.feeds().any(|feed| feed.kind == *kind)
    }

    /// Whether frames need more than a time and a pointer.
    pub fn needs_feeding(&self) -> bool {
        self.preset.audio.is_some() || self.feeds().next().is_some()
    }

    /// Whether it changes from frame to frame by itself, with this preset's keys.
    pub fn is_animated(&self, preset: &Preset) -> bool {
        preset.has_moving_controls()
            || self.needs_feeding()
            || self.has_feedback()
            || self.plays_animation()
            || self.reads(Builtin::follows_clock)
            // The pointer can paint on a target that keeps its content, and a stroke lasts only if frames go on.
            || (self.reads(Builtin::follows_pointer) && !crate::plan::carried_state(self, preset, 1).is_empty())
    }

    /// Warnings for a picture that is made away from the editor. `maker` is what makes it, such as "a page".
    pub fn devices_left_out(&self, maker: &str) -> Vec<Diagnostic> {
        let uses = [
            (self.preset.audio == Some(Audio::Microphone), "microphone", "audio"),
            (self.is_fed_by(&FeedKind::Camera), "camera", "textures"),
        ];
        let warning = |(_, device, key): (bool, &str, &str)| {
            let message = format!("{maker} goes without the {device}, which only the editor turns on");
            Diagnostic::warning(message).at(self.preset.origin.location(&[key]))
        };
        uses.into_iter().filter(|(is_used, ..)| *is_used).map(warning).collect()
    }
}

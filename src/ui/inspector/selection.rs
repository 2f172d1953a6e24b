//! What the inspector is showing.

use shaderkiln_scene::Scope;
use shaderkiln_scene::preset::{Pass, Preset, State};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Tab {
    #[default]
    Controls,
    Pipeline,
    Scene,
    /// It is there only while a pixel is inspected.
    Pixel,
}

#[derive(Clone, Copy, Default)]
pub struct Selection {
    pub tab: Tab,
    /// The pass that the Pipeline and Scene tabs show, and its object.
    pub pass: usize,
    pub object: usize,
    /// The level whose values the Controls tab shows.
    pub scope: Scope,
    has_seen_passes: bool,
}

impl Selection {
    /// Keeps the chosen pass inside the preset. At first it is one with its own pipeline state or with instances,
    /// since that is usually the pass that a preset is about.
    pub fn follow(&mut self, preset: &Preset) {
        if !self.has_seen_passes && !preset.passes.is_empty() {
            let interest = |pass: &Pass| usize::from(pass.state != State::default()) + usize::from(pass.instances > 1);
            let interesting = preset.passes.iter().enumerate().filter(|(_, pass)| interest(pass) > 0);

            self.pass = interesting.max_by_key(|(_, pass)| interest(pass)).map_or(0, |(index, _)| index);
            self.has_seen_passes = true;
        }
        self.pass = self.pass.min(preset.passes.len().saturating_sub(1));
    }
}

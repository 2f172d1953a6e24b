//! Builds that have failed, so that a slider or the camera does not try them again at each step.

use std::sync::Arc;

use shaderkiln_base::Diagnostic;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{DebugOptions, follow};

use super::programs::FileVersions;

/// Each side may fail in its own view, and again in the plain one.
const MAX_KEPT: usize = 6;

/// All that went into a build, apart from the way of looking at it.
pub struct BuildInputs {
    pub files: FileVersions,
    pub preset: Arc<Preset>,
    /// Whether the value of a control went in, as that of an override does.
    pub has_read_values: bool,
}

impl BuildInputs {
    /// Whether a build of `preset` from the files as they are `now` would go the same way.
    pub fn are_those_of(&self, preset: &Arc<Preset>, now: &FileVersions) -> bool {
        let has_same_settings = || match self.has_read_values {
            true => Preset { camera: self.preset.camera.clone(), ..(**preset).clone() } == *self.preset,
            false => follow(&self.preset, preset) == **preset,
        };

        // An error in a preset has its place in that very text.
        self.files.still_hold(now)
            && self.preset.origin.is_same_text(&preset.origin)
            && (Arc::ptr_eq(&self.preset, preset) || has_same_settings())
    }
}

#[derive(Default)]
pub struct FailedBuilds(Vec<(BuildInputs, DebugOptions, Diagnostic)>);

impl FailedBuilds {
    pub fn find(&mut self, preset: &Arc<Preset>, debug: &DebugOptions, now: &FileVersions) -> Option<Diagnostic> {
        // The document's tabs are those of the last build, so a failure of other files may not come back without one.
        self.0.retain(|(inputs, ..)| inputs.files.still_hold(now));

        let found = self.0.iter().find(|(inputs, tried, _)| tried == debug && inputs.are_those_of(preset, now));
        found.map(|(.., error)| error.clone())
    }

    pub fn add(&mut self, inputs: BuildInputs, debug: &DebugOptions, error: Diagnostic) {
        self.0.drain(..self.0.len().saturating_sub(MAX_KEPT - 1));
        self.0.push((inputs, debug.clone(), error));
    }
}

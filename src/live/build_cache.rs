//! The builds that were made lately, so that a slider needs none, a toggle finds its way back, and a failure is not
//! tried again at each step of a drag.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use shaderkiln_base::Diagnostic;
use shaderkiln_render::Program;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{DebugOptions, follow};

use crate::document::{Buffer, FilesRead, Snapshot};

/// The builds that the newest round has used stay whatever their size, since they are on show. This is for the rest.
const MAX_SPARE_BYTES: u64 = 128 << 20;

/// What a build is taken to hold beside its texts and its program, so that the count of failures has a bound too.
const BYTES_FOR_EACH_BUILD: u64 = 1 << 20;

/// All that went into a build, apart from the way of looking at it.
pub struct BuildInputs {
    pub files: Arc<FilesRead>,
    /// A build that fails may have searched its other texts in vain, without reading them.
    pub snapshot: Arc<Snapshot>,
    pub preset: Arc<Preset>,
    /// Whether the value of a control went in, as that of an override does.
    pub has_read_values: bool,
}

impl BuildInputs {
    /// Whether a build of `preset` from the files as they are `now` would go the same way, even to its error.
    pub fn are_those_of(&self, preset: &Arc<Preset>, now: &Snapshot) -> bool {
        let has_same_settings = || {
            if self.has_read_values {
                preset.without_camera() == self.preset.without_camera()
            } else {
                follow(&self.preset, preset) == **preset
            }
        };

        let has_same_text =
            |(path, old): (&PathBuf, &Buffer)| now.buffers.get(path).is_some_and(|new| new.text == old.text);

        // An error in a preset has its place in that very text.
        self.files.still_hold(now)
            && self.snapshot.buffers.iter().all(has_same_text)
            && self.preset.origin.is_same_text(&preset.origin)
            && (Arc::ptr_eq(&self.preset, preset) || has_same_settings())
    }
}

pub struct Build {
    pub inputs: BuildInputs,
    pub debug: DebugOptions,
    pub result: Result<Arc<Program>, Diagnostic>,
}

impl Build {
    fn serves(&self, preset: &Arc<Preset>, debug: &DebugOptions, now: &Snapshot) -> bool {
        self.debug == *debug
            && match &self.result {
                Ok(program) => self.inputs.files.still_hold(now) && program.scene.serves(preset),
                Err(_) => self.inputs.are_those_of(preset, now),
            }
    }

    /// Meshes and images that are in `counted` already cost nothing, and the others are put there.
    fn added_bytes(&self, counted: &mut HashSet<u64>) -> u64 {
        let mut bytes = BYTES_FOR_EACH_BUILD + self.inputs.files.text_bytes();
        if let Ok(program) = &self.result {
            bytes += program.own_size_in_bytes();
            for asset in program.shared_assets() {
                if counted.insert(asset.id) {
                    bytes += asset.bytes;
                }
            }
        }
        bytes
    }
}

#[derive(Default)]
pub struct BuildCache {
    /// The most recently used is last.
    builds: Vec<Arc<Build>>,
    /// How many of the last have been used in this round.
    used_in_round: usize,
}

impl BuildCache {
    pub fn find(&mut self, preset: &Arc<Preset>, debug: &DebugOptions, now: &Snapshot) -> Option<Arc<Build>> {
        let index = self.builds.iter().rposition(|build| build.serves(preset, debug, now))?;
        if index + self.used_in_round < self.builds.len() {
            self.used_in_round += 1;
        }
        self.builds[index..].rotate_left(1);
        self.builds.last().cloned()
    }

    /// Builds of older texts go, but the programs among them outlast a broken edit, which is often undone.
    pub fn add(&mut self, build: Arc<Build>, now: &Snapshot) {
        let is_broken = build.result.is_err();
        self.builds.retain(|old| old.inputs.files.still_hold(now) || (is_broken && old.result.is_ok()));
        self.builds.push(build);
        self.used_in_round += 1;
    }

    /// Drops the builds that were used longest ago, until the rest fit.
    pub fn end_round(&mut self) {
        let (spare, used) = self.builds.split_at(self.builds.len().saturating_sub(self.used_in_round));
        let programs_on_show = used.iter().filter_map(|build| build.result.as_ref().ok());
        let mut counted = programs_on_show.flat_map(|program| program.shared_assets()).map(|asset| asset.id).collect();

        let mut bytes = 0;
        let newest_too_many = spare.iter().rposition(|build| {
            bytes += build.added_bytes(&mut counted);
            bytes > MAX_SPARE_BYTES
        });
        if let Some(index) = newest_too_many {
            self.builds.drain(..=index);
        }
        self.used_in_round = 0;
    }
}

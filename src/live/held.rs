//! Keeps the builder away from a document whose build ended the last run, until that document is edited.

use std::sync::Arc;

use shaderkiln_base::Files;
use shaderkiln_base::threads::lock;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{DebugOptions, Loader};

use super::failures::BuildInputs;
use super::programs::FileVersions;
use super::shared::Shared;
use crate::document::{Activity, BuildOutcome, Hold};
use crate::files;

/// The document as it was first seen.
#[derive(Default)]
pub struct HeldBuild(Option<BuildInputs>);

impl HeldBuild {
    /// Returns whether the hold goes on, and otherwise takes it off the document.
    pub fn goes_on(
        &mut self,
        shared: &Shared,
        document_id: u64,
        hold: Hold,
        preset: &Arc<Preset>,
        now: &FileVersions,
    ) -> bool {
        let is_unchanged = match &self.0 {
            Some(inputs) => inputs.are_those_of(preset, now),
            None => {
                let files = read_files(hold.activity, preset, now);
                let is_mended =
                    files.stamps.values().chain(now.stamps.values()).flatten().any(|stamp| stamp.is_after(hold.since));

                let mut document = lock(&shared.document);
                if document.id == document_id && document.adopt(&files, BuildOutcome::Failed) {
                    shared.watch.raise();
                }
                self.0 =
                    Some(BuildInputs { files: now.read_by(files), preset: preset.clone(), has_read_values: false });
                !is_mended
            }
        };

        let mut document = lock(&shared.document);
        if !is_unchanged && document.id == document_id {
            document.release();
            (shared.wake_window)();
        }
        is_unchanged
    }
}

/// Finds the files that the user may want to edit, as far as that is safe.
fn read_files(fatal: Activity, preset: &Arc<Preset>, now: &FileVersions) -> Files {
    let mut files = files::reader().with_unsaved(now.texts.clone());

    // Any error here comes again with the first real build.
    if fatal == Activity::Reading {
        let shaders = preset.passes.iter().flat_map(|pass| pass.vertex_shader.iter().chain([&pass.shader]));
        shaders.for_each(|path| drop(files.text(path)));
    } else {
        drop(Loader::default().build(&mut files, preset, &DebugOptions::default()));
    }
    files
}

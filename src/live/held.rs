//! Keeps the builder away from a document whose build ended the last run, until that document is edited.

use std::sync::{Arc, mpsc};

use shaderkiln_scene::{DebugOptions, Loader};

use super::build_cache::BuildInputs;
use super::shared::{Message, Shared};
use crate::document::{Activity, Edit, FilesRead, Hold, Snapshot, Tabs};

/// The document as it was first seen.
#[derive(Default)]
pub struct HeldBuild(Option<BuildInputs>);

impl HeldBuild {
    /// Asks the owner to take the hold off if the document has been edited, here or since the last run.
    pub fn release_if_edited(&mut self, shared: &Shared, snapshot: &Arc<Snapshot>, hold: Hold) {
        let is_edited = match &self.0 {
            Some(inputs) => !inputs.are_those_of(&snapshot.shown, snapshot),
            None => {
                let files = Arc::new(read_files(snapshot, hold.activity));
                shared.tell_owner(Message::Read { document_id: snapshot.id, files: files.clone(), tabs: Tabs::Add });

                let own_stamps = snapshot.stamps.values().flatten().copied();
                let is_mended = files.stamps().chain(own_stamps).any(|stamp| stamp.is_after(hold.since));
                self.0 = Some(BuildInputs {
                    files,
                    snapshot: snapshot.clone(),
                    preset: snapshot.shown.clone(),
                    has_read_values: false,
                });
                is_mended
            }
        };

        if is_edited {
            let (answer, _) = mpsc::channel();
            shared.tell_owner(Message::Edit { edit: Edit::Release, seen: snapshot.clone(), answer });
        }
    }
}

/// Finds the files that the user may want to edit, as far as that is safe.
fn read_files(snapshot: &Snapshot, fatal: Activity) -> FilesRead {
    let mut files = snapshot.files();

    // Any error here comes again with the first real build.
    if fatal == Activity::Reading {
        for path in snapshot.shown.passes.iter().flat_map(|pass| pass.vertex_shader.iter().chain([&pass.shader])) {
            let _ = files.text(path);
        }
    } else {
        let _ = Loader::default().build(&mut files, &snapshot.shown, &DebugOptions::default());
    }
    FilesRead::new(snapshot, files)
}

//! Phase: marks the steps that feed back.
//!
//! A step feeds back if it writes something that outlasts the frame, and what it writes depends on what was there.
//! Such a step must run once for each frame, and not again when the same frame is redrawn.

use naga::StorageAccess;

use super::storage::Storage;
use crate::{Source, Step};

pub fn mark(steps: &mut [Step], storage: &Storage) {
    // A target that is read before it is written in the frame holds what the last frame left.
    let mut read_so_far: Vec<String> = Vec::new();

    for step in steps {
        let mut keeps_state = false;
        for binding in &step.bindings {
            let resource = step.resource(binding);
            let is_read = resource.storage_texture_access().is_none_or(|access| access.contains(StorageAccess::LOAD));

            match &binding.source {
                Source::Buffer(_) => keeps_state |= resource.is_writable(),
                Source::Target { name, is_previous, .. } if is_read => {
                    keeps_state |= *is_previous;
                    read_so_far.push(name.clone());
                }
                _ => {}
            }
        }

        let blends = step.draw().is_some_and(|draw| !draw.state.blend.is_off());
        let builds_on_old_content = step.written_targets().any(|name| {
            let lasts = storage.targets.get(name).is_some_and(|target| target.clear.is_none());
            lasts && (blends || read_so_far.iter().any(|read| read == name))
        });
        step.feeds_back = step.schedule.once || keeps_state || builds_on_old_content;
    }
}

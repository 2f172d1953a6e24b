//! Phase: marks the steps that feed back.
//!
//! A step feeds back if it writes something that outlasts the frame, and what it writes depends on what was there.
//! A scene that has such a step moves by itself, and its frames have to be drawn one after the other.

use naga::StorageAccess;

use super::storage::Storage;
use crate::{Source, Step};

pub fn mark(steps: &mut [Step], storage: &Storage) {
    // A target that is read before it is written in the frame holds what the last frame left.
    let mut read_so_far: Vec<String> = Vec::new();
    // One that is replaced before it is read holds nothing of the last frame from then on.
    let mut replaced: Vec<String> = Vec::new();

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

        for name in step.written_targets() {
            if step.replaces(name) && !step.schedule.once && !read_so_far.iter().any(|read| read == name) {
                replaced.push(name.to_owned());
            }
        }

        let blends = step.draw().is_some_and(|draw| !draw.state.blend.is_off());
        let builds_on_old_content = step.written_targets().any(|name| {
            let is_cleared = storage.targets.get(name).is_none_or(|target| target.clear.is_some());
            let lasts = !is_cleared && !replaced.iter().any(|other| other == name);
            lasts && (blends || read_so_far.iter().any(|read| read == name))
        });
        step.feeds_back = step.schedule.once || keeps_state || builds_on_old_content;
    }
}

//! Hears from the system that something has happened in the folders of the document's files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use shaderkiln_base::{paths, write};

/// Polling always runs behind the events, and so takes over wherever they do not arrive.
const POLL_BEHIND_EVENTS: Duration = Duration::from_millis(400);
const POLL_ALONE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Watching {
    #[default]
    EventsAndPolling,
    PollingOnly,
}

/// Each with the time that it was made, since a folder that is deleted and made again needs a new watch.
type Folders = BTreeMap<PathBuf, Option<SystemTime>>;

pub struct Watcher {
    events: Option<RecommendedWatcher>,
    watched: Folders,
    has_told: Arc<AtomicBool>,
}

impl Watcher {
    /// `tell` is called at the first event, and then not until `listen_again`, so that a burst of them counts as one.
    pub fn new(watching: Watching, tell: impl Fn() + Send + 'static) -> Self {
        let has_told = Arc::new(AtomicBool::new(false));
        let threads_has_told = has_told.clone();
        let on_event = move |event: notify::Result<notify::Event>| {
            // Our own reads come as access events.
            let is_read = event.is_ok_and(
                |event| matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write)),
            );
            if !is_read && !threads_has_told.swap(true, Ordering::SeqCst) {
                tell();
            }
        };

        let events = match watching {
            Watching::EventsAndPolling => notify::recommended_watcher(on_event)
                .inspect_err(|error| log::warn!("there are no file events, so files are polled: {error}"))
                .ok(),
            Watching::PollingOnly => None,
        };
        Self { events, watched: Folders::new(), has_told }
    }

    pub fn listen_again(&self) {
        self.has_told.store(false, Ordering::SeqCst);
    }

    pub fn poll_interval(&self) -> Duration {
        if self.events.is_some() { POLL_BEHIND_EVENTS } else { POLL_ALONE }
    }

    /// Watches the folders of these files, and no others. Returns whether any is new.
    pub fn follow(&mut self, files: &[PathBuf]) -> bool {
        let Some(events) = &mut self.events else { return false };
        let wanted = folders(files);

        for (folder, _) in self.watched.iter().filter(|&(folder, made_at)| wanted.get(folder) != Some(made_at)) {
            // The watch of a deleted folder has ended by itself.
            let _ = events.unwatch(folder);
        }

        let mut has_new = false;
        for (folder, _) in wanted.iter().filter(|&(folder, made_at)| self.watched.get(folder) != Some(made_at)) {
            has_new = true;
            if let Err(error) = events.watch(folder, RecursiveMode::NonRecursive) {
                log::warn!("{} cannot be watched, so it is polled: {error}", folder.display());
            }
        }
        self.watched = wanted;
        has_new
    }
}

/// Folders and not files are watched, because many editors save by renaming.
fn folders(files: &[PathBuf]) -> Folders {
    let nearest_folder = |file: PathBuf| {
        let folder = paths::folder(&file).ancestors().find(|folder| folder.is_dir()).map(Path::to_owned)?;
        let made_at = folder.metadata().and_then(|about| about.created()).ok();
        Some((folder, made_at))
    };
    files.iter().flat_map(|file| [file.clone(), write::follow_links(file)]).filter_map(nearest_folder).collect()
}

//! The thread that notices changed files, by events and by polling, and keeps the journal up to date.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use shaderkiln_base::threads::lock;
use shaderkiln_base::{paths, write};
use shaderkiln_render::Gpu;

use super::shared::Shared;
use crate::document::Check;

/// Polling always runs behind the events, and so takes over wherever they do not arrive.
const POLL_BEHIND_EVENTS: Duration = Duration::from_millis(400);
const POLL_ALONE: Duration = Duration::from_millis(100);

const BETWEEN_JOURNAL_WRITES: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Watching {
    #[default]
    EventsAndPolling,
    PollingOnly,
}

/// Each with the time that it was made, since a folder that is deleted and made again needs a new watch.
type Folders = BTreeMap<PathBuf, Option<SystemTime>>;

pub fn run(shared: &Arc<Shared>, watching: Watching) {
    let has_event = Arc::new(AtomicBool::new(false));
    let mut watcher = match watching {
        Watching::EventsAndPolling => listen(shared, has_event.clone()),
        Watching::PollingOnly => None,
    };
    let poll_interval = if watcher.is_some() { POLL_BEHIND_EVENTS } else { POLL_ALONE };

    let mut watched = Folders::new();
    let mut journal_written_at = Instant::now();

    while shared.watch.wait_at_most(poll_interval) {
        let mut document = lock(&shared.document);
        let check = if has_event.swap(false, Ordering::Relaxed) { Check::FreshTexts } else { Check::Stamps };
        let news = document.refresh(check);
        let files = document.watched_files();
        drop(document);

        if news.needs_build {
            shared.build.raise();
        }
        if note_stuck_driver(shared) || news.needs_notice {
            (shared.wake_window)();
        }

        if let Some(watcher) = &mut watcher {
            follow(watcher, &mut watched, folders(&files));
        }
        if journal_written_at.elapsed() >= BETWEEN_JOURNAL_WRITES {
            shared.journal.update(&shared.document);
            journal_written_at = Instant::now();
        }
    }
}

/// The threads that wait for the driver cannot say so. Returns whether there is news.
fn note_stuck_driver(shared: &Shared) -> bool {
    let seconds = shared.devices.all().map(Gpu::stuck_seconds).max().unwrap_or(0);
    std::mem::replace(&mut lock(&shared.status).stuck_seconds, seconds) != seconds
}

/// Has each file event set `has_event` and wake this thread.
fn listen(shared: &Arc<Shared>, has_event: Arc<AtomicBool>) -> Option<RecommendedWatcher> {
    let weak = Arc::downgrade(shared);
    let on_event = move |event: notify::Result<notify::Event>| {
        // Our own reads come as access events.
        let is_read = event.is_ok_and(
            |event| matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write)),
        );
        if let Some(shared) = weak.upgrade().filter(|_| !is_read) {
            has_event.store(true, Ordering::Relaxed);
            shared.watch.raise();
        }
    };

    let watcher = notify::recommended_watcher(on_event);
    watcher.inspect_err(|error| log::warn!("there are no file events, so files are polled: {error}")).ok()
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

fn follow(watcher: &mut impl Watcher, watched: &mut Folders, wanted: Folders) {
    for (folder, _) in watched.iter().filter(|&(folder, made_at)| wanted.get(folder) != Some(made_at)) {
        // The watch of a deleted folder has ended by itself.
        let _ = watcher.unwatch(folder);
    }

    for (folder, _) in wanted.iter().filter(|&(folder, made_at)| watched.get(folder) != Some(made_at)) {
        if let Err(error) = watcher.watch(folder, RecursiveMode::NonRecursive) {
            log::warn!("{} cannot be watched, so it is polled: {error}", folder.display());
        }
    }
    *watched = wanted;
}

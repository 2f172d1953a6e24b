//! Notices changed files, by events and by polling, and keeps the journal up to date.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecursiveMode, Watcher};

use super::Shared;
use crate::base::threads::lock;
use crate::base::{embedded, paths, write};

/// Polling always runs behind the events, and so takes over wherever they do not arrive.
const POLL_BEHIND_EVENTS: Duration = Duration::from_millis(400);
const POLL_ALONE: Duration = Duration::from_millis(100);
const JOURNAL_EVERY: Duration = Duration::from_millis(500);

pub fn run(shared: &Arc<Shared>, polls: bool) {
    let (weak, heard) = (Arc::downgrade(shared), Arc::new(AtomicBool::new(false)));
    let hearing = heard.clone();
    let on_event = move |event: notify::Result<notify::Event>| {
        // Our own reads come as access events.
        let is_read = event.is_ok_and(
            |event| matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write)),
        );
        if let Some(shared) = weak.upgrade().filter(|_| !is_read) {
            hearing.store(true, Ordering::Relaxed);
            shared.watch.raise();
        }
    };
    let mut watcher = (!polls).then(|| notify::recommended_watcher(on_event).ok()).flatten();
    let (mut watched, mut journalled) = (Folders::new(), Instant::now());
    while shared.watch.wait_at_most(if watcher.is_some() { POLL_BEHIND_EVENTS } else { POLL_ALONE }) {
        let mut document = lock(&shared.document);
        let news = document.refresh(heard.swap(false, Ordering::Relaxed));
        let files: Vec<PathBuf> = document.stamps.keys().filter(|path| !embedded::contains(path)).cloned().collect();
        drop(document);
        if news.needs_build {
            shared.build.raise();
        }
        if news.needs_notice {
            (shared.notify)();
        }
        if let Some(watcher) = &mut watcher {
            follow(watcher, &mut watched, folders(&files));
        }
        if journalled.elapsed() >= JOURNAL_EVERY {
            shared.journal.update(&shared.document);
            journalled = Instant::now();
        }
    }
}

/// Each with the time that it was made, since a folder that is deleted and made again needs a new watch.
type Folders = BTreeMap<PathBuf, Option<SystemTime>>;

/// Folders and not files are watched, because many editors save by renaming.
fn folders(files: &[PathBuf]) -> Folders {
    let nearest = |file: PathBuf| {
        let folder = paths::folder(&file).ancestors().find(|folder| folder.is_dir()).map(Path::to_owned)?;
        let made = folder.metadata().and_then(|about| about.created()).ok();
        Some((folder, made))
    };
    files.iter().flat_map(|file| [file.clone(), write::follow_links(file)]).filter_map(nearest).collect()
}

fn follow(watcher: &mut impl Watcher, watched: &mut Folders, wanted: Folders) {
    // What cannot be watched is still polled.
    for (folder, _) in watched.iter().filter(|&(folder, made)| wanted.get(folder) != Some(made)) {
        let _ = watcher.unwatch(folder);
    }
    for (folder, _) in wanted.iter().filter(|&(folder, made)| watched.get(folder) != Some(made)) {
        let _ = watcher.watch(folder, RecursiveMode::NonRecursive);
    }
    *watched = wanted;
}

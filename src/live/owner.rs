//! The thread that owns the document. Messages come in, and snapshots go out.
//!
//! It waits for nothing but the disk, so neither a slow window nor a slow driver holds up a save.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Instant;

use shaderkiln_base::threads::lock;

use super::shared::{Message, Shared};
use super::status::Status;
use super::watcher::{Watcher, Watching};
use crate::document::{Check, Document, News};

struct Owner<'a> {
    shared: &'a Shared,
    document: Document,
    watcher: Watcher,
}

pub fn run(shared: &Arc<Shared>, document: Document, messages: &Receiver<Message>, watching: Watching) {
    let mailbox = shared.owner.clone();
    let watcher = Watcher::new(watching, move || drop(mailbox.send(Message::FileEvent)));
    let mut owner = Owner { shared, document, watcher };
    let mut next_poll = Instant::now();

    loop {
        // A steady stream of messages must not put the poll off.
        if Instant::now() >= next_poll {
            owner.survive(|owner| owner.look_at_disk(Check::Stamps));
            next_poll = Instant::now() + owner.watcher.poll_interval();
        }

        match messages.recv_timeout(next_poll.saturating_duration_since(Instant::now())) {
            Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
            Ok(message) => owner.survive(|owner| owner.answer(message)),
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}

impl Owner<'_> {
    /// After a panic the document goes on from its last snapshot, so that it can still be saved.
    fn survive(&mut self, work: impl FnOnce(&mut Self)) {
        if panic::catch_unwind(AssertUnwindSafe(|| work(self))).is_err() {
            self.document.fall_back_to(&self.shared.snapshot());
        }
    }

    /// Whoever asked may have stopped listening, so no failure to send an answer matters.
    fn answer(&mut self, message: Message) {
        match message {
            Message::Edit { edit, seen, answer } => {
                // An edit that was meant for the document before is no longer wanted.
                let result = if seen.id == self.document.id { self.document.apply(edit, &seen) } else { Ok(()) };
                if result.is_ok() {
                    self.announce_change();
                }
                let _ = answer.send(result);
            }
            Message::Save { place, answer } => {
                // Even a save that fails has looked at the disk.
                let result = self.document.save(&place);
                self.announce_change();
                let _ = answer.send(result.map_err(Into::into));
                self.watcher.follow(&self.document.watched_files());
            }
            Message::Open { document, answer } => {
                self.document = *document;
                let mut status = lock(&self.shared.status);
                *status = Status { work: status.work, ..Status::of_document(self.document.id) };
                drop(status);

                self.announce_change();
                let _ = answer.send(());
                self.watcher.follow(&self.document.watched_files());
            }
            Message::Read { document_id, files, tabs } if document_id == self.document.id => {
                let news = self.document.adopt(&files, tabs);
                self.announce(news);

                // A file may have been saved between that look and the start of its watch.
                if self.watcher.follow(&self.document.watched_files()) {
                    self.look_at_disk(Check::Stamps);
                }
            }
            Message::FileEvent => {
                self.watcher.listen_again();
                self.look_at_disk(Check::FreshTexts);
            }
            #[cfg(test)]
            Message::Ping(answer) => drop(answer.send(())),
            Message::Read { .. } | Message::Stop => {}
        }
    }

    fn look_at_disk(&mut self, check: Check) {
        let news = self.document.refresh(check);
        self.announce(news);
        self.watcher.follow(&self.document.watched_files());
    }

    fn announce(&self, news: News) {
        if news.needs_snapshot {
            let snapshot = self.document.snapshot();
            *lock(&self.shared.snapshot) = snapshot;
        }
        if news.needs_build {
            self.shared.build.raise();
        }
        if news.needs_notice {
            (self.shared.wake_window)();
        }
    }

    /// For a change that the user has made. The painter hears of it at once, since a slider needs no build.
    fn announce_change(&self) {
        self.announce(News { needs_snapshot: true, needs_build: true, needs_notice: false });
        self.shared.paint.raise();
    }
}

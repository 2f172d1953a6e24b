//! Programs that were built lately, so that toggling a setting back needs no build.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use shaderkiln_base::Files;
use shaderkiln_base::file_system::Stamp;
use shaderkiln_render::Program;
use shaderkiln_scene::DebugOptions;
use shaderkiln_scene::preset::Preset;

use crate::document::Document;

const MAX_KEPT: usize = 24;

/// The files as they are now, or as a build read them.
#[derive(Clone)]
pub struct FileVersions {
    pub texts: HashMap<PathBuf, Arc<str>>,
    pub stamps: BTreeMap<PathBuf, Option<Stamp>>,
}

impl FileVersions {
    pub fn of(document: &Document) -> Self {
        Self { texts: document.texts(), stamps: document.stamps.clone() }
    }

    /// What a build has read, which was offered the texts of `self`.
    pub fn read_by(&self, files: Files) -> Self {
        let texts: HashMap<_, _> = files.texts.into_iter().map(|(path, file)| (path, file.text)).collect();

        // A text counts by what it says, whenever it was saved.
        let mut stamps = files.stamps;
        stamps.retain(|path, _| !texts.contains_key(path));
        Self { texts, stamps }
    }

    /// A guess, from the letters alone.
    pub fn hold_but_for_numbers(&self, now: &Self) -> bool {
        let letters = |text: &str| text.replace(|c: char| c.is_ascii_digit() || ".- ".contains(c), "");
        self.texts.iter().all(|(path, text)| now.texts.get(path).is_some_and(|new| letters(new) == letters(text)))
    }

    pub fn still_hold(&self, now: &Self) -> bool {
        self.texts.iter().all(|(path, text)| now.texts.get(path) == Some(text))
            && self.stamps.iter().all(|(path, stamp)| now.stamps.get(path) == Some(stamp))
    }
}

#[derive(Default)]
pub struct RecentPrograms {
    /// The most recently used is last.
    entries: Vec<(FileVersions, Arc<Program>)>,
}

impl RecentPrograms {
    pub fn find(&mut self, preset: &Arc<Preset>, debug: &DebugOptions, now: &FileVersions) -> Option<Arc<Program>> {
        let index = self.entries.iter().rposition(|(files, program)| {
            program.scene.debug == *debug && files.still_hold(now) && program.scene.serves(preset)
        })?;

        self.entries[index..].rotate_left(1);
        self.entries.last().map(|(_, program)| program.clone())
    }

    pub fn add(&mut self, files: FileVersions, program: Arc<Program>) {
        self.entries.drain(..self.entries.len().saturating_sub(MAX_KEPT));
        self.entries.push((files, program));
    }

    pub fn drop_outdated(&mut self, now: &FileVersions) {
        self.entries.retain(|(files, _)| files.still_hold(now));
    }
}

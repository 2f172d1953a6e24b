//! What the window remembers between runs.

use std::path::{Path, PathBuf};

use egui::{Rangef, Theme};
use serde::{Deserialize, Serialize};
use shaderkiln_base::desktop::UserFolders;
use shaderkiln_base::write;

const MAX_RECENT: usize = 10;

pub const FONT_SIZES: Rangef = Rangef { min: 8.0, max: 32.0 };

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub version: u32,
    pub is_light: bool,
    pub shows_code: bool,
    pub shows_inspector: bool,
    pub shows_handles: bool,
    pub wraps_lines: bool,
    pub checks_for_web: bool,
    pub is_code_over_picture: bool,
    pub is_muted: bool,
    pub code_width: f32,
    pub inspector_width: f32,
    pub font_size: f32,
    pub recent: Vec<PathBuf>,
    /// What the file holds.
    #[serde(skip)]
    written: String,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: 1,
            is_light: false,
            shows_code: true,
            shows_inspector: true,
            shows_handles: true,
            wraps_lines: true,
            checks_for_web: false,
            is_code_over_picture: false,
            is_muted: false,
            code_width: 440.0,
            inspector_width: 316.0,
            font_size: 12.0,
            recent: Vec::new(),
            written: String::new(),
        }
    }
}

impl Settings {
    pub fn load(folders: &UserFolders) -> Self {
        let written = std::fs::read_to_string(folders.settings()).unwrap_or_default();
        let read: Self = serde_json::from_str(&written).unwrap_or_default();
        Self { font_size: FONT_SIZES.clamp(read.font_size), written, ..read }
    }

    pub fn save_if_changed(&mut self, folders: &UserFolders) {
        if let Some(text) = serde_json::to_string_pretty(self).ok().filter(|text| *text != self.written) {
            // Losing the width of a pane is not worth a message.
            let _ = write::atomically(&folders.settings(), text.as_bytes());
            self.written = text;
        }
    }

    pub fn theme(&self) -> Theme {
        if self.is_light { Theme::Light } else { Theme::Dark }
    }

    /// Puts the file first among the recent ones. JSON cannot hold a path that is not Unicode, so that is left out.
    pub fn remember(&mut self, path: &Path) {
        if path.to_str().is_some_and(|text| !text.is_empty()) {
            self.recent.retain(|other| other != path);
            self.recent.insert(0, path.to_owned());
            self.recent.truncate(MAX_RECENT);
        }
    }
}

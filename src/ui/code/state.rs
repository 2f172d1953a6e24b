//! What the code pane remembers, and what it is lent for a frame.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use shaderkiln_base::Diagnostic;
use shaderkiln_scene::Scene;
use shaderkiln_scene::open::is_image_tab;
use shaderkiln_shader::Shader;

use super::buffer::{Scroll, TextBuffer};
use super::complete::Completion;
use super::find::Find;
use super::keys::InputMethod;
use super::literals::Scrubber;
use super::type_tip::TypeTip;
use crate::document::{Gesture, Snapshot};
use crate::live::{DocumentHandle, ViewRequest};
use crate::ui::actions::Actions;
use crate::ui::debugger::Notes;

#[derive(Default)]
pub struct CodePane {
    pub buffers: HashMap<PathBuf, TextBuffer>,
    pub has_focus: bool,
    /// Whether the viewport shows the value under the cursor.
    pub follows_cursor: bool,

    pub(super) chosen_tab: Option<PathBuf>,
    pub(super) wants_focus: bool,
    pub(super) find: Option<Find>,
    pub(super) completion: Completion,
    pub(super) input_method: InputMethod,
    pub(super) scrubber: Scrubber,
    pub(super) type_tip: TypeTip,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Placement {
    Beside,
    OverPicture,
}

pub struct CodeContext<'a> {
    pub document: &'a mut DocumentHandle,
    pub gesture: Gesture,
    pub scene: Option<&'a Scene>,
    pub problems: &'a [Diagnostic],
    pub notes: &'a Notes,
    /// For the value view.
    pub request: &'a mut ViewRequest,
    /// The lines that a lesson points at, counted from 1.
    pub pointed_at: &'a [(PathBuf, usize)],
    pub font_size: f32,
    pub wraps_lines: bool,
    pub placement: Placement,
    /// A dialog has the keyboard while it is open.
    pub is_dialog_open: bool,
    pub actions: &'a mut Actions,
}

/// The built shader that a file is part of.
pub fn shader_of<'a>(scene: Option<&'a Scene>, path: &Path) -> Option<&'a Shader> {
    scene?.shaders.iter().flatten().map(|shader| &**shader).find(|shader| shader.uses_file(path))
}

impl CodePane {
    /// The file that is showing. Until the user chooses one, it is the shader that bears the document's name.
    pub fn path(&self, document: &Snapshot) -> Option<PathBuf> {
        if let Some(chosen) = self.chosen_tab.as_ref().filter(|path| document.tabs.contains(path)) {
            return Some(chosen.clone());
        }
        if document.preset_error.is_some() {
            return Some(document.path.clone());
        }

        let is_namesake =
            |tab: &&PathBuf| tab.file_stem() == document.path.file_stem() && !document.is_preset_file(tab);
        let mut shaders = document.shown.passes.iter().map(|pass| &pass.shader);
        let first_shader = shaders.clone().find(|path| is_image_tab(path)).or(shaders.next());
        let main_shader = document.tabs.iter().find(is_namesake).or(first_shader);
        main_shader.filter(|path| document.buffers.contains_key(*path)).or(document.tabs.first()).cloned()
    }

    /// The file's buffer, brought up to date with the document.
    pub(super) fn buffer(&mut self, document: &Snapshot, path: &Path) -> Option<&mut TextBuffer> {
        let text = document.text(path)?;
        let buffer = self.buffers.entry(path.to_owned()).or_default();
        buffer.follow(text);
        Some(buffer)
    }

    /// Shows a line, counted from 0, and leaves the focus where it is.
    pub fn reveal_line(&mut self, document: &Snapshot, path: &Path, line: usize) {
        if let Some(buffer) = self.buffer(document, path) {
            buffer.move_to(buffer.line(line).start);
            buffer.scroll = Scroll::ToCenter;
            self.chosen_tab = Some(path.to_owned());
        }
    }

    /// The same, but it scrolls only as far as is needed.
    pub fn show_line(&mut self, document: &Snapshot, path: &Path, line: usize) {
        self.reveal_line(document, path, line);
        if let Some(buffer) = self.buffers.get_mut(path) {
            buffer.scroll = Scroll::IntoSight;
        }
    }

    /// The file that is showing, and the cursor's line in it, counted from 1.
    pub fn cursor_line(&self, document: &Snapshot) -> Option<(PathBuf, usize)> {
        let path = self.path(document)?;
        let line = self.buffers.get(&path).map(|buffer| buffer.line_of(buffer.cursor) + 1)?;
        Some((path, line))
    }

    /// Shows the file, with the cursor at the offset that `offset` finds in it.
    pub(super) fn go_to(&mut self, document: &Snapshot, path: &Path, offset: impl FnOnce(&TextBuffer) -> usize) {
        if let Some(buffer) = self.buffer(document, path) {
            buffer.move_to(offset(buffer));
            self.chosen_tab = Some(path.to_owned());
            self.wants_focus = true;
        }
    }
}

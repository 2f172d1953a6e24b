//! Shows the type of what the pointer rests on.

use std::ops::Range;
use std::path::{Path, PathBuf};

use egui::{Id, RichText, Sense, Ui};
use shaderkiln_base::threads;
use shaderkiln_ide::hover;
use shaderkiln_shader::Shader;

use super::buffer::TextBuffer;
use super::layout::TextLayout;

#[derive(Default)]
pub struct TypeTip {
    asked: Option<Question>,
    /// The bytes of the expression, and its type.
    answer: Option<(Range<usize>, String)>,
}

#[derive(PartialEq)]
struct Question {
    shader_id: u64,
    path: PathBuf,
    offset: usize,
}

impl TypeTip {
    /// `nearest` is the offset nearest to the pointer, which may be on either side of the letter under it.
    pub fn show(
        &mut self,
        ui: &Ui,
        layout: &TextLayout,
        buffer: &TextBuffer,
        shader: &Shader,
        path: &Path,
        nearest: usize,
    ) {
        let letter = |start: usize| layout.span(ui, buffer, start..buffer.text.ceil_char_boundary(start + 1));
        let starts = [nearest, buffer.text.floor_char_boundary(nearest.saturating_sub(1))];
        let Some(offset) = starts.into_iter().find(|&start| ui.rect_contains_pointer(letter(start))) else { return };

        // Working it out takes a small compile, so that waits until the tooltip is due.
        let word = buffer.word_at(offset);
        let area = if word.contains(&offset) { layout.span(ui, buffer, word) } else { letter(offset) };
        let response = ui.interact(area, Id::unique("type under the pointer"), Sense::hover());
        if !egui::Tooltip::should_show_tooltip(&response, true) {
            return;
        }

        // An offset means something only in the text that was built.
        if shader.code.file(path).is_none_or(|file| file.text != buffer.text) {
            return;
        }
        let question = Question { shader_id: shader.id, path: path.to_owned(), offset };
        if self.asked.as_ref() != Some(&question) {
            self.asked = Some(question);
            self.answer = threads::shielded(|| Ok(hover::describe(shader, path, offset))).ok().flatten();
        }
        let Some((bytes, text)) = &self.answer else { return };

        for row in buffer.rows.row_of(bytes.start)..=buffer.rows.row_of(bytes.end) {
            let span = layout.row(ui, buffer, row).span(buffer, bytes.clone());
            ui.painter().rect_filled(span, 2, ui.visuals().text_color().gamma_multiply(0.12));
        }
        response.show_tooltip_text(RichText::new(text).monospace());
    }
}

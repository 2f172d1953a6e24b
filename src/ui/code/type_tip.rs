//! Shows the type of what the pointer rests on.

use std::ops::Range;
use std::path::Path;

use egui::{Id, RichText, Sense, Ui};
use shaderkiln_base::threads;
use shaderkiln_ide::hover;
use shaderkiln_shader::Shader;

use super::buffer::TextBuffer;
use super::page::Page;

#[derive(Default)]
pub struct TypeTip {
    /// The shader's id, and the offset.
    asked: Option<(u64, usize)>,
    answer: Option<(Range<usize>, String)>,
}

impl TypeTip {
    /// `nearest` is the offset nearest to the pointer, which may be on either side of the letter under it.
    pub fn show(
        &mut self,
        ui: &Ui,
        page: &Page,
        buffer: &TextBuffer,
        (shader, path): (&Shader, &Path),
        nearest: usize,
    ) {
        let letter = |start: usize| page.span(ui, buffer, start..buffer.text.ceil_char_boundary(start + 1));
        let starts = [nearest, buffer.text.floor_char_boundary(nearest.saturating_sub(1))];
        let Some(offset) = starts.into_iter().find(|&start| ui.rect_contains_pointer(letter(start))) else { return };

        // Working it out takes a small compile, so that waits until the tooltip is due.
        let word = buffer.word_at(offset);
        let area = if word.contains(&offset) { page.span(ui, buffer, word) } else { letter(offset) };
        let response = ui.interact(area, Id::unique("type under the pointer"), Sense::hover());
        if !egui::Tooltip::should_show_tooltip(&response, true) {
            return;
        }

        let is_built = shader.code.file(path).is_some_and(|file| file.text == buffer.text);
        if self.asked.replace((shader.id, offset)) != Some((shader.id, offset)) {
            self.answer = threads::shielded(|| Ok(hover::describe(shader, path, offset))).ok().flatten();
        }
        let Some((bytes, text)) = self.answer.as_ref().filter(|_| is_built) else { return };

        for row in buffer.rows.row_of(bytes.start)..=buffer.rows.row_of(bytes.end) {
            let span = page.row(ui, buffer, row).span(buffer, bytes.clone());
            ui.painter().rect_filled(span, 2, ui.visuals().text_color().gamma_multiply(0.12));
        }
        response.show_tooltip_text(RichText::new(text).monospace());
    }
}

//! A swatch before each colour in the code, which opens a picker.

use egui::{Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use shaderkiln_ide::colors::ColorLiteral;
use shaderkiln_scene::preset::OutputFormat;
use shaderkiln_shader::source::map::{self, Edit};

use super::buffer::TextBuffer;
use super::page::{Page, Row};
use crate::ui::widgets;

/// The swatches show their colours as a picture in this `format` will.
pub fn show(ui: &Ui, page: &Page, rows: &[Row], buffer: &mut TextBuffer, format: OutputFormat) {
    let mut edits = Vec::new();

    for row in rows {
        let line = buffer.line(row.line);
        for color in &row.colors {
            let letter = row.span(buffer, color.start..color.start);
            let side = (page.letter_width * 1.4).round();
            let rect =
                Rect::from_center_size(pos2(letter.left() - page.letter_width, letter.center().y), vec2(side, side));

            // A colour keeps its id while its own numbers change, since they come after its start.
            let id = ui.scope_id().with(("swatch", row.line, color.start - line.start));
            edits.extend(swatch(ui, id, rect, color, &buffer.text, format));
        }
    }

    if !edits.is_empty() {
        buffer.follow(map::apply(&buffer.text, edits).into());
    }
}

fn swatch(ui: &Ui, id: egui::Id, rect: Rect, color: &ColorLiteral, text: &str, format: OutputFormat) -> Vec<Edit> {
    let rgb = [0, 1, 2].map(|at| widgets::shown_channel(color.channels[at].1, format));
    let response = ui.interact(rect.expand(2.0), id, Sense::CLICK).on_hover_cursor(egui::CursorIcon::PointingHand);
    response.widget_info(|| WidgetInfo::labeled(Role::ColorWell, true, "Colour"));

    widgets::paint_swatch(ui, rect, Some([0, 1, 2].map(|at| color.channels[at].1 as f32)), format);

    let Some(picked) = widgets::color_popup(&response, rgb) else { return Vec::new() };
    let mut edits = Vec::new();
    for ((bytes, _), linear) in color.channels.iter().zip(picked) {
        let suffix: String = text[bytes.clone()].matches(['f', 'h']).collect();
        edits.push((bytes.clone(), format!("{:?}{suffix}", widgets::picked_channel(linear, format))));
    }
    edits
}

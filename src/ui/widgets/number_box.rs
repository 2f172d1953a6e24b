//! A number to drag or type, in a box that keeps its width.

use egui::{Color32, DragValue, Ui};
use shaderkiln_base::words;

use super::rows::ROW_HEIGHT;

const PADDING: f32 = 2.0;

/// Significant digits: at a glance, after a drag, and while the box is typed into.
const SHOWN_DIGITS: usize = 4;
const DRAGGED_DIGITS: usize = 5;
const TYPED_DIGITS: usize = 7;

pub fn number_box(ui: &mut Ui, name: &str, number: &mut f64, drag_speed: f64, width: f32) {
    let usual_padding = std::mem::replace(&mut ui.spacing_mut().button_padding.x, PADDING);
    ui.spacing_mut().interact_size.x = width;

    let mut edited = *number;
    let field = |ui: &mut Ui| {
        let (id, painter) = (ui.next_auto_id(), ui.painter().clone());
        let font = ui.style().drag_value_text_style.resolve(ui.style());
        let fits = |text: &String| {
            painter.layout_no_wrap(text.clone(), font.clone(), Color32::PLACEHOLDER).size().x <= width - 2.0 * PADDING
        };

        // A click selects the text, so that has to be the long one already.
        let is_clicked = ui.ctx().read_response(id).is_some_and(|response| response.clicked());
        let format = |number: f64, _| match is_clicked || painter.ctx().memory(|memory| memory.has_focus(id)) {
            true => shortened(number, TYPED_DIGITS).to_string(),
            false => spellings(number).find(fits).unwrap_or_else(|| format!("{number:.0e}")),
        };
        ui.add(DragValue::new(&mut edited).speed(drag_speed).clip_text(true).custom_formatter(format))
    };
    let response = ui.add_sized([width, ROW_HEIGHT], field).accessible_name(name);

    // Leaving the box reads its text again, which must not round a number that nobody touched.
    if response.changed() && (edited as f32).is_finite() && edited != shortened(*number, TYPED_DIGITS) {
        *number = if response.dragged() { words::rounded(edited, DRAGGED_DIGITS) } else { edited };
    }
    ui.spacing_mut().button_padding.x = usual_padding;
}

/// A whole number keeps all its digits.
fn shortened(number: f64, digits: usize) -> f64 {
    if number.fract() == 0.0 { number } else { words::rounded(number, digits) }
}

/// From the most digits to the fewest, each plainly and then with an exponent.
fn spellings(number: f64) -> impl Iterator<Item = String> {
    (1..=SHOWN_DIGITS).rev().flat_map(move |digits| {
        [shortened(number, digits).to_string(), format!("{:e}", words::rounded(number, digits))]
    })
}

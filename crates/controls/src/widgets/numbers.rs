//! Sliders and number boxes.

use std::ops::RangeInclusive;

use egui::{Color32, DragValue, Slider, SliderClamping, Ui};
use shaderkiln_base::words;

use super::rows::{ROW_HEIGHT, row};

const NUMBER_WIDTH: f32 = 48.0;
const NUMBER_GAP: f32 = 3.0;
const NUMBER_PADDING: f32 = 2.0;

/// The significant digits of a number box: at a glance, after a drag, and while it is typed into.
const SHOWN_DIGITS: usize = 4;
const DRAGGED_DIGITS: usize = 5;
const TYPED_DIGITS: usize = 7;

/// The values along a slider.
#[derive(Clone)]
pub struct Track {
    pub range: RangeInclusive<f64>,
    pub step: Option<f64>,
    pub is_logarithmic: bool,
}

impl Track {
    pub fn smooth(range: RangeInclusive<f64>) -> Self {
        Self { range, step: None, is_logarithmic: false }
    }

    pub fn whole(range: RangeInclusive<f64>) -> Self {
        Self { step: Some(1.0), ..Self::smooth(range) }
    }
}

/// A value outside the track is left as it is, and any value can be typed.
pub fn slider(ui: &mut Ui, name: &str, number: &mut f64, track: Track) {
    ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH - ui.spacing().item_spacing.x).max(20.0);
    let drag_speed = (track.range.end() - track.range.start()) / 300.0;

    let mut edited = *number;
    let slider = Slider::new(&mut edited, track.range)
        .show_value(false)
        .logarithmic(track.is_logarithmic)
        .clamping(SliderClamping::Edits)
        .step_by(track.step.unwrap_or(0.0));

    // egui moves a slider with any button, but the right one is for the row's menu.
    let is_right_click = ui.input(|input| input.pointer.secondary_down() || input.pointer.secondary_released());

    // Rounding keeps the saved preset readable.
    if ui.add(slider).accessible_name(name).changed() && !is_right_click {
        *number = words::rounded(edited, if track.step.is_some() { 10 } else { 4 });
    }
    number_box(ui, &format!("{name} value"), number, drag_speed, NUMBER_WIDTH);
}

/// Boxes that share the row's width. `parts` has a letter for each, for its accessible name.
pub fn numbers(ui: &mut Ui, name: &str, numbers: &mut [f64], drag_speed: f64, parts: &str) {
    ui.spacing_mut().item_spacing.x = NUMBER_GAP;
    let width = ((ui.available_width() + NUMBER_GAP) / numbers.len() as f32 - NUMBER_GAP).floor();

    for (number, part) in numbers.iter_mut().zip(parts.chars()) {
        number_box(ui, &format!("{name} {part}"), number, drag_speed, width);
    }
}

/// A row with one whole number.
pub fn whole(ui: &mut Ui, name: &str, number: &mut u32, range: RangeInclusive<u32>) {
    row(ui, name, |ui| {
        ui.add(DragValue::new(number).range(range).clamp_existing_to_range(false)).accessible_name(name);
    });
}

/// A number to drag or type, in a box that keeps its width.
fn number_box(ui: &mut Ui, name: &str, number: &mut f64, drag_speed: f64, width: f32) {
    let usual_padding = ui.spacing().button_padding.x;
    ui.spacing_mut().button_padding.x = NUMBER_PADDING;
    ui.spacing_mut().interact_size.x = width;

    let mut edited = *number;
    let field = |ui: &mut Ui| {
        let (id, painter) = (ui.next_auto_id(), ui.painter().clone());
        let font = ui.style().drag_value_text_style.resolve(ui.style());
        let fits = |text: &String| {
            painter.layout_no_wrap(text.clone(), font.clone(), Color32::PLACEHOLDER).size().x
                <= width - 2.0 * NUMBER_PADDING
        };

        // A click selects the text, so the box has to hold the long spelling in the frame of the click.
        let is_clicked = ui.ctx().read_response(id).is_some_and(|response| response.clicked());
        let format = |number: f64, _| {
            if is_clicked || painter.ctx().memory(|memory| memory.has_focus(id)) {
                shortened(number, TYPED_DIGITS).to_string()
            } else {
                spellings(number).find(fits).unwrap_or_else(|| format!("{number:.0e}"))
            }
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

/// Rounds to so many significant digits. A whole number keeps all of its own.
fn shortened(number: f64, digits: usize) -> f64 {
    if number.fract() == 0.0 { number } else { words::rounded(number, digits) }
}

/// The ways to write a number, from the most digits to the fewest, each plainly and then with an exponent.
fn spellings(number: f64) -> impl Iterator<Item = String> {
    (1..=SHOWN_DIGITS).rev().flat_map(move |digits| {
        [shortened(number, digits).to_string(), format!("{:e}", words::rounded(number, digits))]
    })
}

//! The list of the fragments that reached the pixel.

use egui::{Button, Label, RichText, ScrollArea, Ui, vec2};
use shaderkiln_render::trace::{Fragment, Outcome, PixelTrace};
use shaderkiln_scene::preset::OutputFormat;
use shaderkiln_shader::passes::trace::TracedValue;

use crate::ui::widgets::{self, ROW_HEIGHT, theme};

const ROWS_IN_SIGHT: f32 = 5.5;

/// Returns the fragment that was clicked.
pub fn list(ui: &mut Ui, trace: &PixelTrace, chosen: usize, format: OutputFormat) -> Option<usize> {
    let mut clicked = None;
    let height = ROWS_IN_SIGHT * (ROW_HEIGHT + ui.spacing().item_spacing.y);

    ScrollArea::vertical().id_salt("history").max_height(height).show_rows(
        ui,
        ROW_HEIGHT,
        trace.fragments.len(),
        |ui, rows| {
            for index in rows {
                let fragment = &trace.fragments[index];
                ui.horizontal(|ui| {
                    widgets::swatch(ui, fragment.color.map(|[r, g, b, _]| [r, g, b]), format);
                    let name = match fragment.depth {
                        Some(depth) => {
                            format!("{} › {} at {:.5}", fragment.pass, fragment.object + 1, TracedValue::Float(depth))
                        }
                        None => fragment.pass.clone(),
                    };

                    let button =
                        Button::selectable(index == chosen, name).right_text(verdict(ui, &fragment.outcome)).truncate();
                    if ui.add(button.min_size(vec2(ui.available_width(), ROW_HEIGHT))).clicked() {
                        clicked = Some(index);
                    }
                });
            }
        },
    );
    clicked
}

fn verdict(ui: &Ui, outcome: &Outcome) -> RichText {
    let word = match outcome {
        Outcome::Computed => "computed",
        Outcome::Written { equations, .. } if equations.is_empty() => "written",
        Outcome::Written { .. } => "blended",
        Outcome::Discarded => "discarded",
        Outcome::NoCoverage => "no samples",
        Outcome::FailedStencil { .. } => "lost stencil",
        Outcome::FailedDepth { .. } => "lost depth",
    };
    let has_arrived = matches!(outcome, Outcome::Computed | Outcome::Written { .. });
    let color = if has_arrived { theme::pick(ui, [0x9fcf85, 0x2c7a1e]) } else { ui.visuals().warn_fg_color };
    RichText::new(word).small().color(color)
}

/// What became of a fragment, with the numbers.
pub fn details(ui: &mut Ui, fragment: &Fragment) {
    let numbers = |ui: &mut Ui, text: &str| {
        ui.add(Label::new(RichText::new(text).monospace()).wrap());
    };
    if let Some(color) = &fragment.color {
        numbers(ui, &format!("colour {:.4}", TracedValue::of_floats(color)));
    }

    match &fragment.outcome {
        Outcome::Computed | Outcome::Discarded => {}
        Outcome::Written { equations, samples: [reached, all] } => {
            for equation in equations {
                numbers(ui, equation);
            }
            if reached < all {
                widgets::note(ui, format!("It reaches {reached} of the pixel's {all} samples."));
            }
        }
        lost => {
            ui.add(Label::new(widgets::with_code(ui, &format!("It {lost}."))).wrap());
        }
    }
}

//! The Pixel tab: the fragments that reached a pixel, and the steps and variables of the chosen one.

use egui::{Align, Button, Label, Layout, RichText, ScrollArea, Ui, vec2};
use shaderkiln_base::paths;
use shaderkiln_render::trace::{Fragment, Outcome, PixelTrace};
use shaderkiln_scene::preset::OutputFormat;
use shaderkiln_shader::passes::trace::TracedValue;

use super::state::Debugger;
use super::{notes, rounds};
use crate::live::Inspection;
use crate::ui::actions::{Actions, Command};
use crate::ui::widgets::{self, ROW_HEIGHT, icon_button, icons, theme};

/// The half row shows that the list scrolls.
const FRAGMENTS_IN_SIGHT: f32 = 5.5;

const STEP_BUTTONS: [(Command, &str); 6] = [
    (Command::StepBack, "Back"),
    (Command::StepInto, "Into"),
    (Command::StepOver, "Over"),
    (Command::StepOut, "Out"),
    (Command::RunToCursor, "To cursor"),
    (Command::FirstStep, "Start"),
];

pub fn show(
    ui: &mut Ui,
    debugger: &mut Debugger,
    inspection: &Inspection,
    format: OutputFormat,
    actions: &mut Actions,
) {
    let trace = debugger.trace.clone();
    header(ui, trace.as_deref(), format, actions);
    if let Some(error) = &inspection.error {
        widgets::warning(ui, &error.message);
    }
    let Some(trace) = trace else {
        if inspection.error.is_none() {
            widgets::note(ui, "Building the shaders with their records…");
        }
        return;
    };

    remarks(ui, &trace);
    if let Some(clicked) = fragment_list(ui, &trace, debugger.fragment, format) {
        debugger.choose(clicked);
    }
    let Some(fragment) = trace.fragments.get(debugger.fragment) else { return };
    fragment_details(ui, fragment);

    if fragment.is_truncated {
        widgets::warning(ui, format!("The trace was cut short after {} steps.", fragment.steps.len()));
    }
    if let Some(fault) = &fragment.fault {
        let text = format!("First NaN or infinity, line {}: {}", fault.place.line, fault.cause);
        if ui.add(Button::new(RichText::new(text).color(ui.visuals().error_fg_color)).frame(false).wrap()).clicked() {
            debugger.go_to(fault.step);
        }
    }
    if !fragment.steps.is_empty() {
        stepping(ui, debugger, fragment, actions);
        variables_and_calls(ui, fragment, debugger.step, format);
    }
}

fn header(ui: &mut Ui, trace: Option<&PixelTrace>, format: OutputFormat, actions: &mut Actions) {
    ui.horizontal(|ui| {
        if let Some(trace) = trace {
            let surface = trace.surface.name().map_or(String::new(), |name| format!(" of {name}"));
            widgets::swatch(ui, trace.after.map(|[r, g, b, _]| [r, g, b]), format);
            ui.strong(format!("Pixel {}, {}{surface}", trace.pixel[0], trace.pixel[1]));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if icon_button(ui, icons::CLOSE, "Stop inspecting").clicked() {
                actions.push(Command::Inspect);
            }
        });
    });
}

fn remarks(ui: &mut Ui, trace: &PixelTrace) {
    if trace.fragments.is_empty() {
        widgets::note(
            ui,
            format!("Nothing covers this pixel, so it keeps {:.4}.", TracedValue::of_floats(&trace.before)),
        );
    }
    if trace.left_out > 0 {
        widgets::warning(ui, format!("{} more fragments are left out.", trace.left_out));
    }
    if let Some(doubt) = trace.doubt() {
        widgets::warning(ui, doubt);
    }
    if let Some(error) = &trace.runaway {
        let line = error.location.as_ref().map_or(String::new(), |at| format!("Line {}: ", at.line));
        widgets::warning(ui, format!("{line}{}.", error.message));
    }
}

fn stepping(ui: &mut Ui, debugger: &mut Debugger, fragment: &Fragment, actions: &mut Actions) {
    widgets::heading(ui, &format!("Step {} of {}", debugger.step + 1, fragment.steps.len()));
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (command, word) in STEP_BUTTONS {
            let tip = format!("{}  {}", command.label(), command.shortcut_text(ui.ctx()));
            if ui.button(word).accessible_name(command.label()).on_hover_text(tip).clicked() {
                actions.push(command);
            }
        }
    });

    let text = fragment.describe(debugger.step);
    ui.add(Label::new(RichText::new(text).monospace().strong()).truncate());

    let place = fragment.place(debugger.step);
    let note = debugger.notes.of(&place.path).and_then(|file| file.lines.get(&place.line));
    let runs = note.map(|note| &note.runs).filter(|runs| runs.len() > 1);
    if let Some(step) = runs.and_then(|runs| rounds::show(ui, fragment, runs, debugger.step)) {
        debugger.go_to(step);
    }
}

/// The variables in scope, the newest first, and then the calls.
fn variables_and_calls(ui: &mut Ui, fragment: &Fragment, step: usize, format: OutputFormat) {
    let (frames, globals) = fragment.state_after(step);
    let locals: Vec<_> = frames.last().into_iter().flat_map(|frame| frame.variables()).collect();

    widgets::heading(ui, "Variables");
    for (name, value) in locals.into_iter().rev().chain(globals) {
        match value {
            TracedValue::Struct(members) => {
                for (member, value) in members {
                    variable(ui, &format!("{name}.{member}"), value, format);
                }
            }
            TracedValue::Unrecorded => {}
            _ => variable(ui, name, value, format),
        }
    }

    widgets::heading(ui, "Calls");
    for frame in frames.iter().rev() {
        if let Some(place) = frame.place {
            ui.monospace(format!("{}  {}:{}", frame.function, paths::file_name(&place.path), place.line));
        }
    }
}

fn variable(ui: &mut Ui, name: &str, value: &TracedValue, format: OutputFormat) {
    ui.horizontal_top(|ui| {
        ui.spacing_mut().interact_size.y = 14.0;
        if let Some(color) = notes::as_color(name, value) {
            widgets::swatch(ui, Some(color), format);
        }
        let text = widgets::with_code(ui, &format!("`{name}`   {value:.5}"));
        ui.add(Label::new(text).wrap()).on_hover_text(value.to_string());
    });
}

/// The fragments that reached the pixel. Returns the one that was clicked.
fn fragment_list(ui: &mut Ui, trace: &PixelTrace, chosen: usize, format: OutputFormat) -> Option<usize> {
    let mut clicked = None;
    let height = FRAGMENTS_IN_SIGHT * (ROW_HEIGHT + ui.spacing().item_spacing.y);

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
fn fragment_details(ui: &mut Ui, fragment: &Fragment) {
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

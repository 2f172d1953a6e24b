//! The rows for one uniform.

use egui::{Response, RichText, Ui};

use crate::base::words::{self, Keyword};
use crate::preset::{OutputFormat, Preset};
use crate::scene::ControlItem;
use crate::shader::{Builtin, Scalar, Widget};
use crate::ui::widgets::{self, Track, theme};

pub fn label(item: &ControlItem) -> String {
    words::label(item.uniform().name.rsplit('.').next().unwrap_or(""))
}

fn row_count(item: &ControlItem) -> usize {
    match item.uniform().control.widget {
        Widget::Vector | Widget::Angle | Widget::Matrix => item.uniform().shape.rows,
        _ => 1,
    }
}

pub fn height(ui: &Ui, item: &ControlItem) -> f32 {
    let gap = ui.spacing().item_spacing.y;
    (widgets::ROW_HEIGHT + gap) * row_count(item) as f32 - gap
}

pub fn show(ui: &mut Ui, preset: &mut Preset, item: &ControlItem) {
    let mut numbers = item.numbers.clone();

    for row in 0..row_count(item) {
        let mut text = RichText::new(row_label(item, row));
        if item.numbers != item.uniform().control.default {
            text = text.color(theme::pick(ui, [0xf5b183, 0xa8480a]));
        }

        let label = widgets::row(ui, text, |ui| widget(ui, item, row, &mut numbers, preset.output.format));
        label_gestures(label, preset, item);
    }

    if numbers != item.numbers {
        let fitted: Vec<f64> = numbers.iter().map(|&number| fit(number, item.uniform().shape.scalar)).collect();
        item.set(preset, &fitted);
    }
}

fn row_label(item: &ControlItem, row: usize) -> String {
    match item.uniform().control.widget {
        Widget::Matrix if row > 0 => String::new(),
        Widget::Vector | Widget::Angle if row_count(item) > 1 => format!("{} {}", label(item), &"xyzw"[row..=row]),
        _ => label(item),
    }
}

fn widget(ui: &mut Ui, item: &ControlItem, row: usize, numbers: &mut [f64], format: OutputFormat) {
    let control = &item.uniform().control;
    let shape = item.uniform().shape;
    let name = label(item);

    match &control.widget {
        Widget::Slider | Widget::Vector | Widget::Angle => {
            let step = control.step.or((!shape.scalar.is_float()).then_some(1.0));
            let track = Track { range: control.min..=control.max, step, is_logarithmic: control.is_log };
            widgets::slider(ui, &row_label(item, row), &mut numbers[row], track);
        }
        Widget::Color => widgets::color(ui, &name, numbers, format),
        Widget::Direction | Widget::Position => widgets::numbers(ui, &name, numbers, 0.02, "xyzw"),
        Widget::Toggle => {
            let mut is_on = numbers[0] != 0.0;
            if ui.checkbox(&mut is_on, "").accessible_name(&name).changed() {
                numbers[0] = is_on.into();
            }
        }
        Widget::Enum(choices) => {
            let number = &mut numbers[0];
            let chosen =
                choices.get(*number as usize).map_or_else(|| number.to_string(), |choice| words::label(choice));
            widgets::dropdown(ui, &name, &chosen, |ui| {
                for (index, choice) in choices.iter().enumerate() {
                    ui.selectable_value(number, index as f64, words::label(choice));
                }
            });
        }
        Widget::Matrix => {
            // A matrix is stored column by column, and shown row by row.
            let mut across: Vec<f64> = numbers.iter().skip(row).step_by(shape.rows).copied().collect();
            widgets::numbers(ui, &format!("{name} row {row} column"), &mut across, 0.01, "0123");
            for (number, edited) in numbers.iter_mut().skip(row).step_by(shape.rows).zip(across) {
                *number = edited;
            }
        }
    }
}

/// The label's tooltip, double click and menu.
fn label_gestures(label: Response, preset: &mut Preset, item: &ControlItem) {
    let uniform = item.uniform();
    let label = label.on_hover_ui(|ui| {
        if !uniform.tooltip.is_empty() {
            ui.label(&uniform.tooltip);
        }
        widgets::note(ui, format!("{}: {}. Double-click to reset, right-click for more.", uniform.name, uniform.shape));
    });

    if label.double_clicked() {
        item.reset(preset);
    }
    label.context_menu(|ui| {
        if ui.button("Reset to default").clicked() {
            item.reset(preset);
        }
        if !uniform.is_override() {
            ui.menu_button("Feed from", |ui| sources(ui, preset, item));
        }
    });
}

/// The nearest number that the type can hold.
fn fit(number: f64, scalar: Scalar) -> f64 {
    let (least, greatest) = scalar.bounds();
    let number = if scalar.is_float() { number } else { number.round() };
    number.clamp(least, greatest)
}

/// A list of all that could feed the uniform.
pub fn sources(ui: &mut Ui, preset: &mut Preset, item: &ControlItem) {
    let fitting = Builtin::ALL.iter().copied().filter(|builtin| builtin.fits(item.uniform().shape));

    for source in std::iter::once(None).chain(fitting.map(Some)) {
        if ui.selectable_label(item.source == source, source.map_or("a control", Keyword::word)).clicked() {
            item.rewire(preset, source);
        }
    }
}

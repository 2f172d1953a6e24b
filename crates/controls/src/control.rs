//! The rows for one uniform.

use egui::{Popup, Rangef, Rect, Response, RichText, SetOpenCommand, Ui};
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_scene::ControlItem;
use shaderkiln_scene::preset::{Drive, OutputFormat, Preset};
use shaderkiln_shader::{Builtin, Widget};

use crate::drive::Editing;
use crate::keys;
use crate::widgets::{self, Track, theme};

pub fn label(item: &ControlItem) -> String {
    words::label_of_path(&item.uniform().name)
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

pub fn show(ui: &mut Ui, preset: &mut Preset, item: &ControlItem, editing: &mut Editing) {
    let shown = item.numbers_at(preset, editing.moment);
    let follows_sound = matches!(item.drive(preset), Some(Drive::Audio(..)));
    let mut numbers = shown.clone();

    for row in 0..row_count(item) {
        let mut text = RichText::new(row_label(item, row));
        if item.numbers != item.uniform().control.default || item.drive(preset).is_some() {
            text = text.color(theme::accent_text(ui));
        }

        let name = widgets::row(ui, text, |ui| {
            keys::beside_button(ui, |ui| {
                ui.add_enabled_ui(!follows_sound, |ui| widget(ui, item, row, &mut numbers, preset.output.format));
            });
            if row == 0 {
                editing.drive_button(ui, preset, item, &label(item));
            }
        });
        tooltip_and_menu(ui, name, preset, item, row, editing);
    }

    if numbers != shown {
        // Between two keys, the components that were not touched have more digits than a preset should hold.
        let numbers = if shown == item.numbers { numbers } else { item.driven().shortened(numbers) };
        editing.set(preset, item, &item.fitted(&numbers));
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
            let step = if shape.scalar.is_float() { control.step } else { control.step.or(Some(1.0)) };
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

/// The label's tooltip and double click, and the menu of its whole row.
fn tooltip_and_menu(
    ui: &Ui,
    label: Response,
    preset: &mut Preset,
    item: &ControlItem,
    row: usize,
    editing: &mut Editing,
) {
    let uniform = item.uniform();
    let label = label.on_hover_ui(|ui| {
        if !uniform.tooltip.is_empty() {
            ui.label(&uniform.tooltip);
        }
        widgets::note(ui, format!("{}: {}. Double-click to reset, right-click for more.", uniform.name, uniform.shape));
    });

    let mut resets = label.double_clicked();
    let menu = Popup::context_menu(&label);
    let menu = if is_row_right_clicked(ui, &label) { menu.open_memory(SetOpenCommand::Bool(true)) } else { menu };
    menu.show(|ui| {
        resets |= ui.button("Reset to default").clicked();
        if !uniform.is_override() {
            ui.menu_button("Feed from", |ui| sources(ui, preset, item));
        }
        ui.separator();
        editing.drive_menu(ui, preset, item, row);
    });

    if resets && item.keys(preset).is_some() {
        editing.set(preset, item, &uniform.control.default);
    } else if resets {
        item.reset(preset);
    }
}

fn is_row_right_clicked(ui: &Ui, label: &Response) -> bool {
    let height = Rangef::point(label.rect.center().y).expand(widgets::ROW_HEIGHT / 2.0);
    let row = Rect::from_x_y_ranges(ui.max_rect().x_range(), height);
    ui.is_enabled() && ui.input(|input| input.pointer.secondary_clicked()) && ui.rect_contains_pointer(row)
}

/// A list of the built-ins that could feed the uniform.
pub fn sources(ui: &mut Ui, preset: &mut Preset, item: &ControlItem) {
    let fitting = Builtin::ALL.iter().copied().filter(|builtin| builtin.fits(item.uniform().shape));

    for source in std::iter::once(None).chain(fitting.map(Some)) {
        if ui.selectable_label(item.source == source, source.map_or("a control", Keyword::word)).clicked() {
            item.rewire(preset, source);
        }
    }
}

//! The rows that every panel is made of. Each widget carries its row's label as its accessible name.

use std::ops::RangeInclusive;

use egui::{Align, ComboBox, DragValue, Label, Layout, Response, RichText, Sense, Slider, SliderClamping, Ui, vec2};

use crate::base::words::{self, Keyword};

pub const ROW_HEIGHT: f32 = 20.0;
const LABEL_WIDTH: f32 = 100.0;
const NUMBER_WIDTH: f32 = 48.0;

/// Returns the label's response, for a tooltip or a menu.
pub fn row(ui: &mut Ui, label: impl Into<RichText>, add: impl FnOnce(&mut Ui)) -> Response {
    let label = Label::new(label.into()).truncate().sense(Sense::CLICK);
    let laid_out = ui.horizontal(|ui| {
        let cell =
            ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, ROW_HEIGHT), Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_size(vec2(LABEL_WIDTH, ROW_HEIGHT));
                ui.add(label)
            });
        add(ui);
        cell.inner
    });
    laid_out.inner
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(7.0);
    ui.label(RichText::new(text.to_uppercase()).small().weak().extra_letter_spacing(0.8));
}

pub fn note(ui: &mut Ui, text: impl Into<String>, is_warning: bool) {
    let text = RichText::new(text).small();
    ui.add(Label::new(if is_warning { text.color(ui.visuals().warn_fg_color) } else { text.weak() }).wrap());
}

/// Strokes in a square from -5 to 5.
pub type Icon = &'static [&'static [[f32; 2]]];
pub const PLAY: Icon = &[&[[-3.0, -5.0], [5.0, 0.0], [-3.0, 5.0], [-3.0, -5.0]]];
pub const PAUSE: Icon = &[&[[-2.5, -5.0], [-2.5, 5.0]], &[[2.5, -5.0], [2.5, 5.0]]];
pub const RESTART: Icon = &[&[[-4.0, -5.0], [-4.0, 5.0]], &[[4.0, -5.0], [-1.0, 0.0], [4.0, 5.0]]];
pub const UP: Icon = &[&[[-4.0, 2.0], [0.0, -2.0], [4.0, 2.0]]];
pub const DOWN: Icon = &[&[[-4.0, -2.0], [0.0, 2.0], [4.0, -2.0]]];
pub const CLOSE: Icon = &[&[[-3.5, -3.5], [3.5, 3.5]], &[[-3.5, 3.5], [3.5, -3.5]]];
pub const PLUS: Icon = &[&[[-4.0, 0.0], [4.0, 0.0]], &[[0.0, -4.0], [0.0, 4.0]]];

pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str) -> Response {
    let response = ui.add(egui::Button::new("").frame_when_inactive(false).min_size(vec2(22.0, ROW_HEIGHT)));
    for stroke in icon {
        let points = stroke.iter().map(|&point| response.rect.center() + point.into()).collect();
        ui.painter().line(points, egui::Stroke::new(1.6, ui.visuals().text_color()));
    }
    response.accessible_name(name).on_hover_text(name)
}

fn number_box(ui: &mut Ui, name: &str, number: &mut f64, speed: f64, width: f32) {
    let (mut edited, padding) = (*number, std::mem::replace(&mut ui.spacing_mut().button_padding.x, 2.0));
    ui.spacing_mut().interact_size.x = width;
    let field = DragValue::new(&mut edited).speed(speed).clip_text(true).custom_formatter(|number, _| {
        if number.fract() == 0.0 { number } else { words::rounded(number, 4) }.to_string()
    });
    let response = ui.add_sized([width, ROW_HEIGHT], field).accessible_name(name);
    if response.changed() && (edited as f32).is_finite() {
        *number = if response.dragged() { words::rounded(edited, 5) } else { edited };
    }
    ui.spacing_mut().button_padding.x = padding;
}

/// A value outside the range is left as it is, and any value can be typed.
pub fn slider(ui: &mut Ui, name: &str, number: &mut f64, range: RangeInclusive<f64>, step: Option<f64>, is_log: bool) {
    ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH - ui.spacing().item_spacing.x).max(20.0);
    let (mut edited, speed) = (*number, (range.end() - range.start()) / 300.0);
    let slider = Slider::new(&mut edited, range)
        .show_value(false)
        .logarithmic(is_log)
        .clamping(SliderClamping::Edits)
        .step_by(step.unwrap_or(0.0));
    if ui.add(slider).accessible_name(name).changed() {
        *number = words::rounded(edited, if step.is_some() { 10 } else { 4 });
    }
    number_box(ui, &format!("{name} value"), number, speed, NUMBER_WIDTH);
}

pub fn numbers(ui: &mut Ui, name: &str, numbers: &mut [f64], speed: f64, parts: &str) {
    ui.spacing_mut().item_spacing.x = 3.0;
    let width = ((ui.available_width() + 3.0) / numbers.len() as f32 - 3.0).floor();
    for (number, part) in numbers.iter_mut().zip(parts.chars()) {
        number_box(ui, &format!("{name} {part}"), number, speed, width);
    }
}

pub fn whole(ui: &mut Ui, name: &str, number: &mut u32, range: RangeInclusive<u32>) {
    row(ui, name, |ui| {
        drop(ui.add(DragValue::new(number).range(range).clamp_existing_to_range(false)).accessible_name(name))
    });
}

/// The swatch shows the colour as the picture will: `is_linear` says that the numbers get the sRGB curve.
pub fn color(ui: &mut Ui, name: &str, channels: &mut [f64], is_linear: bool) {
    use crate::base::color::{linear_from_srgb, srgb_from_linear};
    let mut rgb = [0, 1, 2]
        .map(|at| if is_linear { channels[at] as f32 } else { linear_from_srgb(channels[at] as f32) }.clamp(0.0, 1.0));
    ui.spacing_mut().interact_size.x = 24.0;
    if ui.color_edit_button_rgb(&mut rgb).accessible_name(name).changed() {
        for (channel, picked) in channels.iter_mut().zip(rgb) {
            *channel = (f64::from(if is_linear { picked } else { srgb_from_linear(picked) }) * 1e3).round() / 1e3;
        }
    }
    numbers(ui, name, channels, 0.005, "rgba");
}

pub fn toggle(ui: &mut Ui, name: &str, is_on: &mut bool) -> Response {
    row(ui, name, |ui| drop(ui.checkbox(is_on, "").accessible_name(name)))
}

pub fn dropdown(ui: &mut Ui, name: &str, chosen: &str, add: impl FnOnce(&mut Ui)) {
    ComboBox::from_id_salt(name)
        .selected_text(chosen)
        .truncate()
        .width(ui.available_width())
        .show_ui(ui, add)
        .response
        .accessible_name(name);
}

/// Buttons for a few short choices, and a drop-down for more. `lacks` gives the reason why one is greyed out.
pub fn choice_unless<T: Keyword>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    lacks: impl Fn(T) -> Option<String>,
) -> Response {
    let is_short = T::ALL.iter().map(|choice| choice.word().len()).sum::<usize>() <= 17;
    let chosen = value.word();
    let mut add = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let width = if is_short { (ui.available_width() + 2.0) / T::ALL.len() as f32 - 2.0 } else { 0.0 };
        ui.spacing_mut().button_padding.x = if is_short { 2.0 } else { 7.0 };
        for &choice in T::ALL {
            let (reason, button) = (
                lacks(choice),
                egui::Button::selectable(*value == choice, choice.word())
                    .frame_when_inactive(is_short || *value == choice),
            );
            let response = ui
                .add_enabled_ui(reason.is_none(), |ui| {
                    if is_short { ui.add_sized([width.floor(), ROW_HEIGHT], button) } else { ui.add(button) }
                })
                .inner;
            if response
                .accessible_name(format!("{name} {}", choice.word()))
                .on_disabled_hover_text(reason.unwrap_or_default())
                .clicked()
            {
                *value = choice;
            }
        }
    };
    row(ui, name, |ui| if is_short { add(ui) } else { dropdown(ui, name, chosen, add) })
}

pub fn choice<T: Keyword>(ui: &mut Ui, name: &str, value: &mut T) -> Response {
    choice_unless(ui, name, value, |_| None)
}

/// One of some names, or the default.
pub fn optional(
    ui: &mut Ui,
    name: &str,
    value: &mut Option<String>,
    default: &str,
    choices: impl Iterator<Item = String>,
) {
    let chosen = value.clone().unwrap_or_else(|| default.to_owned());
    row(ui, name, |ui| {
        dropdown(ui, name, &chosen, |ui| {
            ui.selectable_value(value, None, default);
            choices.for_each(|choice| drop(ui.selectable_value(value, Some(choice.clone()), choice)));
        })
    });
}

/// Paints a picture from the GPU. `slot` names this place on the screen.
pub fn picture(painter: &egui::Painter, rect: egui::Rect, shown: crate::render::present::Shown) {
    struct Callback(crate::render::present::Shown);
    impl egui_wgpu::CallbackTrait for Callback {
        fn paint(
            &self,
            _: egui::PaintCallbackInfo,
            pass: &mut wgpu::RenderPass<'static>,
            _: &egui_wgpu::CallbackResources,
        ) {
            self.0.paint(pass);
        }
    }
    if painter.ctx().content_rect().expand(0.6).contains_rect(rect) {
        painter.add(egui_wgpu::Callback::new_paint_callback(rect, Callback(shown)));
    }
}

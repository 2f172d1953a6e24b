//! Sliders, number boxes and colours.

use std::ops::RangeInclusive;

use egui::{DragValue, Slider, SliderClamping, Ui, vec2};
use shaderkiln_base::color::{linear_from_srgb, srgb_from_linear};
use shaderkiln_base::words;
use shaderkiln_scene::preset::OutputFormat;

use super::color_picker::color_popup;
use super::number_box::number_box;
use super::rows::{ROW_HEIGHT, row};

const NUMBER_WIDTH: f32 = 48.0;
const NUMBER_GAP: f32 = 3.0;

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

    // egui moves a slider with any button, and the second is for menus.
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

/// The swatch shows the colour as a picture in this format will.
pub fn color(ui: &mut Ui, name: &str, channels: &mut [f64], format: OutputFormat) {
    let rgb = [0, 1, 2].map(|at| shown_channel(channels[at], format));
    let (rect, swatch) = ui.allocate_exact_size(vec2(24.0, ROW_HEIGHT), egui::Sense::click());
    swatch.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ColorWell, true, name));
    ui.painter().rect_filled(rect, 4, egui::Rgba::from_rgb(rgb[0], rgb[1], rgb[2]));

    for (channel, picked) in channels.iter_mut().zip(color_popup(&swatch, rgb).into_iter().flatten()) {
        *channel = picked_channel(picked, format);
    }
    numbers(ui, name, channels, 0.005, "rgba");
}

/// A swatch takes linear light. Only a plain `unorm` output shows its numbers without the sRGB curve.
pub fn shown_channel(number: f64, format: OutputFormat) -> f32 {
    let channel = (number as f32).clamp(0.0, 1.0);
    if format == OutputFormat::Unorm { linear_from_srgb(channel) } else { channel }
}

/// The way back, to a number that is short enough for a file.
pub fn picked_channel(linear: f32, format: OutputFormat) -> f64 {
    let channel = if format == OutputFormat::Unorm { srgb_from_linear(linear) } else { linear };
    (f64::from(channel) * 1e3).round() / 1e3
}

/// A small square in the colour that these numbers have in a picture of this `format`. With `None` it is empty.
pub fn paint_swatch(ui: &Ui, rect: egui::Rect, rgb: Option<[f32; 3]>, format: OutputFormat) {
    let shown = rgb.map(|rgb| rgb.map(|channel| shown_channel(channel.max(0.0).into(), format)));
    let fill = shown.map_or(egui::Rgba::TRANSPARENT, |[r, g, b]| egui::Rgba::from_rgb(r, g, b));
    ui.painter().rect(rect, 2, fill, (1.0, ui.visuals().weak_text_color()), egui::StrokeKind::Inside);
}

pub fn swatch(ui: &mut Ui, rgb: Option<[f32; 3]>, format: OutputFormat) {
    let (rect, _) = ui.allocate_exact_size(vec2(14.0, 14.0), egui::Sense::hover());
    paint_swatch(ui, rect, rgb, format);
}

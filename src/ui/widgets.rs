//! The widgets of `shaderkiln-controls`, and those that only the editor has, such as a picture that is on the GPU.

use egui::text::LayoutJob;
use egui::{
    Align, Button, FontId, Frame, Layout, Margin, PaintCallbackInfo, Painter, Rect, TextFormat, Ui, Vec2, vec2,
};
use egui_wgpu::{Callback, CallbackResources, CallbackTrait};
use shaderkiln_render::Picture;
use shaderkiln_render::present::{Alpha, Display, Settings, Shown};

pub use shaderkiln_controls::widgets::{
    Pointing, ROW_HEIGHT, Track, choice, choice_unless, color, color_popup, dropdown, heading, icon_button, icons,
    note, numbers, optional, paint_swatch, picked_channel, pointable, row, section, shown_channel, slider, swatch,
    theme, toggle, warning, whole,
};

const DIALOG_BUTTON_HEIGHT: f32 = 26.0;

/// The frame of the strips along the top and the bottom of a pane.
pub fn bar_frame() -> Frame {
    Frame::new().inner_margin(Margin::symmetric(8, 5))
}

/// The buttons at the foot of a dialog; the first is the main one. Returns the answer of the one that was clicked.
pub fn buttons<T: Copy>(ui: &mut Ui, choices: &[(&str, T)]) -> Option<T> {
    let mut answer = None;
    ui.add_space(8.0);

    let size = vec2(ui.available_width(), DIALOG_BUTTON_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        for (index, &(label, choice)) in choices.iter().enumerate() {
            if ui.add(Button::new(label).selected(index == 0).min_size(vec2(0.0, DIALOG_BUTTON_HEIGHT))).clicked() {
                answer = Some(choice);
            }
        }
    });
    answer
}

/// What stands between backticks is set as code.
pub fn with_code(ui: &Ui, text: &str) -> LayoutJob {
    let plain = TextFormat::simple(FontId::proportional(13.0), ui.visuals().text_color());
    let code = TextFormat::simple(FontId::monospace(11.5), theme::accent_text(ui));

    let mut job = LayoutJob::default();
    for (part, format) in text.trim().split('`').zip([plain, code].into_iter().cycle()) {
        job.append(part, 0.0, TextFormat { valign: Align::Center, ..format });
    }
    job
}

/// A place on the screen that shows one picture at a time.
#[derive(Clone, Copy)]
pub enum PictureSlot {
    Edited,
    Pinned,
    Magnifier,
    Projector,
    Target(usize),
    /// In the strip of passes.
    Pass(usize),
}

struct PaintPicture(Shown);

impl CallbackTrait for PaintPicture {
    fn paint(&self, _: PaintCallbackInfo, pass: &mut wgpu::RenderPass<'static>, _: &CallbackResources) {
        self.0.paint(pass);
    }
}

pub fn picture(
    painter: &Painter,
    rect: Rect,
    display: &mut Display,
    slot: PictureSlot,
    picture: &Picture,
    settings: Settings,
) {
    let number = match slot {
        PictureSlot::Edited => 0,
        PictureSlot::Pinned => 1,
        PictureSlot::Magnifier => 2,
        PictureSlot::Projector => 3,
        PictureSlot::Target(index) => 5 + 2 * index as u64,
        PictureSlot::Pass(index) => 4 + 2 * index as u64,
    };

    // egui would squeeze a picture that reaches outside the window.
    if painter.ctx().content_rect().expand(0.6).contains_rect(rect) {
        let shown = display.show(number, picture, settings, Alpha::Ignored);
        painter.add(Callback::new_paint_callback(rect, PaintPicture(shown)));
    }
}

/// The largest part of `room` that has the picture's shape.
pub fn fitted(room: Rect, picture: &Picture) -> Rect {
    fitted_to(room, picture.size())
}

pub fn fitted_to(room: Rect, size: [u32; 2]) -> Rect {
    let size = Vec2::from(size.map(|side| side as f32));
    Rect::from_center_size(room.center(), size * (room.size() / size).min_elem())
}

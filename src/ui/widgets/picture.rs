//! Paints a picture that is on the GPU.

use egui::{PaintCallbackInfo, Painter, Rect, Vec2};
use egui_wgpu::{Callback, CallbackResources, CallbackTrait};
use shaderkiln_render::Picture;
use shaderkiln_render::present::{Alpha, Display, Settings, Shown};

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

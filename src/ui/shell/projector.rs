//! A second window that holds the picture alone.

use egui::{Color32, CursorIcon, Key, Sense, Ui, ViewportBuilder, ViewportCommand, ViewportId};

use super::state::Shell;
use crate::ui::viewport;
use crate::ui::widgets::{self, PictureSlot};

/// The index of a screen that the editor's window is not on.
pub fn spare_screen(editor: &winit::window::Window) -> Option<usize> {
    let own = editor.current_monitor()?;
    editor.available_monitors().position(|screen| screen != own)
}

pub fn show(ctx: &egui::Context, shell: &mut Shell<'_>) {
    let projector = &mut shell.state.projector;
    if !projector.is_open {
        *projector = Default::default();
        return;
    }
    let Some(screen) = projector.screen else { return };

    let mut window = ViewportBuilder::default()
        .with_title("Shaderkiln picture")
        .with_inner_size([960.0, 540.0])
        .with_app_id("shaderkiln");
    window.monitor = screen;
    ctx.show_viewport_immediate(ViewportId::from_hash_of("projector"), window, |ui, _| contents(ui, shell));
}

fn contents(ui: &mut Ui, shell: &mut Shell<'_>) {
    let state = &mut *shell.state;
    let (rect, size) = viewport::picture_area(ui);
    let response = ui.allocate_rect(rect, Sense::CLICK);

    // Black shows only while there is no picture of this shape, since filling is slow on a software driver.
    let picture = shell.status.edited.picture.as_ref();
    if picture.is_none_or(|picture| picture.size() != size) {
        ui.painter().rect_filled(rect, 0, Color32::BLACK);
    }
    if let Some(picture) = picture {
        let settings =
            viewport::display_settings(&state.viewport, shell.status.scene(), &state.draft.preset, &state.playhead);
        let area = widgets::fitted(rect, picture);
        widgets::picture(ui.painter(), area, &mut state.display, PictureSlot::Projector, picture, settings);
    }

    let size = Some(size).filter(|size| !size.contains(&0));
    if state.projector.size != size {
        state.projector.size = size;
        ui.ctx().request_repaint_of(ViewportId::ROOT);
    }

    let is_full_screen = ui.input(|input| input.viewport().fullscreen == Some(true));
    if is_full_screen {
        ui.ctx().set_cursor_icon(CursorIcon::None);
    }
    if response.double_clicked() || ui.input(|input| input.key_pressed(Key::F11)) {
        ui.ctx().send_viewport_cmd(ViewportCommand::Fullscreen(!is_full_screen));
    }
    if ui.input(|input| input.viewport().close_requested() || input.key_pressed(Key::Escape)) {
        state.projector.is_open = false;
        ui.ctx().request_repaint_of(ViewportId::ROOT);
    }

    state.projector.has_keyboard = ui.input(|input| input.focused);
    if state.projector.has_keyboard {
        ui.input(|input| viewport::report_keys(input, true, &mut state.request.keyboard));
    }
}

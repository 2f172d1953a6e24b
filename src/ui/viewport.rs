//! The picture, with the bars above and below it.

use egui::{Align, Layout, Rect, Sense, Ui};

use super::commands::Command;
use super::widgets::{self, icon_button};
use super::{Cx, handles, navigation, overlays};
use crate::base::words;
use crate::preset::MeshSource;
use crate::render::present::Settings;
use crate::scene::View;

pub struct Viewport {
    pub flies: bool,
    /// Where A ends and B begins, as a fraction of the width.
    pub wipe: f32,
    /// The values that the value view shows as black and white.
    pub range: [f64; 2],
    /// A model that is to be brought into view once it has loaded.
    pub awaited_mesh: Option<MeshSource>,
    pub aspect: f64,
    /// The count of frames when the last one was asked for.
    asked_at_frame: Option<u64>,
}

impl Default for Viewport {
    fn default() -> Self {
        Self { flies: false, wipe: 0.5, range: [0.0, 1.0], awaited_mesh: None, aspect: 1.0, asked_at_frame: None }
    }
}

const VIEWS: [(View, &str); 5] = [
    (View::Shaded, "Shaded"),
    (View::Wireframe, "Wireframe"),
    (View::Normals, "Normals"),
    (View::Depth, "Depth"),
    (View::Overdraw, "Overdraw"),
];

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    if !cx.state.is_full_screen {
        let frame = egui::Frame::new().inner_margin(egui::Margin::symmetric(8, 5));
        egui::Panel::top("variants").frame(frame).show(ui, |ui| top_bar(ui, cx));
        egui::Panel::bottom("transport").frame(frame).show(ui, |ui| transport(ui, cx));
    }
    // On whole pixels, so that each pixel of the picture is one of the screen.
    let (scale, free) = (ui.pixels_per_point(), ui.available_rect_before_wrap());
    let rect = Rect::from_min_max((free.min * scale).round() / scale, (free.max * scale).round() / scale);
    let is_hidden =
        ui.input(|input| input.viewport().minimized == Some(true) || input.viewport().occluded == Some(true));
    cx.state.request.size =
        if is_hidden { [0, 0] } else { [rect.width(), rect.height()].map(|side| (side * scale).round() as u32) };
    if cx.state.request.size.contains(&0) {
        return;
    }
    cx.state.view.aspect = f64::from(rect.aspect_ratio());
    let response = ui.interact(rect, ui.scope_id().with("picture"), Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Viewport"));
    navigation::steer(ui, cx, &response);
    let settings = display_settings(cx);

    for (slot, picture) in
        cx.status.sides.iter().enumerate().filter_map(|(slot, side)| Some((slot, side.picture.as_ref()?)))
    {
        let right = if slot == 1 { rect.lerp_inside([cx.state.view.wipe, 0.0]).x } else { rect.right() };
        if slot == 0 || cx.state.request.pinned.is_some() {
            widgets::picture(
                &ui.ctx().layer_painter(ui.layer_id()).with_clip_rect(rect.with_max_x(right)),
                rect,
                cx.state.display.show(slot as u64, picture, settings, crate::render::present::Alpha::Ignored),
            );
        }
    }
    handles::show(ui, cx, rect);
    overlays::show(ui, cx, &response, settings);

    // Each finished frame asks for the next, so a slow shader never has a queue.
    let is_animated =
        cx.status.sides.iter().filter_map(|side| side.program.as_ref()).any(|program| program.is_animated);
    let frames = cx.status.work.frames;
    if is_animated
        && cx.state.request.clock.is_playing()
        && cx.state.view.asked_at_frame.replace(frames) != Some(frames)
    {
        cx.state.request.tick += 1;
    }
}

fn display_settings(cx: &Cx<'_>) -> Settings {
    let mut settings = Settings { range: cx.state.view.range.map(|end| end as f32), ..Settings::default() };
    if let Some(scene) = cx.scene().filter(|scene| scene.debug.view == View::Depth) {
        let camera = scene.camera(&cx.state.draft, cx.state.view.aspect);
        let eye = camera.eye(cx.state.view.aspect);
        let (centre, radius) = scene.bounds(&scene.preset, |_| true).unwrap_or((camera.target.into(), 1.0));
        let range = [(centre.distance(eye.position) - radius).max(eye.near), centre.distance(eye.position) + radius];
        let is_flat = camera.ortho_height.is_some();
        settings.range = range.map(|end| if is_flat { (end - eye.near) / (eye.far - eye.near) } else { end } as f32);
        settings.planes = if is_flat { [0.0; 2] } else { [eye.near as f32, eye.far as f32] };
    }
    settings
}

fn top_bar(ui: &mut Ui, cx: &mut Cx<'_>) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let view = &mut cx.state.request.debug.view;
            let chosen = VIEWS.iter().find(|(other, _)| other == view).map_or("Value", |found| found.1);
            let picked = egui::ComboBox::from_id_salt("view").selected_text(chosen).width(88.0).show_ui(ui, |ui| {
                VIEWS
                    .into_iter()
                    .fold(false, |picked, (choice, name)| ui.selectable_value(view, choice, name).clicked() | picked)
            });
            cx.state.code.follows_cursor &= picked.inner != Some(true);
            picked.response.accessible_name("View mode");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                egui::ScrollArea::horizontal()
                    .scroll_bar_visibility(egui::scroll_area::ScrollBarVisibility::AlwaysHidden)
                    .show(ui, |ui| variants(ui, cx));
            });
        })
    });
}

fn variants(ui: &mut Ui, cx: &mut Cx<'_>) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 5.0;
    let names: Vec<Option<String>> =
        std::iter::once(None).chain(cx.state.draft.variants.names().map(|name| Some(name.to_owned()))).collect();
    for name in names {
        let response =
            ui.selectable_label(cx.document.variant == name, name.as_deref().map_or("Base".into(), words::label));
        if response.clicked() {
            cx.document.choose_variant(name.clone());
        }
        response.context_menu(|ui| {
            if ui.button("Compare with this").clicked() {
                cx.state.request.pinned = Some(cx.document.through(name.as_deref()));
            }
            if let Some(name) = name.as_ref().filter(|_| ui.button("Delete variant").clicked()) {
                cx.document.remove_variant(name);
            }
        });
    }
    if icon_button(ui, widgets::PLUS, "Store these settings as a variant").clicked() {
        cx.act(Command::StoreVariant);
    }
}

fn transport(ui: &mut Ui, cx: &mut Cx<'_>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let (icon, name) =
            if cx.state.request.clock.is_playing() { (widgets::PAUSE, "Pause") } else { (widgets::PLAY, "Play") };
        for (icon, name, command) in [(icon, name, Command::Play), (widgets::RESTART, "Restart", Command::Restart)] {
            if icon_button(ui, icon, name).clicked() {
                cx.act(command);
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (command, name) in [
                (Command::Statistics, "Stats"),
                (Command::Compare, "A|B"),
                (Command::Fly, "Fly"),
                (Command::Frame, "Frame"),
            ] {
                if ui.available_width() > 150.0
                    && ui.selectable_label(command.is_on(cx), name).on_hover_text(command.label()).clicked()
                {
                    cx.act(command);
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let is_animated = cx.status.sides[0].newest().is_some_and(|program| program.is_animated);
                let now = if is_animated { (cx.state.request.clock.seconds() * 100.0).round() / 100.0 } else { 0.0 };
                let (mut seconds, end) = (now, (now / 30.0).ceil().max(1.0) * 30.0);
                ui.add_enabled_ui(is_animated, |ui| {
                    widgets::slider(ui, "Time in seconds", &mut seconds, 0.0..=end, None, false)
                });
                if seconds != now {
                    cx.state.request.clock.set_playing(false);
                    cx.state.request.clock.seek(seconds);
                }
            });
        });
    });
}

//! The first screen: templates, recent files and the built-in presets.

use egui::{Rect, RichText, Sense, Ui, pos2, vec2};

use super::actions::Action;
use super::commands::Command;
use super::{Cx, theme, widgets};
use crate::base::{embedded, paths};
use crate::preset::Preset;

const GAP: f32 = 14.0;

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    cx.state.request.size = [0, 0];
    if cx.state.gallery.is_empty() {
        cx.state.gallery = crate::scene::open::builtin_presets();
    }
    egui::ScrollArea::vertical().auto_shrink(false).content_margin(egui::Margin::symmetric(28, 18)).show(ui, |ui| {
        ui.label(RichText::new("Shaderkiln").size(26.0).strong());
        ui.weak("Start a shader, drop one of your own on this window, or learn from a classic technique.");
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().button_padding = vec2(12.0, 6.0);
            let back = (!cx.document.is_empty()).then_some((Command::Gallery, "Back to your document"));
            for (command, label) in [Command::NewFullScreen, Command::NewLitMesh, Command::NewCompute, Command::Open]
                .map(|command| (command, command.label()))
                .into_iter()
                .chain(back)
            {
                if ui.button(label).clicked() {
                    cx.act(command);
                }
            }
        });
        if !cx.state.settings.recent.is_empty() {
            widgets::heading(ui, "Recent");
            ui.horizontal_wrapped(|ui| recent_files(ui, cx));
        }
        widgets::heading(ui, "Techniques");
        let columns = (ui.available_width() / 235.0).max(1.0) as usize;
        let width = ((ui.available_width() + GAP) / columns as f32 - GAP).floor();
        ui.spacing_mut().item_spacing = vec2(GAP, GAP);
        let gallery = std::mem::take(&mut cx.state.gallery);
        for row in gallery.chunks(columns) {
            ui.horizontal(|ui| row.iter().for_each(|(name, preset)| card(ui, cx, name, preset, width)));
        }
        cx.state.gallery = gallery;
    });
}

pub(super) fn recent_files(ui: &mut Ui, cx: &mut Cx<'_>) {
    for path in cx.state.settings.recent.clone() {
        let name = if embedded::contains(&path) {
            format!("{} (built in)", paths::stem(&path))
        } else {
            paths::file_name(&path)
        };
        if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
            cx.act(Action::Open(path));
        }
    }
}

fn card(ui: &mut Ui, cx: &mut Cx<'_>, name: &str, preset: &Preset, width: f32) {
    let picture_height = (width * 2.0 / 3.0).round();
    let (rect, response) = ui.allocate_exact_size(vec2(width, picture_height + 122.0), Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &preset.name));
    if response.clicked() {
        cx.act(Action::Open(embedded::preset_path(name)));
    }
    if !ui.is_rect_visible(rect) {
        return;
    }
    let thumbnail = cx.state.thumbnails.entry(name.to_owned()).or_insert_with(|| {
        let png = embedded::read(format!("kiln:/assets/thumbnails/{name}.png").as_ref()).unwrap_or_default();
        let image = image::load_from_memory(png).unwrap_or_else(|_| image::DynamicImage::new_rgba8(1, 1)).into_rgba8();
        ui.ctx().load_texture(
            name,
            egui::ColorImage::from_rgba_unmultiplied([image.width() as usize, image.height() as usize], &image),
            Default::default(),
        )
    });
    let (painter, visuals) = (ui.painter_at(rect), ui.visuals());
    painter.rect_filled(rect, 6, visuals.window_fill);
    let corners = egui::CornerRadius { nw: 6, ne: 6, sw: 0, se: 0 };
    egui::Image::new(&*thumbnail)
        .corner_radius(corners)
        .paint_at(ui, Rect::from_min_size(rect.min, vec2(width, picture_height)));
    let corner = pos2(rect.left() + 10.0, rect.top() + picture_height + 8.0);
    painter.text(
        corner,
        egui::Align2::LEFT_TOP,
        &preset.name,
        egui::FontId::proportional(15.0),
        visuals.strong_text_color(),
    );
    let about =
        painter.layout(preset.about.clone(), egui::FontId::proportional(12.0), visuals.weak_text_color(), width - 20.0);
    painter.galley(corner + vec2(0.0, 22.0), about, visuals.weak_text_color());
    let edge = if response.hovered() || response.has_focus() {
        theme::ACCENT
    } else {
        visuals.widgets.noninteractive.bg_stroke.color
    };
    painter.rect_stroke(rect, 6, (1.0, edge), egui::StrokeKind::Inside);
}

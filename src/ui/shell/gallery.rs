//! The first screen: templates, recent files and the built-in presets.

use std::collections::HashMap;
use std::path::PathBuf;

use egui::{
    Align2, ColorImage, CornerRadius, FontId, Margin, Rect, Response, RichText, Role, ScrollArea, Sense, StrokeKind,
    TextureHandle, Ui, WidgetInfo, pos2, vec2,
};
use shaderkiln_base::{embedded, paths};
use shaderkiln_scene::preset::Preset;

use crate::document::Snapshot;
use crate::files;
use crate::ui::actions::{Action, Actions, Command};
use crate::ui::widgets::{self, theme};

const GAP: f32 = 14.0;
const MIN_CARD_WIDTH: f32 = 235.0;
const CARD_TEXT_HEIGHT: f32 = 122.0;
const CARD_RADIUS: u8 = 6;

#[derive(Default)]
pub struct Gallery {
    pub invites_drops: bool,
    /// By the preset's name. Each is decoded when its card first comes into sight.
    thumbnails: HashMap<String, TextureHandle>,
}

impl Gallery {
    pub fn show(&mut self, ui: &mut Ui, document: &Snapshot, recent: &[PathBuf], actions: &mut Actions) {
        ScrollArea::vertical().auto_shrink(false).content_margin(Margin::symmetric(28, 18)).show(ui, |ui| {
            ui.label(RichText::new("Shaderkiln").size(26.0).strong());
            ui.weak(match self.invites_drops {
                true => "Start a shader, drop or paste one of your own here, or learn from a classic technique.",
                false => "Start a shader, paste a file or a shader's text here, or learn from a classic technique.",
            });
            ui.add_space(4.0);
            ui.horizontal_wrapped(|ui| start_buttons(ui, document, actions));

            if !recent.is_empty() {
                widgets::heading(ui, "Recent");
                ui.horizontal_wrapped(|ui| recent_files(ui, recent, actions));
            }

            widgets::heading(ui, "Techniques");
            self.cards(ui, actions);
        });
    }

    fn cards(&mut self, ui: &mut Ui, actions: &mut Actions) {
        let columns = (ui.available_width() / MIN_CARD_WIDTH).max(1.0) as usize;
        let width = ((ui.available_width() + GAP) / columns as f32 - GAP).floor();
        ui.spacing_mut().item_spacing = vec2(GAP, GAP);

        for row in files::builtin_presets().chunks(columns) {
            ui.horizontal(|ui| {
                for (name, preset) in row {
                    if self.card(ui, name, preset, width).clicked() {
                        actions.push(Action::Open(embedded::preset_path(name)));
                    }
                }
            });
        }
    }

    fn card(&mut self, ui: &mut Ui, name: &str, preset: &Preset, width: f32) -> Response {
        let picture_size = vec2(width, (width * 2.0 / 3.0).round());
        let (rect, response) = ui.allocate_exact_size(picture_size + vec2(0.0, CARD_TEXT_HEIGHT), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &preset.name));
        if !ui.is_rect_visible(rect) {
            return response;
        }

        let painter = ui.painter_at(rect);
        let visuals = ui.visuals();
        painter.rect_filled(rect, CARD_RADIUS, visuals.window_fill);

        let thumbnail = self.thumbnails.entry(name.to_owned()).or_insert_with(|| load_thumbnail(ui.ctx(), name));
        let top_corners = CornerRadius { nw: CARD_RADIUS, ne: CARD_RADIUS, sw: 0, se: 0 };
        egui::Image::new(&*thumbnail)
            .corner_radius(top_corners)
            .paint_at(ui, Rect::from_min_size(rect.min, picture_size));

        let title_at = pos2(rect.left() + 10.0, rect.top() + picture_size.y + 8.0);
        painter.text(title_at, Align2::LEFT_TOP, &preset.name, FontId::proportional(15.0), visuals.strong_text_color());
        let weak = visuals.weak_text_color();
        let about = painter.layout(preset.about.clone(), FontId::proportional(12.0), weak, width - 20.0);
        painter.galley(title_at + vec2(0.0, 22.0), about, weak);

        let is_lit = response.hovered() || response.has_focus();
        let edge = if is_lit { theme::ACCENT } else { visuals.widgets.noninteractive.bg_stroke.color };
        painter.rect_stroke(rect, CARD_RADIUS, (1.0, edge), StrokeKind::Inside);
        response
    }
}

fn start_buttons(ui: &mut Ui, document: &Snapshot, actions: &mut Actions) {
    ui.spacing_mut().button_padding = vec2(12.0, 6.0);

    for command in [Command::NewFullScreen, Command::NewLitMesh, Command::NewCompute, Command::Open] {
        if ui.button(command.label()).clicked() {
            actions.push(command);
        }
    }
    if !document.is_empty() && ui.button("Back to your document").clicked() {
        actions.push(Command::Gallery);
    }
}

pub fn recent_files(ui: &mut Ui, recent: &[PathBuf], actions: &mut Actions) {
    for path in recent {
        let name =
            if embedded::contains(path) { format!("{} (built in)", paths::stem(path)) } else { paths::file_name(path) };
        if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
            actions.push(Action::Open(path.clone()));
        }
    }
}

fn load_thumbnail(ctx: &egui::Context, name: &str) -> TextureHandle {
    let png = files::built_in(format!("kiln:/assets/thumbnails/{name}.png").as_ref()).unwrap_or_default();
    let image = image::load_from_memory(png).unwrap_or_else(|_| image::DynamicImage::new_rgba8(1, 1)).into_rgba8();

    let size = [image.width() as usize, image.height() as usize];
    ctx.load_texture(name, ColorImage::from_rgba_unmultiplied(size, &image), Default::default())
}

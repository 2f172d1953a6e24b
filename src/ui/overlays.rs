//! What floats over the picture: notes, statistics, the magnifier and the wipe.

use egui::{Align2, Color32, Rect, Response, RichText, Sense, Ui, vec2};

use super::commands::Command;
use super::{Cx, theme, widgets};
use crate::render::present::Settings;
use crate::scene::View;

/// The colours of `heat_color` in display.wgsl, from one layer up.
const HEAT: [u32; 7] = [0x214099, 0x1a9e9e, 0x73cc40, 0xfacc26, 0xf2731a, 0xd91f26, 0xffffff];

fn card(ui: &Ui, rect: Rect, corner: Align2, is_interactive: bool, add: impl FnOnce(&mut Ui)) {
    let area = egui::Area::new(ui.scope_id().with(corner))
        .pivot(corner)
        .fixed_pos(corner.pos_in_rect(&rect.shrink(8.0)))
        .constrain_to(rect)
        .fade_in(false);
    area.interactable(is_interactive).show(ui.ctx(), |ui| {
        ui.set_max_width((rect.width() - 32.0).clamp(40.0, 330.0));
        egui::Frame::new()
            .fill(ui.visuals().window_fill.gamma_multiply(0.94))
            .corner_radius(6)
            .inner_margin(7)
            .show(ui, add);
    });
}

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, picture: &Response, settings: Settings) {
    let rect = picture.rect;
    if cx.state.request.pinned.is_some() {
        wipe(ui, cx, rect);
    }
    if cx.state.request.is_held {
        card(ui, rect, Align2::CENTER_CENTER, true, |ui| {
            ui.label("The last run ended while it was drawing this, so it is paused. You can edit it first.");
            if ui.button("Draw it").clicked() {
                cx.act(Command::Play);
            }
        });
    }
    let notes = notes(cx);
    let view = cx.state.request.debug.view.clone();
    if !notes.is_empty() || matches!(view, View::Value(..) | View::Overdraw) {
        card(ui, rect, Align2::LEFT_TOP, true, |ui| {
            legend(ui, cx, &view);
            notes.into_iter().for_each(|(text, is_warning)| widgets::note(ui, text, is_warning));
        });
    }
    if cx.state.request.debug.counts_fragments {
        card(ui, rect, Align2::RIGHT_BOTTOM, false, |ui| statistics(ui, cx));
    }
    if let Some(((pixel, value), shown)) = cx
        .status
        .probed
        .zip(cx.status.sides[0].picture.as_ref())
        .filter(|_| cx.state.request.probe.is_some() && !cx.state.is_full_screen)
    {
        card(ui, rect, Align2::LEFT_BOTTOM, false, |ui| {
            drop(ui.horizontal(|ui| {
                let (lens, _) = ui.allocate_exact_size(vec2(72.0, 72.0), Sense::hover());
                let ([x, y], [width, height]) = (pixel.map(|at| at as f32), shown.size().map(|side| side as f32));
                let window = [(x - 4.0) / width, (y - 4.0) / height, 9.0 / width, 9.0 / height];
                widgets::picture(
                    ui.painter(),
                    lens,
                    cx.state.display.show(
                        2,
                        shown,
                        Settings { window, ..settings },
                        crate::render::present::Alpha::Ignored,
                    ),
                );
                for (side, color) in [(8.0, Color32::WHITE), (10.0, Color32::BLACK)] {
                    ui.painter().rect_stroke(
                        Rect::from_center_size(lens.center(), vec2(side, side)),
                        0,
                        (1.0, color),
                        egui::StrokeKind::Outside,
                    );
                }
                let watched = cx.status.sides[0].program.as_ref().and_then(|program| program.scene.watched());
                let parts = if watched.is_some() { "xyzw" } else { "rgba" }
                    .chars()
                    .zip(value)
                    .take(watched.map_or(4, |shape| shape.rows));
                let lines: String = parts.map(|(name, part)| format!("\n{name} {part:<11}")).collect();
                let lines = if watched.is_some_and(|shape| shape.rows < 4) && value[3] == 0.0 {
                    "\nnot reached".into()
                } else {
                    lines
                };
                ui.add(
                    egui::Label::new(RichText::new(format!("{}, {}{lines}", pixel[0], pixel[1])).monospace()).extend(),
                );
            }))
        });
    }
}

/// Each with whether it is a warning.
fn notes(cx: &Cx<'_>) -> Vec<(String, bool)> {
    let (side, mut notes) = (&cx.status.sides[0], Vec::new());
    if let Some(error) = cx.problems.iter().find(|problem| problem.is_error()) {
        notes.push((
            if side.picture.is_some() {
                "Showing the last good picture."
            } else {
                "There is no picture until this is mended."
            }
            .into(),
            true,
        ));
        notes.extend(
            (!cx.state.settings.shows_code || cx.state.is_full_screen)
                .then(|| (error.to_string().lines().next().unwrap_or("").to_owned(), true)),
        );
    }
    notes.extend(cx.status.view_error.iter().map(|error| (error.message.clone(), true)));
    notes.extend(cx.status.sides[1].build_error.iter().map(|error| (format!("A: {}", error.message), true)));
    notes.extend(
        (side.divisor > 1).then(|| (format!("This shader is slow, so it is drawn at 1/{} size.", side.divisor), true)),
    );
    let drawing =
        |done: f32| format!("This is slow to draw: {:.0}% of the next picture is done.", (done * 100.0).floor());
    notes.extend(cx.status.drawing.map(|done| (drawing(done), true)));
    notes.extend(cx.state.view.flies.then(|| ("W A S D to move, Q E down and up, drag to look.".into(), false)));
    let awaits_cursor = cx.state.code.follows_cursor && cx.state.request.debug.view == View::Shaded;
    notes.extend(awaits_cursor.then(|| ("Put the cursor on a variable, or select an expression.".into(), false)));
    notes
}

fn legend(ui: &mut Ui, cx: &mut Cx<'_>, view: &View) {
    if let View::Value(watch, _) = view {
        ui.add(
            egui::Label::new(RichText::new(format!("{}  at line {}", watch.expression, watch.line)).monospace())
                .truncate(),
        );
        ui.horizontal(|ui| {
            for (end, name) in cx.state.view.range.iter_mut().zip(["Black at", "White at"]) {
                ui.weak(name);
                ui.add(egui::DragValue::new(end).speed(0.01)).accessible_name(name);
            }
            if ui.button("Done").clicked() {
                cx.act(Command::ShowValue);
            }
        });
        widgets::note(ui, "Magenta is NaN, cyan is infinity; dark stripes never get here.", false);
    } else if *view == View::Overdraw {
        ui.horizontal(|ui| {
            ui.weak("Layers");
            for (count, color) in HEAT.into_iter().enumerate() {
                ui.label(
                    RichText::new(format!(" {} ", count + 1))
                        .background_color(theme::rgb(color))
                        .color(if count == 0 { Color32::WHITE } else { Color32::BLACK }),
                );
            }
        });
    }
}

fn statistics(ui: &mut Ui, cx: &Cx<'_>) {
    let passes = cx.status.sides[0].program.iter().flat_map(|program| &program.scene.preset.passes);
    egui::Grid::new("statistics").spacing([14.0, 0.0]).show(ui, |ui| {
        ["Pass", "Fragments", "GPU"].into_iter().for_each(|title| drop(ui.weak(title)));
        ui.end_row();
        for (index, (pass, fragments)) in passes.zip(&cx.status.fragments).enumerate().take(16) {
            ui.label(pass.label());
            ui.monospace(fragments.to_string());
            ui.monospace(cx.status.pass_ms.get(index).map_or("not timed".into(), |ms| format!("{ms:.2} ms")));
            ui.end_row();
        }
    });
}

fn wipe(ui: &Ui, cx: &mut Cx<'_>, rect: Rect) {
    let x = rect.lerp_inside([cx.state.view.wipe, 0.0]).x;
    let response = ui.interact(
        Rect::from_x_y_ranges(x - 7.0..=x + 7.0, rect.y_range()),
        ui.scope_id().with("wipe"),
        Sense::drag(),
    );
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Splitter, true, "Wipe"));
    let keys = ui.input(|input| {
        input.num_presses(egui::Key::ArrowRight) as f32 - input.num_presses(egui::Key::ArrowLeft) as f32
    });
    let step = response.drag_delta().x / rect.width() + if response.has_focus() { keys * 0.05 } else { 0.0 };
    cx.state.view.wipe = (cx.state.view.wipe + step).clamp(0.0, 1.0);
    response.on_hover_cursor(egui::CursorIcon::ResizeHorizontal);
    let (painter, middle) = (ui.painter_at(rect), egui::pos2(x, rect.bottom() - 24.0));
    painter.vline(x, rect.y_range(), (2.0, theme::ACCENT));
    painter.rect_filled(Rect::from_center_size(middle, vec2(44.0, 22.0)), 11, theme::ACCENT);
    painter.text(middle, Align2::CENTER_CENTER, "A | B", egui::FontId::proportional(13.0), Color32::BLACK);
}

//! What floats over the picture: notes, legends, statistics, the wipe and the magnifier.

use egui::{
    Align2, Area, Color32, CursorIcon, DragValue, FontId, Frame, Grid, Key, Label, Rect, RichText, Role, Sense,
    StrokeKind, Ui, Vec2, WidgetInfo, pos2, vec2,
};
use shaderkiln_render::Picture;
use shaderkiln_render::present::{Display, Settings};
use shaderkiln_scene::View;
use shaderkiln_shader::Shape;
use shaderkiln_shader::watch::Watch;

use super::state::{Viewport, ViewportContext};
use crate::document::{Activity, Hold};
use crate::live::Status;
use crate::ui::actions::{Action, Actions, Command};
use crate::ui::widgets::{self, PictureSlot, theme};

/// The colours of `heat_color` in display.wgsl, from one layer up.
const HEAT: [u32; 7] = [0x214099, 0x1a9e9e, 0x73cc40, 0xfacc26, 0xf2731a, 0xd91f26, 0xffffff];

const MAX_PASSES_LISTED: usize = 16;

/// The size of the magnifier.
const PIXELS_ACROSS: f32 = 9.0;
const POINTS_PER_PIXEL: f32 = 8.0;

pub fn show(ui: &Ui, viewport: &mut Viewport, cx: &mut ViewportContext<'_>, rect: Rect, settings: Settings) {
    let status = cx.status;
    if cx.request.pinned.is_some() && cx.request.shown_target.is_none() {
        wipe(ui, rect, &mut viewport.wipe);
    }
    let rect = rect.with_min_x(rect.left() + cx.covered);

    if let Some(hold) = cx.hold {
        card(ui, rect, area(ui, rect, Align2::CENTER_CENTER), |ui| held(ui, hold, cx.actions));
    }
    messages(ui, viewport, cx, rect);

    // These two let the pointer through to the picture.
    if cx.request.debug.counts_fragments {
        card(ui, rect, area(ui, rect, Align2::RIGHT_BOTTOM).interactable(false), |ui| statistics(ui, status));
    }
    if let Some(((pixel, value), picture)) = status.probed.zip(status.picture_of(cx.request.shown_target.as_deref()))
        && cx.request.probe.is_some()
        && !cx.is_bare
    {
        let watched = status.edited.program.as_ref().and_then(|program| program.scene.watched());
        card(ui, rect, area(ui, rect, Align2::LEFT_BOTTOM).interactable(false), |ui| {
            ui.horizontal(|ui| {
                magnifier(ui, cx.display, picture, pixel, settings);
                pixel_value(ui, pixel, value, watched);
            });
        });
    }
}

fn area(ui: &Ui, picture: Rect, corner: Align2) -> Area {
    let anchor = corner.pos_in_rect(&picture.shrink(8.0));
    Area::new(ui.scope_id().with(corner)).pivot(corner).fixed_pos(anchor).constrain_to(picture).fade_in(false)
}

fn card(ui: &Ui, picture: Rect, area: Area, add: impl FnOnce(&mut Ui)) {
    area.show(ui.ctx(), |ui| {
        ui.set_max_width((picture.width() - 32.0).clamp(40.0, 330.0));
        let fill = ui.visuals().window_fill.gamma_multiply(0.94);
        Frame::new().fill(fill).corner_radius(6).inner_margin(7).show(ui, add);
    });
}

fn held(ui: &mut Ui, hold: Hold, actions: &mut Actions) {
    const UNTIL_EDITED: &str = "Nothing was lost. It is built again when you edit it, or now if you like.";
    let (what_happened, what_next, button) = match hold.activity {
        Activity::Drawing => {
            ("The last run ended while it was drawing this.", "It is paused, so that you can edit it first.", "Draw it")
        }
        Activity::Compiling if hold.is_restart => {
            ("The graphics driver gave up on this shader, and Shaderkiln had to restart.", UNTIL_EDITED, "Build it")
        }
        Activity::Compiling => {
            ("The last run ended while the graphics driver was compiling this shader.", UNTIL_EDITED, "Build it")
        }
        Activity::Reading => ("The last run ended while it was reading these files.", UNTIL_EDITED, "Build it"),
    };

    ui.label(RichText::new(what_happened).strong());
    ui.label(what_next);
    if ui.button(button).clicked() {
        actions.push(Command::Rebuild);
    }
}

/// The card at the top left: the view's legend, then warnings, then hints.
fn messages(ui: &Ui, viewport: &mut Viewport, cx: &mut ViewportContext<'_>, rect: Rect) {
    let view = &cx.request.debug.view;
    let warnings = warnings(cx);

    let mut hints = Vec::new();
    if viewport.is_flying {
        hints.push("W A S D to move, Q E down and up, drag to look.");
    }
    if cx.commands.is_on(Command::ShowValue) && *view == View::Shaded {
        hints.push("Put the cursor on a variable, or select an expression.");
    }

    if warnings.is_empty()
        && hints.is_empty()
        && !matches!(view, View::Value(..) | View::Overdraw)
        && cx.request.shown_target.is_none()
    {
        return;
    }
    card(ui, rect, area(ui, rect, Align2::LEFT_TOP), |ui| {
        target_legend(ui, &mut cx.request.shown_target);
        match view {
            View::Value(watch, _) => value_legend(ui, watch, &mut viewport.value_range, cx.actions),
            View::Overdraw => overdraw_legend(ui),
            _ => {}
        }
        for text in warnings {
            widgets::warning(ui, text);
        }
        for text in hints {
            widgets::note(ui, text);
        }
    });
}

/// Every way in which the picture is not simply what the document asks for.
fn warnings(cx: &ViewportContext<'_>) -> Vec<String> {
    let status = cx.status;
    let mut warnings: Vec<String> = Vec::new();

    if let Some(error) = cx.first_error {
        let text = if status.edited.picture.is_some() {
            "Showing the last good picture."
        } else {
            "There is no picture until this is mended."
        };
        warnings.push(text.into());
        if !cx.is_code_shown {
            warnings.extend(error.to_string().lines().next().map(str::to_owned));
        }
    }
    warnings.extend(status.view_error.as_ref().map(|error| error.message.clone()));
    warnings.extend(status.pinned.build_error.as_ref().map(|error| format!("A: {}", error.message)));

    if status.edited.divisor > 1 {
        warnings.push(format!("This shader is slow, so it is drawn at 1/{} size.", status.edited.divisor));
    }
    if let Some(done) = status.drawing {
        warnings.push(format!("This is slow to draw: {:.0}% of the next picture is done.", (done * 100.0).floor()));
    }
    if status.stuck_seconds > 0 {
        warnings.push(format!("The graphics driver has been busy with this for {} s.", status.stuck_seconds));
    }
    warnings
}

fn value_legend(ui: &mut Ui, watch: &Watch, range: &mut [f64; 2], actions: &mut Actions) {
    let title = format!("{}  at line {}", watch.expression, watch.line);
    ui.add(Label::new(RichText::new(title).monospace()).truncate());

    ui.horizontal(|ui| {
        for (end, name) in range.iter_mut().zip(["Black at", "White at"]) {
            ui.weak(name);
            ui.add(DragValue::new(end).speed(0.01)).accessible_name(name);
        }
        if ui.button("Done").clicked() {
            actions.push(Action::SetView(View::Shaded));
        }
    });
    widgets::note(ui, "Magenta is NaN, cyan is infinity; dark stripes never get here.");
}

fn target_legend(ui: &mut Ui, shown: &mut Option<String>) {
    let Some(name) = shown.clone() else { return };
    ui.horizontal(|ui| {
        ui.label(format!("The target {name}"));
        if ui.button("Back to the picture").clicked() {
            *shown = None;
        }
    });
}

fn overdraw_legend(ui: &mut Ui) {
    ui.horizontal(|ui| {
        ui.weak("Layers");
        for (layers, color) in (1..).zip(HEAT) {
            let text_color = if layers == 1 { Color32::WHITE } else { Color32::BLACK };
            ui.label(RichText::new(format!(" {layers} ")).background_color(theme::rgb(color)).color(text_color));
        }
    });
}

fn statistics(ui: &mut Ui, status: &Status) {
    let passes = status.edited.program.iter().flat_map(|program| &program.scene.preset.passes);

    Grid::new("statistics").spacing([14.0, 0.0]).show(ui, |ui| {
        for title in ["Pass", "Fragments", "GPU"] {
            ui.weak(title);
        }
        ui.end_row();

        for (index, (pass, fragments)) in passes.zip(&status.fragments).enumerate().take(MAX_PASSES_LISTED) {
            ui.label(pass.label());
            ui.monospace(fragments.to_string());
            ui.monospace(
                status.pass_ms.get(index).copied().flatten().map_or("not timed".into(), |ms| format!("{ms:.2} ms")),
            );
            ui.end_row();
        }
    });
}

/// The line between A and B, which the pointer and the arrow keys move.
fn wipe(ui: &Ui, rect: Rect, fraction: &mut f32) {
    let x = rect.lerp_inside([*fraction, 0.0]).x;
    let grip = Rect::from_x_y_ranges(x - 7.0..=x + 7.0, rect.y_range());
    let response = ui.interact(grip, ui.scope_id().with("wipe"), Sense::drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Wipe"));

    let mut step = response.drag_delta().x / rect.width();
    if response.has_focus() {
        let presses = |key: Key| ui.input(|input| input.num_presses(key)) as f32;
        step += 0.05 * (presses(Key::ArrowRight) - presses(Key::ArrowLeft));
    }
    *fraction = (*fraction + step).clamp(0.0, 1.0);
    response.on_hover_cursor(CursorIcon::ResizeHorizontal);

    let painter = ui.painter_at(rect);
    let badge = pos2(x, rect.bottom() - 24.0);
    painter.vline(x, rect.y_range(), (2.0, theme::ACCENT));
    painter.rect_filled(Rect::from_center_size(badge, vec2(44.0, 22.0)), 11, theme::ACCENT);
    painter.text(badge, Align2::CENTER_CENTER, "A | B", FontId::proportional(13.0), Color32::BLACK);
}

/// The pixels around the pointer, enlarged.
fn magnifier(ui: &mut Ui, display: &mut Display, picture: &Picture, pixel: [u32; 2], settings: Settings) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(PIXELS_ACROSS * POINTS_PER_PIXEL), Sense::hover());

    let [left, top] = pixel.map(|at| at as f32 - (PIXELS_ACROSS / 2.0).floor());
    let [width, height] = picture.size().map(|side| side as f32);
    let window = [left / width, top / height, PIXELS_ACROSS / width, PIXELS_ACROSS / height];
    widgets::picture(ui.painter(), rect, display, PictureSlot::Magnifier, picture, Settings { window, ..settings });

    // One of the two outlines shows on any colour.
    for (side, color) in [(POINTS_PER_PIXEL, Color32::WHITE), (POINTS_PER_PIXEL + 2.0, Color32::BLACK)] {
        let middle = Rect::from_center_size(rect.center(), Vec2::splat(side));
        ui.painter().rect_stroke(middle, 0, (1.0, color), StrokeKind::Outside);
    }
}

/// `watched` is the type of the value that the picture shows in place of colours.
fn pixel_value(ui: &mut Ui, [x, y]: [u32; 2], value: [f32; 4], watched: Option<Shape>) {
    let names = watched.map_or("rgba", |shape| &"xyzw"[..shape.rows]);

    // A value with a channel to spare uses it to say whether the shader got to its line.
    let is_unreached = names.len() < 4 && value[3] == 0.0;
    let lines: String = if is_unreached {
        "\nnot reached".into()
    } else {
        names.chars().zip(value).map(|(name, part)| format!("\n{name} {part:<11}")).collect()
    };
    ui.add(Label::new(RichText::new(format!("{x}, {y}{lines}")).monospace()).extend());
}

//! One pass in the strip: its title, its picture and its ports.

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, CursorIcon, FontId, Key, Modifiers, Popup, Pos2, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo,
    vec2,
};
use shaderkiln_render::present::{Display, Settings};
use shaderkiln_scene::Wiring;
use shaderkiln_scene::preset::{Plane, Preset};

use super::layout::{Card, PADDING, PICTURE, PORT_HEIGHT, TITLE_HEIGHT, port_font};
use super::wires;
use crate::live::Status;
use crate::ui::widgets::{self, PictureSlot, theme};

const PORT_RADIUS: f32 = 4.0;

pub struct WiringContext<'a> {
    pub preset: &'a mut Preset,
    pub status: &'a Status,
    /// The pass that the inspector shows.
    pub chosen: &'a mut usize,
    /// The target that the viewport shows in place of the picture.
    pub shown_target: &'a mut Option<String>,
    pub display: &'a mut Display,
}

/// What is being dragged.
pub enum Dragged {
    Pass(usize),
    /// A target, and the port at which its wire begins.
    Target(String, Pos2),
}

/// One pass, with its ports and its place in the strip.
#[derive(Clone, Copy)]
pub struct PassCard<'a> {
    pub index: usize,
    pub wiring: &'a Wiring,
    pub card: &'a Card,
    /// All of the scene's targets, whose order gives them their colours.
    pub targets: &'a [&'a str],
}

/// Returns the place that the keyboard has asked to move the pass to.
pub fn show(ui: &Ui, cx: &mut WiringContext<'_>, pass: PassCard<'_>) -> Option<usize> {
    let PassCard { index, wiring, card, .. } = pass;
    let edge = if *cx.chosen == index { theme::ACCENT } else { ui.visuals().widgets.noninteractive.bg_stroke.color };
    ui.painter().rect(card.rect, 5, ui.visuals().window_fill, (1.0, edge), StrokeKind::Inside);

    let moved_to = title(ui, cx, index, card);
    for nth in 0..wiring.inputs.len() {
        input(ui, cx, pass, nth);
    }
    picture(ui, cx, index, card, wiring.outputs.first());
    for nth in 0..wiring.outputs.len() {
        output(ui, cx, pass, nth);
    }
    moved_to
}

/// Its id goes by its `name`, so that it keeps the focus when its pass moves.
fn button(ui: &Ui, rect: Rect, name: String, sense: Sense) -> Response {
    let response = ui.interact(rect, ui.scope_id().with(&name), sense);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));

    if response.has_focus() {
        ui.painter().rect_stroke(rect, 3, (1.0, ui.visuals().strong_text_color()), StrokeKind::Inside);
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    response
}

fn label(ui: &Ui, text: &str, font: FontId, area: Rect, side: Align2, color: egui::Color32) {
    let mut job = LayoutJob::simple_singleline(text.into(), font, color);
    job.wrap = TextWrapping::truncate_at_width(area.width());
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(side.align_size_within_rect(galley.size(), area).min, galley, color);
}

fn title(ui: &Ui, cx: &mut WiringContext<'_>, index: usize, card: &Card) -> Option<usize> {
    let pass = &cx.preset.passes[index];
    let rect = card.rect.with_max_y(card.rect.top() + TITLE_HEIGHT);
    let color = if pass.enabled { ui.visuals().strong_text_color() } else { ui.visuals().weak_text_color() };
    let text = format!("{}  {}{}", index + 1, pass.label(), if pass.enabled { "" } else { " (off)" });
    label(ui, &text, FontId::proportional(12.5), rect.shrink2(vec2(PADDING, 0.0)), Align2::LEFT_CENTER, color);

    let response = button(ui, rect, format!("Card of {}", pass.label()), Sense::click_and_drag());
    let response =
        response.on_hover_cursor(CursorIcon::Grab).on_hover_text("Drag to reorder, or press Ctrl+Left and Ctrl+Right.");
    response.dnd_set_drag_payload(Dragged::Pass(index));
    if response.clicked() {
        *cx.chosen = index;
        response.request_focus();
    }

    let is_pressed =
        |key: Key| response.has_focus() && ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, key));
    if index > 0 && is_pressed(Key::ArrowLeft) {
        Some(index - 1)
    } else if index + 1 < cx.preset.passes.len() && is_pressed(Key::ArrowRight) {
        Some(index + 1)
    } else {
        None
    }
}

/// `output` is the pass's first, if it has any.
fn picture(ui: &Ui, cx: &mut WiringContext<'_>, index: usize, card: &Card, output: Option<&Option<String>>) {
    ui.painter().rect_filled(card.picture, 0, ui.visuals().extreme_bg_color);
    let Some(target) = output else { return };

    if let Some(picture) = cx.status.picture_of(target.as_deref()) {
        let rect = widgets::fitted(card.picture, picture);
        widgets::picture(ui.painter(), rect, cx.display, PictureSlot::Pass(index), picture, Settings::default());
    }
    if target.is_some() && cx.shown_target == target {
        ui.painter().rect_stroke(card.picture, 0, (2.0, theme::ACCENT), StrokeKind::Outside);
    }

    let response = button(ui, card.picture, format!("View {}", cx.preset.passes[index].label()), Sense::click());
    if response.on_hover_text("Click to see it in the viewport.").clicked() {
        toggle_shown(cx, target.as_deref());
    }
}

fn toggle_shown(cx: &mut WiringContext<'_>, target: Option<&str>) {
    *cx.shown_target = if cx.shown_target.as_deref() == target { None } else { target.map(str::to_owned) };
}

fn port_area(port: Pos2, picture_edge: f32) -> Rect {
    let outer = port.x + (port.x - picture_edge).signum() * 2.0 * PORT_RADIUS;
    Rect::from_x_y_ranges(
        outer.min(picture_edge)..=outer.max(picture_edge),
        port.y - PORT_HEIGHT / 2.0..=port.y + PORT_HEIGHT / 2.0,
    )
}

fn input(ui: &Ui, cx: &mut WiringContext<'_>, pass: PassCard<'_>, nth: usize) {
    let PassCard { index, wiring, card, targets } = pass;
    let input = &wiring.inputs[nth];
    let port = card.input(nth);
    let area = port_area(port, card.picture.left());
    let name = format!("Wire {} of {}", input.texture, cx.preset.passes[index].label());
    let response = button(ui, area, name, if input.is_fixed { Sense::hover() } else { Sense::click() });

    let is_offered = |dragged: &Dragged| matches!(dragged, Dragged::Target(..)) && !input.is_fixed;
    if response.dnd_hover_payload::<Dragged>().is_some_and(|dragged| is_offered(&dragged)) {
        ui.painter().rect_filled(area, 3, ui.visuals().selection.bg_fill);
        if let Some(Dragged::Target(target, _)) = response.dnd_release_payload::<Dragged>().as_deref() {
            cx.preset.wire(index, &input.texture, Some((target, input.plane)));
        }
    }

    let color = wires::color_of(ui, targets, input.target.as_deref());
    let fill = if input.target.is_some() { color } else { ui.visuals().panel_fill };
    ui.painter().circle(port, PORT_RADIUS, fill, (1.2, color));
    label(
        ui,
        &input.texture,
        port_font(),
        area.with_min_x(port.x + PADDING),
        Align2::LEFT_CENTER,
        ui.visuals().text_color(),
    );

    let response = response.on_hover_text(match (&input.target, input.is_feedback) {
        (Some(target), true) => format!("Reads {target}, as the frame before left it."),
        (Some(target), false) => format!("Reads {target}."),
        (None, _) => "Drag a target here, or click to choose one.".into(),
    });
    Popup::menu(&response).show(|ui| {
        let own: Vec<String> = cx.preset.targets.keys().cloned().collect();
        for target in own.iter().map(|name| Some(name.as_str())).chain([None]) {
            let text = target.map_or("No target".into(), |name| format!("Read {name}"));
            if ui.selectable_label(input.target.as_deref() == target, text).clicked()
                && input.target.as_deref() != target
            {
                cx.preset.wire(index, &input.texture, target.map(|name| (name, input.plane)));
            }
        }
        if input.target.is_some() && ui.selectable_label(input.plane == Plane::Depth, "Its depth").clicked() {
            let other = if input.plane == Plane::Depth { Plane::Color } else { Plane::Depth };
            cx.preset.wire(index, &input.texture, input.target.as_deref().map(|name| (name, other)));
        }
    });
}

fn output(ui: &Ui, cx: &mut WiringContext<'_>, pass: PassCard<'_>, nth: usize) {
    let PassCard { index, wiring, card, targets } = pass;
    let target = wiring.outputs[nth].as_deref();
    let port = card.output(nth);
    let area = port_area(port, card.picture.right());
    let color = wires::color_of(ui, targets, target);
    label(ui, target.unwrap_or(PICTURE), port_font(), area.with_max_x(port.x - PADDING), Align2::RIGHT_CENTER, color);

    let Some(target) = target else { return };
    ui.painter().circle_filled(port, PORT_RADIUS, color);

    let name = format!("Target {target} of {}", cx.preset.passes[index].label());
    let response = button(ui, area, name, Sense::click_and_drag()).on_hover_cursor(CursorIcon::Grab);
    if cx.preset.targets.contains_key(target) {
        response.dnd_set_drag_payload(Dragged::Target(target.to_owned(), port));
    }
    if response.on_hover_text("Drag it to a texture, or click to see it.").clicked() {
        toggle_shown(cx, Some(target));
    }
}

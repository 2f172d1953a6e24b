//! Draws the wires. One that has to pass a card runs in a lane of its own below them all.

use egui::epaint::CubicBezierShape;
use egui::{Align2, Color32, FontId, Pos2, Shape, Stroke, Ui, pos2, vec2};
use shaderkiln_scene::Wiring;

use super::layout::{Card, GAP};
use crate::ui::widgets::theme;

pub const LANE_HEIGHT: f32 = 7.0;
const WIDTH: f32 = 1.8;

/// For the dark theme, and for the light one.
const COLORS: [[u32; 2]; 6] = [
    [0x62c7c0, 0x0a7570],
    [0xe6bb55, 0x946200],
    [0xc99bf0, 0x8339c9],
    [0x9fcf85, 0x2c7a1e],
    [0x82b4f5, 0x1659b8],
    [0xf08fa8, 0xb3254d],
];

/// One end of a wire.
#[derive(Clone, Copy)]
struct Port {
    pass: usize,
    /// Among the inputs or the outputs of that pass.
    index: usize,
}

pub struct Wire<'a> {
    target: &'a str,
    from: Port,
    to: Port,
    is_feedback: bool,
}

impl Wire<'_> {
    fn needs_lane(&self) -> bool {
        self.to.pass != self.from.pass + 1
    }
}

/// Each target has a colour, by its place among the `targets`.
pub fn color_of(ui: &Ui, targets: &[&str], target: Option<&str>) -> Color32 {
    let place = targets.iter().position(|&name| Some(name) == target);
    place.map_or(ui.visuals().weak_text_color(), |place| theme::pick(ui, COLORS[place % COLORS.len()]))
}

/// A wire comes from the last pass that has written its target by then.
pub fn find(passes: &[Wiring]) -> Vec<Wire<'_>> {
    let mut wires = Vec::new();

    for (reader, pass) in passes.iter().enumerate() {
        for (index, input) in pass.inputs.iter().enumerate() {
            let Some(target) = input.target.as_deref() else { continue };
            let output_of = |writer: usize| {
                let index = passes[writer].outputs.iter().position(|output| output.as_deref() == Some(target))?;
                Some(Port { pass: writer, index })
            };

            let earlier = if input.is_feedback { None } else { (0..reader).rev().find_map(output_of) };
            if let Some(from) = earlier.or_else(|| (0..passes.len()).rev().find_map(output_of)) {
                wires.push(Wire { target, from, to: Port { pass: reader, index }, is_feedback: input.is_feedback });
            }
        }
    }
    wires
}

/// The targets that have a lane, from the top down.
pub fn lanes<'a>(wires: &[Wire<'a>]) -> Vec<&'a str> {
    let mut lanes = Vec::new();
    for wire in wires.iter().filter(|wire| wire.needs_lane()) {
        if !lanes.contains(&wire.target) {
            lanes.push(wire.target);
        }
    }
    lanes
}

pub fn paint(ui: &Ui, cards: &[Card], wires: &[Wire<'_>], targets: &[&str]) {
    let lanes = lanes(wires);

    for wire in wires {
        let from = cards[wire.from.pass].output(wire.from.index);
        let to = cards[wire.to.pass].input(wire.to.index);
        let stroke = Stroke::new(WIDTH, color_of(ui, targets, Some(wire.target)));
        if !wire.needs_lane() {
            curve(ui, from, to, stroke);
            continue;
        }
        let Some(lane) = lanes.iter().position(|&target| target == wire.target) else { continue };

        // Each lane also has its own place in the gaps, so that wires do not run on top of each other.
        let y = cards[0].rect.bottom() + (lane as f32 + 1.3) * LANE_HEIGHT;
        let reach = GAP / 2.0 - 2.0 - 3.0 * (lane % 3) as f32;
        let corners =
            [from, from + vec2(reach, 0.0), pos2(from.x + reach, y), pos2(to.x - reach, y), to - vec2(reach, 0.0), to];

        if wire.is_feedback {
            ui.painter().extend(Shape::dashed_line(&corners, stroke, 5.0, 3.0));
            let words = ui.painter().layout_no_wrap("last frame".into(), FontId::proportional(10.5), stroke.color);
            let label = Align2::CENTER_CENTER.anchor_size(pos2((from.x + to.x) / 2.0, y), words.size());
            ui.painter().rect_filled(label.expand2(vec2(4.0, -2.0)), 3, ui.visuals().panel_fill);
            ui.painter().galley(label.min, words, stroke.color);
        } else {
            ui.painter().line(corners.into(), stroke);
        }
    }
}

pub fn curve(ui: &Ui, from: Pos2, to: Pos2, stroke: Stroke) {
    let bend = vec2(((to.x - from.x).abs() / 2.0).max(GAP / 2.0), 0.0);
    let points = [from, from + bend, to - bend, to];
    ui.painter().add(CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, stroke));
}

//! The strip of passes: each with its picture, and a wire from each target to each texture that reads it.

mod card;
mod layout;
mod wires;

use egui::{DragAndDrop, Margin, ScrollArea, Stroke, Ui, vec2};

pub use self::card::WiringContext;
use self::card::{Dragged, PassCard};
use self::layout::{Card, GAP};
use self::wires::LANE_HEIGHT;
use crate::ui::widgets::theme;

/// The old and the new place of a pass.
struct PassMove {
    from: usize,
    to: usize,
}

pub fn show(ui: &mut Ui, mut cx: WiringContext<'_>) {
    let Some(scene) = cx.status.scene() else { return };
    let passes = scene.wiring(cx.preset);
    let targets: Vec<&str> = scene.targets.keys().map(String::as_str).collect();
    let wires = wires::find(&passes);

    let area = ScrollArea::horizontal().content_margin(Margin { left: 18, right: 18, top: 7, bottom: 3 });
    area.auto_shrink([false, true]).show(ui, |ui| {
        let cards = Card::lay_out(ui, ui.cursor().min, &passes);
        let Some(last) = cards.last() else { return };
        let below = (wires::lanes(&wires).len() as f32 + 1.0) * LANE_HEIGHT;
        ui.allocate_space(last.rect.max - cards[0].rect.min + vec2(0.0, below));
        wires::paint(ui, &cards, &wires, &targets);

        let mut moved = None;
        for (index, (card, wiring)) in cards.iter().zip(&passes).enumerate() {
            // Two passes with no names of their own can have the same label, and need different ids.
            let label = cx.preset.passes[index].label();
            let namesakes = cx.preset.passes[..index].iter().filter(|other| other.label() == label).count();
            let ui = &ui.new_child(egui::UiBuilder::new().id_salt((label, namesakes)));
            if let Some(to) = card::show(ui, &mut cx, PassCard { index, wiring, card, targets: &targets }) {
                moved = Some(PassMove { from: index, to });
            }
        }
        if let Some(PassMove { from, to }) = moved.or_else(|| follow_drag(ui, &cards, &targets)) {
            cx.preset.move_pass(from, to);
            *cx.chosen = to;
        }
    });
}

/// Paints what is being dragged. Returns the move of a pass that is let go.
fn follow_drag(ui: &Ui, cards: &[Card], targets: &[&str]) -> Option<PassMove> {
    let pointer = ui.ctx().pointer_latest_pos()?;

    match &*DragAndDrop::payload::<Dragged>(ui.ctx())? {
        Dragged::Target(name, port) => {
            wires::curve(ui, *port, pointer, Stroke::new(1.8, wires::color_of(ui, targets, Some(name))));
            None
        }
        &Dragged::Pass(from) => {
            let gap = cards.partition_point(|card| card.rect.center().x < pointer.x);
            let x = cards
                .get(gap)
                .map_or(cards[cards.len() - 1].rect.right() + GAP / 2.0, |card| card.rect.left() - GAP / 2.0);
            ui.painter().vline(x, cards[0].rect.y_range(), (3.0, theme::ACCENT));

            let to = gap - usize::from(gap > from);
            let is_dropped = ui.input(|input| input.pointer.any_released());
            if is_dropped && to != from && from < cards.len() { Some(PassMove { from, to }) } else { None }
        }
    }
}

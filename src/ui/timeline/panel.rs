//! Lays the timeline out.

use egui::{Label, Rangef, Rect, RichText, ScrollArea, Sense, Ui, UiBuilder, vec2};
use shaderkiln_scene::assets::sound::Sound;
use shaderkiln_scene::inputs::Clock;
use shaderkiln_scene::preset::Preset;

use super::lane::{self, Chosen, Lane};
use super::scale::Scale;
use super::track::Track;
use super::{header, ruler};
use crate::ui::actions::{Actions, CommandStates};
use crate::ui::widgets::{self, theme};

const LABEL_WIDTH: f32 = 84.0;

/// Between the first or last time and the edge, so that a key there shows whole.
const MARGIN: f32 = 8.0;

/// Any more are scrolled to.
const MAX_LANES_IN_SIGHT: usize = 5;

/// With no loop, the timeline grows by this much whenever the clock reaches its end.
const SECONDS_PER_GROWTH: f64 = 10.0;

const PLAYHEAD_FRAME_SECONDS: f32 = 1.0 / 30.0;

#[derive(Default)]
pub struct Timeline {
    chosen: Chosen,
    /// The times at the ends of all there is. They stay as they are during a drag.
    whole: [f64; 2],
    /// The part that the user has zoomed in on.
    zoomed: Option<[f64; 2]>,
}

pub struct TimelineContext<'a> {
    pub preset: &'a mut Preset,
    pub sound: Option<&'a Sound>,
    pub clock: &'a mut Clock,
    pub commands: &'a CommandStates,
    pub actions: &'a mut Actions,
}

impl Timeline {
    pub fn show(&mut self, ui: &mut Ui, cx: TimelineContext<'_>) {
        header::show(ui, cx.preset, cx.sound, cx.commands, cx.actions);
        let tracks = Track::all(cx.preset);

        let lanes_height = lane::HEIGHT * tracks.len().clamp(1, MAX_LANES_IN_SIGHT) as f32;
        let (rect, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), ruler::height(cx.sound) + lanes_height), Sense::hover());
        let board = rect.with_min_x(rect.left() + LABEL_WIDTH.min(rect.width() / 3.0));
        let scale = self.scale(ui, board, &cx);
        paint_board(ui, board, scale, cx.preset.duration);

        let (ruler_rect, lanes_rect) = rect.split_top_bottom_at_y(rect.top() + ruler::height(cx.sound));
        ruler::show(ui, ruler_rect.with_min_x(board.left()), scale, cx.sound, cx.clock);

        let mut lanes = ui.new_child(UiBuilder::new().id_salt("lanes").max_rect(lanes_rect));
        ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false).show(&mut lanes, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            if tracks.is_empty() {
                let area = lanes_rect.with_min_x(board.left() + MARGIN);
                widgets::note(
                    &mut ui.new_child(UiBuilder::new().max_rect(area)),
                    "The diamond beside a control sets a key.",
                );
            }

            for track in &tracks {
                let (row, _) = ui.allocate_exact_size(vec2(rect.width(), lane::HEIGHT), Sense::hover());
                label(ui, row.with_max_x(board.left() - 4.0), track);

                let rect = row.with_min_x(board.left());
                Lane { track, rect, scale, chosen: &mut self.chosen, preset: cx.preset, clock: cx.clock }.show(ui);
            }
        });

        let x = scale.x_of(cx.clock.seconds());
        ui.painter_at(board).vline(x, board.y_range(), (1.5, ui.visuals().strong_text_color()));
        if cx.clock.is_playing() {
            ui.ctx().request_repaint_after_secs(PLAYHEAD_FRAME_SECONDS);
        }
    }

    /// Ctrl and the wheel zoom, and the wheel sideways slides.
    fn scale(&mut self, ui: &Ui, board: Rect, cx: &TimelineContext<'_>) -> Scale {
        if !ui.input(|input| input.pointer.any_down()) || self.whole[0] >= self.whole[1] {
            self.whole = whole_span(cx);
        }
        self.zoomed.take_if(|[start, end]| *start < self.whole[0] || *end > self.whole[1]);

        let across = Rangef::new(board.left() + MARGIN, (board.right() - MARGIN).max(board.left() + MARGIN + 1.0));
        let scale = Scale { across, span: self.zoomed.unwrap_or(self.whole) };

        let (zoom, slide, pointer) =
            ui.input(|input| (input.zoom_delta(), input.smooth_scroll_delta.x, input.pointer.hover_pos()));
        if let Some(pointer) = pointer.filter(|_| ui.rect_contains_pointer(board) && (zoom != 1.0 || slide != 0.0)) {
            self.zoomed =
                Some(scale.moved(pointer.x, zoom.into(), slide, self.whole)).filter(|span| *span != self.whole);
            ui.ctx().request_repaint();
        }
        scale
    }
}

fn whole_span(cx: &TimelineContext<'_>) -> [f64; 2] {
    let (first_key, last_key) =
        cx.preset.key_times().fold((0.0, 0.0), |(first, last), time| (time.min(first), time.max(last)));
    let growing = || {
        let reached = last_key.max(cx.clock.seconds());
        (((reached / SECONDS_PER_GROWTH).floor() + 1.0) * SECONDS_PER_GROWTH).max(cx.sound.map_or(0.0, Sound::seconds))
    };
    [first_key, cx.preset.duration.map_or_else(growing, |duration| duration.max(last_key))]
}

/// What lies past the end of the loop is never played, and is left dim.
fn paint_board(ui: &Ui, board: Rect, scale: Scale, duration: Option<f64>) {
    ui.painter().rect_filled(board, 4, ui.visuals().extreme_bg_color);

    if let Some(end) = duration.filter(|&end| end < scale.span[1]) {
        let x = scale.x_of(end).max(board.left());
        ui.painter().rect_filled(board.with_min_x(x), 0, ui.visuals().faint_bg_color);
        ui.painter().vline(x, board.y_range(), (1.0, theme::ACCENT));
    }
}

fn label(ui: &mut Ui, rect: Rect, track: &Track) {
    let mut cell =
        ui.new_child(UiBuilder::new().max_rect(rect).layout(egui::Layout::left_to_right(egui::Align::Center)));
    cell.add(Label::new(RichText::new(&track.label).small()).truncate()).on_hover_text(track.names());
}

//! Lays the timeline out, under a row for the loop and the sound.

use egui::{Align, ComboBox, DragValue, Label, Layout, Rangef, Rect, RichText, ScrollArea, Sense, Ui, UiBuilder, vec2};
use shaderkiln_base::paths;
use shaderkiln_scene::assets::sound::Sound;
use shaderkiln_scene::inputs::Clock;
use shaderkiln_scene::preset::{Audio, Preset};

use super::lane::{self, ChosenKey, Lane, Track};
use super::ruler::{self, Scale};
use crate::ui::actions::{Actions, Command, CommandStates};
use crate::ui::widgets::{self, theme};

const LABEL_WIDTH: f32 = 84.0;

/// The room before the first time and after the last, so that a key there shows whole.
const MARGIN: f32 = 8.0;

/// With more lanes than this, they scroll.
const MAX_LANES_IN_SIGHT: usize = 5;

/// With no loop, the timeline grows by this much whenever the clock reaches its end.
const SECONDS_PER_GROWTH: f64 = 10.0;

/// A new loop is this long, unless there are keys or a sound to go by.
const USUAL_DURATION: f64 = 8.0;

const PLAYHEAD_FRAME_SECONDS: f32 = 1.0 / 30.0;

#[derive(Default)]
pub struct Timeline {
    chosen: Option<ChosenKey>,
    /// The first and the last time when it is zoomed out. They stay as they are during a drag.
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
        header(ui, cx.preset, cx.sound, cx.commands, cx.actions);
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
        if self.zoomed.is_some_and(|[start, end]| start < self.whole[0] || end > self.whole[1]) {
            self.zoomed = None;
        }

        let across = Rangef::new(board.left() + MARGIN, (board.right() - MARGIN).max(board.left() + MARGIN + 1.0));
        let scale = Scale { across, span: self.zoomed.unwrap_or(self.whole) };

        let (zoom, slide, pointer) =
            ui.input(|input| (input.zoom_delta(), input.smooth_scroll_delta.x, input.pointer.hover_pos()));
        if let Some(pointer) = pointer
            && ui.rect_contains_pointer(board)
            && (zoom != 1.0 || slide != 0.0)
        {
            let span = scale.moved(pointer.x, zoom.into(), slide, self.whole);
            self.zoomed = if span == self.whole { None } else { Some(span) };
            ui.ctx().request_repaint();
        }
        scale
    }
}

/// The times that take in all keys, and the loop. With no loop they take in the sound and the clock too.
fn whole_span(cx: &TimelineContext<'_>) -> [f64; 2] {
    let first_key = cx.preset.key_times().fold(0.0, f64::min);
    let last_key = cx.preset.key_times().fold(0.0, f64::max);
    if let Some(duration) = cx.preset.duration {
        return [first_key, duration.max(last_key)];
    }

    let reached = last_key.max(cx.clock.seconds());
    let end = ((reached / SECONDS_PER_GROWTH).floor() + 1.0) * SECONDS_PER_GROWTH;
    [first_key, end.max(cx.sound.map_or(0.0, Sound::seconds))]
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
    let mut cell = ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center)));
    cell.add(Label::new(RichText::new(&track.label).small()).truncate()).on_hover_text(track.names());
}

/// The row above the timeline: the loop, the sound, and the camera's key.
fn header(ui: &mut Ui, preset: &mut Preset, sound: Option<&Sound>, commands: &CommandStates, actions: &mut Actions) {
    ui.horizontal(|ui| {
        loop_fields(ui, preset, sound);

        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let buttons = [(Command::KeyCamera, "Key camera"), (Command::Mute, "Mute")];
            for (command, name) in buttons.into_iter().filter(|&(command, _)| commands.is_available(command)) {
                let button = egui::Button::new(name).selected(commands.is_on(command));
                if ui.available_width() > 130.0 && ui.add(button).on_hover_text(command.label()).clicked() {
                    actions.push(command);
                }
            }
            sound_list(ui, preset, actions);
        });
    });
}

fn loop_fields(ui: &mut Ui, preset: &mut Preset, sound: Option<&Sound>) {
    let mut loops = preset.duration.is_some();
    if ui.checkbox(&mut loops, "Loop").on_hover_text("The clock starts again, and a video is one loop long.").changed()
    {
        let last_key = preset.key_times().filter(|&seconds| seconds > 0.0).reduce(f64::max);
        preset.duration = None;
        if loops {
            preset.loop_at(sound.map(Sound::seconds).or(last_key).unwrap_or(USUAL_DURATION));
        }
    }

    if let Some(seconds) = &mut preset.duration {
        let [shortest, longest] = Preset::DURATIONS;
        let mut edited = *seconds;
        let field = DragValue::new(&mut edited).range(shortest..=longest).speed(0.05).max_decimals(3).suffix(" s");
        if ui.add(field).accessible_name("Duration").changed() && edited.is_finite() {
            *seconds = edited;
        }
    }
}

fn sound_list(ui: &mut Ui, preset: &mut Preset, actions: &mut Actions) {
    let chosen = match &preset.audio {
        None => "No sound".to_owned(),
        Some(Audio::Microphone) => "Microphone".to_owned(),
        Some(Audio::File(path)) => paths::file_name(path),
    };

    let width = ui.available_width().clamp(40.0, 150.0);
    let list = ComboBox::from_id_salt("sound").selected_text(chosen).truncate().width(width).show_ui(ui, |ui| {
        ui.selectable_value(&mut preset.audio, None, "No sound");
        if ui.button("Choose a file…").clicked() {
            actions.push(Command::ChooseSound);
        }
        let is_chosen = preset.audio == Some(Audio::Microphone);
        if ui.selectable_label(is_chosen, "Microphone").clicked() && !is_chosen {
            actions.push(Command::Microphone);
        }
    });
    list.response.accessible_name("Sound");
}

//! The keys of one track, to drag, ease and delete.

use egui::{Id, Key, Modifiers, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2, WidgetInfo, pos2, vec2};
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_controls::keys::snapped;
use shaderkiln_scene::inputs::Clock;
use shaderkiln_scene::preset::{Ease, Preset};

use super::scale::Scale;
use super::track::{Mark, Track};
use crate::ui::widgets::icons::paint_diamond;
use crate::ui::widgets::theme;

pub const HEIGHT: f32 = 19.0;
const KEY_RADIUS: f32 = 5.0;

/// How near the pointer has to be to take a key.
const REACH: f32 = 8.0;

/// A track's id, and the time of one of its keys.
pub type Chosen = Option<(Id, f64)>;

pub struct Lane<'a> {
    pub track: &'a Track,
    pub rect: Rect,
    pub scale: Scale,
    pub chosen: &'a mut Chosen,
    pub preset: &'a mut Preset,
    pub clock: &'a mut Clock,
}

impl Lane<'_> {
    pub fn show(mut self, ui: &Ui) {
        let response = ui.interact(self.rect, self.track.id(), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, format!("{} keys", self.track.label)));

        self.follow_pointer(ui, &response);
        if let Some(seconds) = self.chosen_seconds() {
            response.context_menu(|ui| self.menu(ui, seconds));

            let is_pressed = |key: Key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
            if response.has_focus() && (is_pressed(Key::Delete) || is_pressed(Key::Backspace)) {
                self.track.change(self.preset, |keys| keys.remove(seconds));
            }
        }
        self.paint(ui);
    }

    fn chosen_seconds(&self) -> Option<f64> {
        self.chosen.filter(|(id, _)| *id == self.track.id()).map(|(_, seconds)| seconds)
    }

    fn follow_pointer(&mut self, ui: &Ui, response: &Response) {
        let Some(pointer) = response.interact_pointer_pos() else { return };
        let marks = self.track.marks(self.preset);

        if ui.input(|input| input.pointer.any_pressed()) {
            let distance = |mark: &Mark| (self.scale.x_of(mark.seconds) - pointer.x).abs();
            let nearest = marks.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            *self.chosen = nearest.filter(|mark| distance(mark) < REACH).map(|mark| (self.track.id(), mark.seconds));
            response.request_focus();
        }

        let pointed = snapped(self.scale.seconds_at(pointer.x));
        match self.chosen_seconds() {
            // A key passes over another, and never takes its place.
            Some(from) if response.dragged() && marks.iter().all(|mark| (mark.seconds - pointed).abs() > 1e-4) => {
                self.track.change(self.preset, |keys| keys.shift(from, pointed));
                *self.chosen = Some((self.track.id(), pointed));
            }
            Some(seconds) if response.clicked() => self.clock.stop_at(seconds),
            None if response.clicked() || response.dragged() => self.clock.stop_at(pointed),
            _ => {}
        }
    }

    fn menu(&mut self, ui: &mut Ui, seconds: f64) {
        let marks = self.track.marks(self.preset);
        let own = marks.iter().find(|mark| mark.seconds == seconds).map(|mark| mark.ease);

        ui.weak("To the next key");
        for &ease in Ease::ALL {
            if ui.selectable_label(own == Some(ease), words::label(ease.word())).clicked() {
                self.track.change(self.preset, |keys| keys.set_ease(seconds, ease));
            }
        }
        ui.menu_button("For all its keys", |ui| {
            for &ease in Ease::ALL {
                if ui.button(format!("All {}", ease.word())).clicked() {
                    self.track.change(self.preset, |keys| keys.ease_all(ease));
                }
            }
        });

        ui.separator();
        if ui.button("Delete key").clicked() {
            self.track.change(self.preset, |keys| keys.remove(seconds));
        }
        if ui.button("Delete all its keys").clicked() {
            self.track.change(self.preset, |keys| *keys = Default::default());
        }
    }

    fn paint(&self, ui: &Ui) {
        let painter = ui.painter_at(self.rect);
        let marks = self.track.marks(self.preset);
        let place = |mark: &Mark| pos2(self.scale.x_of(mark.seconds), self.rect.center().y);

        for pair in marks.windows(2) {
            let (from, to) = (place(&pair[0]), place(&pair[1]));
            if to.x > self.rect.left() && from.x < self.rect.right() {
                painter.line(curve(from, to, pair[0].ease), (1.0, ui.visuals().weak_text_color()));
            }
        }

        for (index, mark) in marks.iter().enumerate().filter(|(_, mark)| self.rect.contains(place(mark))) {
            let is_chosen = self.chosen_seconds() == Some(mark.seconds);
            let rim = if is_chosen { Stroke::new(1.5, ui.visuals().strong_text_color()) } else { Stroke::NONE };
            paint_diamond(&painter, place(mark), KEY_RADIUS, theme::ACCENT, rim);

            let name = format!("{} key at {} s", self.track.label, mark.seconds);
            let area = Rect::from_center_size(place(mark), Vec2::splat(2.0 * KEY_RADIUS));
            let key = ui.interact(area, self.track.id().with(index), Sense::hover());
            key.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
            key.on_hover_text(format!("{name}, {}. Drag it, or right-click.", mark.ease.word()));
        }
    }
}

/// The shape of an ease, from below one key to above the next.
fn curve(from: Pos2, to: Pos2, ease: Ease) -> Vec<Pos2> {
    const POINTS: u8 = 16;
    let point = |across: f32, up: f32| from.lerp(to, across) + vec2(0.0, KEY_RADIUS * (1.0 - 2.0 * up));

    let along = (0..=POINTS).map(|index| f32::from(index) / f32::from(POINTS));
    along
        .map(|part| point(part, ease.apply(part.into()) as f32))
        .chain((ease == Ease::Step).then(|| point(1.0, 1.0)))
        .collect()
}

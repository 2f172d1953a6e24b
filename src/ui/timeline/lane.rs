//! The tracks of keys, and the lane in which the keys of one are dragged, eased and deleted.

use egui::{Id, Key, Modifiers, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2, WidgetInfo, pos2, vec2};
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_controls::keys::snapped;
use shaderkiln_scene::inputs::Clock;
use shaderkiln_scene::preset::{CameraPart, DriveOwner, Ease, Keys, Preset};

use super::ruler::Scale;
use crate::ui::widgets::icons::paint_diamond;
use crate::ui::widgets::theme;

pub const HEIGHT: f32 = 19.0;
const KEY_RADIUS: f32 = 5.0;

/// How near the pointer has to be to take a key.
const REACH: f32 = 8.0;

/// One row of keys: a control's, or those of all parts of the camera.
pub struct Track {
    pub label: String,
    drives: Vec<DriveName>,
}

/// Where a drive stands in the preset.
#[derive(Debug, Hash)]
struct DriveName {
    owner: DriveOwner,
    name: String,
}

/// The keys of a track at one time.
#[derive(Clone, Copy)]
struct Mark {
    seconds: f64,
    ease: Ease,
}

impl Track {
    pub fn all(preset: &Preset) -> Vec<Self> {
        let mut camera = Self { label: "Camera".into(), drives: Vec::new() };
        let mut tracks = Vec::new();

        for (owner, name, _) in preset.all_drives().filter(|(.., drive)| drive.keys().is_some()) {
            let drive = DriveName { owner, name: name.to_owned() };
            if owner.is_none() && CameraPart::named(name).is_some() {
                camera.drives.push(drive);
                continue;
            }

            let label = words::label_of_path(name);
            let label = owner.map_or(label.clone(), |pass| format!("{label}, in {}", preset.passes[pass].label()));
            tracks.push(Self { label, drives: vec![drive] });
        }
        if !camera.drives.is_empty() {
            tracks.insert(0, camera);
        }
        tracks
    }

    /// It stays the same while keys change.
    fn id(&self) -> Id {
        Id::unique(("track", self.drives.first()))
    }

    pub fn names(&self) -> String {
        self.drives.iter().map(|drive| drive.name.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// In the order of their times.
    fn marks(&self, preset: &Preset) -> Vec<Mark> {
        let is_own =
            |owner: DriveOwner, name: &str| self.drives.iter().any(|own| own.owner == owner && own.name == name);
        let own = preset.all_drives().filter(|&(owner, name, _)| is_own(owner, name));

        let mut marks = Vec::new();
        for keys in own.filter_map(|(.., drive)| drive.keys()) {
            marks.extend(keys.list().iter().map(|key| Mark { seconds: key.seconds, ease: keys.ease_of(key) }));
        }
        marks.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        marks.dedup_by_key(|mark| mark.seconds);
        marks
    }

    fn change(&self, preset: &mut Preset, change: impl Fn(&mut Keys)) {
        for drive in &self.drives {
            if let Some(drives) = preset.drives_mut(drive.owner) {
                drives.change_keys(&drive.name, &change);
            }
        }
    }
}

/// The key that was last pressed.
#[derive(Clone, Copy)]
pub struct ChosenKey {
    track: Id,
    seconds: f64,
}

pub struct Lane<'a> {
    pub track: &'a Track,
    pub rect: Rect,
    pub scale: Scale,
    pub chosen: &'a mut Option<ChosenKey>,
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
        self.chosen.filter(|key| key.track == self.track.id()).map(|key| key.seconds)
    }

    fn follow_pointer(&mut self, ui: &Ui, response: &Response) {
        let Some(pointer) = response.interact_pointer_pos() else { return };
        let marks = self.track.marks(self.preset);

        if ui.input(|input| input.pointer.any_pressed()) {
            let distance = |mark: &Mark| (self.scale.x_of(mark.seconds) - pointer.x).abs();
            let nearest = marks.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let taken = nearest.filter(|mark| distance(mark) < REACH);
            *self.chosen = taken.map(|mark| ChosenKey { track: self.track.id(), seconds: mark.seconds });
            response.request_focus();
        }

        let pointed = snapped(self.scale.seconds_at(pointer.x));
        match self.chosen_seconds() {
            // A key passes over another, and never takes its place.
            Some(from) if response.dragged() && marks.iter().all(|mark| (mark.seconds - pointed).abs() > 1e-4) => {
                self.track.change(self.preset, |keys| keys.shift(from, pointed));
                *self.chosen = Some(ChosenKey { track: self.track.id(), seconds: pointed });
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
    let mut points: Vec<Pos2> = along.map(|part| point(part, ease.apply(part.into()) as f32)).collect();
    if ease == Ease::Step {
        points.push(point(1.0, 1.0));
    }
    points
}

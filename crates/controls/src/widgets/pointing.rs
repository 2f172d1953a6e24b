//! Marks the rows that a lesson points at. Their names lie in egui's memory, so no panel has to pass them along.

use egui::{Align, Id, Rect, Shape, Ui};

use super::theme;

#[derive(Clone, Default)]
pub struct Pointing {
    /// Uniforms' names, and the keys of settings.
    pub names: Vec<String>,
    /// Whether to bring the first that is drawn into sight.
    pub scrolls: bool,
    /// The names whose rows have been drawn in this frame.
    pub drawn: Vec<String>,
}

impl Pointing {
    fn id() -> Id {
        Id::unique("pointing")
    }

    /// The rows that are added from now on follow it.
    pub fn install(self, ctx: &egui::Context) {
        ctx.data_mut(|data| data.insert_temp(Self::id(), self));
    }

    pub fn of(ctx: &egui::Context) -> Self {
        ctx.data(|data| data.get_temp(Self::id())).unwrap_or_default()
    }
}

/// Adds some rows, which a lesson knows by this `name`.
pub fn pointable<R>(ui: &mut Ui, name: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    let is_meant = |pointing: &mut Pointing| pointing.names.iter().any(|meant| meant == name);
    if !ui.data_mut(|data| is_meant(data.get_temp_mut_or_default(Pointing::id()))) {
        return add(ui);
    }

    let behind = ui.painter().add(Shape::Noop);
    let top = ui.cursor().top();
    let added = add(ui);
    let rect = Rect::from_x_y_ranges(ui.clip_rect().x_range(), top - 2.0..=ui.cursor().top() - 3.0);
    ui.painter().set(behind, theme::pointer(rect));

    let mut pointing = Pointing::of(ui.ctx());
    if pointing.scrolls {
        pointing.scrolls = false;
        ui.scroll_to_rect(rect, Some(Align::Center));
    }
    pointing.drawn.push(name.to_owned());
    pointing.install(ui.ctx());
    added
}

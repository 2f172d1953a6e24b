//! The Controls tab.

use std::sync::Arc;

use egui::Ui;
use shaderkiln_controls::{Controls, Editing};

use super::driving::Driving;
use super::selection::Selection;
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{ControlItem, Scope};

#[derive(Default)]
pub struct ControlsTab(Controls);

impl ControlsTab {
    pub fn filter(&self) -> String {
        self.0.filter()
    }

    pub fn header(&mut self, ui: &mut Ui, preset: &Preset, selection: &mut Selection) {
        self.0.header(ui, preset, &mut selection.scope, selection.object);
    }

    pub fn uniforms(
        &mut self,
        ui: &mut Ui,
        preset: &mut Preset,
        items: &Arc<[ControlItem]>,
        scope: Scope,
        driving: &mut Driving<'_>,
    ) {
        let mut editing = Editing { moment: driving.playhead.moment, requests: Vec::new() };
        self.0.uniforms(ui, preset, items, scope, &mut editing);
        driving.carry_out(editing.requests);
    }

    pub fn builtins(&self, ui: &mut Ui, preset: &mut Preset) {
        self.0.builtins(ui, preset);
    }
}

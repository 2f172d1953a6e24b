//! The pane on the right, with its three tabs.

use egui::Ui;

use super::{Cx, controls, passes, pipeline, widgets};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tab {
    #[default]
    Controls,
    Pipeline,
    Scene,
}

#[derive(Default)]
pub struct Inspector {
    pub tab: Tab,
    /// The pass that the Pipeline and Scene tabs show, and its object.
    pub pass: usize,
    pub object: usize,
    has_chosen_pass: bool,
    pub scope: controls::Scope,
    pub filter: String,
    /// The texture under the pointer, for a dropped image.
    pub drop_target: Option<(usize, String)>,
}

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    if !cx.state.inspector.has_chosen_pass && !cx.state.draft.passes.is_empty() {
        // The pass with the most state is where the lesson is.
        let interest = |pass: &crate::preset::Pass| {
            usize::from(pass.state != Default::default()) + usize::from(pass.instances > 1)
        };
        let most = cx
            .state
            .draft
            .passes
            .iter()
            .enumerate()
            .filter(|(_, pass)| interest(pass) > 0)
            .max_by_key(|(_, pass)| interest(pass));
        (cx.state.inspector.pass, cx.state.inspector.has_chosen_pass) = (most.map_or(0, |found| found.0), true);
    }
    egui::Frame::new().inner_margin(egui::Margin::symmetric(10, 5)).show(ui, |ui| {
        ui.columns(3, |columns| {
            for (ui, (tab, name)) in columns.iter_mut().zip([
                (Tab::Controls, "Controls"),
                (Tab::Pipeline, "Pipeline"),
                (Tab::Scene, "Scene"),
            ]) {
                ui.vertical_centered_justified(|ui| ui.selectable_value(&mut cx.state.inspector.tab, tab, name));
            }
        });
    });
    (cx.state.request.wants_targets, cx.state.inspector.drop_target) = (cx.state.inspector.tab == Tab::Scene, None);
    let area = egui::ScrollArea::vertical().id_salt(cx.state.inspector.tab as u8).auto_shrink(false);
    area.content_margin(egui::Margin { left: 10, right: 12, top: 0, bottom: 10 }).show(ui, |ui| {
        if cx.document.preset_error.is_some() {
            widgets::note(ui, "These come back when the preset's text has no error.", true);
            ui.disable();
        }
        match cx.state.inspector.tab {
            _ if cx.state.draft.passes.is_empty() => {}
            Tab::Controls => controls::show(ui, cx),
            Tab::Pipeline => pipeline::show(ui, cx),
            Tab::Scene => passes::show(ui, cx),
        }
    });
}

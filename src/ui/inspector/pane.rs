//! The tabs, and what goes on each.

use egui::{Frame, Margin, ScrollArea, Ui};
use shaderkiln_base::Diagnostic;
use shaderkiln_render::present::Display;
use shaderkiln_render::{Gpu, Picture};
use shaderkiln_scene::Scene;
use shaderkiln_scene::preset::Preset;

use super::controls::ControlsTab;
use super::driving::Driving;
use super::selection::{Selection, Tab};
use super::textures::TextureList;
use super::{flags, lesson, objects, pass_details, passes, pipeline, targets};
use crate::live::Inspection;
use crate::ui::actions::Actions;
use crate::ui::debugger::{self, Debugger};
use crate::ui::timeline::Playhead;
use crate::ui::widgets;

const HOW_TO_START: &str = "Declare a uniform, and its slider appears here. \
    Or put the cursor on a number and choose Edit › Turn number into a slider.";

#[derive(Default)]
pub struct Inspector {
    pub selection: Selection,
    controls: ControlsTab,
    textures: TextureList,
}

pub struct InspectorContext<'a> {
    pub preset: &'a mut Preset,
    /// While its text has an error, an edit here could not be written into it.
    pub is_preset_broken: bool,
    pub has_error: bool,
    /// While a pixel is inspected.
    pub debugger: Option<(&'a mut Debugger, &'a Inspection)>,
    /// The step of the lesson, and what it points at in vain.
    pub step: Option<usize>,
    pub step_errors: &'a [Diagnostic],
    pub scene: Option<&'a Scene>,
    pub playhead: &'a mut Playhead,
    pub targets: &'a [(String, Picture)],
    pub gpu: &'a Gpu,
    pub display: &'a mut Display,
    pub actions: &'a mut Actions,
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, mut cx: InspectorContext<'_>) {
        if let Some(index) = cx.step {
            lesson::card(ui, &cx.preset.lesson, index, cx.step_errors, cx.actions);
        }
        self.tab_bar(ui, &cx);

        let area = ScrollArea::vertical().id_salt(self.selection.tab).auto_shrink(false);
        area.content_margin(Margin { left: 10, right: 12, top: 0, bottom: 10 }).show(ui, |ui| {
            if cx.is_preset_broken {
                widgets::warning(ui, "These come back when the preset's text has no error.");
                ui.disable();
            }

            match self.selection.tab {
                _ if cx.preset.passes.is_empty() => {}
                Tab::Controls => self.controls_tab(ui, &mut cx),
                Tab::Pipeline => pipeline::show(ui, cx.preset, &mut self.selection.pass, cx.gpu),
                Tab::Scene => self.scene_tab(ui, &mut cx),
                Tab::Pixel => {
                    if let Some((debugger, inspection)) = cx.debugger {
                        debugger::show(ui, debugger, inspection, cx.preset.output.format, cx.actions);
                    }
                }
            }
        });
    }

    fn tab_bar(&mut self, ui: &mut Ui, cx: &InspectorContext<'_>) {
        let mut tabs = vec![(Tab::Controls, "Controls"), (Tab::Pipeline, "Pipeline"), (Tab::Scene, "Scene")];
        tabs.extend(cx.debugger.as_ref().map(|_| (Tab::Pixel, "Pixel")));
        Frame::new().inner_margin(Margin::symmetric(10, 5)).show(ui, |ui| {
            ui.columns(tabs.len(), |columns| {
                for (ui, (tab, name)) in columns.iter_mut().zip(tabs) {
                    ui.vertical_centered_justified(|ui| ui.selectable_value(&mut self.selection.tab, tab, name));
                }
            });
        });
    }

    fn controls_tab(&mut self, ui: &mut Ui, cx: &mut InspectorContext<'_>) {
        if cx.step.is_none() && !cx.preset.about.is_empty() {
            widgets::note(ui, &cx.preset.about);
        }
        if cx.step.is_none() {
            lesson::invitation(ui, &cx.preset.lesson, cx.actions);
        }
        self.controls.header(ui, cx.preset, &mut self.selection);
        let items = cx.scene.map(|scene| scene.controls(cx.preset, self.selection.scope)).unwrap_or_default();

        let mut driving = Driving { playhead: cx.playhead, actions: cx.actions };
        self.controls.uniforms(ui, cx.preset, &items, self.selection.scope, &mut driving);
        match (cx.scene, cx.has_error) {
            _ if !items.is_empty() => {}
            (_, true) => widgets::note(ui, "The controls come once the error is mended."),
            (Some(_), false) => widgets::note(ui, HOW_TO_START),
            (None, false) => {}
        }
        if let Some(scene) = cx.scene {
            flags::show(ui, scene, cx.preset, self.selection.scope, &self.controls.filter());
            self.textures.show(ui, scene, cx.preset, &self.controls.filter(), cx.actions);
        }
        self.controls.builtins(ui, cx.preset);
    }

    fn scene_tab(&mut self, ui: &mut Ui, cx: &mut InspectorContext<'_>) {
        let selection = &mut self.selection;
        passes::show(ui, cx.preset, &mut selection.pass, cx.scene, cx.actions);
        pass_details::show(ui, cx.preset, selection.pass, cx.scene, cx.actions);
        objects::list(ui, &mut cx.preset.passes[selection.pass].objects, &mut selection.object);
        targets::show(ui, cx.preset, cx.targets, cx.display);
        objects::camera(ui, cx.preset, cx.scene, cx.playhead);
    }
}

//! The tabs, what goes on each, and which of them is chosen.

use egui::{Frame, Margin, ScrollArea, Ui};
use shaderkiln_base::Diagnostic;
use shaderkiln_controls::{Controls, ControlsContext, Request};
use shaderkiln_render::present::Display;
use shaderkiln_render::{Gpu, Picture};
use shaderkiln_scene::preset::{Pass, Preset, State};
use shaderkiln_scene::{Scene, Scope};

use super::textures::TextureList;
use super::{lesson, objects, passes, pipeline, targets};
use crate::live::Inspection;
use crate::ui::actions::{Action, Actions};
use crate::ui::debugger::{self, Debugger};
use crate::ui::timeline::Playhead;
use crate::ui::widgets;

const HOW_TO_START: &str = "Declare a uniform, and its slider appears here. \
    Or put the cursor on a number and choose Edit › Turn number into a slider.";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Tab {
    #[default]
    Controls,
    Pipeline,
    Scene,
    /// It is there only while a pixel is inspected.
    Pixel,
}

/// What the inspector is showing.
#[derive(Clone, Copy, Default)]
pub struct Selection {
    pub tab: Tab,
    /// The pass that the Pipeline and Scene tabs show, and its object.
    pub pass: usize,
    pub object: usize,
    /// The level whose values the Controls tab shows.
    pub scope: Scope,
    has_seen_passes: bool,
}

impl Selection {
    /// Keeps the chosen pass inside the preset. At first it is one with its own pipeline state or with instances,
    /// since that is usually the pass that a preset is about.
    pub fn follow(&mut self, preset: &Preset) {
        if !self.has_seen_passes && !preset.passes.is_empty() {
            let interest = |pass: &Pass| usize::from(pass.state != State::default()) + usize::from(pass.instances > 1);
            let interesting = preset.passes.iter().enumerate().filter(|(_, pass)| interest(pass) > 0);

            self.pass = interesting.max_by_key(|(_, pass)| interest(pass)).map_or(0, |(index, _)| index);
            self.has_seen_passes = true;
        }
        self.pass = self.pass.min(preset.passes.len().saturating_sub(1));
    }
}

#[derive(Default)]
pub struct Inspector {
    pub selection: Selection,
    controls: Controls,
    textures: TextureList,
}

pub struct InspectorContext<'a> {
    pub preset: &'a mut Preset,
    /// While its text has an error, an edit here could not be written into it.
    pub is_preset_broken: bool,
    pub has_error: bool,
    /// It is there while a pixel is inspected.
    pub debugger: Option<(&'a mut Debugger, &'a Inspection)>,
    /// The step of the lesson, and an error for each thing that it points at and that does not exist.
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

            if cx.preset.passes.is_empty() {
                return;
            }

            match self.selection.tab {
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
        if cx.debugger.is_some() {
            tabs.push((Tab::Pixel, "Pixel"));
        }
        Frame::new().inner_margin(Margin::symmetric(10, 5)).show(ui, |ui| {
            ui.columns(tabs.len(), |columns| {
                for (ui, (tab, name)) in columns.iter_mut().zip(tabs) {
                    ui.vertical_centered_justified(|ui| ui.selectable_value(&mut self.selection.tab, tab, name));
                }
            });
        });
    }

    fn controls_tab(&mut self, ui: &mut Ui, cx: &mut InspectorContext<'_>) {
        if cx.step.is_none() {
            if !cx.preset.about.is_empty() {
                widgets::note(ui, &cx.preset.about);
            }
            lesson::invitation(ui, &cx.preset.lesson, cx.actions);
        }

        let note_if_empty = if cx.has_error {
            Some("The controls come once the error is mended.")
        } else if cx.scene.is_some() {
            Some(HOW_TO_START)
        } else {
            None
        };
        let context = ControlsContext {
            scene: cx.scene,
            preset: cx.preset,
            moment: cx.playhead.moment,
            scope: &mut self.selection.scope,
            chosen_object: self.selection.object,
            note_if_empty,
        };
        let requests = self.controls.show(ui, context, |ui, preset, filter| {
            if let Some(scene) = cx.scene {
                self.textures.show(ui, scene, preset, filter, cx.actions);
            }
        });

        for request in requests {
            match request {
                Request::StopClock { seconds } => cx.playhead.stop_at = Some(seconds),
                Request::KeyToggled { seconds } => cx.playhead.key_toggled(seconds),
                Request::LearnMidi { control, ends } => cx.actions.push(Action::Learn(Box::new((*control, ends)))),
            }
        }
    }

    fn scene_tab(&mut self, ui: &mut Ui, cx: &mut InspectorContext<'_>) {
        let selection = &mut self.selection;
        passes::list(ui, cx.preset, &mut selection.pass, cx.scene, cx.actions);
        passes::details(ui, cx.preset, selection.pass, cx.scene, cx.actions);
        objects::list(ui, &mut cx.preset.passes[selection.pass].objects, &mut selection.object);
        targets::show(ui, cx.preset, cx.targets, cx.display);
        objects::camera(ui, cx.preset, cx.scene, cx.playhead);
    }
}

//! Gives each panel its place, and lends it what it needs.

use egui::{CentralPanel, Frame, Margin, Panel, Ui, UiBuilder};
use shaderkiln_base::words::Keyword;
use shaderkiln_base::{Diagnostic, limits};
use shaderkiln_scene::preset::Preset;

use super::state::{Shell, State};
use super::{device_banners, menu, side_pane, status_bar};
use crate::ui::actions::CommandStates;
use crate::ui::code::{self, CodeContext, Placement};
use crate::ui::dialogs::DialogContext;
use crate::ui::inspector::{InspectorContext, Selection, Tab};
use crate::ui::viewport::{self, Handles, ViewportContext};
use crate::ui::widgets::Pointing;
use crate::ui::wiring::{self, WiringContext};

/// How much of the width the code has when it lies over the picture.
const OVERLAY_SHARE: f32 = 0.6;

/// No pane has a fill: they show the window's clear colour, since on a software renderer filling takes most of a frame.
pub fn panels(ui: &mut Ui, shell: &mut Shell<'_>, commands: &CommandStates) {
    if !shell.state.is_full_screen {
        bars(ui, shell, commands);
    }

    if shell.state.shows_gallery || shell.document.is_empty() {
        let State { gallery, settings, request, actions, .. } = &mut *shell.state;
        request.size = [0, 0];
        CentralPanel::no_frame().show(ui, |ui| gallery.show(ui, shell.document, &settings.recent, actions));
        return;
    }

    shell.state.code.has_focus &= shell.state.shows_code();
    shell.state.request.wants_targets = shell.state.request.shown_target.is_some();
    if shell.state.is_bare() {
        CentralPanel::no_frame().show(ui, |ui| bare(ui, shell, commands));
        return;
    }

    if shell.state.shows_passes(shell.status.scene()) && shell.document.preset_error.is_none() {
        Panel::bottom("passes").frame(Frame::NONE).show(ui, |ui| passes(ui, shell));
    }

    if shell.state.settings.shows_inspector {
        let width = shell.state.settings.inspector_width;
        shell.state.settings.inspector_width = side_pane::INSPECTOR.show(ui, width, |ui| inspector(ui, shell));
    }
    if shell.state.shows_code() {
        let width = shell.state.settings.code_width;
        shell.state.settings.code_width = side_pane::CODE.show(ui, width, |ui| code(ui, shell, Placement::Beside));
    }
    CentralPanel::no_frame().show(ui, |ui| viewport(ui, shell, commands, 0.0));
}

/// The picture alone, and perhaps the code over its left part. The rest still takes the pointer.
fn bare(ui: &mut Ui, shell: &mut Shell<'_>, commands: &CommandStates) {
    let all = ui.available_rect_before_wrap();
    let covered = if shell.state.shows_code() { (all.width() * OVERLAY_SHARE).round() } else { 0.0 };
    viewport(ui, shell, commands, covered);

    if shell.state.shows_code() {
        let area = UiBuilder::new().id_salt("over the picture").max_rect(all.with_max_x(all.left() + covered));
        code(&mut ui.new_child(area), shell, Placement::OverPicture);
    }
}

fn passes(ui: &mut Ui, shell: &mut Shell<'_>) {
    let state = &mut *shell.state;
    state.request.wants_targets = true;

    let cx = WiringContext {
        preset: &mut state.draft.preset,
        status: shell.status,
        chosen: &mut state.inspector.selection.pass,
        shown_target: &mut state.request.shown_target,
        display: &mut state.display,
    };
    wiring::show(ui, cx);
}

fn bars(ui: &mut Ui, shell: &mut Shell<'_>, commands: &CommandStates) {
    let State { settings, actions, exports, notice, device_access, draft, .. } = &mut *shell.state;

    Panel::top("menu").frame(Frame::new().inner_margin(Margin::symmetric(8, 4))).show(ui, |ui| {
        menu::show(ui, shell.document, commands, &settings.recent, actions);
    });
    if let Some(path) = shell.document.first_conflict() {
        menu::conflict_banner(ui, path, actions);
    }
    if let Some(error) = &shell.status.journal_error {
        menu::banner(ui, "journal", |ui| {
            ui.label(format!("Unsaved work would not survive a crash, so save often: {}.", error.message));
        });
    }
    device_banners::show(ui, device_access, &draft.preset, shell.status.scene());
    Panel::bottom("status").frame(Frame::new().inner_margin(Margin::symmetric(10, 2))).show(ui, |ui| {
        status_bar::show(ui, shell.status, shell.live.gpu(), exports, device_access, notice);
    });
}

fn inspector(ui: &mut Ui, shell: &mut Shell<'_>) {
    let state = &mut *shell.state;
    let step = shell.document.step.and_then(|index| shell.document.shown.lesson.get(index));
    let settings = step.into_iter().flat_map(|step| &step.settings).map(|setting| setting.word().to_owned());
    let names = state.lesson.pointers.controls.iter().cloned().chain(settings).collect();
    Pointing { names, scrolls: state.lesson.has_just_pointed, drawn: Vec::new() }.install(ui.ctx());

    let cx = InspectorContext {
        debugger: state.request.inspected.as_ref().map(|_| (&mut state.debugger, &shell.status.inspection)),
        step: shell.document.step,
        step_errors: &state.lesson.pointers.errors,
        has_error: shell.problems.iter().any(Diagnostic::is_error),
        preset: &mut state.draft.preset,
        is_preset_broken: shell.document.preset_error.is_some(),
        scene: shell.status.scene(),
        playhead: &mut state.playhead,
        targets: &shell.status.targets,
        gpu: shell.live.gpu(),
        display: &mut state.display,
        actions: &mut state.actions,
    };

    state.inspector.show(ui, cx);
    state.request.wants_targets |= state.inspector.selection.tab == Tab::Scene;
}

fn code(ui: &mut Ui, shell: &mut Shell<'_>, placement: Placement) {
    let state = &mut *shell.state;
    let cx = CodeContext {
        document: shell.document,
        gesture: shell.gesture,
        scene: shell.status.scene(),
        problems: shell.problems,
        request: &mut state.request,
        notes: &state.debugger.notes,
        pointed_at: &state.lesson.pointers.lines,
        font_size: state.settings.font_size + if placement == Placement::OverPicture { 2.0 } else { 0.0 },
        wraps_lines: state.settings.wraps_lines,
        placement,
        is_dialog_open: state.dialog.is_some(),
        actions: &mut state.actions,
    };
    code::show(ui, &mut state.code, cx);
}

/// `covered` is the width that lies under the code.
fn viewport(ui: &mut Ui, shell: &mut Shell<'_>, commands: &CommandStates, covered: f32) {
    let state = &mut *shell.state;
    let shows_handles = state.settings.shows_handles && !state.is_bare() && shell.document.preset_error.is_none();

    let cx = ViewportContext {
        handles: if shows_handles { handles_for(state.inspector.selection) } else { Handles::None },
        is_bare: state.is_bare(),
        covered,
        is_code_shown: state.shows_code(),
        is_typing: state.is_typing(ui.ctx()),
        playhead: &mut state.playhead,
        projected: state.projector.size,
        is_preset_broken: shell.document.preset_error.is_some(),
        preset: &mut state.draft.preset,
        gesture: &mut shell.gesture,
        variant: chosen_variant(&shell.document.shown, shell.document.variant.as_deref(), shell.document.step),
        request: &mut state.request,
        status: shell.status,
        hold: shell.document.hold,
        first_error: shell.problems.iter().find(|problem| problem.is_error()),
        display: &mut state.display,
        commands,
        actions: &mut state.actions,
    };
    viewport::show(ui, &mut state.viewport, cx);
}

/// In a lesson, it is that of the step.
fn chosen_variant<'a>(preset: &'a Preset, variant: Option<&'a str>, step: Option<usize>) -> Option<&'a str> {
    variant.or_else(|| preset.lesson.get(step?)?.variant.as_deref())
}

/// The viewport has handles for what the inspector is showing.
fn handles_for(selection: Selection) -> Handles {
    match selection.tab {
        Tab::Scene => Handles::Object { pass: selection.pass, object: selection.object },
        Tab::Controls | Tab::Pipeline | Tab::Pixel => Handles::Controls(selection.scope),
    }
}

pub fn dialog(ui: &Ui, shell: &mut Shell<'_>, commands: &CommandStates) {
    let state = &mut *shell.state;
    let Some(dialog) = &mut state.dialog else { return };

    let max_side = shell.live.gpu().device.limits().max_texture_dimension_2d.min(limits::TEXTURE_SIDE.max as u32);
    let cx = DialogContext { document: shell.document, commands, max_side, actions: &mut state.actions };
    if dialog.show(ui, cx).is_break() {
        state.dialog = None;
        ui.ctx().request_repaint();
    }
}

//! Gives each panel its place, and lends it what it needs.

use egui::{CentralPanel, Frame, Margin, Panel, Ui};

use super::state::{Shell, State};
use super::{menu, status_bar};
use crate::base::limits;
use crate::ui::actions::CommandStates;
use crate::ui::code::{self, CodeContext};
use crate::ui::dialogs::DialogContext;
use crate::ui::inspector::{InspectorContext, Selection, Tab};
use crate::ui::viewport::{self, Handles, ViewportContext};

const MIN_INSPECTOR_WIDTH: f32 = 316.0;
const MIN_CODE_WIDTH: f32 = 260.0;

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

    let max_width = (ui.available_width() * 0.48).max(320.0);
    let side_pane = |panel: Panel, width: f32, min_width: f32| {
        panel.frame(Frame::NONE).default_size(width).size_range(min_width..=max_width)
    };

    if shell.state.settings.shows_inspector && !shell.state.is_full_screen {
        let pane = side_pane(Panel::right("inspector"), shell.state.settings.inspector_width, MIN_INSPECTOR_WIDTH);
        shell.state.settings.inspector_width = pane.show(ui, |ui| inspector(ui, shell)).response.rect.width().round();
    }

    if shell.state.shows_code() {
        let pane = side_pane(Panel::left("code"), shell.state.settings.code_width, MIN_CODE_WIDTH);
        shell.state.settings.code_width = pane.show(ui, |ui| code(ui, shell)).response.rect.width().round();
    } else {
        shell.state.code.has_focus = false;
    }

    CentralPanel::no_frame().show(ui, |ui| viewport(ui, shell, commands));
}

fn bars(ui: &mut Ui, shell: &mut Shell<'_>, commands: &CommandStates) {
    let State { settings, actions, exports, notice, .. } = &mut *shell.state;

    Panel::top("menu").frame(Frame::new().inner_margin(Margin::symmetric(8, 4))).show(ui, |ui| {
        menu::show(ui, shell.document, commands, &settings.recent, actions);
    });
    if let Some(path) = shell.document.first_conflict() {
        menu::conflict_banner(ui, path, actions);
    }
    Panel::bottom("status").frame(Frame::new().inner_margin(Margin::symmetric(10, 2))).show(ui, |ui| {
        status_bar::show(ui, shell.status, shell.live.gpu(), exports, notice);
    });
}

fn inspector(ui: &mut Ui, shell: &mut Shell<'_>) {
    let state = &mut *shell.state;
    let cx = InspectorContext {
        preset: &mut state.draft.preset,
        is_preset_broken: shell.document.preset_error.is_some(),
        scene: shell.status.scene(),
        targets: &shell.status.targets,
        gpu: shell.live.gpu(),
        display: &mut state.display,
        actions: &mut state.actions,
    };

    state.inspector.show(ui, cx);
    state.request.wants_targets = state.inspector.selection.tab == Tab::Scene;
}

fn code(ui: &mut Ui, shell: &mut Shell<'_>) {
    let state = &mut *shell.state;
    let cx = CodeContext {
        document: shell.document,
        gesture: shell.gesture,
        scene: shell.status.scene(),
        problems: shell.problems,
        request: &mut state.request,
        font_size: state.settings.font_size,
        is_dialog_open: state.dialog.is_some(),
        actions: &mut state.actions,
    };
    code::show(ui, &mut state.code, cx);
}

fn viewport(ui: &mut Ui, shell: &mut Shell<'_>, commands: &CommandStates) {
    let state = &mut *shell.state;
    let shows_handles = state.settings.shows_handles && !state.is_full_screen && shell.document.preset_error.is_none();

    let cx = ViewportContext {
        handles: if shows_handles { handles_for(state.inspector.selection) } else { Handles::None },
        is_full_screen: state.is_full_screen,
        is_code_shown: state.shows_code(),
        is_typing: state.code.has_focus || state.dialog.is_some() || ui.ctx().text_edit_focused(),
        preset: &mut state.draft.preset,
        gesture: &mut shell.gesture,
        variant: shell.document.variant.as_deref(),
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

/// The viewport has handles for what the inspector is showing.
fn handles_for(selection: Selection) -> Handles {
    match selection.tab {
        Tab::Scene => Handles::Object { pass: selection.pass, object: selection.object },
        Tab::Controls | Tab::Pipeline => Handles::Controls(selection.scope),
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

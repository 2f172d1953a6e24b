//! Sets the window up for the step of the lesson that the document is at.

use shaderkiln_scene::Scope;
use shaderkiln_scene::preset::{LessonStep, LessonView, Preset};

use super::state::{Lesson, Shell};
use crate::ui::inspector::Tab;

pub fn follow(ctx: &egui::Context, shell: &mut Shell<'_>) {
    let preset = shell.document.shown.clone();
    let step = shell.document.step.and_then(|index| Some((index, preset.lesson.get(index)?.clone())));
    let lesson = &mut shell.state.lesson;
    lesson.has_just_pointed = false;

    if lesson.step != step {
        *lesson = Lesson { step: step.clone(), ..Lesson::default() };
        if step.is_none() {
            set_up(shell, &LessonStep::default());
        }
    }
    let (Some((_, step)), Some(program)) = (step, shell.status.edited.newest()) else { return };

    let lesson = &mut shell.state.lesson;
    let is_first = !lesson.is_set_up && program.scene.serves(&preset);
    if is_first || (lesson.is_set_up && lesson.program != Some(program.id)) {
        lesson.program = Some(program.id);
        lesson.pointers = program.scene.pointers(&preset, &step);
    }
    if is_first {
        lesson.is_set_up = true;
        lesson.has_just_pointed = true;
        set_up(shell, &step);
        ctx.request_repaint();
    }
}

fn set_up(shell: &mut Shell<'_>, step: &LessonStep) {
    let state = &mut *shell.state;
    let pointers = &state.lesson.pointers;

    state.request.debug.view = pointers.view.clone();
    state.request.debug.counts_fragments = step.view == LessonView::Statistics;
    state.request.shown_target.clone_from(&step.target);
    state.code.follows_cursor = false;
    state.viewport.wipe = 0.5;
    state.viewport.value_range = [0.0, 1.0];

    // The comparison is seen from where the step looks.
    let other = step.compare.as_deref().and_then(|name| shell.document.through(None).to_compare(name).ok());
    state.request.pinned = other.map(|other| Preset { camera: shell.document.shown.camera.clone(), ..other }.into());

    let selection = &mut state.inspector.selection;
    selection.pass = pointers.pass.unwrap_or(selection.pass);
    if !step.settings.is_empty() {
        selection.tab = Tab::Pipeline;
    } else if !step.controls.is_empty() {
        selection.tab = Tab::Controls;
        selection.scope = Scope::Preset;
    }

    if let Some((path, line)) = pointers.lines.first() {
        state.settings.shows_code = true;
        state.code.reveal_line(shell.document, path, line - 1);
    }
}

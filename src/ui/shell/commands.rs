//! What each command does.

use egui::ViewportCommand;
use shaderkiln_base::{Diagnostic, paths};
use shaderkiln_render::trace::Stride;
use shaderkiln_scene::View;
use shaderkiln_scene::preset::Audio;

use super::settings::FONT_SIZES;
use super::state::Shell;
use crate::document::{Edit, SavePlace};
use crate::peripherals::Kind;
use crate::ui::actions::{Action, Command, ExportSettings, Purpose};
use crate::ui::code::{Direction, TextBuffer};
use crate::ui::dialogs::{Dialog, Doctor, Palette, Prompt, Question};
use crate::ui::widgets::theme;
use crate::ui::{code, viewport};

pub fn perform(ctx: &egui::Context, shell: &mut Shell<'_>, command: Command) -> Result<(), Diagnostic> {
    let was_on = shell.is_on(command);
    let state = &mut *shell.state;
    let document = &mut *shell.document;
    let scene = shell.status.scene();

    let template = |name: &str| Action::Open(format!("kiln:/shaders/templates/{name}.wgsl").into());
    let prompt = |question: Question, text: &str| Some(Dialog::Prompt(Prompt { question, text: text.into() }));
    if matches!(command, Command::Find | Command::Comment | Command::Definition | Command::ShowValue) {
        state.settings.shows_code = true;
    }

    match command {
        Command::NewFullScreen => state.actions.push(template("full-screen")),
        Command::NewLitMesh => state.actions.push(template("lit-mesh")),
        Command::NewCompute => state.actions.push(template("compute")),
        Command::Gallery => state.shows_gallery ^= true,
        Command::Open => state.actions.push(Action::Pick(Purpose::Open)),
        Command::Save => save(shell, None)?,
        Command::SaveAs => state.actions.push(Action::Pick(Purpose::SaveAs(None))),
        Command::SaveAsWgsl => state.actions.push(Action::Pick(Purpose::SaveAsWgsl)),
        Command::Revert => document.edit(Edit::Revert)?,
        Command::Export => state.dialog = Some(Dialog::Export(ExportSettings::default())),
        Command::ExportPage => state.actions.push(Action::Pick(Purpose::ExportPage)),
        Command::OpenOutside => state.outside_editor.open(ctx, state.code.path(document))?,
        Command::Quit => {
            state.may_close = true;
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }

        Command::Undo => {
            document.edit(Edit::Undo)?;
            state.code.reveal_change(document);
        }
        Command::Redo => {
            document.edit(Edit::Redo)?;
            state.code.reveal_change(document);
        }
        Command::Find => state.code.open_find(document),
        Command::Comment => state.code.toggle_comment(document)?,
        Command::Definition => state.code.go_to_definition(document, scene, &mut state.actions),
        Command::Rename => state.dialog = prompt(Question::NewName, &state.code.word_at_cursor(document)),
        Command::ApplyCure => {
            if let Some(cure) = shell.problems.iter().find_map(|problem| problem.cure.as_deref()) {
                state.code.apply_cure(document, cure)?;
            }
        }
        Command::MoveUp => state.code.edit(document, |buffer| buffer.move_lines(Direction::Backward))?,
        Command::MoveDown => state.code.edit(document, |buffer| buffer.move_lines(Direction::Forward))?,
        Command::CopyUp => state.code.edit(document, |buffer| buffer.duplicate_lines(Direction::Backward))?,
        Command::CopyDown => state.code.edit(document, |buffer| buffer.duplicate_lines(Direction::Forward))?,
        Command::DeleteLines => state.code.edit(document, TextBuffer::delete_lines)?,
        Command::MakeUniform => state.dialog = prompt(Question::UniformName, "amount"),
        Command::StoreVariant => state.dialog = prompt(Question::VariantName, ""),
        Command::WriteDefaults => {
            let count = scene.map_or(Ok(0), |scene| code::write_defaults(document, scene))?;
            state.actions.say(format!("Wrote {count} values back as @default"));
        }

        Command::ShowValue => {
            state.code.follows_cursor ^= true;
            state.request.debug.view = View::Shaded;
        }
        Command::Statistics => state.request.debug.counts_fragments ^= true,
        Command::Compare => state.request.pinned = state.request.pinned.is_none().then(|| document.shown.clone()),
        Command::Rebuild => {
            document.edit(Edit::Release)?;
            state.request.rebuilds += 1;
        }
        Command::Play if document.hold.is_some() => document.edit(Edit::Release)?,
        Command::Play => state.request.clock.set_playing(!state.request.clock.is_playing()),
        Command::Restart => {
            state.request.clock.seek(0.0);
            state.request.restarts += 1;
        }
        Command::Frame => {
            if let Some(scene) = scene {
                viewport::frame_scene(scene, &mut state.draft.preset, state.viewport.aspect, &mut state.playhead);
            }
        }
        Command::Fly => {
            state.viewport.is_flying ^= true;
            ctx.memory_mut(|memory| memory.stop_text_input());
        }

        Command::Handles => state.settings.shows_handles ^= true,
        Command::Code => state.settings.shows_code ^= true,
        Command::Inspector => state.settings.shows_inspector ^= true,
        Command::Passes => state.shows_passes = Some(!state.shows_passes(scene)),
        Command::Overlay => {
            state.settings.is_code_over_picture ^= true;
            state.settings.shows_code = true;
        }
        Command::WebWarnings => state.settings.checks_for_web ^= true,
        Command::Wrap => state.settings.wraps_lines ^= true,
        Command::FullScreen => {
            state.is_full_screen ^= true;
            ctx.send_viewport_cmd(ViewportCommand::Fullscreen(state.is_full_screen));
        }
        Command::Theme => {
            state.settings.is_light ^= true;
            theme::install(ctx, state.settings.theme());
        }
        Command::Larger => state.settings.font_size = FONT_SIZES.clamp(state.settings.font_size + 1.0),
        Command::Smaller => state.settings.font_size = FONT_SIZES.clamp(state.settings.font_size - 1.0),
        Command::FullSize => state.request.keeps_full_size ^= true,

        Command::Timeline => {
            state.shows_timeline = Some(!was_on);
            state.playhead.stop_at = state.playhead.is_parked.then_some(0.0);
        }
        Command::KeyCamera => {
            if let Some(scene) = scene {
                let camera = state.playhead.camera(scene, &state.draft.preset, state.viewport.aspect);
                state.playhead.key_camera(scene, &mut state.draft.preset, &camera);
            }
        }
        Command::ChooseSound => state.actions.push(Action::Pick(Purpose::Sound)),
        Command::Mute => state.settings.is_muted ^= true,
        Command::Microphone => {
            state.draft.preset.audio = Some(Audio::Microphone);
            state.device_access.answer(Kind::Microphone, !was_on);
        }
        Command::Camera if was_on => state.device_access.answer(Kind::Camera, false),
        Command::Camera => state.device_access.forget_answer(Kind::Camera),
        Command::Midi => state.device_access.answer(Kind::Midi, !was_on),
        Command::Osc if was_on => state.device_access.osc = None,
        Command::Osc => state.dialog = prompt(Question::OscAddress, "9000"),
        Command::Projector => state.projector.is_open ^= true,

        Command::Inspect if state.request.inspected.take().is_some() => {}
        Command::Inspect => state.actions.push(Action::Inspect(state.request.probe.unwrap_or([0.5; 2]).map(f64::from))),
        Command::StepInto => state.debugger.stride(Stride::Into),
        Command::StepOver => state.debugger.stride(Stride::Over),
        Command::StepOut => state.debugger.stride(Stride::Out),
        Command::StepBack => state.debugger.stride(Stride::BackInto),
        Command::StepBackOver => state.debugger.stride(Stride::BackOver),
        Command::FirstStep => state.debugger.go_to(0),
        Command::RunToCursor => {
            if !state.code.cursor_line(document).is_some_and(|(path, line)| state.debugger.run_to(&path, line)) {
                state.actions.say("This fragment never gets to the cursor's line");
            }
        }

        Command::NextStep => {
            let next = document.step.map_or(0, |index| index + 1);
            document.edit(Edit::ChooseStep(Some(next)))?;
            state.settings.shows_inspector = true;
            state.settings.is_code_over_picture = false;
        }
        Command::PreviousStep => {
            let previous = document.step.map(|index| index.saturating_sub(1));
            document.edit(Edit::ChooseStep(previous))?;
        }
        Command::Palette => state.dialog = Some(Dialog::Palette(Palette::default())),
        Command::Doctor => {
            state.dialog = Some(Dialog::Doctor(Doctor::Examining(shell.live.examine_machine(state.folders.clone()))));
        }
        Command::ResetGpu => {
            // The editor then restarts as it does after any loss of the device.
            let device = &shell.live.gpu().device;
            device.destroy();
            let _ = device.poll(wgpu::PollType::wait_indefinitely());
        }
    }
    Ok(())
}

/// Saves to the usual place, or asks for one. `next` is carried out once the work is on disk.
pub fn save(shell: &mut Shell<'_>, next: Option<Action>) -> Result<(), Diagnostic> {
    match shell.document.usual_place() {
        Some(place) => save_to(shell, place, next)?,
        None => shell.state.actions.push(Action::Pick(Purpose::SaveAs(next.map(Box::new)))),
    }
    Ok(())
}

pub fn save_to(shell: &mut Shell<'_>, place: SavePlace, next: Option<Action>) -> Result<(), Diagnostic> {
    let written = shell.document.save(place)?;
    let names: Vec<String> = written.iter().map(|path| paths::file_name(path)).collect();

    let state = &mut *shell.state;
    state.settings.remember(&shell.document.path);
    state.actions.say(if names.is_empty() { "Nothing to save".into() } else { format!("Saved {}", names.join(", ")) });
    if let Some(next) = next {
        state.actions.push(next);
    }
    Ok(())
}

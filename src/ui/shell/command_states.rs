//! Which commands can be chosen, and which are switched on.

use shaderkiln_shader::Builtin;

use super::state::{Shell, State};
use crate::peripherals::Kind;
use crate::ui::actions::{Command, CommandStates};

impl Shell<'_> {
    pub fn command_states(&self) -> CommandStates {
        CommandStates {
            available: Command::all().filter(|&command| self.is_available(command)).collect(),
            switched_on: Command::all().filter(|&command| self.is_on(command)).collect(),
        }
    }

    fn is_available(&self, command: Command) -> bool {
        match command {
            Command::Undo => self.document.can_undo,
            Command::Redo => self.document.can_redo,
            Command::ApplyCure => self.problems.iter().any(|problem| problem.cure.is_some()),
            Command::KeyCamera => self.status.scene().is_some_and(|scene| scene.reads(Builtin::follows_camera)),
            Command::Mute => self.status.scene().is_some_and(|scene| scene.sound.is_some()),
            Command::Camera => self.needs(Kind::Camera),
            Command::Midi => self.needs(Kind::Midi),
            Command::NextStep => !self.document.shown.lesson.is_empty(),
            Command::PreviousStep => self.document.step.is_some_and(|index| index > 0),
            Command::StepInto
            | Command::StepOver
            | Command::StepOut
            | Command::RunToCursor
            | Command::StepBack
            | Command::StepBackOver
            | Command::FirstStep => self.state.debugger.chosen().is_some(),
            Command::SaveAsWgsl => !self.document.is_empty() && !self.state.exports.is_translating(),
            Command::Export | Command::ExportPage => !self.document.is_empty() && !self.state.exports.is_rendering(),
            Command::NewFullScreen | Command::NewLitMesh | Command::NewCompute | Command::Gallery | Command::Open => {
                true
            }
            Command::Quit | Command::Theme | Command::Palette | Command::Doctor | Command::ResetGpu => true,
            _ => !self.document.is_empty(),
        }
    }

    fn needs(&self, kind: Kind) -> bool {
        self.state.device_access.is_needed(kind, &self.state.draft.preset, self.status.scene())
    }

    fn uses(&self, kind: Kind) -> bool {
        self.needs(kind) && self.state.device_access.is_allowed(kind)
    }

    pub fn is_on(&self, command: Command) -> bool {
        let State { settings, request, code, viewport, .. } = &*self.state;
        match command {
            Command::ShowValue => code.follows_cursor,
            Command::Statistics => request.debug.counts_fragments,
            Command::Compare => request.pinned.is_some(),
            Command::Inspect => request.inspected.is_some(),
            Command::Fly => viewport.is_flying,
            Command::Handles => settings.shows_handles,
            Command::Code => settings.shows_code,
            Command::Inspector => settings.shows_inspector,
            Command::Passes => self.state.shows_passes(self.status.scene()),
            Command::Overlay => settings.is_code_over_picture,
            Command::WebWarnings => settings.checks_for_web,
            Command::Wrap => settings.wraps_lines,
            Command::Theme => settings.is_light,
            Command::Timeline => self.state.shows_timeline(),
            Command::Mute => settings.is_muted,
            Command::Microphone => self.uses(Kind::Microphone),
            Command::Camera => self.uses(Kind::Camera),
            Command::Midi => self.uses(Kind::Midi),
            Command::Osc => self.state.device_access.osc.is_some(),
            Command::Projector => self.state.projector.is_open,
            Command::FullSize => request.keeps_full_size,
            _ => false,
        }
    }
}

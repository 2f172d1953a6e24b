//! Turns key presses into commands.

use egui::{Key, KeyboardShortcut, Modifiers, Ui};
use shaderkiln_scene::Scene;
use shaderkiln_scene::inputs::FeedKind;

use super::state::State;
use crate::ui::actions::{Command, CommandStates};

/// Second shortcuts, which the menus do not list.
const ALSO: [(Command, KeyboardShortcut); 2] = [
    (Command::Redo, KeyboardShortcut::new(Modifiers::COMMAND, Key::Y)),
    (Command::Larger, KeyboardShortcut::new(Modifiers::COMMAND, Key::Plus)),
];

pub fn read(ui: &Ui, state: &mut State, scene: Option<&Scene>, commands: &CommandStates) {
    if state.dialog.is_some() {
        return;
    }

    let listed = Command::all().filter_map(|command| Some((command, command.shortcut()?)));
    let mut bindings: Vec<(Command, KeyboardShortcut)> = listed.chain(ALSO).collect();
    if state.is_full_screen {
        bindings.push((Command::FullScreen, KeyboardShortcut::new(Modifiers::NONE, Key::Escape)));
    }

    // Ctrl+S would match Ctrl+Shift+S too, so those with Shift go first.
    bindings.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);

    let is_in_field = ui.ctx().text_edit_focused();
    for (command, shortcut) in bindings {
        // A plain F is a letter, a text field has an undo of its own, and lines move only where the cursor shows.
        let is_passed_on = match command {
            Command::Frame => {
                state.is_typing(ui.ctx()) || scene.is_some_and(|scene| scene.is_fed_by(&FeedKind::Keyboard))
            }
            Command::Undo | Command::Redo => is_in_field,
            Command::MoveUp | Command::MoveDown | Command::CopyUp | Command::CopyDown | Command::DeleteLines => {
                !state.code.has_focus
            }
            _ => false,
        };

        if !is_passed_on && commands.is_available(command) && ui.input_mut(|input| input.consume_shortcut(&shortcut)) {
            state.actions.push(command);

            // Some systems also send the letter of a key that is pressed with Alt.
            if shortcut.modifiers.alt {
                ui.input_mut(|input| input.events.retain(|event| !matches!(event, egui::Event::Text(_))));
            }
        }
    }
}

//! The command palette, which doubles as the list of shortcuts.

use egui::{Button, Key, Modifiers, ScrollArea, TextEdit, Ui, vec2};

use crate::ui::actions::{Actions, Command, CommandStates};
use crate::ui::widgets;

const GESTURES: &str = "In the picture: drag to orbit, right-drag to pan, scroll to zoom; in fly mode W A S D, Q E. \
    In the code: Alt-drag a number to scrub it, Ctrl+Space to complete, Tab to indent, Esc to leave.";

const LIST_HEIGHT: f32 = 320.0;

#[derive(Default)]
pub struct Palette {
    query: String,
    chosen_row: usize,
}

impl Palette {
    /// Returns whether a command was chosen.
    pub fn show(&mut self, ui: &mut Ui, commands: &CommandStates, actions: &mut Actions) -> bool {
        // These are taken before the text field can have them.
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));

        let field = TextEdit::singleline(&mut self.query).hint_text("Type a command").desired_width(f32::INFINITY);
        ui.add(field).accessible_name("Command").request_focus();

        let found = self.matches(commands);
        let last_row = found.len().saturating_sub(1);
        self.chosen_row = (self.chosen_row + usize::from(down)).saturating_sub(usize::from(up)).min(last_row);
        let mut picked = if enter { found.get(self.chosen_row).copied() } else { None };

        let list = ScrollArea::vertical().max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT).auto_shrink(false);
        list.show(ui, |ui| {
            for (row, &command) in found.iter().enumerate() {
                let button = Button::selectable(row == self.chosen_row, command.label())
                    .shortcut_text(command.shortcut_text(ui.ctx()))
                    .min_size(vec2(ui.available_width(), 22.0));

                let response = ui.add(button);
                if row == self.chosen_row && (up || down) {
                    response.scroll_to_me(None);
                }
                if response.clicked() {
                    picked = Some(command);
                }
            }
        });
        widgets::note(ui, GESTURES);

        if let Some(command) = picked {
            actions.push(command);
        }
        picked.is_some()
    }

    /// The commands whose labels hold every word of the query.
    fn matches(&self, commands: &CommandStates) -> Vec<Command> {
        let query = self.query.to_lowercase();
        let fits =
            |command: &Command| query.split_whitespace().all(|word| command.label().to_lowercase().contains(word));
        commands.available.iter().copied().filter(fits).collect()
    }
}

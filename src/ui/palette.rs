//! The command palette, which doubles as the list of shortcuts.

use egui::{Key, Modifiers, Ui};

use super::{Cx, commands, widgets};

const GESTURES: &str = "In the picture: drag to orbit, right-drag to pan, scroll to zoom; in fly mode W A S D, Q E. \
    In the code: Alt-drag a number to scrub it, Ctrl+Space to complete, Tab to indent, Esc to leave.";

/// Returns whether a command was chosen.
pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, query: &mut String, chosen: &mut usize) -> bool {
    let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
        .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
    ui.add(egui::TextEdit::singleline(query).hint_text("Type a command").desired_width(f32::INFINITY))
        .accessible_name("Command")
        .request_focus();
    let wanted = query.to_lowercase();
    let fits = |command: &commands::Command| {
        command.is_available(cx) && wanted.split_whitespace().all(|word| command.label().to_lowercase().contains(word))
    };
    let found: Vec<commands::Command> = commands::all().filter(fits).collect();
    *chosen = (*chosen + usize::from(down)).saturating_sub(usize::from(up)).min(found.len().saturating_sub(1));
    let mut picked = found.get(*chosen).copied().filter(|_| enter);
    egui::ScrollArea::vertical().max_height(320.0).min_scrolled_height(320.0).auto_shrink(false).show(ui, |ui| {
        for (index, &command) in found.iter().enumerate() {
            let keys = command.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
            let button = egui::Button::selectable(index == *chosen, command.label())
                .shortcut_text(keys)
                .min_size(egui::vec2(ui.available_width(), 22.0));
            let response = ui.add(button);
            if index == *chosen && (up || down) {
                response.scroll_to_me(None);
            }
            picked = picked.or(response.clicked().then_some(command));
        }
    });
    widgets::note(ui, GESTURES, false);
    picked.map(|command| cx.act(command)).is_some()
}

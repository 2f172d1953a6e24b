//! Every command, with its name and shortcut. The menus, the palette and the keyboard all read this one table.

use egui::{Key, KeyboardShortcut, Modifiers, Ui};

use super::Cx;

const PLAIN: Modifiers = Modifiers::NONE;
/// Ctrl, or Cmd on macOS.
const CMD: Modifiers = Modifiers::COMMAND;
const CMD_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

macro_rules! commands {
    ($($menu:literal: $($command:ident $label:literal $([$modifiers:ident $key:ident])?),*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Command { $($($command,)*)* }

        /// Groups of commands, each with the menu that it is in.
        pub const GROUPS: &[(&str, &[Command])] = &[$(($menu, &[$(Command::$command),*])),*];

        impl Command {
            pub fn label(self) -> &'static str {
                match self { $($(Self::$command => $label,)*)* }
            }

            pub fn shortcut(self) -> Option<KeyboardShortcut> {
                match self { $($(Self::$command => None$(.or(Some(KeyboardShortcut::new($modifiers, Key::$key))))?,)*)* }
            }
        }
    };
}

commands! {
    "File": NewFullScreen "New full-screen shader" [CMD N], NewLitMesh "New lit mesh", NewCompute "New compute shader";
    "File": Gallery "Gallery" [CMD G], Open "Open…" [CMD O];
    "File": Save "Save" [CMD S], SaveAs "Save as…" [CMD_SHIFT S], Revert "Revert to saved";
    "File": Export "Export picture or video…" [CMD E], OpenOutside "Open in my editor", Quit "Quit" [CMD Q];
    "Edit": Undo "Undo" [CMD Z], Redo "Redo" [CMD_SHIFT Z];
    "Edit": Find "Find and replace" [CMD F], Comment "Comment selection" [CMD Slash], Definition "Go to definition" [PLAIN F12];
    "Edit": MakeUniform "Turn number into a slider…" [CMD U], WriteDefaults "Write values back as @default", StoreVariant "Store settings as a variant…";
    "View": ShowValue "Show value at cursor" [CMD D], Statistics "Statistics", Compare "Pin as A and compare" [CMD B];
    "View": Play "Play or pause" [PLAIN F5], Restart "Restart time" [CMD R], Frame "Frame the scene" [PLAIN F], Fly "Fly mode" [CMD L], Handles "Handles";
    "View": Code "Code pane" [CMD Num1], Inspector "Inspector" [CMD Num2], FullScreen "Full-screen viewport" [PLAIN F11], Theme "Light theme";
    "View": Larger "Larger code" [CMD Equals], Smaller "Smaller code" [CMD Minus], FullSize "Full size even when slow";
    "Help": Palette "Commands and shortcuts" [CMD P], ResetGpu "Restart the graphics device";
}

pub fn all() -> impl Iterator<Item = Command> {
    GROUPS.iter().flat_map(|(_, commands)| commands.iter().copied())
}

impl Command {
    pub(super) fn is_available(self, cx: &Cx<'_>) -> bool {
        match self {
            Self::Undo => cx.document.can_undo(),
            Self::Redo => cx.document.can_redo(),
            Self::NewFullScreen | Self::NewLitMesh | Self::NewCompute | Self::Gallery | Self::Open => true,
            Self::Quit | Self::Theme | Self::Palette | Self::ResetGpu => true,
            _ => !cx.document.is_empty(),
        }
    }

    pub(super) fn is_on(self, cx: &Cx<'_>) -> bool {
        let (settings, request) = (&cx.state.settings, &cx.state.request);
        match self {
            Self::ShowValue => cx.state.code.follows_cursor,
            Self::Statistics => request.debug.counts_fragments,
            Self::Compare => request.pinned.is_some(),
            Self::Fly => cx.state.view.flies,
            Self::Handles => settings.shows_handles,
            Self::Code => settings.shows_code,
            Self::Inspector => settings.shows_inspector,
            Self::Theme => settings.is_light,
            Self::FullSize => request.keeps_full_size,
            _ => false,
        }
    }
}

pub(super) fn read_shortcuts(ui: &Ui, cx: &mut Cx<'_>) {
    let in_field = ui.ctx().text_edit_focused();
    let mut bound: Vec<(Command, KeyboardShortcut)> =
        all().filter_map(|command| Some((command, command.shortcut()?))).collect();
    bound.extend([
        (Command::Redo, KeyboardShortcut::new(CMD, Key::Y)),
        (Command::Larger, KeyboardShortcut::new(CMD, Key::Plus)),
    ]);
    bound.extend(cx.state.is_full_screen.then_some((Command::FullScreen, KeyboardShortcut::new(PLAIN, Key::Escape))));
    // Ctrl+S would match Ctrl+Shift+S too.
    bound.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);
    for (command, shortcut) in bound {
        let is_typing = match command {
            Command::Frame => in_field || cx.state.code.has_focus,
            Command::Undo | Command::Redo => in_field,
            _ => false,
        };
        if !is_typing
            && cx.state.dialog.is_none()
            && command.is_available(cx)
            && ui.input_mut(|input| input.consume_shortcut(&shortcut))
        {
            cx.act(command);
        }
    }
}

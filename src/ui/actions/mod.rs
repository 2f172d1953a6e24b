//! What menus, dialogs and panels can ask the shell to do. These are plain values; `shell/dispatch.rs` acts on them.

mod action;
mod command;
mod export_settings;

pub use action::{Action, Actions, Purpose};
pub use command::{Command, CommandStates, MENU_GROUPS};
pub use export_settings::{ExportKind, ExportSettings};

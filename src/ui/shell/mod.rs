//! The window, and all that holds the panels together: the state, the layout, the menus, and carrying out actions.

mod commands;
mod dispatch;
mod draft;
mod editor;
mod exports;
mod gallery;
mod layout;
mod lesson;
mod menu;
mod outside_editor;
mod pane_painter;
mod pasted;
mod rescue;
mod settings;
mod shortcuts;
mod state;
mod status_bar;
mod window;

#[cfg(test)]
pub use editor::Editor;
pub use editor::Launch;
pub use window::run;

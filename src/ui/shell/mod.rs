//! The window, and all that holds the panels together: the state, the layout, the menus, and carrying out actions.

mod commands;
mod dispatch;
mod draft;
mod editor;
mod exports;
mod gallery;
mod layout;
mod menu;
mod settings;
mod shortcuts;
mod state;
mod status_bar;
mod window;

#[cfg(test)]
pub use editor::Editor;
pub use editor::Launch;
#[cfg(test)]
pub use settings::UserFolders;
pub use window::run;

//! The window, and all that holds the panels together: the state, the layout, the menus, and carrying out actions.

mod command_states;
mod commands;
mod device_access;
mod device_banners;
mod dispatch;
mod draft;
mod editor;
mod exports;
mod gallery;
mod layout;
mod lesson;
mod menu;
mod motion;
mod outside_editor;
mod pane_painter;
mod pasted;
mod projector;
mod rescue;
mod settings;
mod shortcuts;
mod side_pane;
mod state;
mod status_bar;
mod window;

#[cfg(test)]
pub use editor::Editor;
pub use editor::Launch;
#[cfg(test)]
pub use pane_painter::PanePainter;
#[cfg(test)]
pub use rescue::on_panic;
pub use window::run;

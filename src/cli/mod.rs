//! The command line: one file for each command.

mod adjust;
mod arguments;
mod check;
mod doctor;
mod export;
mod inspect;
mod list;
mod new;
mod opened;
mod parse;
mod render;
mod terminal;

pub use arguments::run;

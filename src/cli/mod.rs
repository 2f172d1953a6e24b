//! The command line: one file for each command.

mod adjust;
mod arguments;
mod check;
mod doctor;
mod export;
mod frames;
mod inspect;
mod list;
mod new;
mod opened;
mod parse;
mod render;
mod terminal;
mod trace;

pub use arguments::run;

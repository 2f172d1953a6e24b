//! The command line: a file for each command, and three for what they share.

mod arguments;
mod check;
mod doctor;
mod export;
mod frames;
mod inspect;
mod new;
mod opened;
mod render;
mod terminal;
mod trace;

pub use arguments::run;

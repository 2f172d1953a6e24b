//! Puts an error in WGSL into its author's own words and types, with the cure.
//!
//! naga says roughly where the fault is. The rules here look at the tokens there, and ask naga for the type of each part.
//! Nothing in this module runs on a shader that compiles.

mod assignments;
mod calls;
mod coercion;
mod context;
mod declarations;
mod diagnose;
mod foreign;
mod members;
mod names;
mod operators;
mod statements;
mod syntax;
#[cfg(test)]
mod tests;

pub use diagnose::explain;

//! What a bug report about someone's GPU needs: the machine as we see it, and a test picture.

mod checks;
mod report;

pub use checks::{Check, Outcome};
pub use report::Report;

//! Scene → pixels. The window, the command line and the tests all draw through here.

mod canvas;
pub mod convert;
pub mod display;
mod frame;
mod gpu;
mod groups;
mod layout;
mod lines;
mod picture;
mod pipeline;
mod program;
mod queries;
#[cfg(test)]
mod tests;
pub mod trial;
mod uniforms;
mod upload;

pub use canvas::Canvas;
pub use frame::{Drawn, FrameInputs, Proceed};
pub use gpu::{Ability, Gpu};
pub use layout::{binding_type, stage_flag};
pub use picture::Picture;
pub use program::{Compiler, Program};
pub use uniforms::{Builtins, block_bytes};

use crate::base::Diagnostic;

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// The user's files are at fault.
    Input(Diagnostic),
    /// There is no usable GPU, or it gave up.
    Gpu(String),
    /// Whoever asked for the work no longer wants it.
    Stopped,
}

impl<T: Into<Diagnostic>> From<T> for Failure {
    fn from(error: T) -> Self {
        Self::Input(error.into())
    }
}

impl Failure {
    pub fn diagnostic(self) -> Diagnostic {
        match self {
            Self::Input(error) => error,
            Self::Gpu(error) => Diagnostic::error(error),
            Self::Stopped => Diagnostic::error("cancelled"),
        }
    }

    fn at(self, location: Option<crate::base::SourceLocation>) -> Self {
        if let Self::Input(error) = self { Self::Input(error.at(location)) } else { self }
    }
}

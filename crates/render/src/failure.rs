//! Why there is no picture.

use shaderkiln_base::{Diagnostic, SourceLocation};

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// The user's files are at fault.
    Input(Diagnostic),
    /// There is no usable GPU, or it gave up.
    Gpu(GpuError),
    /// Whoever asked for the work no longer wants it.
    Stopped,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum GpuError {
    #[error(
        "no usable GPU was found. Shaderkiln needs Vulkan, Metal, DirectX 12 or OpenGL: install your graphics card's driver, \
         or for software rendering on Debian and Ubuntu run `sudo apt install mesa-vulkan-drivers libvulkan1`"
    )]
    NoAdapter,
    /// Whoever was to lend a device has none, and says why.
    #[error("{0}")]
    NoDevice(String),
    #[error("cannot open {adapter}: {cause}")]
    CannotOpen { adapter: String, cause: String },
    #[error("the GPU gave up {0}")]
    Lost(String),
    #[error("the driver refused this shader, and the GPU gave up {cause}")]
    Refused { cause: String, location: Option<Box<SourceLocation>> },
    #[error(
        "the GPU stopped this frame before it was done, as it does with work that takes too long; try a smaller size"
    )]
    Killed,
    #[error("the GPU gave up before it could be read")]
    Unreadable,
    #[error("the GPU is out of memory; try a smaller size")]
    OutOfMemory,
    #[error("the graphics library failed")]
    LibraryFailed,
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
            Self::Gpu(error) => match &error {
                GpuError::Refused { location, .. } => Diagnostic::error(&error).at(location.as_deref().cloned()),
                _ => Diagnostic::error(error),
            },
            Self::Stopped => Diagnostic::error("cancelled"),
        }
    }

    pub(super) fn at(self, location: Option<SourceLocation>) -> Self {
        if let Self::Input(error) = self { Self::Input(error.at(location)) } else { self }
    }
}

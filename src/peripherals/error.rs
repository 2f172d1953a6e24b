//! Why a device does not work.

use shaderkiln_scene::assets::MediaError;

#[derive(Debug, thiserror::Error)]
pub enum DeviceError {
    #[error("no device was found")]
    Missing,
    #[error("it has stopped; it may have been unplugged")]
    Stopped,
    /// In the words of the system.
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Ffmpeg(#[from] MediaError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl DeviceError {
    pub fn refused(cause: impl std::fmt::Display) -> Self {
        Self::Refused(cause.to_string())
    }
}

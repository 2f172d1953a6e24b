//! Why a picture or a video could not be encoded.

use shaderkiln_base::words::UnknownWord;

#[derive(Debug, thiserror::Error)]
pub enum EncodeError {
    #[error(transparent)]
    UnknownFormat(#[from] UnknownWord),
    #[error("this format has no transparency; use PNG")]
    NoTransparency,
    #[error("MP4 needs ffmpeg ({0}); install it, or write a GIF or a numbered sequence")]
    NoFfmpeg(std::io::Error),
    #[error("this ffmpeg has no encoder for H.264 or MPEG-4; write a GIF or a numbered sequence")]
    NoEncoder,
    #[error("ffmpeg stopped early")]
    FfmpegStopped,
    #[error("ffmpeg failed: {0}")]
    FfmpegFailed(String),
    #[error(transparent)]
    Image(#[from] image::ImageError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

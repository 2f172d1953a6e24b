//! Pictures and video.

mod error;
mod ffmpeg;
mod gif;
mod job;
mod sink;

pub use job::ExportJob;

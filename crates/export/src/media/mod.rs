//! Pictures and video.

mod error;
mod ffmpeg;
mod gif;
mod job;
mod sink;
mod soundtrack;

pub use job::ExportJob;

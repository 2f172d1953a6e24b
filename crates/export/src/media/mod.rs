//! Pictures and video.

mod gif;
mod job;
mod mp4;
mod sink;

pub use job::ExportJob;
pub use sink::existing_files;

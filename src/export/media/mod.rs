//! Pictures and video.

mod job;
mod sink;

pub use job::ExportJob;

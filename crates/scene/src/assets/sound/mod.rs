//! Sound files, and what is heard in them.

mod analysis;
mod decode;
mod resample;
mod samples;

pub use analysis::{Bands, RATE, WINDOW, Window};
pub use decode::load;
pub use resample::resample;
pub use samples::{Sound, Stereo};

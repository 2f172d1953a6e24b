//! Sound files, and what is heard in them.

mod analysis;
mod decode;
mod samples;

pub use self::analysis::{Bands, RATE, WINDOW, Window};
pub use self::decode::load;
pub use self::samples::{Sound, Stereo, resample};

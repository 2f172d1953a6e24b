//! Sound files, and what is heard in them.

mod analysis;
#[cfg(feature = "sound")]
mod decode;
mod samples;

pub use self::analysis::{Bands, RATE, WINDOW, Window};
pub use self::decode::load;
pub use self::samples::{Sound, Stereo, resample};

#[cfg(not(feature = "sound"))]
mod decode {
    use std::path::Path;

    use shaderkiln_base::Files;

    use crate::assets::sound::Sound;
    use crate::assets::{MediaError, MissingFeature};

    pub fn load(_files: &Files, _path: &Path) -> Result<Sound, MediaError> {
        Err(MissingFeature("sound").into())
    }
}

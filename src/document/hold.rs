//! What a run was doing when it ended, which the next run does not do again unasked.

use std::time::SystemTime;

use serde::{Deserialize, Serialize};

/// Work that can bring the program down. Each is one bit in the journal's lock file.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Activity {
    Drawing = 1,
    /// The driver has the shaders.
    Compiling = 2,
    /// We are reading the document's files.
    Reading = 4,
}

impl Activity {
    /// The likeliest cause first: an animation is being drawn all the time.
    pub(super) const ALL: [Self; 3] = [Self::Compiling, Self::Reading, Self::Drawing];
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hold {
    pub activity: Activity,
    /// Whether the GPU was lost and the editor restarted itself; if not, the process died.
    pub is_restart: bool,
    /// When the activity began. A file that is newer has been edited since.
    pub since: SystemTime,
}

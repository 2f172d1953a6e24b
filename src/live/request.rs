//! What the window asks of the threads.

use std::sync::Arc;

use crate::inputs::{Clock, Drag};
use crate::preset::Preset;
use crate::scene::DebugOptions;

#[derive(Clone, Default, PartialEq)]
pub struct ViewRequest {
    /// In physical pixels; nothing is drawn while a side is 0.
    pub size: [u32; 2],
    /// Where the pointer is and where it was last pressed, as fractions of the size.
    pub mouse: [f64; 4],
    /// `is_new` is left false here, since only the thread that draws knows which frame a press falls into.
    pub drag: Drag,
    /// Goes up for each press.
    pub presses: u64,
    pub clock: Clock,
    /// Goes up for each frame of an animation.
    pub tick: u64,
    /// Goes up each time that feedback is to start afresh.
    pub restarts: u64,

    pub debug: DebugOptions,

    /// The settings to compare with.
    pub pinned: Option<Arc<Preset>>,
    /// The pixel to read, as fractions of the size.
    pub probe: Option<[f32; 2]>,
    /// The off-screen target that is shown, and read, in place of the picture.
    pub shown_target: Option<String>,
    /// Whether pictures of the off-screen targets are on show.
    pub wants_targets: bool,
    /// Whether a slow shader is drawn at full size all the same.
    pub keeps_full_size: bool,
    /// Goes up each time that the user asks for a failed build to be tried again.
    pub rebuilds: u64,
}

//! What the window asks of the threads.

use std::sync::Arc;

use shaderkiln_scene::inputs::{Clock, Drag, Keyboard};
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{ColorTarget, DebugOptions};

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
    pub keyboard: Keyboard,
    pub clock: Clock,
    /// Goes up for each frame of an animation.
    pub tick: u64,
    /// Goes up each time that feedback is to start afresh.
    pub restarts: u64,

    pub debug: DebugOptions,

    /// The settings to compare with.
    pub pinned: Option<Arc<Preset>>,
    pub inspected: Option<Inspected>,
    /// The pixel to read, as fractions of the size.
    pub probe: Option<[f32; 2]>,
    /// The off-screen target that is shown, and read, in place of the picture.
    pub shown_target: Option<String>,
    /// Whether pictures of the off-screen targets are on show.
    pub wants_targets: bool,
    /// Whether a slow shader is drawn at full size all the same.
    pub keeps_full_size: bool,
    /// Whether to warn of what a browser would refuse.
    pub checks_for_web: bool,
    /// Goes up each time that the user asks for a failed build to be tried again.
    pub rebuilds: u64,
}

/// A pixel to trace.
#[derive(Clone, PartialEq)]
pub struct Inspected {
    pub surface: ColorTarget,
    /// As fractions of the size.
    pub at: [f64; 2],
}

impl ViewRequest {
    /// What the program that traces is built with, while a pixel is inspected.
    pub(super) fn trace_options(&self) -> Option<DebugOptions> {
        let trace = Some(self.inspected.as_ref()?.surface.clone());
        Some(DebugOptions { trace, screen_size: self.debug.screen_size, ..DebugOptions::default() })
    }
}

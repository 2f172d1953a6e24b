//! What changes from frame to frame, apart from the preset. `FrameInputs` carries all of it into a frame.

mod captures;
mod clock;
mod feed;

use std::collections::HashMap;
use std::sync::Arc;

pub use self::captures::Captures;
pub use self::clock::{Clock, local_date};
pub use self::feed::{Feed, FeedKind, Keyboard};
use crate::assets::Image;
use crate::assets::sound::Bands;

/// A frame is a function of these, the preset, and what earlier frames left in targets and buffers.
#[derive(Clone, Debug, PartialEq)]
pub struct FrameInputs {
    /// The size of the output, in pixels.
    pub size: [u32; 2],
    /// In seconds.
    pub time: f64,
    pub delta_time: f64,
    /// The pointer and the last press, as fractions of the size from the top left.
    pub mouse: [f64; 4],
    pub drag: Drag,
    /// As `local_date` gives it. Unless set, time 0 is the start of the year 2000, so that a picture can be repeated.
    pub date: Option<[f64; 4]>,
    pub advance: Advance,
    /// The pixel to trace, if the scene was built for that.
    pub trace: Option<TraceInputs>,
    pub bands: Bands,
    /// Each takes the place of the image of the bindings that have its feed.
    pub textures: HashMap<Feed, Arc<Image>>,
}

impl FrameInputs {
    /// The inputs at time 0, with the pointer in the corner.
    pub fn first(size: [u32; 2]) -> Self {
        Self {
            size,
            time: 0.0,
            delta_time: 1.0 / 60.0,
            mouse: [0.0; 4],
            drag: Drag::default(),
            date: None,
            advance: Advance::NextFrame,
            trace: None,
            bands: Bands::default(),
            textures: HashMap::new(),
        }
    }

    pub fn moment(&self) -> Moment {
        Moment { seconds: self.time, bands: self.bands }
    }
}

/// What the pointer's button does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Drag {
    /// Where the pointer was when the button was last down, as fractions of the size from the top left.
    pub at: [f64; 2],
    pub is_down: bool,
    /// Whether it went down since the last frame.
    pub is_new: bool,
}

/// All that a driven control depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub seconds: f64,
    pub bands: Bands,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Advance {
    NextFrame,
    /// Draws the last frame again, perhaps with other values. Feedback stands still.
    SameFrame,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TraceInputs {
    pub pixel: [u32; 2],
    /// The room that each fragment has in the log, and how many fragments have any.
    pub region_words: u32,
    pub max_regions: u32,
}

//! What the viewport remembers, and what it is lent for a frame.

use shaderkiln_base::Diagnostic;
use shaderkiln_render::present::Display;
use shaderkiln_scene::preset::{MeshSource, Preset};

use super::handles::Handles;
use crate::document::{Gesture, Hold};
use crate::live::{Status, ViewRequest};
use crate::ui::actions::{Actions, CommandStates};
use crate::ui::timeline::{Playhead, Timeline};

pub struct Viewport {
    pub is_flying: bool,
    /// Where A ends and B begins, as a fraction of the width.
    pub wipe: f32,
    /// The values that the value view shows as black and white.
    pub value_range: [f64; 2],
    /// A model that is to be brought into view once it has loaded.
    pub awaited_mesh: Option<MeshSource>,
    pub aspect: f64,
    pub(super) timeline: Timeline,
    /// As fractions of the size.
    pub(super) right_clicked_at: [f64; 2],
    /// The count of frames when the last one was asked for.
    pub(super) asked_at_frame: Option<u64>,
}

impl Default for Viewport {
    fn default() -> Self {
        Self {
            is_flying: false,
            wipe: 0.5,
            value_range: [0.0, 1.0],
            awaited_mesh: None,
            aspect: 1.0,
            timeline: Timeline::default(),
            right_clicked_at: [0.5; 2],
            asked_at_frame: None,
        }
    }
}

pub struct ViewportContext<'a> {
    pub preset: &'a mut Preset,
    /// How this frame's edits group into undo steps.
    pub gesture: &'a mut Gesture,
    pub variant: Option<&'a str>,

    pub request: &'a mut ViewRequest,
    pub status: &'a Status,
    pub hold: Option<Hold>,
    pub first_error: Option<&'a Diagnostic>,

    pub playhead: &'a mut Playhead,
    /// The size of the projector's picture, while it has one.
    pub projected: Option<[u32; 2]>,
    pub is_preset_broken: bool,

    pub handles: Handles,
    /// Whether the picture goes without its bars.
    pub is_bare: bool,
    /// The width at its left that lies under the code.
    pub covered: f32,
    /// Whether the code pane is there to spell errors out.
    pub is_code_shown: bool,
    /// Whether keys are going into text, and so do not fly the camera.
    pub is_typing: bool,

    pub display: &'a mut Display,
    pub commands: &'a CommandStates,
    pub actions: &'a mut Actions,
}

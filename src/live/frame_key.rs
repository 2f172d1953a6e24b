//! What decides whether a frame has to be drawn.

use shaderkiln_render::Program;
use shaderkiln_scene::inputs::{Drag, FeedKind, Keyboard};
use shaderkiln_scene::preset::Preset;

use super::request::ViewRequest;

/// Everything that a frame depends on. A frame whose key equals the last one's is not drawn.
#[derive(Clone, PartialEq)]
pub struct FrameKey {
    pub program_id: u64,
    pub preset: Preset,
    pub size: [u32; 2],
    pub mouse: [f64; 4],
    pub drag: Drag,
    pub presses: u64,
    pub keyboard: Option<Keyboard>,
    pub is_folded: bool,
    /// Only for an animated program.
    pub tick: Option<u64>,
    /// Only for an animated program whose clock stands still.
    pub paused_at: Option<f64>,
    pub wants_targets: bool,
    pub keeps_full_size: bool,
}

impl FrameKey {
    /// Leaves out what the program does not read, so that a change of it draws nothing.
    pub fn new(program: &Program, edited: &Preset, request: &ViewRequest) -> Self {
        let preset = program.scene.follow(edited);
        let is_animated = program.scene.is_animated(&preset);
        Self {
            program_id: program.id,
            preset,
            size: request.size,
            mouse: if program.reads_mouse { request.mouse } else { [0.0; 4] },
            drag: if program.reads_mouse { request.drag } else { Drag::default() },
            presses: if program.reads_mouse { request.presses } else { 0 },
            keyboard: program.scene.is_fed_by(&FeedKind::Keyboard).then_some(request.keyboard),
            is_folded: program.is_folded(),
            tick: is_animated.then_some(request.tick),
            paused_at: (is_animated && !request.clock.is_playing()).then(|| request.clock.seconds()),
            wants_targets: request.wants_targets && !program.scene.targets.is_empty(),
            keeps_full_size: request.keeps_full_size,
        }
    }

    /// Whether time moves the picture on.
    pub fn is_playing(&self) -> bool {
        self.tick.is_some() && self.paused_at.is_none()
    }

    /// Whether the two frames are about as much work, and so would fail or be slow alike.
    pub fn has_work_of(&self, other: &Self) -> bool {
        self.program_id == other.program_id
            && self.preset.values == other.preset.values
            && self.preset.drives == other.preset.drives
            && self.preset.passes == other.preset.passes
            && self.is_folded == other.is_folded
            && self.size == other.size
    }
}

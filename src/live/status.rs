//! What the threads have for the window to show.

use std::sync::Arc;

use shaderkiln_base::Diagnostic;
use shaderkiln_base::files::Progress;
use shaderkiln_render::trace::PixelTrace;
use shaderkiln_render::{Picture, Program};
use shaderkiln_scene::Scene;
use shaderkiln_scene::assets::sound::Bands;

#[derive(Clone, Default)]
pub struct Status {
    /// Work on any other document is not published here.
    pub(super) document_id: u64,

    /// The document's own picture.
    pub edited: Side,
    /// The picture that it is compared with.
    pub pinned: Side,

    /// The document's program with records, while a pixel is inspected.
    pub(super) traced: Option<Arc<Program>>,
    pub inspection: Inspection,

    pub warnings: Vec<Diagnostic>,
    /// Why the chosen view cannot be drawn.
    pub view_error: Option<Diagnostic>,
    pub loading: Option<Progress>,
    /// How much is done of a frame that is taking long.
    pub drawing: Option<f32>,
    /// How long the driver has been at one piece of work that cannot be cut short.
    pub stuck_seconds: u64,
    /// Why unsaved work is not in the journal.
    pub journal_error: Option<Diagnostic>,

    pub build_ms: f64,
    pub frame_ms: f64,
    pub frame: u64,
    /// Of the sound, as the last frame had them.
    pub bands: Bands,
    /// Of videos, as they play.
    pub playing_faults: Vec<Diagnostic>,
    /// For each pass, while statistics are on.
    pub fragments: Vec<u64>,
    pub pass_ms: Vec<Option<f64>>,

    pub targets: Vec<(String, Picture)>,
    /// The pixel under the pointer, and its value.
    pub probed: Option<([u32; 2], [f32; 4])>,
    pub work: WorkCounts,
}

/// One of the two pictures of an A/B comparison.
#[derive(Clone, Default)]
pub struct Side {
    /// The newest program that was built. It is shown once it has drawn a frame.
    pub(super) candidate: Option<Arc<Program>>,
    /// The program that drew the picture.
    pub program: Option<Arc<Program>>,
    pub picture: Option<Picture>,
    pub build_error: Option<Diagnostic>,
    pub draw_error: Option<Diagnostic>,
    /// The picture is this many times smaller than the viewport, because the shader is slow.
    pub divisor: u32,
}

#[derive(Clone, Default)]
pub struct Inspection {
    pub trace: Option<Arc<PixelTrace>>,
    /// Why there is no trace, or none of the newest text.
    pub error: Option<Diagnostic>,
}

/// Counts of costly things, since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WorkCounts {
    pub builds: u64,
    /// Those that builds have had the driver compile.
    pub pipelines: u64,
    pub frames: u64,
    /// Those that were drawn smaller than the viewport.
    pub reduced_frames: u64,
    pub failed_frames: u64,
    pub asset_reads: u64,
    pub uploads: u64,
}

impl Status {
    pub(super) fn of_document(document_id: u64) -> Self {
        Self { document_id, ..Self::default() }
    }

    /// The scene that the panels describe.
    pub fn scene(&self) -> Option<&Scene> {
        self.edited.newest().map(|program| &program.scene)
    }

    /// That of an off-screen target, or with `None` the document's own.
    pub fn picture_of(&self, target: Option<&str>) -> Option<&Picture> {
        let Some(target) = target else { return self.edited.picture.as_ref() };
        self.targets.iter().find(|(name, _)| name == target).map(|(_, picture)| picture)
    }

    pub fn sides(&self) -> [&Side; 2] {
        [&self.edited, &self.pinned]
    }
}

impl Side {
    /// The program that the controls belong to.
    pub fn newest(&self) -> Option<&Arc<Program>> {
        self.candidate.as_ref().or(self.program.as_ref())
    }

    /// A failed build leaves the programs and the picture as they are.
    pub(super) fn take_build(&mut self, built: Result<Arc<Program>, Diagnostic>) {
        match built {
            Ok(program) => {
                self.candidate = Some(program);
                self.build_error = None;
            }
            Err(error) => self.build_error = Some(error),
        }
    }
}

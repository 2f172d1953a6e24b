//! A scene with its pipelines, meshes and textures on the GPU.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use shaderkiln_base::Diagnostic;
use shaderkiln_base::cache::unique_id;
use shaderkiln_scene::{Scene, Step};
use shaderkiln_shader::Builtin;
use shaderkiln_shader::passes::BufferAccess;

use super::pipeline::{LoweredStep, Pipelines};
use super::resources::upload::MeshBuffers;

pub struct Program {
    pub id: u64,
    pub scene: Scene,
    pub reads_mouse: bool,
    /// For each of the scene's steps.
    pub(super) steps: Vec<Arc<LoadedStep>>,
    /// These take over from `steps`, once those in their general form have been compiled with their numbers.
    pub(super) folded: OnceLock<Vec<Arc<LoadedStep>>>,
    pub built_at: Instant,
    pub(super) fitting_warnings: Vec<Diagnostic>,
}

/// What one step has on the GPU.
#[derive(Clone)]
pub(super) struct LoadedStep {
    pub id: u64,
    /// Its pass's name, for the labels of GPU objects.
    pub label: String,
    pub lowered: Arc<LoweredStep>,
    pub pipelines: Pipelines,
    /// Only in the general form.
    pub numbers: Option<wgpu::Buffer>,
    /// For each binding.
    pub accesses: Vec<BufferAccess>,
    pub mesh: Option<Arc<MeshBuffers>>,
    /// The vertex inputs that the mesh has nothing for.
    pub constants: Option<wgpu::Buffer>,
    /// For each binding.
    pub resources: Vec<LoadedResource>,
    /// What had to be left out for this driver.
    pub warning: Option<Diagnostic>,
}

#[derive(Clone)]
pub(super) enum LoadedResource {
    /// These two have one for all parts of the mesh, or one for each.
    Textures(Vec<Arc<wgpu::TextureView>>),
    Samplers(Vec<Arc<wgpu::Sampler>>),
    /// It changes from frame to frame, so the canvas has it.
    OnCanvas,
}

impl Program {
    pub(super) fn new(scene: Scene, steps: Vec<Arc<LoadedStep>>, fitting_warnings: Vec<Diagnostic>) -> Self {
        Self {
            id: unique_id(),
            reads_mouse: scene.reads(Builtin::follows_pointer),
            scene,
            steps,
            folded: OnceLock::new(),
            built_at: Instant::now(),
            fitting_warnings,
        }
    }

    /// Those that come on top of the scene's own.
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.fitting_warnings.iter().chain(self.steps.iter().filter_map(|step| step.warning.as_ref()))
    }

    pub(super) fn best_steps(&self) -> &[Arc<LoadedStep>] {
        self.folded.get().unwrap_or(&self.steps)
    }

    pub fn may_be_slow(&self) -> bool {
        self.scene.steps.iter().any(Step::may_be_slow)
    }
}

//! A scene with its pipelines, meshes and textures on the GPU.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use shaderkiln_base::cache::unique_id;
use shaderkiln_base::{Diagnostic, threads};
use shaderkiln_scene::assets::{Image, Mesh};
use shaderkiln_scene::{Scene, Step};
use shaderkiln_shader::Builtin;
use shaderkiln_shader::passes::BufferAccess;

use super::pipeline::{Form, LoweredStep, PipelineCache, Pipelines};
use super::resources::upload::MeshBuffers;
use super::trial::{Trials, Trust};
use super::{Failure, Gpu};

/// A pipeline with no code to speak of, as the software renderer keeps it. A real GPU's driver needs less.
const PIPELINE_BYTES: u64 = 512 << 10;

/// For each unit of a step's cost: our IR, the driver's, and its code. lavapipe was measured at about 300.
const OPERATION_BYTES: u64 = 512;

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

/// A mesh or an image. Programs that use the same one hold it together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SharedAsset {
    /// No other mesh or image has it.
    pub id: u64,
    /// On the GPU and in main memory together.
    pub bytes: u64,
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

    /// Whether a step is in its general form, and `fold` has yet to replace it.
    pub fn awaits_folding(&self) -> bool {
        !self.is_folded() && self.steps.iter().any(|step| step.numbers.is_some())
    }

    /// Whether `fold` has had its turn.
    pub fn is_folded(&self) -> bool {
        self.folded.get().is_some()
    }

    /// Frames that begin after this use the folded steps. `proceed` can stop a heavy shader's trial.
    pub fn fold(&self, gpu: &Gpu, trust: Trust, proceed: &dyn Fn() -> bool) -> Result<(), Failure> {
        let tried = Trials::default().run(gpu, &self.scene, &vec![None; self.steps.len()], trust, &|_| proceed());
        let folded = tried.and_then(|()| threads::shielded(|| Ok(self.folded_steps(gpu)))?);

        // After a refusal the general steps stay for good.
        match &folded {
            Ok(steps) => drop(self.folded.set(steps.clone())),
            Err(Failure::Stopped) => {}
            Err(_) => drop(self.folded.set(self.steps.clone())),
        }
        folded.map(drop)
    }

    fn folded_steps(&self, gpu: &Gpu) -> Result<Vec<Arc<LoadedStep>>, Failure> {
        let mut cache = PipelineCache::default();
        let mut steps = self.steps.clone();

        for (loaded, step) in steps.iter_mut().zip(&self.scene.steps).filter(|(loaded, _)| loaded.numbers.is_some()) {
            let made = cache.pipelines(gpu, &loaded.label, &loaded.lowered, Form::Folded);
            let pipelines = made.map_err(|error| error.at(step.location()))?;
            *loaded = Arc::new(LoadedStep { id: unique_id(), pipelines, numbers: None, ..(**loaded).clone() });
        }
        Ok(steps)
    }

    /// All that it keeps alive. Targets and buffers do not count, since a canvas holds those.
    pub fn size_in_bytes(&self) -> u64 {
        self.own_size_in_bytes() + self.shared_assets().iter().map(|asset| asset.bytes).sum::<u64>()
    }

    /// Its modules and pipelines. To this a cache adds each of the `shared_assets` once, however many programs have it.
    pub fn own_size_in_bytes(&self) -> u64 {
        let mut bytes = 0;
        for (step, loaded) in self.scene.steps.iter().zip(&self.steps) {
            // A step in its general form gets a folded one beside it, and a peeled step has a second pipeline.
            let forms = if loaded.numbers.is_some() { 2 } else { 1 };
            let pipelines = if loaded.pipelines.finder.is_some() { 2 } else { 1 };
            bytes += forms * pipelines * (PIPELINE_BYTES + OPERATION_BYTES * step.cost());
        }
        bytes
    }

    /// Each mesh and each image once, in no order.
    pub fn shared_assets(&self) -> Vec<SharedAsset> {
        let mut bytes_by_id = HashMap::new();
        for step in &self.scene.steps {
            if let Some(mesh) = step.draw().and_then(|draw| draw.indexed()) {
                bytes_by_id.insert(mesh.id, 2 * mesh_bytes(mesh));
            }
            for image in step.bindings.iter().flat_map(|binding| step.images(binding)).flatten() {
                bytes_by_id.insert(image.id, 2 * image_bytes(image));
            }
        }
        bytes_by_id.into_iter().map(|(id, bytes)| SharedAsset { id, bytes }).collect()
    }
}

fn mesh_bytes(mesh: &Mesh) -> u64 {
    (size_of_val(mesh.vertices.as_slice()) + size_of_val(mesh.indices.as_slice())) as u64
}

fn image_bytes(image: &Image) -> u64 {
    image.levels.iter().map(|level| level.len() as u64).sum()
}

//! Turns scenes into programs: whole, or not at all. Programs share all that they can.

use std::sync::Arc;

use super::pipeline::{self, PipelineCache, Pipelines, StepDescription, convert, layout};
use super::program::{LoadedResource, LoadedStep, Program};
use super::resources::upload::{self, MeshBuffers};
use super::trial::{Compiling, Trials, Trust};
use super::{Failure, Gpu, GpuError, fitting};
use crate::assets::Image;
use crate::base::cache::{Cache, unique_id};
use crate::base::{Diagnostic, threads};
use crate::scene::{Binding, Draw, Sampling, Scene, Source, Step};
use crate::shader::{Builtin, Resource, ResourceKind};

pub struct Compiler {
    gpu: Gpu,
    trials: Trials,
    pipelines: PipelineCache,
    /// By the mesh's id.
    meshes: Cache<u64, MeshBuffers>,
    /// By the image's id, unless the texture is blank.
    textures: Cache<(Option<u64>, ResourceKind), wgpu::TextureView>,
    samplers: Cache<Sampling, wgpu::Sampler>,
    pub trust: Trust,
    /// How many meshes and images have been sent to the GPU.
    pub uploads: u64,
}

impl Compiler {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            gpu,
            trials: Trials::default(),
            pipelines: PipelineCache::default(),
            meshes: Cache::default(),
            textures: Cache::default(),
            samplers: Cache::default(),
            trust: Trust::default(),
            uploads: 0,
        }
    }

    /// `proceed` hears of a heavy shader's trial, and can stop it.
    pub fn compile(&mut self, scene: Scene, proceed: &dyn Fn(&Compiling<'_>) -> bool) -> Result<Program, Failure> {
        self.trials.run(&self.gpu, &scene, self.trust, proceed)?;
        self.compile_untried(scene, &|_| {})
    }

    /// Has steps that failed their trial tried again.
    pub fn forget_trials(&mut self) {
        self.trials = Trials::default();
    }

    /// `on_step` hears the index of each step before the driver gets it.
    pub(super) fn compile_untried(
        &mut self,
        mut scene: Scene,
        on_step: &(dyn Fn(usize) + Sync),
    ) -> Result<Program, Failure> {
        let fitting_warnings = fitting::fit(&self.gpu, &mut scene)?;
        scene.steps.iter_mut().for_each(layout::order_bindings);

        let steps = threads::shielded(|| {
            let load = |(index, step): (usize, &Step)| {
                on_step(index);
                self.load(&scene, step).map(Arc::new).map_err(|error| error.at(step.location()))
            };
            Ok(scene.steps.iter().enumerate().map(load).collect::<Result<Vec<_>, Failure>>())
        })??;

        Ok(Program {
            id: unique_id(),
            is_animated: scene.has_feedback() || scene.plays_animation() || scene.reads(Builtin::follows_clock),
            reads_mouse: scene.reads(Builtin::follows_pointer),
            scene,
            steps,
            fitting_warnings,
        })
    }

    fn load(&mut self, scene: &Scene, step: &Step) -> Result<LoadedStep, Failure> {
        let (pipelines, warning) = self.pipelines(scene, step).map_err(|failure| match failure {
            Failure::Gpu(GpuError::Lost(cause)) => {
                Failure::Gpu(GpuError::Refused { cause, location: step.location().map(Box::new) })
            }
            other => other,
        })?;

        let mut resources = Vec::new();
        for binding in &step.bindings {
            let location = || step.shaders[binding.shader].location(&step.resource(binding).site);
            resources.push(self.resource(step, binding).map_err(|error| error.at(location()))?);
        }

        Ok(LoadedStep {
            id: unique_id(),
            label: scene.preset.passes[step.pass].label(),
            pipelines,
            accesses: layout::buffer_accesses(&self.gpu, step),
            mesh: step.draw().map(|draw| self.mesh(draw)).transpose()?.flatten(),
            constants: step.draw().and_then(|draw| upload::constants(&self.gpu, &draw.inputs)),
            resources,
            warning,
        })
    }

    /// A driver may refuse what the loop guard adds, as DirectX's older compiler does. The step then goes without it,
    /// and with a warning.
    fn pipelines(&mut self, scene: &Scene, step: &Step) -> Result<(Pipelines, Option<Diagnostic>), Failure> {
        let Self { gpu, pipelines, .. } = self;
        let describe = || StepDescription::new(gpu, scene, step);
        let has_loops = step.stages().any(|stage| step.entry(stage).cost.loops > 0);

        match pipelines.pipelines(gpu, scene, step, describe()) {
            Err(Failure::Input(refusal)) if has_loops && pipeline::loop_budget(gpu, scene).is_some() => {
                let plain = pipelines.pipelines(gpu, scene, step, describe().without_guard())?;
                let warning = Diagnostic::warning(
                    "this is drawn without the loop guard, so a loop that never ends is not caught",
                )
                .at(step.location())
                .help(format!("with the guard, {}", refusal.message));
                Ok((plain, Some(warning)))
            }
            made => Ok((made?, None)),
        }
    }

    fn mesh(&mut self, draw: &Draw) -> Result<Option<Arc<MeshBuffers>>, Failure> {
        let (Some(mesh), Some(source)) = (draw.indexed(), draw.mesh_source()) else { return Ok(None) };
        let upload = || {
            self.uploads += 1;
            self.gpu.checked(|| Ok(upload::mesh(&self.gpu, &source.label(), mesh)))
        };
        self.meshes.get_or_make(mesh.id, upload).map(Some)
    }

    fn resource(&mut self, step: &Step, binding: &Binding) -> Result<LoadedResource, Failure> {
        let parts = step.draw().and_then(|draw| draw.mesh.as_ref()).map_or(&[][..], |mesh| &mesh.data.parts);

        let images: Vec<Option<&Image>> = match &binding.source {
            Source::Values | Source::Buffer(_) | Source::Target { .. } => return Ok(LoadedResource::OnCanvas),
            Source::Sampler(sampling) => {
                let by_part = parts.iter().filter(|_| sampling.follows.is_some()).map(|part| sampling.for_part(part));
                let samplers = by_part.chain([*sampling]).map(|sampling| self.sampler(sampling));
                return samplers.collect::<Result<_, _>>().map(LoadedResource::Samplers);
            }
            Source::Blank => vec![None],
            Source::Image(image, _) => vec![Some(image)],
            Source::Model(kind, fallback) => {
                let own = parts.iter().map(|part| part.map(*kind).map_or(fallback, |map| &map.image));
                own.chain([fallback]).map(|image| Some(&**image)).collect()
            }
        };

        let textures = images.into_iter().map(|image| self.texture(step.resource(binding), image));
        textures.collect::<Result<_, _>>().map(LoadedResource::Textures)
    }

    fn sampler(&mut self, sampling: Sampling) -> Result<Arc<wgpu::Sampler>, Failure> {
        let make = || self.gpu.checked(|| Ok(self.gpu.make().create_sampler(&convert::sampler(sampling))));
        self.samplers.get_or_make(sampling, make)
    }

    fn texture(&mut self, variable: &Resource, image: Option<&Image>) -> Result<Arc<wgpu::TextureView>, Failure> {
        self.textures.get_or_make((image.map(|image| image.id), variable.kind), || {
            self.uploads += 1;
            self.gpu.checked(|| Ok(upload::texture(&self.gpu, &variable.name, image, variable.kind)?))
        })
    }
}

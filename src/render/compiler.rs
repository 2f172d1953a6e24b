//! Turns scenes into programs: whole, or not at all. Programs share all that they can.

use std::sync::Arc;

use super::pipeline::{PipelineCache, convert, layout};
use super::program::{LoadedResource, LoadedStep, Program};
use super::resources::upload::{self, MeshBuffers};
use super::trial::{Compiling, Trials};
use super::{Ability, Failure, Gpu};
use crate::assets::Image;
use crate::base::cache::{Cache, unique_id};
use crate::base::words::Keyword;
use crate::base::{Diagnostic, threads};
use crate::preset::Polygon;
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
            uploads: 0,
        }
    }

    /// `proceed` hears of a heavy shader's trial, and can stop it.
    pub fn compile(&mut self, scene: Scene, proceed: &dyn Fn(&Compiling<'_>) -> bool) -> Result<Program, Failure> {
        self.trials.run(&self.gpu, &scene, proceed)?;
        self.compile_untried(scene)
    }

    pub(super) fn compile_untried(&mut self, mut scene: Scene) -> Result<Program, Failure> {
        scene.steps.iter_mut().for_each(layout::order_bindings);

        let steps = threads::shielded(|| {
            let load = |step: &Step| self.load(&scene, step).map(Arc::new).map_err(|error| error.at(step.location()));
            Ok(scene.steps.iter().map(load).collect::<Result<Vec<_>, Failure>>())
        })??;

        Ok(Program {
            id: unique_id(),
            is_animated: scene.has_feedback() || scene.plays_animation() || scene.reads(Builtin::follows_clock),
            reads_mouse: scene.reads(Builtin::follows_pointer),
            scene,
            steps,
        })
    }

    fn load(&mut self, scene: &Scene, step: &Step) -> Result<LoadedStep, Failure> {
        if let Some(draw) = step.draw() {
            self.check_abilities(scene, step, draw)?;
        }
        let pipelines = self.pipelines.pipelines(&self.gpu, scene, step)?;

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
        })
    }

    fn check_abilities(&self, scene: &Scene, step: &Step, draw: &Draw) -> Result<(), Diagnostic> {
        let needs = [
            (draw.state.polygon == Polygon::Point, Ability::PointMode, "polygon"),
            (step.entry(&draw.fragment).has_second_source(), Ability::DualSource, "blend"),
        ];
        for (is_needed, ability, key) in needs {
            if let Some(reason) = self.gpu.lacks(ability).filter(|_| is_needed) {
                return Err(
                    Diagnostic::error(reason).at(scene.preset.passes[step.pass].origin.location(&["state", key]))
                );
            }
        }

        let most = self.gpu.device.limits().max_color_attachments as usize;
        if draw.color_targets.len() > most {
            let message = format!("this adapter draws into at most {most} targets at once");
            return Err(Diagnostic::error(message).at(scene.preset.passes[step.pass].origin.location(&["targets"])));
        }

        let surface = scene.first_surface(draw);
        if surface.samples > 1 && !self.gpu.can_multisample(convert::format(surface.format)) {
            let message = format!("this adapter cannot multisample {}; set `msaa = 1`", surface.format.word());
            return Err(Diagnostic::error(message).at(scene.preset.origin.location(&["output", "msaa"])));
        }
        Ok(())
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

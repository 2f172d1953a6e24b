//! A scene with its pipelines, meshes and textures on the GPU: built whole, or not at all.

use std::sync::Arc;

use super::pipeline::{PipelineCache, Pipelines};
use super::trial::{Compiling, Trials};
use super::upload::{self, MeshBuffers};
use super::{Ability, Failure, Gpu, convert};
use crate::assets::Image;
use crate::base::cache::{Cache, unique_id};
use crate::base::words::Keyword;
use crate::base::{Diagnostic, threads};
use crate::preset::{ModelTexture, Polygon};
use crate::scene::{Binding, Sampling, Scene, Source, Step};
use crate::shader::{Builtin, ResourceKind, Shape};

pub struct Program {
    pub id: u64,
    pub scene: Scene,
    /// Whether it changes from frame to frame by itself.
    pub is_animated: bool,
    pub reads_mouse: bool,
    pub(super) steps: Vec<Arc<Loaded>>,
}

/// What one step has on the GPU.
pub(super) struct Loaded {
    pub id: u64,
    pub pipelines: Pipelines,
    pub mesh: Option<Arc<MeshBuffers>>,
    pub constants: Option<wgpu::Buffer>,
    /// For each binding.
    pub fixed: Vec<Fixed>,
}

pub(super) enum Fixed {
    /// One for all parts of the mesh, or one for each.
    Textures(Vec<Arc<wgpu::TextureView>>),
    Sampler(Arc<wgpu::Sampler>),
    /// The canvas has it.
    Elsewhere,
}

impl Program {
    pub fn may_be_slow(&self) -> bool {
        self.scene.steps.iter().any(Step::may_be_slow)
    }

    /// The type of the value that is being shown, if one is.
    pub fn watched(&self) -> Option<Shape> {
        self.scene.draws().find_map(|(_, draw)| match draw.output {
            crate::shader::passes::FragmentOutput::Tapped(tap) => Some(tap.shape),
            _ => None,
        })
    }
}

/// Turns scenes into programs, and shares all that it can between them.
pub struct Compiler {
    pub gpu: Gpu,
    trials: Trials,
    pipelines: PipelineCache,
    meshes: Cache<u64, MeshBuffers>,
    textures: Cache<(u64, String), wgpu::TextureView>,
    samplers: Cache<(Sampling, bool), wgpu::Sampler>,
    /// How many meshes and images have been sent to the GPU.
    pub uploads: u64,
}

impl Compiler {
    pub fn new(gpu: Gpu) -> Self {
        let (trials, pipelines, meshes, textures, samplers) = Default::default();
        Self { gpu, trials, pipelines, meshes, textures, samplers, uploads: 0 }
    }

    /// `proceed` hears of a heavy shader's trial, and can stop it.
    pub fn compile(&mut self, scene: Scene, proceed: &dyn Fn(&Compiling<'_>) -> bool) -> Result<Program, Failure> {
        self.trials.run(&self.gpu, &scene, proceed)?;
        self.compile_untried(scene)
    }

    pub(super) fn compile_untried(&mut self, scene: Scene) -> Result<Program, Failure> {
        let steps = threads::shielded(|| {
            let load = |step: &Step| self.load(&scene, step).map(Arc::new).map_err(|error| error.at(step.location()));
            Ok(scene.steps.iter().map(load).collect::<Result<Vec<_>, Failure>>())
        })??;
        let is_animated = scene.has_feedback() || scene.reads(Builtin::follows_clock);
        Ok(Program {
            id: unique_id(),
            is_animated,
            reads_mouse: scene.reads(|builtin| builtin == Builtin::Mouse),
            scene,
            steps,
        })
    }

    fn load(&mut self, scene: &Scene, step: &Step) -> Result<Loaded, Failure> {
        self.check_abilities(scene, step)?;
        let gpu = self.gpu.clone();
        let pipelines = self.pipelines.pipelines(&gpu, scene, step)?;
        let mesh = step.draw.as_ref().and_then(crate::scene::Draw::indexed).map(|mesh| {
            self.meshes.get_or_make(mesh.id, || {
                self.uploads += 1;
                gpu.checked(|| Ok(upload::mesh(&gpu, mesh)))
            })
        });
        let fixed = step.bindings.iter().map(|binding| {
            self.fixed(step, binding)
                .map_err(|error| error.at(step.shaders[binding.shader].location(&step.resource(binding).site)))
        });
        let fixed = fixed.collect::<Result<_, _>>()?;
        let constants = step.draw.as_ref().and_then(|draw| upload::constants(&gpu, &draw.inputs));
        Ok(Loaded { id: unique_id(), pipelines, mesh: mesh.transpose()?, constants, fixed })
    }

    fn check_abilities(&self, scene: &Scene, step: &Step) -> Result<(), Diagnostic> {
        let Some(draw) = &step.draw else { return Ok(()) };
        let (origin, surface) = (&scene.preset.passes[step.pass].origin, scene.surface(draw));
        let needs = [
            (draw.state.polygon == Polygon::Point, Ability::PointMode, "polygon"),
            (step.entry(&step.stages[1]).has_second_source(), Ability::DualSource, "blend"),
        ];
        if let Some((error, key)) =
            needs.into_iter().filter(|need| need.0).find_map(|(_, ability, key)| Some((self.gpu.lacks(ability)?, key)))
        {
            return Err(Diagnostic::error(error).at(origin.location(&["state", key])));
        }
        if surface.samples > 1 && !self.gpu.can_multisample(surface.format) {
            let error = format!("this adapter cannot multisample {}; set `msaa = 1`", surface.format.word());
            return Err(Diagnostic::error(error).at(scene.preset.origin.location(&["output", "msaa"])));
        }
        Ok(())
    }

    fn fixed(&mut self, step: &Step, binding: &Binding) -> Result<Fixed, Failure> {
        let kind = step.resource(binding).kind;
        let images: Vec<Option<&Image>> = match &binding.source {
            Source::Image(image, _) => vec![Some(image)],
            Source::Blank => vec![None],
            Source::Model(wanted, fallback) => {
                let parts = step.draw.iter().filter_map(|draw| draw.mesh.as_ref()).flat_map(|(_, mesh)| &mesh.parts);
                let own =
                    parts.map(|part| if *wanted == ModelTexture::Normal { &part.normal_map } else { &part.base_color });
                own.map(|image| Some(image.as_deref().unwrap_or(fallback))).chain([Some(&**fallback)]).collect()
            }
            Source::Sampler(sampling) => {
                let compares = kind == ResourceKind::Sampler { compares: true };
                let make =
                    || self.gpu.checked(|| Ok(self.gpu.make().create_sampler(&convert::sampler(*sampling, compares))));
                return self.samplers.get_or_make((*sampling, compares), make).map(Fixed::Sampler);
            }
            Source::Values | Source::Buffer(_) | Source::Target { .. } => return Ok(Fixed::Elsewhere),
        };
        let upload = |image: Option<&Image>| {
            self.textures.get_or_make((image.map_or(0, |image| image.id), format!("{kind:?}")), || {
                self.uploads += 1;
                self.gpu.checked(|| Ok(upload::texture(&self.gpu, image, kind)?))
            })
        };
        images.into_iter().map(upload).collect::<Result<_, _>>().map(Fixed::Textures)
    }
}

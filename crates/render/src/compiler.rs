//! Turns scenes into programs: whole, or not at all. Programs share all that they can.

use std::sync::Arc;

use shaderkiln_base::cache::{Cache, unique_id};
use shaderkiln_base::{Diagnostic, threads};
use shaderkiln_scene::assets::Image;
use shaderkiln_scene::{Binding, Draw, Sampling, Scene, Source, Step};
use shaderkiln_shader::passes::AddedResource;
use shaderkiln_shader::{Resource, ResourceKind};

use super::form_choice::FormChooser;
use super::pipeline::{self, Form, LoweredStep, Lowerer, PipelineCache, Pipelines, StepDescription, convert, layout};
use super::program::{LoadedResource, LoadedStep, Program};
use super::resources::upload::{self, MeshBuffers};
use super::trial::{Compiling, Trials, Trust};
use super::{Failure, Gpu, GpuError, fitting};

pub struct Compiler {
    gpu: Gpu,
    trials: Trials,
    lowerer: Lowerer,
    form_chooser: FormChooser,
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
            lowerer: Lowerer::default(),
            form_chooser: FormChooser::default(),
            pipelines: PipelineCache::default(),
            meshes: Cache::default(),
            textures: Cache::default(),
            samplers: Cache::default(),
            trust: Trust::default(),
            uploads: 0,
        }
    }

    /// For a series of edits. One that changes only numbers then compiles once at most.
    pub fn for_edits(gpu: Gpu) -> Self {
        let mut compiler = Self::new(gpu);
        compiler.lowerer.generalizes = true;
        compiler
    }

    /// How many pipelines the driver has been asked for.
    pub fn pipelines_made(&self) -> u64 {
        self.pipelines.made
    }

    /// Has steps that failed their trial tried again.
    pub fn forget_trials(&mut self) {
        self.trials = Trials::default();
    }

    /// `proceed` hears of a heavy shader's trial, and can stop it.
    pub fn compile(&mut self, mut scene: Scene, proceed: &dyn Fn(&Compiling<'_>) -> bool) -> Result<Program, Failure> {
        let (lowered, warnings) = self.lower(&mut scene)?;
        let forms = self.form_chooser.choose(&scene, &lowered);

        let steps = match self.try_and_load(&scene, &lowered, &forms, proceed) {
            // Some drivers take a loop only if they can count its rounds.
            Err(Failure::Input(_)) if forms.contains(&Form::General) => {
                self.form_chooser.note_refused(&lowered, &forms);
                self.try_and_load(&scene, &lowered, &vec![Form::Folded; forms.len()], proceed)
            }
            loaded => loaded,
        }?;
        Ok(Program::new(scene, steps, warnings))
    }

    /// `on_step` hears the index of each step before the driver gets it.
    pub(super) fn compile_untried(
        &mut self,
        mut scene: Scene,
        forms: &[Form],
        on_step: &(dyn Fn(usize) + Sync),
    ) -> Result<Program, Failure> {
        self.lowerer.generalizes = forms.contains(&Form::General);
        let (lowered, warnings) = self.lower(&mut scene)?;
        let steps = self.load_all(&scene, &lowered, forms, on_step)?;
        Ok(Program::new(scene, steps, warnings))
    }

    /// Also returns the warnings of fitting the scene to the adapter.
    fn lower(&mut self, scene: &mut Scene) -> Result<(Vec<Arc<LoweredStep>>, Vec<Diagnostic>), Diagnostic> {
        let Self { gpu, lowerer, .. } = self;
        let warnings = fitting::fit(gpu, scene)?;
        scene.steps.iter_mut().for_each(layout::order_bindings);

        let lower = |step: &Step| Arc::new(lowerer.lower(gpu, step, StepDescription::new(gpu, scene, step)));
        Ok((threads::shielded(|| Ok(scene.steps.iter().map(lower).collect()))?, warnings))
    }

    fn try_and_load(
        &mut self,
        scene: &Scene,
        lowered: &[Arc<LoweredStep>],
        forms: &[Form],
        proceed: &dyn Fn(&Compiling<'_>) -> bool,
    ) -> Result<Vec<Arc<LoadedStep>>, Failure> {
        let shapes = lowered.iter().zip(forms).map(|(step, form)| match form {
            Form::General => step.shape,
            Form::Folded => None,
        });
        self.trials.run(&self.gpu, scene, &shapes.collect::<Vec<_>>(), self.trust, proceed)?;
        self.load_all(scene, lowered, forms, &|_| {})
    }

    fn load_all(
        &mut self,
        scene: &Scene,
        lowered: &[Arc<LoweredStep>],
        forms: &[Form],
        on_step: &(dyn Fn(usize) + Sync),
    ) -> Result<Vec<Arc<LoadedStep>>, Failure> {
        let load = |(index, (step, &form)): (usize, (&Step, &Form))| {
            on_step(index);
            self.load(scene, step, lowered[index].clone(), form)
                .map(Arc::new)
                .map_err(|error| error.at(step.location()))
        };
        threads::shielded(|| Ok(scene.steps.iter().zip(forms).enumerate().map(load).collect()))?
    }

    fn load(
        &mut self,
        scene: &Scene,
        step: &Step,
        mut lowered: Arc<LoweredStep>,
        form: Form,
    ) -> Result<LoadedStep, Failure> {
        let (pipelines, warning) =
            self.pipelines(scene, step, &mut lowered, form).map_err(|failure| match failure {
                Failure::Gpu(GpuError::Lost(cause)) => {
                    Failure::Gpu(GpuError::Refused { cause, location: step.location().map(Box::new) })
                }
                other => other,
            })?;
        self.form_chooser.note_built(&lowered, form, &pipelines);

        let mut resources = Vec::new();
        for binding in &step.bindings {
            let location = || step.shaders[binding.shader].location(&step.resource(binding).site);
            resources.push(self.resource(step, binding).map_err(|error| error.at(location()))?);
        }

        Ok(LoadedStep {
            id: unique_id(),
            label: scene.preset.passes[step.pass].label(),
            numbers: pipelines.uses(AddedResource::Numbers).then(|| upload::numbers(&self.gpu, &lowered.numbers())),
            lowered,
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
    fn pipelines(
        &mut self,
        scene: &Scene,
        step: &Step,
        lowered: &mut Arc<LoweredStep>,
        form: Form,
    ) -> Result<(Pipelines, Option<Diagnostic>), Failure> {
        let Self { gpu, pipelines, lowerer, .. } = self;
        let label = scene.preset.passes[step.pass].label();
        let has_loops = step.stages().any(|stage| step.entry(stage).cost.loops > 0);
        let can_drop_guard = form == Form::Folded && has_loops && pipeline::loop_budget(gpu, scene).is_some();

        match pipelines.pipelines(gpu, &label, lowered, form) {
            Err(Failure::Input(refusal)) if can_drop_guard => {
                *lowered = Arc::new(lowerer.lower(gpu, step, StepDescription::new(gpu, scene, step).without_guard()));
                let plain = pipelines.pipelines(gpu, &label, lowered, form)?;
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
        match &binding.source {
            Source::Values | Source::Buffer(_) | Source::Target { .. } => Ok(LoadedResource::OnCanvas),
            Source::Sampler(sampling) => {
                let samplers = step.samplings(*sampling).map(|sampling| self.sampler(sampling));
                samplers.collect::<Result<_, _>>().map(LoadedResource::Samplers)
            }
            Source::Blank | Source::Image(..) | Source::Model(..) => {
                let textures =
                    step.images(binding).into_iter().map(|image| self.texture(step.resource(binding), image));
                textures.collect::<Result<_, _>>().map(LoadedResource::Textures)
            }
        }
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

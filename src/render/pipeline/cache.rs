//! Makes a step's shader modules, layout and pipelines, or finds them again.

use std::borrow::Cow;
use std::sync::Arc;

use wgpu::ShaderStages;

use super::description::{RenderState, StageDescription, StepDescription};
use super::layout;
use crate::assets::Vertex;
use crate::base::cache::{Cache, unique_id};
use crate::render::{Failure, Gpu};
use crate::scene::{Scene, Step};
use crate::shader::passes::{self, AddedResource, PassOptions};
use crate::shader::{Entry, Shader};

struct Module {
    id: u64,
    module: wgpu::ShaderModule,
    stage: ShaderStages,
    added: Vec<AddedResource>,
    /// The overrides that it uses. A pipeline may not name any other.
    override_keys: Vec<String>,
}

pub struct Layout {
    id: u64,
    pub entries: Vec<wgpu::BindGroupLayoutEntry>,
    pub group: wgpu::BindGroupLayout,
    pipeline: wgpu::PipelineLayout,
}

pub enum Pipeline {
    Render(wgpu::RenderPipeline),
    Compute(wgpu::ComputePipeline),
}

/// Everything of this kind that one step has.
pub struct Pipelines {
    pub layout: Arc<Layout>,
    pub main: Arc<Pipeline>,
    /// For depth peeling: finds the next layer.
    pub finder: Option<Arc<Pipeline>>,
    /// Held, so that the cache finds them for the next build.
    modules: Vec<Arc<Module>>,
}

impl Pipelines {
    pub fn uses(&self, resource: AddedResource) -> bool {
        self.modules.iter().any(|module| module.added.contains(&resource))
    }
}

/// A module, with the values of its overrides.
struct ReadyStage {
    module: Arc<Module>,
    constants: Vec<(String, u64)>,
}

impl ReadyStage {
    fn constants(&self) -> Vec<(&str, f64)> {
        self.constants.iter().map(|(key, bits)| (key.as_str(), f64::from_bits(*bits))).collect()
    }
}

#[derive(PartialEq, Eq, Hash)]
struct ModuleKey {
    shader: u64,
    entry: usize,
    passes: PassOptions,
}

#[derive(PartialEq, Eq, Hash)]
struct PipelineKey {
    layout: u64,
    /// Each a module's id, and its constants.
    stages: Vec<(u64, Vec<(String, u64)>)>,
    state: Option<RenderState>,
}

impl PipelineKey {
    fn new(layout: &Layout, stages: &[&ReadyStage], state: Option<&RenderState>) -> Self {
        let stages = stages.iter().map(|stage| (stage.module.id, stage.constants.clone())).collect();
        Self { layout: layout.id, stages, state: state.cloned() }
    }
}

#[derive(Default)]
pub struct PipelineCache {
    modules: Cache<ModuleKey, Module>,
    layouts: Cache<Vec<wgpu::BindGroupLayoutEntry>, Layout>,
    pipelines: Cache<PipelineKey, Pipeline>,
}

impl PipelineCache {
    pub fn pipelines(
        &mut self,
        gpu: &Gpu,
        scene: &Scene,
        step: &Step,
        description: StepDescription,
    ) -> Result<Pipelines, Failure> {
        let label = scene.preset.passes[step.pass].label();

        match description {
            StepDescription::Compute(compute) => {
                let stage = self.stage(gpu, step, &compute)?;
                let modules = vec![stage.module.clone()];
                let layout = self.layout(gpu, &label, step, &modules, 1)?;
                Ok(Pipelines { main: self.compute(gpu, &label, &layout, &stage)?, finder: None, layout, modules })
            }
            StepDescription::Draw { vertex, main, finder } => {
                let vertex = self.stage(gpu, step, &vertex)?;
                let fragment = self.stage(gpu, step, &main.stage)?;
                let finding = finder.as_ref().map(|finder| self.stage(gpu, step, &finder.stage)).transpose()?;

                let stages = [&vertex, &fragment].into_iter().chain(&finding);
                let modules: Vec<Arc<Module>> = stages.map(|stage| stage.module.clone()).collect();
                let layout = self.layout(gpu, &label, step, &modules, main.state.multisample.count)?;

                let main = self.render(gpu, &label, &layout, [&vertex, &fragment], &main.state)?;
                let finder = finder.zip(finding).map(|(finder, finding)| {
                    self.render(gpu, &format!("{label}: find a layer"), &layout, [&vertex, &finding], &finder.state)
                });
                Ok(Pipelines { main, finder: finder.transpose()?, layout, modules })
            }
        }
    }

    fn stage(&mut self, gpu: &Gpu, step: &Step, stage: &StageDescription) -> Result<ReadyStage, Failure> {
        let shader = &step.shaders[stage.shader];
        let key = ModuleKey { shader: shader.id, entry: stage.entry, passes: stage.passes.clone() };
        let module =
            self.modules.get_or_make(key, || make_module(gpu, shader, &shader.entries[stage.entry], &stage.passes))?;

        let constants = stage.constants.iter().filter(|(key, _)| module.override_keys.contains(key)).cloned().collect();
        Ok(ReadyStage { module, constants })
    }

    fn layout(
        &mut self,
        gpu: &Gpu,
        label: &str,
        step: &Step,
        modules: &[Arc<Module>],
        samples: u32,
    ) -> Result<Arc<Layout>, Failure> {
        let mut entries = layout::own_entries(gpu, step);
        for resource in AddedResource::ALL {
            let users = modules.iter().filter(|module| module.added.contains(&resource));
            let visibility: ShaderStages = users.map(|module| module.stage).collect();
            if !visibility.is_empty() {
                entries.push(layout::added_entry(step, resource, visibility, samples));
            }
        }

        self.layouts.get_or_make(entries.clone(), || {
            gpu.checked(|| {
                let label = Some(label);
                let group =
                    gpu.make().create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &entries });
                let descriptor =
                    wgpu::PipelineLayoutDescriptor { label, bind_group_layouts: &[Some(&group)], immediate_size: 0 };
                Ok(Layout { id: unique_id(), pipeline: gpu.make().create_pipeline_layout(&descriptor), entries, group })
            })
        })
    }

    fn compute(
        &mut self,
        gpu: &Gpu,
        label: &str,
        layout: &Layout,
        stage: &ReadyStage,
    ) -> Result<Arc<Pipeline>, Failure> {
        self.pipelines.get_or_make(PipelineKey::new(layout, &[stage], None), || {
            log::debug!("making the compute pipeline {label:?}");
            let constants = stage.constants();
            let descriptor = wgpu::ComputePipelineDescriptor {
                label: Some(label),
                layout: Some(&layout.pipeline),
                module: &stage.module.module,
                entry_point: None,
                compilation_options: options(&constants),
                cache: None,
            };
            gpu.compiling(|| Pipeline::Compute(gpu.make().create_compute_pipeline(&descriptor)))
        })
    }

    fn render(
        &mut self,
        gpu: &Gpu,
        label: &str,
        layout: &Layout,
        [vertex, fragment]: [&ReadyStage; 2],
        state: &RenderState,
    ) -> Result<Arc<Pipeline>, Failure> {
        self.pipelines.get_or_make(PipelineKey::new(layout, &[vertex, fragment], Some(state)), || {
            log::debug!("making the render pipeline {label:?}");
            let vertex_constants = vertex.constants();
            let fragment_constants = fragment.constants();

            // With a stride of 0, every vertex gets the same constants.
            let buffers = [(0, size_of::<Vertex>() as u64), (1, 0)].map(|(slot, array_stride)| {
                let attributes = &state.attributes[slot];
                let step_mode = wgpu::VertexStepMode::Vertex;
                (!attributes.is_empty()).then_some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })
            });

            let descriptor = wgpu::RenderPipelineDescriptor {
                label: Some(label),
                layout: Some(&layout.pipeline),
                vertex: wgpu::VertexState {
                    module: &vertex.module.module,
                    entry_point: None,
                    compilation_options: options(&vertex_constants),
                    buffers: &buffers,
                },
                primitive: state.primitive,
                depth_stencil: state.depth_stencil.clone(),
                multisample: state.multisample,
                fragment: Some(wgpu::FragmentState {
                    module: &fragment.module.module,
                    entry_point: None,
                    compilation_options: options(&fragment_constants),
                    targets: &state.targets,
                }),
                multiview_mask: None,
                cache: None,
            };
            gpu.compiling(|| Pipeline::Render(gpu.make().create_render_pipeline(&descriptor)))
        })
    }
}

fn make_module(gpu: &Gpu, shader: &Shader, entry: &Entry, options: &PassOptions) -> Result<Module, Failure> {
    let stage = passes::run(shader, entry, options);
    let overrides = stage.module.overrides.iter().map(|(_, constant)| constant);
    let override_keys =
        overrides.filter_map(|constant| constant.id.map(|id| id.to_string()).or(constant.name.clone())).collect();

    // The guard takes the place of wgpu's own loop counter. With both, drivers no longer unroll short loops.
    let checks =
        wgpu::ShaderRuntimeChecks { force_loop_bounding: !stage.is_guarded, ..wgpu::ShaderRuntimeChecks::checked() };
    let source = wgpu::ShaderSource::Naga(Cow::Owned(stage.module));
    let descriptor = wgpu::ShaderModuleDescriptor { label: Some(&entry.name), source };

    // SAFETY: the one check that is off rules out loops that never end. It is off only after the loop guard has put a
    // count into every `Loop` statement of this very module, and the loops that passes add are finite.
    #[allow(unsafe_code)]
    let create = || Ok(unsafe { gpu.make().create_shader_module_trusted(descriptor, checks) });
    let module = gpu.checked(create).map_err(|error| error.at(shader.location(&entry.site)))?;

    Ok(Module { id: unique_id(), module, stage: layout::stage_flag(entry.stage), added: stage.added, override_keys })
}

fn options<'a>(constants: &'a [(&'a str, f64)]) -> wgpu::PipelineCompilationOptions<'a> {
    wgpu::PipelineCompilationOptions { constants, ..Default::default() }
}

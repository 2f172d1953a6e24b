//! Makes a step's shader modules, layout and pipelines, or finds them again.

use std::borrow::Cow;
use std::sync::Arc;

use shaderkiln_base::cache::{Cache, unique_id};
use shaderkiln_scene::assets::Vertex;
use shaderkiln_shader::passes::{AddedResource, StageModule};
use wgpu::ShaderStages;

use super::description::RenderState;
use super::layout;
use super::lowering::{Form, LoweredStage, LoweredStep};
use crate::{Failure, Gpu};

struct Module {
    id: u64,
    module: wgpu::ShaderModule,
    stage: ShaderStages,
    added: Vec<AddedResource>,
    overrides: Vec<(String, f64)>,
}

impl Module {
    fn constants(&self) -> Vec<(&str, f64)> {
        self.overrides.iter().map(|(key, value)| (key.as_str(), *value)).collect()
    }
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
#[derive(Clone)]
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

/// It goes by the code where it can, so that an edit to a comment or to another stage compiles nothing.
#[derive(PartialEq, Eq, Hash)]
enum ModuleKey {
    /// Each with a skeleton.
    General(Arc<str>),
    Folded(Arc<str>, Vec<u32>),
    /// The id of a lowered stage.
    Plain(u64),
}

#[derive(PartialEq, Eq, Hash)]
struct PipelineKey {
    layout: u64,
    modules: Vec<u64>,
    state: Option<RenderState>,
}

impl PipelineKey {
    fn new(layout: &Layout, modules: &[&Module], state: Option<&RenderState>) -> Self {
        Self { layout: layout.id, modules: modules.iter().map(|module| module.id).collect(), state: state.cloned() }
    }
}

#[derive(Default)]
pub struct PipelineCache {
    modules: Cache<ModuleKey, Module>,
    layouts: Cache<Vec<wgpu::BindGroupLayoutEntry>, Layout>,
    pipelines: Cache<PipelineKey, Pipeline>,
    pub made: u64,
}

impl PipelineCache {
    pub fn pipelines(&mut self, gpu: &Gpu, label: &str, step: &LoweredStep, form: Form) -> Result<Pipelines, Failure> {
        let modules: Vec<Arc<Module>> =
            step.stages.iter().map(|stage| self.module(gpu, stage, form)).collect::<Result<_, _>>()?;
        let layout = self.layout(gpu, label, step, &modules)?;

        let main = match step.states.first() {
            None => self.compute(gpu, label, &layout, &modules[0])?,
            Some(state) => self.render(gpu, label, &layout, [&modules[0], &modules[1]], state)?,
        };
        let finder = step.states.get(1).map(|state| {
            self.render(gpu, &format!("{label}: find a layer"), &layout, [&modules[0], &modules[2]], state)
        });
        Ok(Pipelines { main, finder: finder.transpose()?, layout, modules })
    }

    fn module(&mut self, gpu: &Gpu, stage: &LoweredStage, form: Form) -> Result<Arc<Module>, Failure> {
        let key = match (&stage.general, form) {
            (Some(general), Form::General) if !general.numbers.is_empty() => {
                let key = ModuleKey::General(general.skeleton.clone());
                return self.modules.get_or_make(key, || make_module(gpu, stage, general.stage.clone(), Vec::new()));
            }
            (Some(general), _) => ModuleKey::Folded(general.skeleton.clone(), general.numbers.clone()),
            (None, _) => ModuleKey::Plain(stage.id),
        };
        self.modules.get_or_make(key, || make_module(gpu, stage, stage.folded.clone(), stage.overrides.clone()))
    }

    fn layout(
        &mut self,
        gpu: &Gpu,
        label: &str,
        step: &LoweredStep,
        modules: &[Arc<Module>],
    ) -> Result<Arc<Layout>, Failure> {
        let samples = step.states.first().map_or(1, |state| state.multisample.count);
        let mut entries = step.own_entries.clone();
        for resource in AddedResource::ALL {
            let users = modules.iter().filter(|module| module.added.contains(&resource));
            let visibility: ShaderStages = users.map(|module| module.stage).collect();
            if !visibility.is_empty() {
                entries.push(layout::added_entry(step.own_entries.len(), resource, visibility, samples));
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

    fn compute(&mut self, gpu: &Gpu, label: &str, layout: &Layout, stage: &Module) -> Result<Arc<Pipeline>, Failure> {
        self.pipelines.get_or_make(PipelineKey::new(layout, &[stage], None), || {
            self.made += 1;
            log::debug!("making the compute pipeline {label:?}");
            let constants = stage.constants();
            let descriptor = wgpu::ComputePipelineDescriptor {
                label: Some(label),
                layout: Some(&layout.pipeline),
                module: &stage.module,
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
        [vertex, fragment]: [&Module; 2],
        state: &RenderState,
    ) -> Result<Arc<Pipeline>, Failure> {
        self.pipelines.get_or_make(PipelineKey::new(layout, &[vertex, fragment], Some(state)), || {
            self.made += 1;
            log::debug!("making the render pipeline {label:?}");
            let vertex_constants = vertex.constants();
            let fragment_constants = fragment.constants();

            // With a stride of 0, every vertex gets the same constants.
            let buffers = [(0, size_of::<Vertex>() as u64), (1, 0)].map(|(slot, array_stride)| {
                let attributes = &state.attributes[slot];
                let step_mode = wgpu::VertexStepMode::Vertex;
                if attributes.is_empty() {
                    None
                } else {
                    Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })
                }
            });

            let descriptor = wgpu::RenderPipelineDescriptor {
                label: Some(label),
                layout: Some(&layout.pipeline),
                vertex: wgpu::VertexState {
                    module: &vertex.module,
                    entry_point: None,
                    compilation_options: options(&vertex_constants),
                    buffers: &buffers,
                },
                primitive: state.primitive,
                depth_stencil: state.depth_stencil.clone(),
                multisample: state.multisample,
                fragment: Some(wgpu::FragmentState {
                    module: &fragment.module,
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

fn make_module(
    gpu: &Gpu,
    lowered: &LoweredStage,
    stage: StageModule,
    overrides: Vec<(String, f64)>,
) -> Result<Module, Failure> {
    // The guard takes the place of wgpu's own loop counter. With both, drivers no longer unroll short loops.
    let checks =
        wgpu::ShaderRuntimeChecks { force_loop_bounding: !stage.is_guarded, ..wgpu::ShaderRuntimeChecks::checked() };
    let source = wgpu::ShaderSource::Naga(Cow::Owned(stage.module));
    let descriptor = wgpu::ShaderModuleDescriptor { label: Some(&lowered.name), source };

    // SAFETY: the one check that is off rules out loops that never end. It is off only after the loop guard has put a
    // count into every `Loop` statement of this very module, and the loops that passes add are finite.
    #[allow(unsafe_code)]
    let create = || Ok(unsafe { gpu.make().create_shader_module_trusted(descriptor, checks) });
    let module = gpu.checked(create).map_err(|error| error.at(lowered.location.clone()))?;

    Ok(Module { id: unique_id(), module, stage: lowered.stage, added: stage.added, overrides })
}

fn options<'a>(constants: &'a [(&'a str, f64)]) -> wgpu::PipelineCompilationOptions<'a> {
    wgpu::PipelineCompilationOptions { constants, ..Default::default() }
}

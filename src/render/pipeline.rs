//! Makes a step's shader modules and pipelines, or finds them again.

use std::sync::Arc;

use wgpu::ShaderStages;

use super::{Ability, Failure, Gpu, convert, layout};
use crate::assets::Vertex;
use crate::base::cache::{Cache, unique_id};
use crate::preset::{Format, Polygon};
use crate::scene::{Draw, Scene, Stage, Step};
use crate::shader::passes::{self, BufferAccess, FragmentOutput, LoopGuard, PassOptions, Peel, PeelStep, Rebinding};

pub const LAYER_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

pub struct Module {
    id: u64,
    module: wgpu::ShaderModule,
    /// Which of `layout::ADDED` it uses.
    added: [bool; layout::ADDED.len()],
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

pub struct Pipelines {
    pub layout: Arc<Layout>,
    pub main: Arc<Pipeline>,
    /// For depth peeling: finds the next layer.
    pub finder: Option<Arc<Pipeline>>,
    pub modules: Vec<Arc<Module>>,
}

type ModuleKey = (u64, usize, PassOptions);

#[derive(Default)]
pub struct PipelineCache {
    modules: Cache<ModuleKey, Module>,
    layouts: Cache<Vec<wgpu::BindGroupLayoutEntry>, Layout>,
    pipelines: Cache<String, Pipeline>,
}

pub fn loop_budget(gpu: &Gpu, scene: &Scene) -> Option<u32> {
    Some(scene.preset.loop_limit.unwrap_or_else(|| gpu.default_loop_budget())).filter(|&steps| steps > 0)
}

/// Whether a draw's triangles have to be turned into lines by us.
pub fn draws_own_edges(gpu: &Gpu, draw: &Draw) -> bool {
    draw.state.polygon == Polygon::Line && !gpu.can(Ability::LineMode)
}

fn writes_one_color(step: &Step) -> bool {
    step.stages
        .last()
        .map(|stage| step.entry(stage))
        .is_some_and(|entry| entry.outputs.len() == 1 && entry.color_output().is_some())
}

/// Whether the output holds its sRGB bytes in a plain texture, with the shaders applying the curve.
///
/// The bytes are the same if nothing is blended or resolved, and the software renderer compiles it sooner.
pub fn encodes_in_shader(gpu: &Gpu, scene: &Scene) -> bool {
    let is_plain =
        |(step, draw): (&Step, &Draw)| draw.target.is_some() || (draw.state.blend.is_off() && writes_one_color(step));
    gpu.rounds_srgb_low()
        && (scene.output.format, scene.output.samples) == (Format::Rgba8Srgb, 1)
        && scene.draws().all(is_plain)
}

impl PipelineCache {
    pub fn pipelines(&mut self, gpu: &Gpu, scene: &Scene, step: &Step) -> Result<Pipelines, Failure> {
        let samples = step.draw.as_ref().map_or(1, |draw| scene.surface(draw).samples);
        let is_peeled = step.draw.as_ref().is_some_and(|draw| draw.is_peeled);
        let mut modules = Vec::new();
        let mut added = [ShaderStages::empty(); layout::ADDED.len()];
        let drawing = step.stages.iter().map(|stage| (stage, is_peeled.then_some(PeelStep::Draw)));
        for (stage, peel) in
            drawing.chain(step.stages.last().filter(|_| is_peeled).map(|stage| (stage, Some(PeelStep::Find))))
        {
            let module =
                self.module(gpu, step, stage, plan(gpu, scene, step, stage, peel.map(|peel| (peel, samples))))?;
            for (users, _) in added.iter_mut().zip(module.added).filter(|(_, is_used)| *is_used) {
                *users |= layout::stage_flag(step.entry(stage).stage);
            }
            modules.push(module);
        }
        let entries = layout::entries(gpu, step, added, samples);
        let layout = self.layouts.get_or_make(entries.clone(), || {
            gpu.checked(|| {
                let group = gpu
                    .make()
                    .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
                let descriptor = wgpu::PipelineLayoutDescriptor {
                    label: None,
                    bind_group_layouts: &[Some(&group)],
                    immediate_size: 0,
                };
                Ok(Layout { id: unique_id(), pipeline: gpu.make().create_pipeline_layout(&descriptor), entries, group })
            })
        })?;
        let Some(draw) = &step.draw else {
            return Ok(Pipelines {
                main: self.compute(gpu, step, &layout, &modules[0])?,
                finder: None,
                layout,
                modules,
            });
        };
        let main = self.render(gpu, scene, (step, draw), &layout, [&modules[0], &modules[1]], false)?;
        let finder = modules
            .get(2)
            .map(|find| self.render(gpu, scene, (step, draw), &layout, [&modules[0], find], true))
            .transpose()?;
        Ok(Pipelines { layout, main, finder, modules })
    }

    fn module(&mut self, gpu: &Gpu, step: &Step, stage: &Stage, plan: PassOptions) -> Result<Arc<Module>, Failure> {
        let (shader, entry) = (&step.shaders[stage.shader], step.entry(stage));
        self.modules.get_or_make((shader.id, stage.entry, plan.clone()), || {
            let ready = passes::run(shader, entry, &plan);
            let (module, is_guarded) = (ready.module, ready.is_guarded);
            let override_keys = module
                .overrides
                .iter()
                .filter_map(|(_, it)| it.id.map(|id| id.to_string()).or(it.name.clone()))
                .collect();
            let added = layout::ADDED.map(|resource| ready.added.contains(&resource));
            let descriptor = wgpu::ShaderModuleDescriptor {
                label: None,
                source: wgpu::ShaderSource::Naga(std::borrow::Cow::Owned(module)),
            };
            // The guard takes the place of wgpu's own loop counter. With both, drivers no longer unroll short loops.
            let checks =
                wgpu::ShaderRuntimeChecks { force_loop_bounding: !is_guarded, ..wgpu::ShaderRuntimeChecks::checked() };
            // SAFETY: that check only rules out loops that never end, and so does a loop budget.
            #[allow(unsafe_code)]
            let create = || Ok(unsafe { gpu.make().create_shader_module_trusted(descriptor, checks) });
            let module = gpu.checked(create).map_err(|error| error.at(shader.location(&entry.site)))?;
            Ok(Module { id: unique_id(), module, added, override_keys })
        })
    }

    fn compute(&mut self, gpu: &Gpu, step: &Step, layout: &Layout, module: &Module) -> Result<Arc<Pipeline>, Failure> {
        let constants = constants(&step.stages[0], module);
        self.pipelines.get_or_make(format!("{} {} {constants:?}", layout.id, module.id), || {
            gpu.checked(|| {
                Ok(Pipeline::Compute(gpu.make().create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                    label: None,
                    layout: Some(&layout.pipeline),
                    module: &module.module,
                    entry_point: None,
                    compilation_options: options(&constants),
                    cache: None,
                })))
            })
        })
    }

    fn render(
        &mut self,
        gpu: &Gpu,
        scene: &Scene,
        (step, draw): (&Step, &Draw),
        layout: &Layout,
        [vertex, fragment]: [&Module; 2],
        finds_layer: bool,
    ) -> Result<Arc<Pipeline>, Failure> {
        let mut surface = scene.surface(draw);
        if draw.target.is_none() && encodes_in_shader(gpu, scene) {
            surface.format = Format::Rgba8;
        }
        let mut primitive = convert::primitive(&draw.state, draw.indexed().is_some());
        if draws_own_edges(gpu, draw) {
            primitive = wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::LineList, ..Default::default() };
        }
        let mut depth_stencil = surface.has_depth.then(|| convert::depth_stencil(&draw.state));
        let mut targets = vec![Some(convert::color_target(&draw.state, surface))];
        let mut multisample = wgpu::MultisampleState {
            count: surface.samples,
            mask: !0,
            alpha_to_coverage_enabled: draw.state.alpha_to_coverage,
        };
        if let Some(depth) = &mut depth_stencil {
            // A layer is chosen by the depth at the pixel's centre, which need not be the order of each sample.
            depth.depth_write_enabled = Some(draw.state.depth_write && !draw.is_peeled);
            depth.bias = if primitive.topology.is_triangles() { depth.bias } else { Default::default() };
        }
        if finds_layer {
            let (depth_write_enabled, depth_compare) = (Some(true), Some(wgpu::CompareFunction::GreaterEqual));
            let (stencil, bias) = Default::default();
            depth_stencil = Some(wgpu::DepthStencilState {
                format: LAYER_FORMAT,
                depth_write_enabled,
                depth_compare,
                stencil,
                bias,
            });
            (targets, multisample.alpha_to_coverage_enabled) = (Vec::new(), false);
        }
        let attributes = convert::attributes(&draw.inputs);
        let buffers: Vec<_> = attributes
            .iter()
            .zip([size_of::<Vertex>() as u64, 0])
            .map(|(attributes, array_stride)| {
                (!attributes.is_empty()).then_some(wgpu::VertexBufferLayout {
                    array_stride,
                    step_mode: wgpu::VertexStepMode::Vertex,
                    attributes,
                })
            })
            .collect();
        let constants = [constants(&step.stages[0], vertex), constants(&step.stages[1], fragment)];
        let key = format!(
            "{:?}",
            (layout.id, vertex.id, fragment.id, primitive, &depth_stencil, &targets, multisample, &buffers, &constants)
        );
        self.pipelines.get_or_make(key, || {
            gpu.checked(|| {
                Ok(Pipeline::Render(gpu.make().create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                    label: None,
                    layout: Some(&layout.pipeline),
                    vertex: wgpu::VertexState {
                        module: &vertex.module,
                        entry_point: None,
                        compilation_options: options(&constants[0]),
                        buffers: &buffers,
                    },
                    primitive,
                    depth_stencil,
                    multisample,
                    fragment: Some(wgpu::FragmentState {
                        module: &fragment.module,
                        entry_point: None,
                        compilation_options: options(&constants[1]),
                        targets: &targets,
                    }),
                    multiview_mask: None,
                    cache: None,
                })))
            })
        })
    }
}

fn plan(gpu: &Gpu, scene: &Scene, step: &Step, stage: &Stage, peel: Option<(PeelStep, u32)>) -> PassOptions {
    let kind = step.entry(stage).stage;
    let draw = step.draw.as_ref().filter(|_| kind == naga::ShaderStage::Fragment);
    let reports =
        kind != naga::ShaderStage::Vertex || gpu.device.features().contains(wgpu::Features::VERTEX_WRITABLE_STORAGE);
    let surplus = layout::surplus_blocks(gpu, step);
    let own = step.bindings.iter().enumerate().filter(|(_, binding)| step.uses(stage, binding));
    let rebindings = own.map(|(index, binding)| Rebinding {
        variable: step.resource(binding).handle,
        binding: index as u32,
        access: match surplus.contains(&index) {
            true if layout::is_small(step.resource(binding)) => BufferAccess::CopiedFromStorage,
            true => BufferAccess::Storage,
            false => BufferAccess::AsDeclared,
        },
    });
    PassOptions {
        guard: loop_budget(gpu, scene).map(|budget| LoopGuard { budget, reports }),
        driver_limits_loops: gpu.own_loop_limit().is_some(),
        counts_fragments: draw.is_some() && scene.debug.counts_fragments,
        output: draw.map_or(FragmentOutput::Own, |draw| match draw.target {
            None if encodes_in_shader(gpu, scene) => FragmentOutput::SrgbEncoded,
            _ => draw.output,
        }),
        peel: peel.filter(|_| draw.is_some()).map(|(step, samples)| Peel { step, samples }),
        rebindings: rebindings.collect(),
        first_added_binding: step.bindings.len() as u32,
    }
}

fn constants<'a>(stage: &'a Stage, module: &Module) -> Vec<(&'a str, f64)> {
    stage
        .constants
        .iter()
        .filter(|(key, _)| module.override_keys.contains(key))
        .map(|(key, value)| (key.as_str(), *value))
        .collect()
}

fn options<'a>(constants: &'a [(&'a str, f64)]) -> wgpu::PipelineCompilationOptions<'a> {
    wgpu::PipelineCompilationOptions { constants, ..Default::default() }
}

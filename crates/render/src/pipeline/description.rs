//! All that a step's pipelines are made from, apart from the shaders themselves, as values that can be hashed.

use naga::ShaderStage;
use shaderkiln_scene::plan::DeviceCaps;
use shaderkiln_scene::preset::Format;
use shaderkiln_scene::{ColorTarget, Draw, Scene, Stage, Step, Work};
use shaderkiln_shader::passes::trace::TraceOptions;
use shaderkiln_shader::passes::{FragmentOutput, LoopGuard, PassOptions, Peel, PeelStep, Rebinding};

use super::{convert, layout};
use crate::{Ability, Gpu};

#[derive(Hash)]
pub enum StepDescription {
    Compute(StageDescription),
    Draw {
        vertex: StageDescription,
        main: Box<FragmentDescription>,
        /// For depth peeling: finds the next layer.
        finder: Option<Box<FragmentDescription>>,
    },
}

#[derive(Hash)]
pub struct StageDescription {
    /// As in `Stage`.
    pub shader: usize,
    pub entry: usize,
    pub passes: PassOptions,
    /// The key of each override, and the bits of its value.
    pub constants: Vec<(String, u64)>,
}

#[derive(Hash)]
pub struct FragmentDescription {
    pub stage: StageDescription,
    pub state: RenderState,
}

/// The fixed parts of a render pipeline.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RenderState {
    /// Those from the mesh, and those that are constants.
    pub attributes: [Vec<wgpu::VertexAttribute>; 2],
    pub primitive: wgpu::PrimitiveState,
    pub depth_stencil: Option<wgpu::DepthStencilState>,
    pub multisample: wgpu::MultisampleState,
    pub targets: Vec<Option<wgpu::ColorTargetState>>,
}

impl StepDescription {
    pub fn new(gpu: &Gpu, scene: &Scene, step: &Step) -> Self {
        let draw = match &step.work {
            Work::Compute(stage) => return Self::Compute(describe_stage(gpu, scene, step, stage)),
            Work::Draw(draw) => draw,
        };

        let samples = scene.first_surface(draw).samples;
        let describe_fragment = |peel: Option<PeelStep>, state: RenderState| {
            let mut stage = describe_stage(gpu, scene, step, &draw.fragment);
            stage.passes.counts_fragments = scene.debug.counts_fragments;
            stage.passes.peel = peel.map(|step| Peel { step, samples });
            let encodes_srgb = draw.draws_to_output() && encodes_srgb_in_shader(gpu, scene);
            stage.passes.output = if encodes_srgb { FragmentOutput::SrgbEncoded } else { draw.output };
            if peel == Some(PeelStep::Find) {
                stage.passes.trace = None;
            }
            Box::new(FragmentDescription { stage, state })
        };

        let state = render_state(gpu, scene, draw);
        Self::Draw {
            vertex: describe_stage(gpu, scene, step, &draw.vertex),
            finder: draw.is_peeled.then(|| describe_fragment(Some(PeelStep::Find), finder_state(&state))),
            main: describe_fragment(if draw.is_peeled { Some(PeelStep::Draw) } else { None }, state),
        }
    }

    pub fn without_guard(mut self) -> Self {
        match &mut self {
            Self::Compute(stage) => stage.passes.guard = None,
            Self::Draw { vertex, main, finder } => {
                vertex.passes.guard = None;
                finder.iter_mut().chain([main]).for_each(|fragment| fragment.stage.passes.guard = None);
            }
        }
        self
    }
}

fn describe_stage(gpu: &Gpu, scene: &Scene, step: &Step, stage: &Stage) -> StageDescription {
    let can_write_storage = step.entry(stage).stage != ShaderStage::Vertex
        || gpu.device.features().contains(wgpu::Features::VERTEX_WRITABLE_STORAGE);

    let mut rebindings = Vec::new();
    for ((index, binding), access) in (0..).zip(&step.bindings).zip(layout::buffer_accesses(gpu, step)) {
        if step.uses(stage, binding) {
            rebindings.push(Rebinding { variable: step.resource(binding).handle, binding: index, access });
        }
    }

    let passes = PassOptions {
        guard: loop_budget(gpu, scene).map(|budget| LoopGuard { budget, reports: can_write_storage }),
        driver_limits_loops: gpu.quirks.loop_step_limit.is_some(),
        rebindings,
        trace: if step.tracing.is_some() { Some(trace_options(gpu, scene, step)) } else { None },
        first_added_binding: step.bindings.len() as u32,
        ..PassOptions::default()
    };
    let constants = stage.constants.iter().map(|(key, value)| (key.clone(), value.to_bits())).collect();
    StageDescription { shader: stage.shader, entry: stage.entry, passes, constants }
}

fn trace_options(gpu: &Gpu, scene: &Scene, step: &Step) -> TraceOptions {
    let Some(draw) = step.draw() else { return TraceOptions::default() };
    let outputs = step.entry(&draw.vertex).outputs.iter().filter_map(|output| output.location());
    let first_free = outputs.map(|(location, _)| location + 1).max().unwrap_or(0);
    let is_inspected = |target: &ColorTarget| Some(target) == scene.traced_surface.as_ref();

    // A few more places go to the built-ins that tracing reads.
    let has_room = first_free + 4 < gpu.device.limits().max_inter_stage_shader_variables;
    TraceOptions {
        color_location: draw.color_targets.iter().position(is_inspected).unwrap_or(0) as u32,
        instance_location: if has_room { Some(first_free) } else { None },
        has_primitive_index: gpu.device.features().contains(wgpu::Features::PRIMITIVE_INDEX),
        is_multisampled: scene.first_surface(draw).samples > 1,
    }
}

fn render_state(gpu: &Gpu, scene: &Scene, draw: &Draw) -> RenderState {
    let surface = scene.first_surface(draw);
    let primitive = if device_caps(gpu).needs_edges(draw) {
        wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::LineList, ..Default::default() }
    } else {
        convert::primitive(draw)
    };

    let mut depth_stencil = convert::depth_stencil(&draw.state);
    // A layer is chosen by the depth at the pixel's centre, which need not be the order of each sample.
    depth_stencil.depth_write_enabled = Some(draw.state.depth_write && !draw.is_peeled);
    if !primitive.topology.is_triangles() {
        depth_stencil.bias = Default::default();
    }

    let format = |target: &ColorTarget| match target {
        ColorTarget::Output => output_format(gpu, scene),
        ColorTarget::Named(_) => convert::format(scene.surface(target).format),
    };
    RenderState {
        attributes: convert::attributes(&draw.inputs),
        primitive,
        depth_stencil: if surface.has_depth { Some(depth_stencil) } else { None },
        multisample: wgpu::MultisampleState {
            count: surface.samples,
            mask: !0,
            alpha_to_coverage_enabled: draw.state.alpha_to_coverage,
        },
        targets: draw
            .color_targets
            .iter()
            .map(|target| Some(convert::color_target(&draw.state, format(target))))
            .collect(),
    }
}

/// Finding a layer writes no colour, and keeps the farthest depth.
fn finder_state(drawing: &RenderState) -> RenderState {
    let depth_stencil = wgpu::DepthStencilState {
        format: convert::LAYER_FORMAT,
        depth_write_enabled: Some(true),
        depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
        stencil: Default::default(),
        bias: Default::default(),
    };
    RenderState {
        depth_stencil: Some(depth_stencil),
        multisample: wgpu::MultisampleState { alpha_to_coverage_enabled: false, ..drawing.multisample },
        targets: Vec::new(),
        ..drawing.clone()
    }
}

pub fn device_caps(gpu: &Gpu) -> DeviceCaps {
    // A block may be bound as a uniform or as storage.
    let limits = gpu.device.limits();
    let alignment = limits.min_uniform_buffer_offset_alignment.max(limits.min_storage_buffer_offset_alignment);
    DeviceCaps { block_alignment: alignment as usize, has_line_mode: gpu.can(Ability::LineMode) }
}

/// `None` if the guard is off.
pub fn loop_budget(gpu: &Gpu, scene: &Scene) -> Option<u32> {
    match scene.preset.loop_limit {
        None => Some(gpu.quirks.default_loop_budget()),
        Some(0) => None,
        Some(steps) => Some(steps),
    }
}

/// The format of the output's texture. It is not sRGB if the shaders apply that curve themselves.
pub fn output_format(gpu: &Gpu, scene: &Scene) -> wgpu::TextureFormat {
    let format = convert::format(scene.output.format);
    if encodes_srgb_in_shader(gpu, scene) { format.remove_srgb_suffix() } else { format }
}

/// That gives the same picture as an sRGB texture does, as long as nothing is blended or resolved.
fn encodes_srgb_in_shader(gpu: &Gpu, scene: &Scene) -> bool {
    let writes_one_plain_color = |(step, draw): (&Step, &Draw)| {
        let fragment = step.entry(&draw.fragment);
        draw.state.blend.is_off() && fragment.outputs.len() == 1 && fragment.color_output().is_some()
    };

    gpu.quirks.prefers_srgb_in_shader
        && (scene.output.format, scene.output.samples) == (Format::Rgba8Srgb, 1)
        && scene.draws().filter(|(_, draw)| draw.draws_to_output()).all(writes_one_plain_color)
}

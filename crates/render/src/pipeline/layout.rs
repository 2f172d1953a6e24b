//! A step's one bind group layout.
//!
//! Whatever groups and bindings a shader names, its module is renumbered into group 0, in the order of the step's
//! bindings. The resources that passes add come after those.

use naga::{ImageClass, ImageDimension, ScalarKind, StorageAccess, StorageFormat};
use shaderkiln_scene::preset::Filter;
use shaderkiln_scene::{Binding, Source, Step};
use shaderkiln_shader::ResourceKind;
use shaderkiln_shader::passes::{AddedResource, BufferAccess};
use wgpu::{BindingType, BufferBindingType, ShaderStages, TextureFormat, TextureSampleType, TextureViewDimension};

use crate::Gpu;

/// A block up to this size is small enough for each invocation to keep a copy.
pub const MAX_HIDDEN_BLOCK_BYTES: u32 = 512;

pub fn stage_flag(stage: naga::ShaderStage) -> ShaderStages {
    match stage {
        naga::ShaderStage::Vertex => ShaderStages::VERTEX,
        naga::ShaderStage::Fragment => ShaderStages::FRAGMENT,
        _ => ShaderStages::COMPUTE,
    }
}

pub fn view_dimension(dimension: ImageDimension, is_array: bool) -> TextureViewDimension {
    match (dimension, is_array) {
        (ImageDimension::D1, _) => TextureViewDimension::D1,
        (ImageDimension::D2, false) => TextureViewDimension::D2,
        (ImageDimension::D2, true) => TextureViewDimension::D2Array,
        (ImageDimension::D3, _) => TextureViewDimension::D3,
        (ImageDimension::Cube, false) => TextureViewDimension::Cube,
        (ImageDimension::Cube, true) => TextureViewDimension::CubeArray,
    }
}

/// A scene is not built with any other format than these.
pub fn storage_format(format: StorageFormat) -> TextureFormat {
    match format {
        StorageFormat::Rgba16Float => TextureFormat::Rgba16Float,
        StorageFormat::Rgba32Float => TextureFormat::Rgba32Float,
        StorageFormat::Rg32Float => TextureFormat::Rg32Float,
        StorageFormat::R32Float => TextureFormat::R32Float,
        StorageFormat::R32Uint => TextureFormat::R32Uint,
        StorageFormat::R32Sint => TextureFormat::R32Sint,
        StorageFormat::Rgba32Uint => TextureFormat::Rgba32Uint,
        _ => TextureFormat::Rgba8Unorm,
    }
}

fn buffer(ty: BufferBindingType) -> BindingType {
    BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

/// How a resource is declared to the GPU, given what is bound to it.
pub fn binding_type(step: &Step, binding: &Binding) -> BindingType {
    let source = &binding.source;
    match step.resource(binding).kind {
        ResourceKind::Uniform | ResourceKind::Unsupported => buffer(BufferBindingType::Uniform),
        ResourceKind::Storage { is_writable, .. } => buffer(BufferBindingType::Storage { read_only: !is_writable }),
        ResourceKind::Sampler { compares: true } => BindingType::Sampler(wgpu::SamplerBindingType::Comparison),
        ResourceKind::Sampler { .. } => BindingType::Sampler(match source {
            Source::Sampler(sampling) if sampling.filter == Filter::Nearest => wgpu::SamplerBindingType::NonFiltering,
            _ => wgpu::SamplerBindingType::Filtering,
        }),
        ResourceKind::Texture { dimension, is_array, class } => {
            let view_dimension = view_dimension(dimension, is_array);
            let (sample_type, multisampled) = match class {
                ImageClass::Sampled { kind: ScalarKind::Uint, multi } => (TextureSampleType::Uint, multi),
                ImageClass::Sampled { kind: ScalarKind::Sint, multi } => (TextureSampleType::Sint, multi),
                ImageClass::Sampled { multi, .. } => {
                    // Not every format can be filtered, and a texture that is only loaded need not be.
                    let is_depth = matches!(source, Source::Target { is_depth: true, .. });
                    let filterable = !multi && !is_depth && is_filtered(step, binding);
                    (TextureSampleType::Float { filterable }, multi)
                }
                ImageClass::Depth { multi } => (TextureSampleType::Depth, multi),
                ImageClass::External => return BindingType::ExternalTexture,
                ImageClass::Storage { format, access } => {
                    let access = match (access.contains(StorageAccess::LOAD), access.contains(StorageAccess::STORE)) {
                        (true, true) => wgpu::StorageTextureAccess::ReadWrite,
                        (true, false) => wgpu::StorageTextureAccess::ReadOnly,
                        _ => wgpu::StorageTextureAccess::WriteOnly,
                    };
                    return BindingType::StorageTexture { access, format: storage_format(format), view_dimension };
                }
            };
            BindingType::Texture { sample_type, view_dimension, multisampled }
        }
    }
}

/// Puts the uniform blocks first, from the largest down. A stage's first blocks are those that can stay as they are.
pub fn order_bindings(step: &mut Step) {
    let mut bindings = std::mem::take(&mut step.bindings);
    bindings.sort_by_key(|binding| {
        let resource = step.resource(binding);
        std::cmp::Reverse(if resource.kind == ResourceKind::Uniform { resource.size_in_bytes } else { 0 })
    });
    step.bindings = bindings;
}

/// For each binding, how shaders get at it.
pub fn buffer_accesses(gpu: &Gpu, step: &Step) -> Vec<BufferAccess> {
    // Two uniform buffers are kept free, for the frame header and for the numbers, and a third for a trace.
    let max_blocks = gpu.device.limits().max_uniform_buffers_per_shader_stage - 2 - u32::from(step.tracing.is_some());
    let max_plain_blocks = gpu.quirks.max_uniform_blocks.unwrap_or(max_blocks);
    let mut accesses = vec![BufferAccess::AsDeclared; step.bindings.len()];

    for stage in step.stages() {
        let is_block =
            |binding: &Binding| step.uses(stage, binding) && step.resource(binding).kind == ResourceKind::Uniform;
        let blocks = step.bindings.iter().zip(&mut accesses).filter(|(binding, _)| is_block(binding));

        for (nth, (binding, access)) in (0..).zip(blocks) {
            let is_small = step.resource(binding).size_in_bytes <= MAX_HIDDEN_BLOCK_BYTES;
            let is_padded_wrongly = gpu.quirks.has_opengl_layouts
                && step.shaders[binding.shader].has_two_row_matrix(step.resource(binding));
            if is_padded_wrongly || nth >= max_blocks || (nth >= max_plain_blocks && !is_small) {
                *access = BufferAccess::Storage;
            } else if nth >= max_plain_blocks && *access != BufferAccess::Storage {
                *access = BufferAccess::Hidden;
            } else if gpu.quirks.must_not_inline(step) && *access == BufferAccess::AsDeclared {
                *access = BufferAccess::Masked;
            }
        }
    }
    accesses
}

/// The entries for the shaders' own resources.
pub fn own_entries(gpu: &Gpu, step: &Step) -> Vec<wgpu::BindGroupLayoutEntry> {
    // Dynamic offsets let all objects share a bind group. Past the device's few, each object gets its own.
    let limits = gpu.device.limits();
    let mut dynamic_uniforms_left =
        limits.max_dynamic_uniform_buffers_per_pipeline_layout - u32::from(step.tracing.is_some());
    let mut dynamic_storage_left = limits.max_dynamic_storage_buffers_per_pipeline_layout;

    let mut entries = Vec::new();
    for ((index, binding), access) in (0..).zip(&step.bindings).zip(buffer_accesses(gpu, step)) {
        let mut ty = binding_type(step, binding);
        if let (BindingType::Buffer { ty, has_dynamic_offset, .. }, Source::Values) = (&mut ty, &binding.source) {
            if access == BufferAccess::Storage {
                *ty = BufferBindingType::Storage { read_only: true };
            }
            let is_uniform = *ty == BufferBindingType::Uniform;
            let left = if is_uniform { &mut dynamic_uniforms_left } else { &mut dynamic_storage_left };
            *has_dynamic_offset = *left > 0;
            *left = left.saturating_sub(1);
        }
        entries.push(wgpu::BindGroupLayoutEntry {
            binding: index,
            visibility: visibility(step, binding),
            ty,
            count: None,
        });
    }
    entries
}

/// The stages that use a binding.
pub fn visibility(step: &Step, binding: &Binding) -> ShaderStages {
    step.stages().filter(|stage| step.uses(stage, binding)).map(|stage| stage_flag(step.entry(stage).stage)).collect()
}

/// Whether a linear sampler samples this texture.
fn is_filtered(step: &Step, texture: &Binding) -> bool {
    step.bindings.iter().any(|sampler| {
        matches!(sampler.source, Source::Sampler(sampling) if sampling.filter == Filter::Linear)
            && step.samples(sampler.shader, sampler.resource, texture)
    })
}

/// The entry for a resource that passes have added. `samples` is the sample count of the step's targets.
pub fn added_entry(
    own_bindings: usize,
    resource: AddedResource,
    visibility: ShaderStages,
    samples: u32,
) -> wgpu::BindGroupLayoutEntry {
    let ty = match resource {
        AddedResource::TraceSlot => {
            BindingType::Buffer { ty: BufferBindingType::Uniform, has_dynamic_offset: true, min_binding_size: None }
        }
        AddedResource::Report | AddedResource::TraceLog => buffer(BufferBindingType::Storage { read_only: false }),
        AddedResource::FrameHeader | AddedResource::Numbers => buffer(BufferBindingType::Uniform),
        AddedResource::DispatchOffset => buffer(BufferBindingType::Storage { read_only: true }),
        AddedResource::PeeledDepth | AddedResource::LayerDepth => BindingType::Texture {
            sample_type: TextureSampleType::Float { filterable: false },
            view_dimension: TextureViewDimension::D2,
            multisampled: samples > 1,
        },
    };
    wgpu::BindGroupLayoutEntry { binding: own_bindings as u32 + resource as u32, visibility, ty, count: None }
}

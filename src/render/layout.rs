//! A step's one bind group layout.
//!
//! Whatever groups and bindings a shader names, its module is renumbered into group 0, in the order of the step's
//! bindings. The variables that rewrites add come after those.

use naga::{ImageClass, ImageDimension, ScalarKind, StorageAccess};
use wgpu::{BindingType, BufferBindingType, ShaderStages, TextureSampleType, TextureViewDimension};

use super::{Gpu, convert};
use crate::base::words::Keyword;
use crate::preset::{Filter, Format};
use crate::scene::{Source, Step};
use crate::shader::passes::AddedResource;
use crate::shader::{Resource, ResourceKind};

pub const ADDED: [AddedResource; 5] = AddedResource::ALL;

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

pub fn storage_format(format: naga::StorageFormat) -> wgpu::TextureFormat {
    convert::format(Format::from_word(&format!("{format:?}")).unwrap_or(Format::Rgba8))
}

/// How a resource is declared to the GPU, given what is bound to it.
pub fn binding_type(resource: &Resource, source: &Source) -> BindingType {
    let buffer = |ty: BufferBindingType| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    match resource.kind {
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
                    let filterable = !multi && !matches!(source, Source::Target { is_depth: true, .. });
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

/// The bindings of the uniform blocks that are read as storage: those that the driver must not build in, and those that
/// are one too many for a stage, of which the largest stay.
pub fn surplus_blocks(gpu: &Gpu, step: &Step) -> Vec<usize> {
    let mut surplus = Vec::new();
    for stage in &step.stages {
        let is_block = |&index: &usize| {
            step.uses(stage, &step.bindings[index])
                && step.resource(&step.bindings[index]).kind == ResourceKind::Uniform
        };
        let mut blocks: Vec<usize> = (0..step.bindings.len()).filter(is_block).collect();
        blocks.sort_by_key(|&index| std::cmp::Reverse(step.resource(&step.bindings[index]).size_in_bytes));
        let is_hidden = |index: usize| gpu.must_hide_uniforms(step) && is_small(step.resource(&step.bindings[index]));
        let is_surplus = |&(nth, index): &(usize, usize)| nth >= gpu.most_uniform_blocks() || is_hidden(index);
        surplus.extend(blocks.into_iter().enumerate().filter(is_surplus).map(|(_, index)| index));
    }
    surplus
}

/// Small enough for each invocation to keep a copy.
pub fn is_small(block: &Resource) -> bool {
    block.size_in_bytes <= 512
}

/// `added` holds, for each of `ADDED`, the stages that use it.
pub fn entries(
    gpu: &Gpu,
    step: &Step,
    added: [ShaderStages; ADDED.len()],
    samples: u32,
) -> Vec<wgpu::BindGroupLayoutEntry> {
    let entry = |index: usize, visibility: ShaderStages, ty: BindingType| wgpu::BindGroupLayoutEntry {
        binding: index as u32,
        visibility,
        ty,
        count: None,
    };
    // Dynamic offsets let all objects share a bind group. Past the device's few, each object gets its own.
    let limits = gpu.device.limits();
    let mut dynamic_left = [
        limits.max_dynamic_uniform_buffers_per_pipeline_layout,
        limits.max_dynamic_storage_buffers_per_pipeline_layout,
    ];
    let surplus = surplus_blocks(gpu, step);
    let mut entries = Vec::new();
    for (index, binding) in step.bindings.iter().enumerate() {
        let users = step.stages.iter().filter(|stage| step.uses(stage, binding));
        let mut ty = binding_type(step.resource(binding), &binding.source);
        match &mut ty {
            BindingType::Buffer { ty, has_dynamic_offset, .. } if matches!(binding.source, Source::Values) => {
                if surplus.contains(&index) {
                    *ty = BufferBindingType::Storage { read_only: true };
                }
                let left = &mut dynamic_left[usize::from(*ty != BufferBindingType::Uniform)];
                (*has_dynamic_offset, *left) = (*left > 0, left.saturating_sub(1));
            }
            // Not every format can be filtered, and a texture that is only loaded need not be.
            BindingType::Texture { sample_type: TextureSampleType::Float { filterable }, .. } => {
                let filters = |sampler: usize| {
                    let mut bound = step
                        .bindings
                        .iter()
                        .filter(|other| (other.shader, other.resource) == (binding.shader, sampler));
                    bound.any(
                        |other| matches!(other.source, Source::Sampler(sampling) if sampling.filter == Filter::Linear),
                    )
                };
                let mut pairs = users.clone().flat_map(|stage| &step.entry(stage).samplings);
                *filterable &= pairs.any(|&(sampler, texture)| texture == binding.resource && filters(sampler));
            }
            _ => {}
        }
        entries.push(entry(index, users.map(|stage| stage_flag(step.entry(stage).stage)).collect(), ty));
    }
    let buffer = |ty: BufferBindingType| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let layer = BindingType::Texture {
        sample_type: TextureSampleType::Depth,
        view_dimension: TextureViewDimension::D2,
        multisampled: samples > 1,
    };
    let types = [
        buffer(BufferBindingType::Storage { read_only: false }),
        buffer(BufferBindingType::Storage { read_only: true }),
        layer,
        layer,
        buffer(BufferBindingType::Storage { read_only: true }),
    ];
    for (index, (users, ty)) in added.into_iter().zip(types).enumerate().filter(|(_, (users, _))| !users.is_empty()) {
        entries.push(entry(step.bindings.len() + index, users, ty));
    }
    entries
}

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
use crate::shader::rewrite::{LAYER, LIFTED, PEELED, REPORT, SLICE};
use crate::shader::{Resource, ResourceKind};

pub const ADDED: [&str; 5] = [REPORT, LIFTED, PEELED, LAYER, SLICE];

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

/// The bindings of the uniform blocks that are one too many for a stage, and are read as storage. The largest stay.
fn surplus_blocks(gpu: &Gpu, step: &Step) -> Vec<usize> {
    let mut surplus = Vec::new();
    for stage in &step.stages {
        let is_block = |&index: &usize| {
            step.uses(stage, &step.bindings[index])
                && step.resource(&step.bindings[index]).kind == ResourceKind::Uniform
        };
        let mut blocks: Vec<usize> = (0..step.bindings.len()).filter(is_block).collect();
        blocks.sort_by_key(|&index| std::cmp::Reverse(step.resource(&step.bindings[index]).size_in_bytes));
        surplus.extend(blocks.into_iter().skip(gpu.most_uniform_blocks(step)));
    }
    surplus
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

/// For each variable by name: its new binding, and whether it turns from a uniform into storage.
pub type Numbering = Vec<(String, u32, bool)>;

pub fn numbering(gpu: &Gpu, step: &Step, shader: usize) -> Numbering {
    let surplus = surplus_blocks(gpu, step);
    let own = step.bindings.iter().enumerate().filter(|(_, binding)| binding.shader == shader);
    let added =
        ADDED.iter().enumerate().map(|(index, name)| ((*name).to_owned(), (step.bindings.len() + index) as u32, false));
    own.map(|(index, binding)| (step.resource(binding).name.clone(), index as u32, surplus.contains(&index)))
        .chain(added)
        .collect()
}

/// Leaves only one entry point and what it uses, renumbered. Returns which of `ADDED` it uses.
pub fn renumber(module: &mut naga::Module, entry: &str, numbering: &Numbering) -> [bool; ADDED.len()] {
    module.entry_points.retain(|other| other.name == entry);
    // Compacting would drop an unused override, and a pipeline may not name one that is not there.
    if module.overrides.is_empty() {
        naga::compact::compact(module, naga::compact::KeepUnused::No);
    }
    let mut added = [false; ADDED.len()];
    for (spare, (_, variable)) in module.global_variables.iter_mut().enumerate() {
        let name = variable.name.as_deref().unwrap_or("");
        if let Some(binding) = &mut variable.binding {
            let found = numbering.iter().find(|(known, ..)| known == name);
            *binding = naga::ResourceBinding { group: 0, binding: found.map_or(500 + spare as u32, |found| found.1) };
            if found.is_some_and(|found| found.2) {
                variable.space = naga::AddressSpace::Storage { access: StorageAccess::LOAD };
            }
        }
        ADDED.iter().zip(&mut added).for_each(|(known, is_used)| *is_used |= *known == name);
    }
    added
}

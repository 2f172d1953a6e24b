//! The optional features and the raised limits that a shader or a step needs.

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{AddressSpace, ImageClass, Module, StorageAccess};
use shaderkiln_base::words::{Keyword, keywords};
use shaderkiln_render::{convert, layout};
use shaderkiln_scene::preset::Format;
use shaderkiln_scene::{Binding, Draw, Scene, Source, Stage, Step};
use shaderkiln_shader::ResourceKind;
use wgpu::{BindingType, BufferBindingType, TextureFormat, TextureSampleType};

keywords! {
    /// As WebGPU names it.
    Feature, "feature" {
        #[default]
        Half = "shader-f16",
        DualSource = "dual-source-blending",
        ClipDistances = "clip-distances",
        PrimitiveIndex = "primitive-index",
        Subgroups = "subgroups",
        Float32Filterable = "float32-filterable",
        Float32Blendable = "float32-blendable",
        ReadWriteTextures = "texture-formats-tier2",
    }
}

impl Feature {
    pub fn in_wgpu(self) -> &'static str {
        match self {
            Self::Half => "SHADER_F16",
            Self::DualSource => "DUAL_SOURCE_BLENDING",
            Self::ClipDistances => "CLIP_DISTANCES",
            Self::PrimitiveIndex => "PRIMITIVE_INDEX",
            Self::Subgroups => "SUBGROUP",
            Self::Float32Filterable => "FLOAT32_FILTERABLE",
            Self::Float32Blendable => "FLOAT32_BLENDABLE",
            Self::ReadWriteTextures => "TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES",
        }
    }

    /// What follows `enable` in a shader that uses it, if it is a feature of the language.
    pub fn extension(self) -> Option<&'static str> {
        match self {
            Self::Half => Some("f16"),
            Self::DualSource => Some("dual_source_blending"),
            Self::ClipDistances => Some("clip_distances"),
            Self::PrimitiveIndex => Some("primitive_index"),
            Self::Subgroups => Some("subgroups"),
            Self::Float32Filterable | Self::Float32Blendable | Self::ReadWriteTextures => None,
        }
    }
}

/// What a shader may use in every browser.
const CORE: Capabilities = Capabilities::MULTISAMPLED_SHADING
    .union(Capabilities::CUBE_ARRAY_TEXTURES)
    .union(Capabilities::SHADER_FLOAT16_IN_FLOAT32)
    .union(Capabilities::TEXTURE_EXTERNAL);

const OPTIONAL: [(Feature, Capabilities); 5] = [
    (Feature::Half, Capabilities::SHADER_FLOAT16),
    (Feature::DualSource, Capabilities::DUAL_SOURCE_BLENDING),
    (Feature::ClipDistances, Capabilities::CLIP_DISTANCES),
    (Feature::PrimitiveIndex, Capabilities::PRIMITIVE_INDEX),
    (Feature::Subgroups, Capabilities::SUBGROUP),
];

/// What a shader may use in some browser.
pub fn web_capabilities() -> Capabilities {
    OPTIONAL.iter().fold(CORE, |all, (_, optional)| all | *optional)
}

pub fn features_of_module(module: &Module) -> Vec<Feature> {
    let passes_with =
        |capabilities: Capabilities| Validator::new(ValidationFlags::all(), capabilities).validate(module).is_ok();
    if passes_with(CORE) {
        return Vec::new();
    }

    let needed = OPTIONAL.iter().filter(|(_, optional)| !passes_with(Capabilities::all() - *optional));
    needed.map(|(feature, _)| *feature).collect()
}

/// Those that come from its textures and its state, whatever the code.
pub fn features_of_step(scene: &Scene, step: &Step) -> Vec<Feature> {
    let is_wide = |format: Format| matches!(format, Format::Rgba32Float | Format::Rg32Float | Format::R32Float);

    let filters_wide = |binding: &Binding| {
        let is_filtered = matches!(
            layout::binding_type(step, binding),
            BindingType::Texture { sample_type: TextureSampleType::Float { filterable: true }, .. }
        );
        let Source::Target { name, .. } = &binding.source else { return false };
        is_filtered && scene.targets[name].format.is_some_and(is_wide)
    };
    let blends_wide = |draw: &Draw| {
        !draw.state.blend.is_off() && draw.color_targets.iter().any(|target| is_wide(scene.surface(target).format))
    };
    let reads_and_writes_several_channels = |binding: &Binding| match step.resource(binding).kind {
        ResourceKind::Texture { class: ImageClass::Storage { format, access }, .. } => {
            access.contains(StorageAccess::LOAD | StorageAccess::STORE)
                && layout::storage_format(format).components() > 1
        }
        _ => false,
    };

    let mut features = Vec::new();
    if step.bindings.iter().any(filters_wide) {
        features.push(Feature::Float32Filterable);
    }
    if step.draw().is_some_and(blends_wide) {
        features.push(Feature::Float32Blendable);
    }
    if step.bindings.iter().any(reads_and_writes_several_channels) {
        features.push(Feature::ReadWriteTextures);
    }
    features
}

/// Each once, in one order.
pub fn names(features: &[Feature]) -> Vec<&'static str> {
    Feature::ALL.iter().filter(|feature| features.contains(feature)).map(|feature| feature.word()).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Limit {
    /// As WebGPU names it.
    pub name: &'static str,
    /// The field of `wgpu::Limits`.
    pub in_wgpu: &'static str,
    /// What every browser promises.
    pub default: u64,
}

macro_rules! limits {
    ($($constant:ident = $name:literal, $field:ident, $default:expr;)*) => {$(
        pub const $constant: Limit = {
            // This does not compile unless wgpu has the field.
            let _ = std::mem::offset_of!(wgpu::Limits, $field);
            Limit { name: $name, in_wgpu: stringify!($field), default: $default }
        };
    )*};
}

limits! {
    MAX_BIND_GROUPS = "maxBindGroups", max_bind_groups, 4;
    MAX_BINDINGS_PER_BIND_GROUP = "maxBindingsPerBindGroup", max_bindings_per_bind_group, 1000;
    MAX_BUFFER_SIZE = "maxBufferSize", max_buffer_size, 256 << 20;
    MAX_COLOR_ATTACHMENT_BYTES_PER_SAMPLE =
        "maxColorAttachmentBytesPerSample", max_color_attachment_bytes_per_sample, 32;
    MAX_COLOR_ATTACHMENTS = "maxColorAttachments", max_color_attachments, 8;
    MAX_COMPUTE_INVOCATIONS_PER_WORKGROUP =
        "maxComputeInvocationsPerWorkgroup", max_compute_invocations_per_workgroup, 256;
    MAX_COMPUTE_WORKGROUP_SIZE_X = "maxComputeWorkgroupSizeX", max_compute_workgroup_size_x, 256;
    MAX_COMPUTE_WORKGROUP_SIZE_Y = "maxComputeWorkgroupSizeY", max_compute_workgroup_size_y, 256;
    MAX_COMPUTE_WORKGROUP_SIZE_Z = "maxComputeWorkgroupSizeZ", max_compute_workgroup_size_z, 64;
    MAX_COMPUTE_WORKGROUP_STORAGE_SIZE = "maxComputeWorkgroupStorageSize", max_compute_workgroup_storage_size, 16 << 10;
    MAX_COMPUTE_WORKGROUPS_PER_DIMENSION =
        "maxComputeWorkgroupsPerDimension", max_compute_workgroups_per_dimension, 65_535;
    MAX_INTER_STAGE_SHADER_VARIABLES = "maxInterStageShaderVariables", max_inter_stage_shader_variables, 16;
    MAX_SAMPLED_TEXTURES_PER_SHADER_STAGE =
        "maxSampledTexturesPerShaderStage", max_sampled_textures_per_shader_stage, 16;
    MAX_SAMPLERS_PER_SHADER_STAGE = "maxSamplersPerShaderStage", max_samplers_per_shader_stage, 16;
    MAX_STORAGE_BUFFER_BINDING_SIZE = "maxStorageBufferBindingSize", max_storage_buffer_binding_size, 128 << 20;
    MAX_STORAGE_BUFFERS_PER_SHADER_STAGE = "maxStorageBuffersPerShaderStage", max_storage_buffers_per_shader_stage, 8;
    MAX_STORAGE_TEXTURES_PER_SHADER_STAGE =
        "maxStorageTexturesPerShaderStage", max_storage_textures_per_shader_stage, 4;
    MAX_TEXTURE_DIMENSION_2D = "maxTextureDimension2D", max_texture_dimension_2d, 8192;
    MAX_UNIFORM_BUFFER_BINDING_SIZE = "maxUniformBufferBindingSize", max_uniform_buffer_binding_size, 64 << 10;
    MAX_UNIFORM_BUFFERS_PER_SHADER_STAGE = "maxUniformBuffersPerShaderStage", max_uniform_buffers_per_shader_stage, 12;
    MAX_VERTEX_ATTRIBUTES = "maxVertexAttributes", max_vertex_attributes, 16;
}

pub struct RaisedLimit {
    pub limit: Limit,
    pub needed: u64,
}

/// Limits, and how much of each is used.
type Uses = Vec<(Limit, u64)>;

pub fn raised_limits(scene: &Scene, step: &Step) -> Vec<RaisedLimit> {
    let mut uses: Uses = step.stages().flat_map(|stage| uses_of_stage(step, stage)).collect();
    uses.extend(step.bindings.iter().flat_map(|binding| uses_of_binding(scene, step, binding)));
    uses.extend(step.draw().into_iter().flat_map(|draw| uses_of_draw(scene, step, draw)));
    uses.sort_by_key(|&(limit, needed)| (limit, std::cmp::Reverse(needed)));
    uses.dedup_by_key(|(limit, _)| *limit);

    let raised = uses.into_iter().filter(|(limit, needed)| *needed > limit.default);
    raised.map(|(limit, needed)| RaisedLimit { limit, needed }).collect()
}

fn uses_of_stage(step: &Step, stage: &Stage) -> Uses {
    let count = |is_counted: fn(BindingType) -> bool| {
        let used = step.bindings.iter().filter(|binding| step.uses(stage, binding));
        used.filter(|binding| is_counted(layout::binding_type(step, binding))).count() as u64
    };
    let uniform_buffers = count(|ty| matches!(ty, BindingType::Buffer { ty: BufferBindingType::Uniform, .. }));
    let buffers = count(|ty| matches!(ty, BindingType::Buffer { .. }));

    let (shader, entry) = (step.shader(stage), step.entry(stage));
    let usage = shader.info.get_entry_point(entry.index);
    let shared = shader
        .module
        .global_variables
        .iter()
        .filter(|(handle, variable)| variable.space == AddressSpace::WorkGroup && !usage[*handle].is_empty());
    let size = |ty| shader.module.types[ty].inner.size(shader.module.to_ctx()).next_multiple_of(16);
    let [x, y, z] = shader.workgroup_size(entry, &stage.constants).map(u64::from);

    vec![
        (MAX_UNIFORM_BUFFERS_PER_SHADER_STAGE, uniform_buffers),
        (MAX_STORAGE_BUFFERS_PER_SHADER_STAGE, buffers - uniform_buffers),
        (MAX_SAMPLED_TEXTURES_PER_SHADER_STAGE, count(|ty| matches!(ty, BindingType::Texture { .. }))),
        (MAX_STORAGE_TEXTURES_PER_SHADER_STAGE, count(|ty| matches!(ty, BindingType::StorageTexture { .. }))),
        (MAX_SAMPLERS_PER_SHADER_STAGE, count(|ty| matches!(ty, BindingType::Sampler(_)))),
        (MAX_COMPUTE_WORKGROUP_STORAGE_SIZE, shared.map(|(_, variable)| u64::from(size(variable.ty))).sum()),
        (MAX_COMPUTE_INVOCATIONS_PER_WORKGROUP, x.saturating_mul(y).saturating_mul(z)),
        (MAX_COMPUTE_WORKGROUP_SIZE_X, x),
        (MAX_COMPUTE_WORKGROUP_SIZE_Y, y),
        (MAX_COMPUTE_WORKGROUP_SIZE_Z, z),
        (
            MAX_COMPUTE_WORKGROUPS_PER_DIMENSION,
            step.schedule.workgroups.iter().flatten().copied().max().unwrap_or(0).into(),
        ),
    ]
}

fn uses_of_binding(scene: &Scene, step: &Step, binding: &Binding) -> Uses {
    let resource = step.resource(binding);
    let mut uses = vec![
        (MAX_BIND_GROUPS, u64::from(resource.group) + 1),
        (MAX_BINDINGS_PER_BIND_GROUP, u64::from(resource.binding) + 1),
    ];

    let longest = |[width, height]: [u32; 2]| u64::from(width.max(height));
    match &binding.source {
        Source::Values if resource.kind == ResourceKind::Uniform => {
            uses.push((MAX_UNIFORM_BUFFER_BINDING_SIZE, resource.size_in_bytes.into()));
        }
        Source::Buffer(name) => {
            uses.push((MAX_STORAGE_BUFFER_BINDING_SIZE, scene.buffers[name].into()));
            uses.push((MAX_BUFFER_SIZE, scene.buffers[name].into()));
        }
        Source::Image(image, _) => uses.push((MAX_TEXTURE_DIMENSION_2D, longest(image.size))),
        Source::Target { name, .. } => {
            uses.push((MAX_TEXTURE_DIMENSION_2D, scene.targets[name].size.map_or(0, longest)));
        }
        _ => {}
    }
    uses
}

fn uses_of_draw(scene: &Scene, step: &Step, draw: &Draw) -> Uses {
    let formats = draw.color_targets.iter().map(|target| convert::format(scene.surface(target).format));
    let add_format = |bytes: u32, format: TextureFormat| {
        let start = bytes.next_multiple_of(format.target_component_alignment().unwrap_or(1));
        start + format.target_pixel_byte_cost().unwrap_or(0)
    };
    let passed_on = step.entry(&draw.vertex).outputs.iter().filter_map(|output| output.location());

    vec![
        (MAX_VERTEX_ATTRIBUTES, draw.inputs.iter().map(|input| u64::from(input.location) + 1).max().unwrap_or(0)),
        (MAX_INTER_STAGE_SHADER_VARIABLES, passed_on.map(|(location, _)| u64::from(location) + 1).max().unwrap_or(0)),
        (MAX_COLOR_ATTACHMENTS, draw.color_targets.len() as u64),
        (MAX_COLOR_ATTACHMENT_BYTES_PER_SAMPLE, formats.fold(0, add_format).into()),
    ]
}

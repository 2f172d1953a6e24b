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

    let all = [
        (Feature::Float32Filterable, step.bindings.iter().any(filters_wide)),
        (Feature::Float32Blendable, step.draw().is_some_and(blends_wide)),
        (Feature::ReadWriteTextures, step.bindings.iter().any(reads_and_writes_several_channels)),
    ];
    all.into_iter().filter_map(|(feature, is_needed)| is_needed.then_some(feature)).collect()
}

/// Each once, in one order.
pub fn names(features: &[Feature]) -> Vec<&'static str> {
    Feature::ALL.iter().filter(|feature| features.contains(feature)).map(|feature| feature.word()).collect()
}

pub struct RaisedLimit {
    /// As WebGPU names it.
    pub name: &'static str,
    pub needed: u64,
    pub default: u64,
}

/// Each limit, WebGPU's default for it, and how much is used.
type Uses = Vec<(&'static str, u64, u64)>;

pub fn raised_limits(scene: &Scene, step: &Step) -> Vec<RaisedLimit> {
    let mut uses: Uses = step.stages().flat_map(|stage| uses_of_stage(step, stage)).collect();
    uses.extend(step.bindings.iter().flat_map(|binding| uses_of_binding(scene, step, binding)));
    uses.extend(step.draw().into_iter().flat_map(|draw| uses_of_draw(scene, step, draw)));
    uses.sort_by_key(|&(name, _, needed)| (name, std::cmp::Reverse(needed)));
    uses.dedup_by_key(|(name, ..)| *name);

    let raised = uses.into_iter().filter(|(_, default, needed)| needed > default);
    raised.map(|(name, default, needed)| RaisedLimit { name, needed, default }).collect()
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
        ("maxUniformBuffersPerShaderStage", 12, uniform_buffers),
        ("maxStorageBuffersPerShaderStage", 8, buffers - uniform_buffers),
        ("maxSampledTexturesPerShaderStage", 16, count(|ty| matches!(ty, BindingType::Texture { .. }))),
        ("maxStorageTexturesPerShaderStage", 4, count(|ty| matches!(ty, BindingType::StorageTexture { .. }))),
        ("maxSamplersPerShaderStage", 16, count(|ty| matches!(ty, BindingType::Sampler(_)))),
        ("maxComputeWorkgroupStorageSize", 16 << 10, shared.map(|(_, variable)| u64::from(size(variable.ty))).sum()),
        ("maxComputeInvocationsPerWorkgroup", 256, x.saturating_mul(y).saturating_mul(z)),
        ("maxComputeWorkgroupSizeX", 256, x),
        ("maxComputeWorkgroupSizeY", 256, y),
        ("maxComputeWorkgroupSizeZ", 64, z),
        (
            "maxComputeWorkgroupsPerDimension",
            65_535,
            step.schedule.workgroups.iter().flatten().copied().max().unwrap_or(0).into(),
        ),
    ]
}

fn uses_of_binding(scene: &Scene, step: &Step, binding: &Binding) -> Uses {
    let resource = step.resource(binding);
    let mut uses = vec![
        ("maxBindGroups", 4, u64::from(resource.group) + 1),
        ("maxBindingsPerBindGroup", 1000, u64::from(resource.binding) + 1),
    ];

    let longest = |[width, height]: [u32; 2]| u64::from(width.max(height));
    match &binding.source {
        Source::Values if resource.kind == ResourceKind::Uniform => {
            uses.push(("maxUniformBufferBindingSize", 64 << 10, resource.size_in_bytes.into()));
        }
        Source::Buffer(name) => {
            uses.push(("maxStorageBufferBindingSize", 128 << 20, scene.buffers[name].into()));
            uses.push(("maxBufferSize", 256 << 20, scene.buffers[name].into()));
        }
        Source::Image(image, _) => uses.push(("maxTextureDimension2D", 8192, longest(image.size))),
        Source::Target { name, .. } => {
            uses.push(("maxTextureDimension2D", 8192, scene.targets[name].size.map_or(0, longest)));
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
        ("maxVertexAttributes", 16, draw.inputs.iter().map(|input| u64::from(input.location) + 1).max().unwrap_or(0)),
        ("maxInterStageShaderVariables", 16, passed_on.map(|(location, _)| u64::from(location) + 1).max().unwrap_or(0)),
        ("maxColorAttachments", 8, draw.color_targets.len() as u64),
        ("maxColorAttachmentBytesPerSample", 32, formats.fold(0, add_format).into()),
    ]
}

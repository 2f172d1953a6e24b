//! Finds an adapter, and says what to ask of it.

use shaderkiln_base::words::{Keyword, keywords};

keywords! {
    /// Something that not every adapter has. `SHADERKILN_WITHOUT` takes these words, to try a lesser one.
    Ability, "ability" {
        #[default]
        LineMode = "line-mode",
        PointMode = "point-mode",
        DualSource = "dual-source-blending",
        Timestamps = "timestamps",
    }
}

impl Ability {
    pub(super) fn feature(self) -> Features {
        match self {
            Self::LineMode => Features::POLYGON_MODE_LINE,
            Self::PointMode => Features::POLYGON_MODE_POINT,
            Self::DualSource => Features::DUAL_SOURCE_BLENDING,
            Self::Timestamps => Features::TIMESTAMP_QUERY,
        }
    }
}
use wgpu::{Backends, Features};

use crate::GpuError;

/// The optional features that a shader may use, beside those that are an `Ability`.
const FOR_SHADERS: Features = Features::VERTEX_WRITABLE_STORAGE
    .union(Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES)
    .union(Features::FLOAT32_FILTERABLE)
    .union(Features::FLOAT32_BLENDABLE)
    .union(Features::TEXTURE_FORMAT_16BIT_NORM)
    .union(Features::SHADER_F16)
    .union(Features::SUBGROUP)
    .union(Features::CLIP_DISTANCES)
    .union(Features::PRIMITIVE_INDEX);

/// The back ends to try, one set after the other. OpenGL is the last resort, and costs nothing until then.
pub fn backend_choices() -> Vec<Backends> {
    let allowed = Backends::from_env().unwrap_or(Backends::all());
    [Backends::PRIMARY & allowed, Backends::GL & allowed].into_iter().filter(|set| !set.is_empty()).collect()
}

pub fn instance_descriptor(backends: Backends) -> wgpu::InstanceDescriptor {
    wgpu::InstanceDescriptor {
        backends,
        // Nothing here draws indirectly, and checking for it makes pipelines at start-up.
        flags: wgpu::InstanceFlags::empty().with_env(),
        ..wgpu::InstanceDescriptor::new_without_display_handle_from_env()
    }
}

/// Every optional feature that is used if it is there.
pub fn usable_features() -> Features {
    Ability::ALL.iter().fold(FOR_SHADERS, |all, ability| all | ability.feature())
}

/// Asks for everything that the adapter has and a shader or preset might use.
pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    let without = std::env::var("SHADERKILN_WITHOUT").unwrap_or_default();
    let left_out = Ability::ALL.iter().filter(|ability| without.split(',').any(|word| word == ability.word()));
    let wanted = left_out.fold(usable_features(), |all, ability| all - ability.feature());

    wgpu::DeviceDescriptor {
        label: Some("Shaderkiln"),
        required_features: wanted & adapter.features(),
        required_limits: adapter.limits(),
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    }
}

/// The one to draw on for a caller that has no device to lend.
pub fn preferred() -> Result<wgpu::Adapter, GpuError> {
    let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
    let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };

    let request = |backends: Backends| {
        pollster::block_on(wgpu::Instance::new(instance_descriptor(backends)).request_adapter(&options)).ok()
    };
    backend_choices().into_iter().find_map(request).ok_or(GpuError::NoAdapter)
}

/// Each call loads the drivers anew. A set of back ends is loaded only when the iterator gets to it.
pub fn all() -> impl Iterator<Item = wgpu::Adapter> {
    backend_choices().into_iter().flat_map(|backends| {
        pollster::block_on(wgpu::Instance::new(instance_descriptor(backends)).enumerate_adapters(backends))
    })
}

pub fn name_of(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    format!("{} · {:?}", info.name.split(" (").next().unwrap_or(&info.name), info.backend)
}

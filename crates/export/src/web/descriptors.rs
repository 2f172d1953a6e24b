//! WebGPU's descriptors, as JSON.

use std::fmt::Debug;

use serde_json::{Value, json};
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_render::convert;
use shaderkiln_scene::{ColorTarget, Draw, Sampling, Scene};
use wgpu::{BindingType, BufferBindingType, TextureFormat, TextureSampleType};

/// WebGPU's spelling of one of wgpu's variants: `OneMinusSrc1Alpha` is `one-minus-src1-alpha`.
pub fn spelled(variant: impl Debug) -> String {
    let spaced = format!("{variant:?}").replace("1A", "1_A");
    match words::split(&spaced).join("-").as_str() {
        "d1" => "1d".into(),
        "d2" => "2d".into(),
        "d2array" => "2d-array".into(),
        "d3" => "3d".into(),
        other => other.into(),
    }
}

pub fn format(format: TextureFormat) -> String {
    format!("{format:?}").to_lowercase().replace("srgb", "-srgb")
}

pub fn layout_entry(entry: &wgpu::BindGroupLayoutEntry) -> Value {
    let (key, layout) = match entry.ty {
        BindingType::Buffer { ty: BufferBindingType::Uniform, .. } => ("buffer", json!({ "type": "uniform" })),
        BindingType::Buffer { ty: BufferBindingType::Storage { read_only }, .. } => {
            ("buffer", json!({ "type": if read_only { "read-only-storage" } else { "storage" } }))
        }
        BindingType::Sampler(ty) => ("sampler", json!({ "type": spelled(ty) })),
        BindingType::Texture { sample_type, view_dimension, multisampled } => {
            let sample_type = match sample_type {
                TextureSampleType::Float { filterable: true } => "float".into(),
                TextureSampleType::Float { filterable: false } => "unfilterable-float".into(),
                other => spelled(other),
            };
            let dimension = spelled(view_dimension);
            ("texture", json!({ "sampleType": sample_type, "viewDimension": dimension, "multisampled": multisampled }))
        }
        BindingType::StorageTexture { access, format: texels, view_dimension } => (
            "storageTexture",
            json!({ "access": spelled(access), "format": format(texels), "viewDimension": spelled(view_dimension) }),
        ),
        _ => ("externalTexture", json!({})),
    };
    json!({ "binding": entry.binding, "visibility": entry.visibility.bits(), key: layout })
}

pub fn sampler(sampling: Sampling) -> Value {
    let found = convert::sampler(sampling);
    let mut descriptor = json!({
        "addressModeU": spelled(found.address_mode_u),
        "addressModeV": spelled(found.address_mode_v),
        "addressModeW": spelled(found.address_mode_w),
        "magFilter": spelled(found.mag_filter),
        "minFilter": spelled(found.min_filter),
        "mipmapFilter": spelled(found.mipmap_filter),
        "lodMaxClamp": found.lod_max_clamp,
        "maxAnisotropy": found.anisotropy_clamp,
    });
    if let Some(compare) = found.compare {
        descriptor["compare"] = spelled(compare).into();
    }
    descriptor
}

pub fn vertex_buffer(stride: usize, attributes: &[wgpu::VertexAttribute]) -> Value {
    let attribute = |found: &wgpu::VertexAttribute| json!({ "format": spelled(found.format), "offset": found.offset, "shaderLocation": found.shader_location });
    json!({ "arrayStride": stride, "attributes": attributes.iter().map(attribute).collect::<Value>() })
}

/// All of a render pipeline but its layout, its vertex buffers and its shaders.
pub fn render_pipeline(scene: &Scene, draw: &Draw, primitive: wgpu::PrimitiveState) -> Value {
    let surface = scene.first_surface(draw);
    let targets: Value = draw.color_targets.iter().map(|target| color_target(scene, draw, target)).collect();

    let mut descriptor = json!({
        "vertex": {},
        "fragment": { "targets": targets },
        "primitive": {
            "topology": spelled(primitive.topology),
            "frontFace": spelled(primitive.front_face),
            "cullMode": primitive.cull_mode.map_or("none".into(), spelled),
        },
        "multisample": { "count": surface.samples, "alphaToCoverageEnabled": draw.state.alpha_to_coverage },
    });
    if primitive.strip_index_format.is_some() {
        descriptor["primitive"]["stripIndexFormat"] = json!("uint32");
    }
    if surface.has_depth {
        descriptor["depthStencil"] = depth_stencil(draw, primitive.topology);
    }
    descriptor
}

fn depth_stencil(draw: &Draw, topology: wgpu::PrimitiveTopology) -> Value {
    let (state, stencil) = (&draw.state, &draw.state.stencil);
    let face = json!({
        "compare": stencil.compare.word(),
        "failOp": stencil.fail.word(),
        "depthFailOp": stencil.depth_fail.word(),
        "passOp": stencil.pass.word(),
    });

    // WebGPU refuses a bias for lines and points.
    let bias = if topology.is_triangles() { convert::depth_stencil(state).bias } else { Default::default() };
    json!({
        "format": "depth24plus-stencil8",
        "depthWriteEnabled": state.depth_write,
        "depthCompare": state.depth_test.word(),
        "stencilFront": face,
        "stencilBack": face,
        "stencilReadMask": stencil.read_mask,
        "stencilWriteMask": stencil.write_mask,
        "depthBias": bias.constant,
        "depthBiasSlopeScale": bias.slope_scale,
        "depthBiasClamp": bias.clamp,
    })
}

fn color_target(scene: &Scene, draw: &Draw, target: &ColorTarget) -> Value {
    let found = convert::color_target(&draw.state, convert::format(scene.surface(target).format));
    let mut target = json!({ "format": format(found.format), "writeMask": found.write_mask.bits() });

    if let Some(blend) = found.blend {
        let component = |wgpu::BlendComponent { src_factor, dst_factor, operation }| json!({ "srcFactor": spelled(src_factor), "dstFactor": spelled(dst_factor), "operation": spelled(operation) });
        target["blend"] = json!({ "color": component(blend.color), "alpha": component(blend.alpha) });
    }
    target
}

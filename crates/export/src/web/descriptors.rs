//! WebGPU's descriptors, as JSON.

use serde_json::{Value, json};
use shaderkiln_base::words::Keyword;
use shaderkiln_render::convert;
use shaderkiln_scene::preset::Format;
use shaderkiln_scene::{ColorTarget, Draw, Sampling, Scene};
use wgpu::{BindingType, BufferBindingType, TextureFormat, TextureSampleType, VertexFormat};

/// One of wgpu's enums, whose variants WebGPU has strings for.
pub trait WebName {
    fn web_name(self) -> &'static str;
}

macro_rules! web_names {
    ($($name:ident { $($variant:ident = $word:literal),* $(,)? })*) => {$(
        impl WebName for wgpu::$name {
            fn web_name(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }
        }
    )*};
}

web_names! {
    AddressMode {
        ClampToEdge = "clamp-to-edge", Repeat = "repeat", MirrorRepeat = "mirror-repeat",
        ClampToBorder = "clamp-to-border",
    }
    BlendFactor {
        Zero = "zero", One = "one", Constant = "constant", OneMinusConstant = "one-minus-constant",
        Src = "src", OneMinusSrc = "one-minus-src", SrcAlpha = "src-alpha", OneMinusSrcAlpha = "one-minus-src-alpha",
        Dst = "dst", OneMinusDst = "one-minus-dst", DstAlpha = "dst-alpha", OneMinusDstAlpha = "one-minus-dst-alpha",
        Src1 = "src1", OneMinusSrc1 = "one-minus-src1", Src1Alpha = "src1-alpha",
        OneMinusSrc1Alpha = "one-minus-src1-alpha", SrcAlphaSaturated = "src-alpha-saturated",
    }
    BlendOperation { Add = "add", Subtract = "subtract", ReverseSubtract = "reverse-subtract", Min = "min", Max = "max" }
    CompareFunction {
        Never = "never", Less = "less", Equal = "equal", LessEqual = "less-equal", Greater = "greater",
        NotEqual = "not-equal", GreaterEqual = "greater-equal", Always = "always",
    }
    Face { Front = "front", Back = "back" }
    FilterMode { Nearest = "nearest", Linear = "linear" }
    FrontFace { Ccw = "ccw", Cw = "cw" }
    MipmapFilterMode { Nearest = "nearest", Linear = "linear" }
    PrimitiveTopology {
        PointList = "point-list", LineList = "line-list", LineStrip = "line-strip", TriangleList = "triangle-list",
        TriangleStrip = "triangle-strip",
    }
    SamplerBindingType { Filtering = "filtering", NonFiltering = "non-filtering", Comparison = "comparison" }
    StorageTextureAccess { WriteOnly = "write-only", ReadOnly = "read-only", ReadWrite = "read-write", Atomic = "atomic" }
    TextureDimension { D1 = "1d", D2 = "2d", D3 = "3d" }
    TextureViewDimension { D1 = "1d", D2 = "2d", D2Array = "2d-array", Cube = "cube", CubeArray = "cube-array", D3 = "3d" }
}

/// `None` for a format that no target and no image of a page has.
pub fn format(format: TextureFormat) -> Option<&'static str> {
    // A preset spells the formats of its targets as WebGPU does.
    if let Some(of_target) = Format::ALL.iter().find(|&&known| convert::format(known) == format) {
        return Some(of_target.word());
    }

    match format {
        TextureFormat::Rgba8Uint => Some("rgba8uint"),
        TextureFormat::Rgba8Sint => Some("rgba8sint"),
        TextureFormat::Rgba16Uint => Some("rgba16uint"),
        TextureFormat::Rgba16Sint => Some("rgba16sint"),
        TextureFormat::Depth16Unorm => Some("depth16unorm"),
        _ => None,
    }
}

/// `None` for a format that no vertex input has.
fn vertex_format(format: VertexFormat) -> Option<&'static str> {
    match format {
        VertexFormat::Float32x2 => Some("float32x2"),
        VertexFormat::Float32x3 => Some("float32x3"),
        VertexFormat::Float32x4 => Some("float32x4"),
        VertexFormat::Uint32x4 => Some("uint32x4"),
        VertexFormat::Sint32x4 => Some("sint32x4"),
        _ => None,
    }
}

pub fn layout_entry(entry: &wgpu::BindGroupLayoutEntry) -> Value {
    let (key, layout) = match entry.ty {
        BindingType::Buffer { ty: BufferBindingType::Uniform, .. } => ("buffer", json!({ "type": "uniform" })),
        BindingType::Buffer { ty: BufferBindingType::Storage { read_only }, .. } => {
            ("buffer", json!({ "type": if read_only { "read-only-storage" } else { "storage" } }))
        }
        BindingType::Sampler(ty) => ("sampler", json!({ "type": ty.web_name() })),
        BindingType::Texture { sample_type, view_dimension, multisampled } => {
            let sample_type = match sample_type {
                TextureSampleType::Float { filterable: true } => "float",
                TextureSampleType::Float { filterable: false } => "unfilterable-float",
                TextureSampleType::Depth => "depth",
                TextureSampleType::Sint => "sint",
                TextureSampleType::Uint => "uint",
            };
            let dimension = view_dimension.web_name();
            ("texture", json!({ "sampleType": sample_type, "viewDimension": dimension, "multisampled": multisampled }))
        }
        BindingType::StorageTexture { access, format: texels, view_dimension } => (
            "storageTexture",
            json!({ "access": access.web_name(), "format": format(texels), "viewDimension": view_dimension.web_name() }),
        ),
        _ => ("externalTexture", json!({})),
    };
    json!({ "binding": entry.binding, "visibility": entry.visibility.bits(), key: layout })
}

pub fn sampler(sampling: Sampling) -> Value {
    let found = convert::sampler(sampling);
    let mut descriptor = json!({
        "addressModeU": found.address_mode_u.web_name(),
        "addressModeV": found.address_mode_v.web_name(),
        "addressModeW": found.address_mode_w.web_name(),
        "magFilter": found.mag_filter.web_name(),
        "minFilter": found.min_filter.web_name(),
        "mipmapFilter": found.mipmap_filter.web_name(),
        "lodMaxClamp": found.lod_max_clamp,
        "maxAnisotropy": found.anisotropy_clamp,
    });
    if let Some(compare) = found.compare {
        descriptor["compare"] = compare.web_name().into();
    }
    descriptor
}

pub fn vertex_buffer(stride: usize, attributes: &[wgpu::VertexAttribute]) -> Value {
    let attribute = |&wgpu::VertexAttribute { format, offset, shader_location }: &wgpu::VertexAttribute| json!({ "format": vertex_format(format), "offset": offset, "shaderLocation": shader_location });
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
            "topology": primitive.topology.web_name(),
            "frontFace": primitive.front_face.web_name(),
            "cullMode": primitive.cull_mode.map_or("none", WebName::web_name),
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
        let component = |component: wgpu::BlendComponent| {
            json!({
                "srcFactor": component.src_factor.web_name(),
                "dstFactor": component.dst_factor.web_name(),
                "operation": component.operation.web_name(),
            })
        };
        target["blend"] = json!({ "color": component(blend.color), "alpha": component(blend.alpha) });
    }
    target
}

#[cfg(test)]
mod tests {
    use naga::{ImageClass, ScalarKind};
    use shaderkiln_render::texels;
    use shaderkiln_scene::assets::Texels;
    use shaderkiln_scene::preset::{BlendOp, Compare, Topology};

    use super::*;

    #[test]
    fn every_format_that_an_image_can_get_has_a_name() {
        let sampled = [ScalarKind::Float, ScalarKind::Uint, ScalarKind::Sint]
            .map(|kind| ImageClass::Sampled { kind, multi: false });

        for class in sampled.into_iter().chain([ImageClass::Depth { multi: false }]) {
            for stored in [Texels::Srgb8, Texels::Linear8, Texels::Linear16, Texels::Half] {
                let found = texels::format(wgpu::Features::empty(), class, Some(stored));
                assert!(format(found).is_some(), "{found:?}");
            }
        }
    }

    #[test]
    fn the_names_agree_with_those_that_presets_take_from_webgpu() {
        assert!(Compare::ALL.iter().all(|&own| convert::compare(own).web_name() == own.word()));
        assert!(Topology::ALL.iter().all(|&own| convert::topology(own).web_name() == own.word()));
        assert!(BlendOp::ALL.iter().all(|&own| convert::blend_op(own).web_name() == own.word()));
    }
}

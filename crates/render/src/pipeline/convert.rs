//! The preset's state in wgpu's types.

use std::mem::offset_of;

use shaderkiln_scene::assets::Vertex;
use shaderkiln_scene::preset::{
    BlendEquation, BlendOp, Compare, Cull, Factor, Filter, Format, FrontFace, Polygon, State, StencilOp, Topology, Wrap,
};
use shaderkiln_scene::{Draw, Sampling};
use shaderkiln_shader::reflect::vertex_inputs::{Feed, VertexInput};
use shaderkiln_shader::{Attribute, Scalar, Shape};
use wgpu::TextureFormat;

pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth24PlusStencil8;
/// For the layers of depth peeling, whose depths are compared exactly.
pub const LAYER_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// A function from one of our enums to wgpu's, whose variants have the same names unless said.
macro_rules! conversions {
    (@to $to:ident $variant:ident) => { wgpu::$to::$variant };
    (@to $to:ident $variant:ident $other:ident) => { wgpu::$to::$other };
    ($($name:ident: $from:ident => $to:ident { $($variant:ident $(as $other:ident)?),* })*) => {$(
        pub fn $name(value: $from) -> wgpu::$to {
            match value { $($from::$variant => conversions!(@to $to $variant $($other)?)),* }
        }
    )*};
}

conversions! {
    format: Format => TextureFormat {
        Rgba8Srgb as Rgba8UnormSrgb, Rgba8 as Rgba8Unorm, Rgba16Float, Rgba32Float, Rg32Float, R32Float, R32Uint,
        R32Sint, Rgba32Uint
    }
    compare: Compare => CompareFunction { Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always }
    topology: Topology => PrimitiveTopology { TriangleList, TriangleStrip, LineList, LineStrip, PointList }
    polygon: Polygon => PolygonMode { Fill, Line, Point }
    front_face: FrontFace => FrontFace { Ccw, Cw }
    stencil_op: StencilOp => StencilOperation {
        Keep, Zero, Replace, Invert, IncrementClamp, DecrementClamp, IncrementWrap, DecrementWrap
    }
    blend_op: BlendOp => BlendOperation { Add, Subtract, ReverseSubtract, Min, Max }
    factor: Factor => BlendFactor {
        Zero, One, Src, OneMinusSrc, SrcAlpha, OneMinusSrcAlpha, Dst, OneMinusDst, DstAlpha, OneMinusDstAlpha,
        SrcAlphaSaturated, Constant, OneMinusConstant, ConstantAlpha as Constant,
        OneMinusConstantAlpha as OneMinusConstant, Src1, OneMinusSrc1, Src1Alpha, OneMinusSrc1Alpha
    }
    wrap: Wrap => AddressMode { Repeat, Mirror as MirrorRepeat, Clamp as ClampToEdge }
    filter: Filter => FilterMode { Linear, Nearest }
    mipmap_filter: Filter => MipmapFilterMode { Linear, Nearest }
}

pub fn color([r, g, b, a]: [f64; 4]) -> wgpu::Color {
    wgpu::Color { r, g, b, a }
}

pub fn primitive(draw: &Draw) -> wgpu::PrimitiveState {
    let state = &draw.state;
    let topology = topology(state.topology);
    let is_indexed_strip = topology.is_strip() && draw.indexed().is_some();
    wgpu::PrimitiveState {
        topology,
        strip_index_format: if is_indexed_strip { Some(wgpu::IndexFormat::Uint32) } else { None },
        front_face: front_face(state.front_face),
        cull_mode: match state.cull {
            Cull::Back => Some(wgpu::Face::Back),
            Cull::Front => Some(wgpu::Face::Front),
            Cull::None | Cull::Both => None,
        },
        polygon_mode: polygon(state.polygon),
        ..Default::default()
    }
}

pub fn depth_stencil(state: &State) -> wgpu::DepthStencilState {
    let stencil = &state.stencil;
    let bias = &state.depth_bias;
    let face = wgpu::StencilFaceState {
        compare: compare(stencil.compare),
        fail_op: stencil_op(stencil.fail),
        depth_fail_op: stencil_op(stencil.depth_fail),
        pass_op: stencil_op(stencil.pass),
    };
    wgpu::DepthStencilState {
        format: DEPTH_FORMAT,
        depth_write_enabled: Some(state.depth_write),
        depth_compare: Some(compare(state.depth_test)),
        // With both masks at zero wgpu would switch the test off, and `never` would pass.
        stencil: wgpu::StencilState {
            front: face,
            back: face,
            read_mask: stencil.read_mask | 0x100,
            write_mask: stencil.write_mask,
        },
        bias: wgpu::DepthBiasState {
            constant: bias.constant,
            slope_scale: bias.slope_scale as f32,
            clamp: bias.clamp as f32,
        },
    }
}

pub fn color_target(state: &State, target_format: TextureFormat) -> wgpu::ColorTargetState {
    let component = |equation: &BlendEquation| {
        let [src_factor, dst_factor] = equation.factors().map(factor);
        wgpu::BlendComponent { src_factor, dst_factor, operation: blend_op(equation.op) }
    };
    let blend = wgpu::BlendState { color: component(&state.blend.color), alpha: component(&state.blend.alpha) };
    let bits = state.write_mask.0.iter().enumerate().map(|(channel, &on)| u32::from(on) << channel).sum();
    wgpu::ColorTargetState {
        format: target_format,
        blend: if state.blend.is_off() { None } else { Some(blend) },
        write_mask: wgpu::ColorWrites::from_bits_truncate(bits),
    }
}

pub fn sampler(sampling: Sampling) -> wgpu::SamplerDescriptor<'static> {
    wgpu::SamplerDescriptor {
        label: Some("sampler"),
        address_mode_u: wrap(sampling.wrap),
        address_mode_v: wrap(sampling.wrap_v),
        address_mode_w: wrap(sampling.wrap),
        mag_filter: filter(sampling.filter),
        min_filter: filter(sampling.filter),
        mipmap_filter: mipmap_filter(sampling.filter),
        lod_max_clamp: if sampling.mipmaps { 32.0 } else { 0.0 },
        compare: if sampling.compares { Some(wgpu::CompareFunction::LessEqual) } else { None },
        anisotropy_clamp: if sampling.filter == Filter::Linear { sampling.anisotropy as u16 } else { 1 },
        ..Default::default()
    }
}

/// The format that a mesh attribute has in a `Vertex`, and its offset.
pub fn attribute(attribute: Attribute) -> (wgpu::VertexFormat, u64) {
    let (format, offset) = match attribute {
        Attribute::Position => (wgpu::VertexFormat::Float32x3, offset_of!(Vertex, position)),
        Attribute::Normal => (wgpu::VertexFormat::Float32x4, offset_of!(Vertex, normal)),
        Attribute::Uv => (wgpu::VertexFormat::Float32x2, offset_of!(Vertex, uv)),
        Attribute::Tangent => (wgpu::VertexFormat::Float32x4, offset_of!(Vertex, tangent)),
        Attribute::UvSets => (wgpu::VertexFormat::Float32x4, offset_of!(Vertex, uv_sets)),
        Attribute::Color => (wgpu::VertexFormat::Float32x4, offset_of!(Vertex, color)),
    };
    (format, offset as u64)
}

/// The attributes that come from the mesh, and those that are constants, 16 bytes apart.
pub fn attributes(inputs: &[VertexInput]) -> [Vec<wgpu::VertexAttribute>; 2] {
    let mut from_mesh = Vec::new();
    let mut constants = Vec::new();

    for input in inputs {
        let shader_location = input.location;
        if let Feed::Mesh(known) = input.feed {
            let (format, offset) = attribute(known);
            from_mesh.push(wgpu::VertexAttribute { format, offset, shader_location });
        } else {
            let format = match input.shape.scalar {
                Scalar::U32 => wgpu::VertexFormat::Uint32x4,
                Scalar::I32 => wgpu::VertexFormat::Sint32x4,
                _ => wgpu::VertexFormat::Float32x4,
            };
            constants.push(wgpu::VertexAttribute { format, offset: 16 * constants.len() as u64, shader_location });
        }
    }
    [from_mesh, constants]
}

/// The bytes that the constants among those attributes are read from.
pub fn constant_inputs(inputs: &[VertexInput]) -> Vec<u8> {
    let encode = |input: &VertexInput| {
        let Feed::Constant(numbers) = input.feed else { return None };
        let scalar = if input.shape.scalar.is_float() { Scalar::F32 } else { input.shape.scalar };
        let mut bytes = [0; 16];
        Shape { scalar, columns: 1, rows: 4 }.write(numbers, &mut bytes);
        Some(bytes)
    };
    inputs.iter().filter_map(encode).flatten().collect()
}

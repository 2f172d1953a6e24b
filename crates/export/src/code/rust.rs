//! Rust for wgpu 30: one module for each pass.
//!
//! `Debug` prints a variant of wgpu's enums as Rust spells it, and a test compiles the result.

use std::fmt::Write;

use shaderkiln_render::convert;
use shaderkiln_scene::preset::{Polygon, State};
use shaderkiln_scene::{Binding, ColorTarget, Draw, Stage, Work};
use wgpu::BindingType;

use super::blocks::RustBlocks;
use super::quoting::{indent, quoted_in_comment, rust_string};
use super::steps::{self, ExportedStep, VertexBuffer};
use crate::web::needs::{self, Feature, RaisedLimit};

pub fn write(exports: &[ExportedStep<'_>]) -> String {
    let mut out = String::from("// Exported from Shaderkiln. It needs wgpu 30, and bytemuck with `derive`.\n");
    for export in exports {
        let notes: String = export.notes.iter().map(|note| format!("/// - {note}\n")).collect();
        let _ = write!(out, "\n/// The pass {}.\n///\n{notes}", quoted_in_comment(&export.label));
        let _ = writeln!(
            out,
            "#[allow(dead_code, non_snake_case, non_camel_case_types, clippy::all)]\npub mod {} {{",
            export.identifier
        );

        // The shader's text is not indented, since it is a string.
        for (index, text) in export.wgsl.iter().enumerate() {
            let _ = writeln!(out, "    pub const SHADER_{index}: &str = {};\n", rust_string(text));
        }

        out += &indent(&[RustBlocks::write(&export.blocks), needs(export), layouts(export), pipeline(export)].concat());
        out += "}\n";
    }
    out
}

/// What to ask for in `request_device`.
fn needs(export: &ExportedStep<'_>) -> String {
    let step = export.step;
    let mut features = needs::features_of_step(export.scene, step);
    features.extend(step.stages().flat_map(|stage| needs::features_of_module(&step.shader(stage).module)));
    let mut names: Vec<&str> = features.into_iter().map(Feature::in_wgpu).collect();

    if let Some(draw) = step.draw() {
        let writes = |binding: &Binding| step.uses(&draw.vertex, binding) && step.resource(binding).is_writable();
        if step.bindings.iter().any(writes) {
            names.push("VERTEX_WRITABLE_STORAGE");
        }
        match draw.state.polygon {
            Polygon::Fill => {}
            Polygon::Line => names.push("POLYGON_MODE_LINE"),
            Polygon::Point => names.push("POLYGON_MODE_POINT"),
        }
    }
    names.sort_unstable();
    names.dedup();

    let limit = |RaisedLimit { limit, needed }: &RaisedLimit| {
        format!("/// It also needs the limit `{}` to be {needed}.\n", limit.in_wgpu)
    };
    let limits: String = needs::raised_limits(export.scene, step).iter().map(limit).collect();
    let unions: String = names.iter().map(|name| format!(".union(wgpu::Features::{name})")).collect();
    format!(
        "/// The device needs these.\n{limits}pub const FEATURES: wgpu::Features = wgpu::Features::empty(){unions};\n\n"
    )
}

fn layouts(export: &ExportedStep<'_>) -> String {
    let group = |entries: &Vec<wgpu::BindGroupLayoutEntry>| {
        let entry = |entry: &wgpu::BindGroupLayoutEntry| {
            let stages: Vec<String> =
                entry.visibility.iter_names().map(|(name, _)| format!("wgpu::ShaderStages::{name}")).collect();
            let binding = entry.binding;
            let stages = stages.join(" | ");
            let ty = binding_type(entry.ty);
            format!(
                "wgpu::BindGroupLayoutEntry {{\n    binding: {binding},\n    visibility: {stages},\n    ty: {ty},\n    count: None,\n}},\n"
            )
        };
        let entries = indent(&indent(&entries.iter().map(entry).collect::<String>()));
        format!(
            "device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {{\n    label: None,\n    entries: &[\n{entries}    ],\n}}),\n"
        )
    };

    let groups = indent(&indent(&export.groups.iter().map(group).collect::<String>()));
    let count = export.groups.len();
    let device = if count == 0 { "_device" } else { "device" };
    format!(
        "pub fn bind_group_layouts({device}: &wgpu::Device) -> [wgpu::BindGroupLayout; {count}] {{\n    [\n{groups}    ]\n}}\n\n"
    )
}

fn binding_type(ty: BindingType) -> String {
    match ty {
        BindingType::Buffer { ty, .. } => format!(
            "wgpu::BindingType::Buffer {{ ty: wgpu::BufferBindingType::{ty:?}, has_dynamic_offset: false, min_binding_size: None }}"
        ),
        BindingType::Sampler(ty) => format!("wgpu::BindingType::Sampler(wgpu::SamplerBindingType::{ty:?})"),
        BindingType::Texture { sample_type, view_dimension, multisampled } => format!(
            "wgpu::BindingType::Texture {{ sample_type: wgpu::TextureSampleType::{sample_type:?}, view_dimension: wgpu::TextureViewDimension::{view_dimension:?}, multisampled: {multisampled} }}"
        ),
        BindingType::StorageTexture { access, format, view_dimension } => format!(
            "wgpu::BindingType::StorageTexture {{ access: wgpu::StorageTextureAccess::{access:?}, format: wgpu::TextureFormat::{format:?}, view_dimension: wgpu::TextureViewDimension::{view_dimension:?} }}"
        ),
        other => format!("wgpu::BindingType::{other:?}"),
    }
}

fn stage(export: &ExportedStep<'_>, stage: &Stage) -> String {
    format!(
        "module: &module_{},\nentry_point: Some({:?}),\ncompilation_options: wgpu::PipelineCompilationOptions {{ constants: &{:?}, ..Default::default() }},\n",
        stage.shader,
        export.step.entry(stage).linked_name,
        stage.constants
    )
}

fn pipeline(export: &ExportedStep<'_>) -> String {
    let (kind, fields) = match &export.step.work {
        Work::Draw(draw) => ("Render", render_fields(export, draw)),
        Work::Compute(compute) => ("Compute", stage(export, compute)),
    };

    let mut body = String::new();
    for index in (0..export.step.shaders.len()).filter(|&index| export.step.stages().any(|stage| stage.shader == index))
    {
        let _ = writeln!(
            body,
            "let module_{index} = device.create_shader_module(wgpu::ShaderModuleDescriptor {{\n    label: None,\n    source: wgpu::ShaderSource::Wgsl(SHADER_{index}.into()),\n}});"
        );
    }

    body += "let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {\n    label: None,\n    bind_group_layouts: &groups.each_ref().map(Some),\n    immediate_size: 0,\n});\n";
    let fields = indent(&format!("label: Some({:?}),\nlayout: Some(&layout),\n{fields}cache: None,\n", export.label));
    let _ =
        write!(body, "device.create_{}_pipeline(&wgpu::{kind}PipelineDescriptor {{\n{fields}}})", kind.to_lowercase());
    let mut out = String::new();

    if let Some(state) = export.step.draw().map(|draw| &draw.state) {
        let [r, g, b, a] = state.sent_blend_constant();
        let _ = writeln!(
            out,
            "pub const BLEND_CONSTANT: wgpu::Color = wgpu::Color {{ r: {r:?}, g: {g:?}, b: {b:?}, a: {a:?} }};"
        );
        let _ = writeln!(out, "pub const STENCIL_REFERENCE: u32 = {};\n", state.stencil.reference);
    }

    out + &format!(
        "pub fn pipeline(device: &wgpu::Device, groups: &[wgpu::BindGroupLayout; {}]) -> wgpu::{kind}Pipeline {{\n{}}}\n",
        export.groups.len(),
        indent(&body)
    )
}

fn render_fields(export: &ExportedStep<'_>, draw: &Draw) -> String {
    let surface = export.scene.first_surface(draw);
    let buffers: String = steps::vertex_buffers(draw).iter().map(vertex_buffer).collect();
    let vertex = record("VertexState", stage(export, &draw.vertex) + &format!("buffers: &[\n{}],\n", indent(&buffers)));
    let depth_stencil = if surface.has_depth { format!("Some({})", depth_stencil(&draw.state)) } else { "None".into() };

    let targets: Vec<String> =
        draw.color_targets.iter().map(|target| format!("Some({})", color_target(export, draw, target))).collect();
    let fragment =
        record("FragmentState", stage(export, &draw.fragment) + &format!("targets: &[{}],\n", targets.join(", ")));

    format!(
        "vertex: {vertex},\n\
         primitive: {},\n\
         depth_stencil: {depth_stencil},\n\
         multisample: wgpu::MultisampleState {{ count: {}, mask: !0, alpha_to_coverage_enabled: {} }},\n\
         fragment: Some({fragment}),\n\
         multiview_mask: None,\n",
        primitive(convert::primitive(draw)),
        surface.samples,
        draw.state.alpha_to_coverage,
    )
}

fn vertex_buffer(VertexBuffer { stride, attributes }: &VertexBuffer) -> String {
    let line = |wgpu::VertexAttribute { format, offset, shader_location }: &wgpu::VertexAttribute| {
        format!(
            "wgpu::VertexAttribute {{ format: wgpu::VertexFormat::{format:?}, offset: {offset}, \
             shader_location: {shader_location} }},\n"
        )
    };
    let attributes = indent(&attributes.iter().map(line).collect::<String>());
    let fields =
        format!("array_stride: {stride},\nstep_mode: wgpu::VertexStepMode::Vertex,\nattributes: &[\n{attributes}],\n");
    format!("Some({}),\n", record("VertexBufferLayout", fields))
}

fn primitive(state: wgpu::PrimitiveState) -> String {
    let fields = format!(
        "topology: wgpu::PrimitiveTopology::{:?},\n\
         strip_index_format: {},\n\
         front_face: wgpu::FrontFace::{:?},\n\
         cull_mode: {},\n\
         polygon_mode: wgpu::PolygonMode::{:?},\n\
         ..Default::default()\n",
        state.topology,
        optional(state.strip_index_format.map(|format| format!("wgpu::IndexFormat::{format:?}"))),
        state.front_face,
        optional(state.cull_mode.map(|face| format!("wgpu::Face::{face:?}"))),
        state.polygon_mode,
    );
    record("PrimitiveState", fields)
}

fn depth_stencil(state: &State) -> String {
    let converted = convert::depth_stencil(state);
    let wgpu::StencilFaceState { compare, fail_op, depth_fail_op, pass_op } = converted.stencil.front;
    let face = record(
        "StencilFaceState",
        format!(
            "compare: wgpu::CompareFunction::{compare:?},\n\
             fail_op: wgpu::StencilOperation::{fail_op:?},\n\
             depth_fail_op: wgpu::StencilOperation::{depth_fail_op:?},\n\
             pass_op: wgpu::StencilOperation::{pass_op:?},\n"
        ),
    );
    let stencil = record(
        "StencilState",
        format!(
            "front: {face},\nback: {face},\nread_mask: {},\nwrite_mask: {},\n",
            state.stencil.read_mask, state.stencil.write_mask
        ),
    );

    let fields = format!(
        "format: wgpu::TextureFormat::{:?},\n\
         depth_write_enabled: Some({}),\n\
         depth_compare: Some(wgpu::CompareFunction::{:?}),\n\
         stencil: {},\n\
         bias: wgpu::{:?},\n",
        converted.format,
        state.depth_write,
        convert::compare(state.depth_test),
        if state.uses_stencil() { &stencil } else { "Default::default()" },
        converted.bias,
    );
    record("DepthStencilState", fields)
}

fn color_target(export: &ExportedStep<'_>, draw: &Draw, target: &ColorTarget) -> String {
    let found = convert::color_target(&draw.state, convert::format(export.scene.surface(target).format));
    let component = |wgpu::BlendComponent { src_factor, dst_factor, operation }| {
        record(
            "BlendComponent",
            format!(
                "src_factor: wgpu::BlendFactor::{src_factor:?},\ndst_factor: wgpu::BlendFactor::{dst_factor:?},\noperation: wgpu::BlendOperation::{operation:?},\n"
            ),
        )
    };

    let blend = optional(found.blend.map(|blend| {
        record("BlendState", format!("color: {},\nalpha: {},\n", component(blend.color), component(blend.alpha)))
    }));

    let mask = if found.write_mask.is_all() {
        "ALL".into()
    } else {
        format!("from_bits_truncate({:#06b})", found.write_mask.bits())
    };

    record(
        "ColorTargetState",
        format!(
            "format: wgpu::TextureFormat::{:?},\nblend: {blend},\nwrite_mask: wgpu::ColorWrites::{mask},\n",
            found.format
        ),
    )
}

/// A literal of one of wgpu's structs.
fn record(name: &str, fields: String) -> String {
    format!("wgpu::{name} {{\n{}}}", indent(&fields))
}

fn optional(value: Option<String>) -> String {
    value.map_or("None".into(), |value| format!("Some({value})"))
}

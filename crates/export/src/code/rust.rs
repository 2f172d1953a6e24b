//! Rust for wgpu 30: one module for each pass.

use std::fmt::Write;

use shaderkiln_base::words;
use shaderkiln_render::convert;
use shaderkiln_scene::preset::Polygon;
use shaderkiln_scene::{Binding, ColorTarget, Draw, Stage, Work};
use wgpu::BindingType;

use super::blocks::{Structs, indent};
use super::steps::{self, ExportedStep};
use crate::web::needs::{self, Feature, RaisedLimit};

pub fn write(exports: &[ExportedStep<'_>]) -> String {
    let mut out = String::from("// Exported from Shaderkiln. It needs wgpu 30, and bytemuck with `derive`.\n");
    for export in exports {
        let notes: String = export.notes.iter().map(|note| format!("/// - {note}\n")).collect();
        let _ = write!(out, "\n/// The pass {:?}.\n///\n{notes}", export.label.replace('`', "'"));
        let _ = writeln!(
            out,
            "#[allow(dead_code, non_snake_case, non_camel_case_types, clippy::all)]\npub mod {} {{",
            export.identifier
        );

        // The shader's text is not indented, since it is a string.
        for (index, text) in export.wgsl.iter().enumerate() {
            let fence = "#".repeat(1 + text.split(|c| c != '#').map(str::len).max().unwrap_or(0));
            let literal = if fence.len() < 200 && text.is_ascii() {
                format!("r{fence}\"{text}\"{fence}")
            } else {
                format!("{text:?}")
            };
            let _ = writeln!(out, "    pub const SHADER_{index}: &str = {literal};\n");
        }

        let mut structs = Structs::default();
        let constants: String = export.blocks.iter().map(|block| structs.constant(block) + "\n").collect();
        out += &indent(&(structs.definitions() + &constants + &needs(export) + &layouts(export) + &pipeline(export)));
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
        names.extend(step.bindings.iter().any(writes).then_some("VERTEX_WRITABLE_STORAGE"));
        names.extend((draw.state.polygon == Polygon::Line).then_some("POLYGON_MODE_LINE"));
        names.extend((draw.state.polygon == Polygon::Point).then_some("POLYGON_MODE_POINT"));
    }
    names.sort_unstable();
    names.dedup();

    let limit = |limit: &RaisedLimit| {
        format!("/// It also needs the limit `{}` to be {}.\n", words::split(limit.name).join("_"), limit.needed)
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
    let state = &draw.state;
    let surface = export.scene.first_surface(draw);

    let mut buffers = String::new();
    for (attributes, stride) in convert::attributes(&draw.inputs)
        .iter()
        .zip([steps::vertex_stride(draw), 0])
        .take_while(|_| !draw.inputs.is_empty())
    {
        let line = |found: &wgpu::VertexAttribute| {
            format!(
                "wgpu::VertexAttribute {{ format: wgpu::VertexFormat::{:?}, offset: {}, shader_location: {} }},\n",
                found.format, found.offset, found.shader_location
            )
        };
        let fields = format!(
            "array_stride: {stride},\nstep_mode: wgpu::VertexStepMode::Vertex,\nattributes: &[\n{}],\n",
            indent(&attributes.iter().map(line).collect::<String>())
        );
        if stride > 0 || !attributes.is_empty() {
            let _ = writeln!(buffers, "Some({}),", record("VertexBufferLayout", fields));
        }
    }

    let vertex = record("VertexState", stage(export, &draw.vertex) + &format!("buffers: &[\n{}],\n", indent(&buffers)));

    let found = convert::primitive(draw);
    let primitive = record(
        "PrimitiveState",
        format!(
            "topology: wgpu::PrimitiveTopology::{:?},\nstrip_index_format: {},\nfront_face: wgpu::FrontFace::{:?},\ncull_mode: {},\npolygon_mode: wgpu::PolygonMode::{:?},\n..Default::default()\n",
            found.topology,
            optional(found.strip_index_format.map(|format| format!("wgpu::IndexFormat::{format:?}"))),
            found.front_face,
            optional(found.cull_mode.map(|face| format!("wgpu::Face::{face:?}"))),
            found.polygon_mode,
        ),
    );

    let found = convert::depth_stencil(state);
    let wgpu::StencilFaceState { compare, fail_op, depth_fail_op, pass_op } = found.stencil.front;
    let face = record(
        "StencilFaceState",
        format!(
            "compare: wgpu::CompareFunction::{compare:?},\nfail_op: wgpu::StencilOperation::{fail_op:?},\ndepth_fail_op: wgpu::StencilOperation::{depth_fail_op:?},\npass_op: wgpu::StencilOperation::{pass_op:?},\n"
        ),
    );

    let stencil = record(
        "StencilState",
        format!(
            "front: {face},\nback: {face},\nread_mask: {},\nwrite_mask: {},\n",
            state.stencil.read_mask, state.stencil.write_mask
        ),
    );

    let depth = record(
        "DepthStencilState",
        format!(
            "format: wgpu::TextureFormat::{:?},\ndepth_write_enabled: Some({}),\ndepth_compare: Some(wgpu::CompareFunction::{:?}),\nstencil: {},\nbias: wgpu::{:?},\n",
            found.format,
            state.depth_write,
            convert::compare(state.depth_test),
            if state.uses_stencil() { &stencil } else { "Default::default()" },
            found.bias,
        ),
    );

    let targets: Vec<String> =
        draw.color_targets.iter().map(|target| format!("Some({})", color_target(export, draw, target))).collect();
    let fragment =
        record("FragmentState", stage(export, &draw.fragment) + &format!("targets: &[{}],\n", targets.join(", ")));

    format!(
        "vertex: {vertex},\nprimitive: {primitive},\ndepth_stencil: {},\nmultisample: wgpu::MultisampleState {{ count: {}, mask: !0, alpha_to_coverage_enabled: {} }},\nfragment: Some({fragment}),\nmultiview_mask: None,\n",
        optional(surface.has_depth.then_some(depth)),
        surface.samples,
        state.alpha_to_coverage,
    )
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

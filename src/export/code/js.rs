//! JavaScript for WebGPU: one exported object for each pass.

use std::fmt::{Debug, Write};

use serde_json::{Value, json};
use wgpu::{BindingType, BufferBindingType, TextureSampleType};

use super::blocks::{self, indent};
use super::steps::{self, Block, ExportedStep};
use crate::base::words::{self, Keyword};
use crate::render::convert;
use crate::scene::{ColorTarget, Draw, Stage, Work};
use crate::shader::{Scalar, UniformStorage};

pub fn write(exports: &[ExportedStep<'_>]) -> String {
    let mut out = String::from("// Exported from Shaderkiln, for WebGPU.\n");
    for export in exports {
        let notes: String = export.notes.iter().map(|note| format!("// - {note}\n")).collect();
        let mut body = String::from("const uniforms = {};\n");
        export.blocks.iter().for_each(|block| body += &uniform(block));

        let _ = writeln!(
            body,
            "const modules = {}_shaders.map((code) => device.createShaderModule({{ code }}));",
            export.identifier
        );

        let groups: Vec<Value> = export
            .groups
            .iter()
            .map(|entries| json!({ "entries": entries.iter().map(entry).collect::<Vec<_>>() }))
            .collect();

        let _ = writeln!(
            body,
            "const bindGroupLayouts = {:#}.map((group) => device.createBindGroupLayout(group));",
            Value::from(groups)
        );

        let (kind, descriptor, names) = match &export.step.work {
            Work::Draw(draw) => ("Render", render_descriptor(export, draw), &["vertex", "fragment"][..]),
            Work::Compute(compute) => {
                ("Compute", json!({ "label": export.label, "compute": stage(export, compute) }), &["compute"][..])
            }
        };

        let _ = writeln!(
            body,
            "const descriptor = {descriptor:#};\ndescriptor.layout = device.createPipelineLayout({{ bindGroupLayouts }});"
        );

        for (name, stage) in names.iter().zip(export.step.stages()) {
            let _ = writeln!(body, "descriptor.{name}.module = modules[{}];", stage.shader);
        }

        let more = export.step.draw().map_or(String::new(), |draw| {
            format!(
                ", blendConstant: {:?}, stencilReference: {}",
                draw.state.sent_blend_constant(),
                draw.state.stencil.reference
            )
        });

        let _ = writeln!(
            body,
            "return {{ pipeline: device.create{kind}Pipeline(descriptor), bindGroupLayouts, uniforms{more} }};"
        );

        let template =
            |text: &str| format!("`{}`", text.replace('\\', "\\\\").replace('`', "\\`").replace("${", "\\${"));
        let shaders: Vec<String> = export.wgsl.iter().map(|text| template(text)).collect();
        let _ = writeln!(out, "\nconst {}_shaders = [{}];", export.identifier, shaders.join(", "));

        let _ = write!(
            out,
            "\n// The pass {:?}.\n{notes}export function {}(device) {{\n{}}}\n",
            export.label,
            export.identifier,
            indent(&body)
        );
    }
    out
}

fn uniform(block: &Block<'_>) -> String {
    let name = &block.resource.name;
    let resource = block.resource;
    let mut out = format!(
        "uniforms.{name} = new ArrayBuffer({}); // group {}, binding {}\n",
        block.bytes.len(),
        resource.group,
        resource.binding
    );

    for uniform in &block.shader.uniforms.list {
        let UniformStorage::Block { resource: index, offset } = uniform.storage else { continue };
        if block.shader.resources[index].name != *name {
            continue;
        }

        let scalar = uniform.shape.scalar;
        let count = uniform.shape.columns * uniform.shape.padded_rows();
        let array = match scalar {
            Scalar::F32 => "Float32",
            Scalar::F16 => "Uint16",
            Scalar::I32 => "Int32",
            Scalar::U32 | Scalar::Bool => "Uint32",
        };

        let numbers: Vec<String> =
            (0..count).map(|at| blocks::number(block, scalar, offset + at * scalar.size_in_bytes())).collect();
        let remark = block.builtins.get(&offset).map_or(String::new(), |word| format!(" (built-in: {word})"));

        let _ = writeln!(
            out,
            "new {array}Array(uniforms.{name}, {offset}, {count}).set([{}]); // {}{remark}",
            numbers.join(", "),
            uniform.name
        );
    }
    out
}

/// WebGPU's spelling of one of wgpu's variants: `OneMinusSrc1Alpha` is `one-minus-src1-alpha`.
fn spelled(variant: impl Debug) -> String {
    let spaced = format!("{variant:?}").replace("1A", "1_A");
    match words::split(&spaced).join("-").as_str() {
        "d1" => "1d".into(),
        "d2" => "2d".into(),
        "d2array" => "2d-array".into(),
        "d3" => "3d".into(),
        other => other.into(),
    }
}

fn entry(entry: &wgpu::BindGroupLayoutEntry) -> Value {
    let (key, layout) = match entry.ty {
        BindingType::Buffer { ty: BufferBindingType::Uniform, .. } => ("buffer", json!({ "type": "uniform" })),
        BindingType::Buffer { ty: BufferBindingType::Storage { read_only }, .. } => {
            ("buffer", json!({ "type": if read_only { "read-only-storage" } else { "storage" } }))
        }
        BindingType::Sampler(ty) => ("sampler", json!({ "type": spelled(ty) })),
        BindingType::Texture { sample_type, view_dimension, multisampled } => {
            let sample_type = match sample_type {
                TextureSampleType::Float { filterable } => {
                    if filterable { "float" } else { "unfilterable-float" }.into()
                }
                other => spelled(other),
            };
            (
                "texture",
                json!({ "sampleType": sample_type, "viewDimension": spelled(view_dimension), "multisampled": multisampled }),
            )
        }
        BindingType::StorageTexture { access, format, view_dimension } => (
            "storageTexture",
            json!({ "access": spelled(access), "format": format!("{format:?}").to_lowercase(), "viewDimension": spelled(view_dimension) }),
        ),
        _ => ("externalTexture", json!({})),
    };
    json!({ "binding": entry.binding, "visibility": entry.visibility.bits(), key: layout })
}

fn stage(export: &ExportedStep<'_>, stage: &Stage) -> Value {
    let constants: serde_json::Map<String, Value> =
        stage.constants.iter().map(|(key, value)| (key.clone(), json!(value))).collect();
    json!({ "entryPoint": export.step.entry(stage).linked_name, "constants": constants })
}

fn render_descriptor(export: &ExportedStep<'_>, draw: &Draw) -> Value {
    let state = &draw.state;
    let surface = export.scene.first_surface(draw);
    let [mut vertex, mut fragment] = [&draw.vertex, &draw.fragment].map(|own| stage(export, own));
    let attribute = |found: &wgpu::VertexAttribute| json!({ "format": spelled(found.format), "offset": found.offset, "shaderLocation": found.shader_location });
    let lists = convert::attributes(&draw.inputs);
    let buffers = lists
        .iter()
        .zip([steps::vertex_stride(draw), 0])
        .filter(|(list, stride)| !list.is_empty() || (*stride > 0 && draw.indexed().is_some()));

    vertex["buffers"] = buffers.map(|(list, stride)| json!({ "arrayStride": stride, "attributes": list.iter().map(attribute).collect::<Vec<_>>() })).collect();

    fragment["targets"] = draw.color_targets.iter().map(|target| color_target(export, draw, target)).collect();

    let found = convert::primitive(draw);
    let mut primitive = json!({ "topology": state.topology.word(), "frontFace": state.front_face.word(), "cullMode": found.cull_mode.map_or("none".into(), spelled) });
    if found.strip_index_format.is_some() {
        primitive["stripIndexFormat"] = json!("uint32");
    }

    let multisample = json!({ "count": surface.samples, "alphaToCoverageEnabled": state.alpha_to_coverage });
    let mut descriptor = json!({ "label": export.label, "vertex": vertex, "fragment": fragment, "primitive": primitive, "multisample": multisample });
    if surface.has_depth {
        let stencil = &state.stencil;
        let bias = &state.depth_bias;
        let face = json!({ "compare": stencil.compare.word(), "failOp": stencil.fail.word(), "depthFailOp": stencil.depth_fail.word(), "passOp": stencil.pass.word() });
        descriptor["depthStencil"] = json!({
            "format": "depth24plus-stencil8", "depthWriteEnabled": state.depth_write, "depthCompare": state.depth_test.word(),
            "stencilFront": face, "stencilBack": face, "stencilReadMask": stencil.read_mask, "stencilWriteMask": stencil.write_mask,
            "depthBias": bias.constant, "depthBiasSlopeScale": bias.slope_scale, "depthBiasClamp": bias.clamp,
        });
    }
    descriptor
}

fn color_target(export: &ExportedStep<'_>, draw: &Draw, target: &ColorTarget) -> Value {
    let format = export.scene.surface(target).format;
    let found = convert::color_target(&draw.state, convert::format(format));
    let mut target = json!({ "format": format.word(), "writeMask": found.write_mask.bits() });

    if let Some(blend) = found.blend {
        let component = |part: wgpu::BlendComponent| json!({ "srcFactor": spelled(part.src_factor), "dstFactor": spelled(part.dst_factor), "operation": spelled(part.operation) });
        target["blend"] = json!({ "color": component(blend.color), "alpha": component(blend.alpha) });
    }
    target
}

//! JavaScript for WebGPU: one exported function for each pass.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};
use shaderkiln_base::Diagnostic;
use shaderkiln_render::convert;
use shaderkiln_scene::Draw;
use shaderkiln_shader::{Scalar, UniformStorage};

use super::blocks::{self, indent};
use super::for_browser::BrowserShaders;
use super::steps::{self, Block, ExportedStep};
use crate::web::{descriptors, needs};

pub fn write(exports: &[ExportedStep<'_>]) -> Result<String, Diagnostic> {
    let shaders: Vec<BrowserShaders> = exports.iter().map(BrowserShaders::new).collect::<Result<_, _>>()?;
    let features: Vec<_> = shaders.iter().flat_map(|own| own.features.iter().copied()).collect();

    let mut limits: BTreeMap<&str, u64> = BTreeMap::new();
    for limit in exports.iter().flat_map(|export| needs::raised_limits(export.scene, export.step)) {
        let most = limits.entry(limit.name).or_default();
        *most = limit.needed.max(*most);
    }

    let mut out = String::from("// Exported from Shaderkiln, for WebGPU.\n\n// Give these two to `requestDevice`.\n");
    let _ = writeln!(out, "export const requiredFeatures = {};", json!(needs::names(&features)));
    let _ = writeln!(out, "export const requiredLimits = {};", json!(limits));

    for (export, shaders) in exports.iter().zip(&shaders) {
        let template =
            |text: &String| format!("`{}`", text.replace('\\', "\\\\").replace('`', "\\`").replace("${", "\\${"));
        let texts: Vec<String> = shaders.texts.iter().map(template).collect();
        let _ = writeln!(out, "\nconst {}_shaders = [{}];", export.identifier, texts.join(", "));

        let notes: String = export.notes.iter().chain(&shaders.notes).map(|note| format!("// - {note}\n")).collect();
        let _ = write!(
            out,
            "\n// The pass {:?}.\n{notes}export function {}(device) {{\n{}}}\n",
            export.label,
            export.identifier,
            indent(&function_body(export, shaders))
        );
    }
    Ok(out)
}

fn function_body(export: &ExportedStep<'_>, shaders: &BrowserShaders) -> String {
    let mut body = String::from("const uniforms = {};\n");
    export.blocks.iter().for_each(|block| body += &uniform(block));
    let _ = writeln!(
        body,
        "const modules = {}_shaders.map((code) => device.createShaderModule({{ code }}));",
        export.identifier
    );

    let group =
        |entries: &Vec<_>| json!({ "entries": entries.iter().map(descriptors::layout_entry).collect::<Value>() });
    let groups: Value = export.groups.iter().map(group).collect();
    let _ = writeln!(body, "const bindGroupLayouts = {groups:#}.map((group) => device.createBindGroupLayout(group));");

    let (kind, mut descriptor, names) = match export.step.draw() {
        Some(draw) => ("Render", render_descriptor(export, draw), &["vertex", "fragment"][..]),
        None => ("Compute", json!({}), &["compute"][..]),
    };
    descriptor["label"] = json!(export.label);
    for (&name, (_, stage)) in names.iter().zip(&shaders.stages) {
        stage.as_object().into_iter().flatten().for_each(|(key, value)| descriptor[name][key] = value.clone());
    }

    let _ = writeln!(body, "const descriptor = {descriptor:#};");
    body += "descriptor.layout = device.createPipelineLayout({ bindGroupLayouts });\n";
    for (name, (index, _)) in names.iter().zip(&shaders.stages) {
        let _ = writeln!(body, "descriptor.{name}.module = modules[{index}];");
    }

    let more = export.step.draw().map_or(String::new(), |Draw { state, .. }| {
        format!(", blendConstant: {:?}, stencilReference: {}", state.sent_blend_constant(), state.stencil.reference)
    });
    body + &format!(
        "return {{ pipeline: device.create{kind}Pipeline(descriptor), bindGroupLayouts, uniforms{more} }};\n"
    )
}

fn render_descriptor(export: &ExportedStep<'_>, draw: &Draw) -> Value {
    let lists = convert::attributes(&draw.inputs);
    let buffers = lists
        .iter()
        .zip([steps::vertex_stride(draw), 0])
        .filter(|(list, stride)| !list.is_empty() || (*stride > 0 && draw.indexed().is_some()));

    let mut descriptor = descriptors::render_pipeline(export.scene, draw, convert::primitive(draw));
    descriptor["vertex"]["buffers"] = buffers.map(|(list, stride)| descriptors::vertex_buffer(stride, list)).collect();
    descriptor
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

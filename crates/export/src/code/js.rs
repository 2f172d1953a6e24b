//! JavaScript for WebGPU: one exported function for each pass.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};
use shaderkiln_base::{Diagnostic, words};
use shaderkiln_render::convert;
use shaderkiln_scene::{Draw, Stage};
use shaderkiln_shader::uniformity::{self, Rule};
use shaderkiln_shader::{Resource, Scalar, passes, strictness};

use super::blocks;
use super::quoting::{in_comment, indent, js_member, js_template, js_value, quoted_in_comment};
use super::steps::{self, Block, ExportedStep};
use crate::web::needs::{self, Feature, RaisedLimit};
use crate::web::{descriptors, wgsl};

pub fn write(exports: &[ExportedStep<'_>]) -> Result<String, Diagnostic> {
    let shaders: Vec<BrowserShaders> = exports.iter().map(BrowserShaders::new).collect::<Result<_, _>>()?;
    let features: Vec<_> = shaders.iter().flat_map(|own| own.features.iter().copied()).collect();

    let mut limits: BTreeMap<&str, u64> = BTreeMap::new();
    for RaisedLimit { limit, needed } in
        exports.iter().flat_map(|export| needs::raised_limits(export.scene, export.step))
    {
        let most = limits.entry(limit.name).or_default();
        *most = needed.max(*most);
    }

    let mut out = String::from("// Exported from Shaderkiln, for WebGPU.\n\n// Give these two to `requestDevice`.\n");
    let _ = writeln!(out, "export const requiredFeatures = {};", json!(needs::names(&features)));
    let _ = writeln!(out, "export const requiredLimits = {};", json!(limits));

    for (export, shaders) in exports.iter().zip(&shaders) {
        let texts: Vec<String> = shaders.texts.iter().map(|text| js_template(text)).collect();
        let _ = writeln!(out, "\nconst shaders_of_{} = [{}];", export.identifier, texts.join(", "));

        let notes: String = export.notes.iter().chain(&shaders.notes).map(|note| format!("// - {note}\n")).collect();
        let _ = write!(
            out,
            "\n// The pass {}.\n{notes}export function {}(device) {{\n{}}}\n",
            quoted_in_comment(&export.label),
            export.identifier,
            indent(&function_body(export, shaders))
        );
    }
    Ok(out)
}

fn function_body(export: &ExportedStep<'_>, shaders: &BrowserShaders) -> String {
    let mut body = String::from("const uniforms = {};\n");

    // Assigning to `__proto__` would make no member.
    let mut keys = vec!["__proto__".to_owned()];
    for block in &export.blocks {
        let key = words::unused_name(&block.resource.name, '_', |key| keys.iter().any(|other| other == key));
        body += &fill_block(block, &format!("uniforms{}", js_member(&key)));
        keys.push(key);
    }

    let _ = writeln!(
        body,
        "const modules = shaders_of_{}.map((code) => device.createShaderModule({{ code }}));",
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
    for (&name, stage) in names.iter().zip(&shaders.stages) {
        descriptor[name]["constants"] = stage.constants.clone();
        if let Some(entry_point) = &stage.entry_point {
            descriptor[name]["entryPoint"] = json!(entry_point);
        }
    }

    let _ = writeln!(body, "const descriptor = {};", js_value(&descriptor));
    body += "descriptor.layout = device.createPipelineLayout({ bindGroupLayouts });\n";
    for (name, stage) in names.iter().zip(&shaders.stages) {
        let _ = writeln!(body, "descriptor.{name}.module = modules[{}];", stage.text);
    }

    let more = export.step.draw().map_or(String::new(), |Draw { state, .. }| {
        format!(", blendConstant: {:?}, stencilReference: {}", state.sent_blend_constant(), state.stencil.reference)
    });
    body + &format!(
        "return {{ pipeline: device.create{kind}Pipeline(descriptor), bindGroupLayouts, uniforms{more} }};\n"
    )
}

fn render_descriptor(export: &ExportedStep<'_>, draw: &Draw) -> Value {
    let buffers = steps::vertex_buffers(draw);
    let mut descriptor = descriptors::render_pipeline(export.scene, draw, convert::primitive(draw));
    descriptor["vertex"]["buffers"] =
        buffers.iter().map(|buffer| descriptors::vertex_buffer(buffer.stride, &buffer.attributes)).collect();
    descriptor
}

/// The statements that put a block's tuned values into a new buffer, and that buffer into `place`.
fn fill_block(block: &Block<'_>, place: &str) -> String {
    let Resource { group, binding, .. } = block.resource;
    let mut out = format!("{place} = new ArrayBuffer({}); // group {group}, binding {binding}\n", block.bytes.len());

    for uniform in &block.shader.uniforms.list {
        let Some(offset) = uniform.offset_in(block.index) else { continue };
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
            "new {array}Array({place}, {offset}, {count}).set([{}]); // {}{remark}",
            numbers.join(", "),
            in_comment(&uniform.name)
        );
    }
    out
}

/// A step's shaders, in a form that a browser accepts.
#[derive(Default)]
struct BrowserShaders {
    /// Stages that have the same text share it.
    texts: Vec<String>,
    stages: Vec<BrowserStage>,
    features: Vec<Feature>,
    notes: Vec<String>,
}

struct BrowserStage {
    /// An index among the texts.
    text: usize,
    /// A text that was written anew has only one, which needs no name.
    entry_point: Option<String>,
    constants: Value,
}

impl BrowserShaders {
    fn new(export: &ExportedStep<'_>) -> Result<Self, Diagnostic> {
        let mut shaders = Self { features: needs::features_of_step(export.scene, export.step), ..Self::default() };
        for stage in export.step.stages() {
            let stage = shaders.stage(export, stage)?;
            shaders.stages.push(stage);
        }

        shaders.notes.sort();
        shaders.notes.dedup();
        Ok(shaders)
    }

    fn index_of(&mut self, text: String) -> usize {
        self.texts.iter().position(|known| *known == text).unwrap_or_else(|| {
            self.texts.push(text);
            self.texts.len() - 1
        })
    }

    /// It keeps the user's own text where that will do, since it has the comments.
    fn stage(&mut self, export: &ExportedStep<'_>, stage: &Stage) -> Result<BrowserStage, Diagnostic> {
        let (shader, entry) = (export.step.shader(stage), export.step.entry(stage));
        let violations = uniformity::violations(shader);
        let (barriers, derivatives): (Vec<_>, Vec<_>) =
            violations.iter().partition(|found| found.rule == Rule::Barrier);

        if !derivatives.is_empty() {
            self.notes.push(
                "The shader samples or takes derivatives where only some pixels get to, so it turns that check off. \
                 Along the edges of such a branch, GPUs differ."
                    .to_owned(),
            );
        }
        if !barriers.is_empty() || !strictness::faults(shader).is_empty() {
            self.notes.push("A browser will refuse this shader: see `shaderkiln check --web`.".to_owned());
        }

        // A browser refuses the whole text for a feature that only another entry point needs.
        let of_step = export.step.stages().filter(|other| other.shader == stage.shader);
        let needed: Vec<Feature> = of_step
            .flat_map(|other| needs::features_of_module(&passes::cut_down(shader, export.step.entry(other))))
            .collect();
        let of_text = needs::features_of_module(&shader.module);
        let has_own_directive = !derivatives.is_empty() && shader.module.diagnostic_filters.iter().next().is_some();
        self.features.extend(&needed);

        let needs_all = of_text.iter().all(|feature| needed.contains(feature) && *feature != Feature::Subgroups);
        if needs_all && !has_own_directive && strictness::missing_parentheses(shader).is_empty() {
            let directive = if derivatives.is_empty() { "" } else { wgsl::UNIFORMITY_OFF };
            return Ok(BrowserStage {
                text: self.index_of(format!("{directive}{}", export.wgsl[stage.shader])),
                entry_point: Some(entry.linked_name.clone()),
                constants: stage.constants.iter().cloned().collect(),
            });
        }

        self.notes.push("The shader is written anew, since a browser may refuse its own text.".to_owned());
        let written = wgsl::write(shader, passes::cut_down(shader, entry), &stage.constants)?;
        let constants = written.constants(&stage.constants);
        Ok(BrowserStage { text: self.index_of(written.code), entry_point: None, constants })
    }
}

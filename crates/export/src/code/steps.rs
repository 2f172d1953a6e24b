//! What the Rust and the JavaScript export both say about a step.

use std::collections::BTreeMap;
use std::sync::Arc;

use shaderkiln_base::Diagnostic;
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_render::{convert, layout};
use shaderkiln_scene::assets::Vertex;
use shaderkiln_scene::inputs::FrameInputs;
use shaderkiln_scene::preset::{Cull, Order, Pass, Polygon};
use shaderkiln_scene::values::Builtins;
use shaderkiln_scene::{Draw, Scene, Source, Step, values};
use shaderkiln_shader::reflect::vertex_inputs::Feed;
use shaderkiln_shader::{Attribute, Resource, ResourceKind, Shader};

use super::quoting::{in_comment, quoted_in_comment};

pub struct ExportedStep<'a> {
    pub scene: &'a Scene,
    pub step: &'a Step,
    /// The text of each of the step's shaders.
    pub wgsl: Vec<Arc<str>>,
    /// The pass's name as the user wrote it, so it has to be quoted.
    pub label: String,
    /// Letters, digits and `_`, different for each step.
    pub identifier: String,
    /// Each is ready to be one line of a comment.
    pub notes: Vec<String>,
    /// For each group from 0 on, its entries.
    pub groups: Vec<Vec<wgpu::BindGroupLayoutEntry>>,
    pub blocks: Vec<Block<'a>>,
}

/// A uniform variable with its tuned bytes.
pub struct Block<'a> {
    pub shader: &'a Shader,
    pub resource: &'a Resource,
    /// That of the resource, among the shader's.
    pub index: usize,
    pub bytes: Vec<u8>,
    /// The offset and name of each built-in in it.
    pub builtins: BTreeMap<usize, &'static str>,
}

pub fn describe<'a>(
    scene: &'a Scene,
    steps: impl Iterator<Item = &'a Step>,
) -> Result<Vec<ExportedStep<'a>>, Diagnostic> {
    let mut exports: Vec<ExportedStep<'a>> = Vec::new();
    for step in steps {
        let label = scene.preset.passes[step.pass].label();
        let plain: Vec<String> = words::split(&label).into_iter().filter(|word| word.is_ascii()).collect();
        let wanted = ["pass".to_owned()].into_iter().chain(plain).collect::<Vec<_>>().join("_");
        let identifier =
            words::unused_name(&wanted, '_', |name| exports.iter().any(|export| export.identifier == name));

        exports.push(ExportedStep {
            scene,
            step,
            wgsl: step.shaders.iter().map(|shader| shader.wgsl.clone()).collect::<Result<_, _>>()?,
            label,
            identifier,
            notes: notes(scene, step),
            groups: groups(step),
            blocks: blocks(scene, step),
        });
    }
    Ok(exports)
}

fn groups(step: &Step) -> Vec<Vec<wgpu::BindGroupLayoutEntry>> {
    let mut groups: Vec<Vec<wgpu::BindGroupLayoutEntry>> = Vec::new();

    // No device has groups past a few, and a huge number should not make a huge list.
    for binding in step.bindings.iter().filter(|binding| step.resource(binding).group < 32) {
        let resource = step.resource(binding);
        let visibility = layout::visibility(step, binding);

        groups.resize(groups.len().max(resource.group as usize + 1), Vec::new());
        let group = &mut groups[resource.group as usize];
        match group.iter_mut().find(|entry| entry.binding == resource.binding) {
            Some(entry) => entry.visibility |= visibility,
            None => group.push(wgpu::BindGroupLayoutEntry {
                binding: resource.binding,
                visibility,
                ty: layout::binding_type(step, binding),
                count: None,
            }),
        }
    }

    groups.iter_mut().for_each(|group| group.sort_by_key(|entry| entry.binding));
    groups
}

fn blocks<'a>(scene: &Scene, step: &'a Step) -> Vec<Block<'a>> {
    let preset = &*scene.preset;
    let inputs = FrameInputs::first([1280, 720]);
    let builtins = Builtins::at_start(scene, step.pass, &inputs);
    let uniforms = step.bindings.iter().filter(|binding| step.resource(binding).kind == ResourceKind::Uniform);
    let mut blocks: Vec<Block<'a>> = Vec::new();

    for binding in uniforms {
        let shader = &*step.shaders[binding.shader];
        let resource = step.resource(binding);
        let sources = shader.uniforms.list.iter().zip(values::sources(shader, preset, &preset.passes[step.pass]));
        let fed = sources.filter_map(|(uniform, source)| Some((uniform.offset_in(binding.resource)?, source?.word())));

        // The vertex and the fragment shader may both declare it.
        let is_same = |other: &Resource| {
            other.name == resource.name && other.group == resource.group && other.binding == resource.binding
        };
        if !blocks.iter().any(|block| is_same(block.resource)) {
            blocks.push(Block {
                shader,
                resource,
                index: binding.resource,
                bytes: values::Block::new(shader, binding.resource, preset, &preset.passes[step.pass])
                    .bytes(shader, &builtins),
                builtins: fed.collect(),
            });
        }
    }
    blocks
}

/// What a pipeline alone does not say.
fn notes(scene: &Scene, step: &Step) -> Vec<String> {
    let mut notes =
        vec!["Built-ins hold their values for the first object at 1280 x 720; fill them in for each frame.".to_owned()];

    for binding in &step.bindings {
        let Resource { name, group, binding: number, .. } = step.resource(binding);
        if let Some(what) = what_is_bound(scene, &binding.source) {
            notes.push(format!("`{}` (group {group}, binding {number}) is {what}.", in_comment(name)));
        }
    }

    notes.extend(match step.draw() {
        Some(draw) => notes_on_draw(&scene.preset.passes[step.pass], draw),
        None => notes_on_dispatch(step),
    });
    notes
}

fn what_is_bound(scene: &Scene, source: &Source) -> Option<String> {
    Some(match source {
        Source::Image(image, label) => format!("the image {} ({:?})", quoted_in_comment(label), image.texels),
        Source::Model(kind, _) => format!("the model's {} texture", kind.word()),
        Source::Target { name, is_previous: true, .. } => {
            let moment = if scene.targets[name].latest { "just before this step" } else { "the frame before" };
            format!("a copy of the target {} from {moment}", quoted_in_comment(name))
        }
        Source::Target { name, is_depth, .. } => {
            format!("the {} of the target {}", if *is_depth { "depth" } else { "colour" }, quoted_in_comment(name))
        }
        Source::Buffer(name) => format!("a buffer of {} bytes that starts at zero", scene.buffers[name]),
        Source::Sampler(sampling) => format!("a {} sampler with {}", sampling.filter.word(), sampling.wrap.word()),
        Source::Values | Source::Blank => return None,
    })
}

fn notes_on_dispatch(step: &Step) -> Vec<String> {
    let mut notes = vec![match &step.schedule.workgroups {
        Some(counts) => format!("Dispatch {counts:?} workgroups."),
        None => "Dispatch enough workgroups to cover the storage texture.".to_owned(),
    }];
    if step.schedule.repeat != 1 {
        notes.push(format!("Dispatch it {} times in each frame.", step.schedule.repeat));
    }
    if step.schedule.once {
        notes.push("Dispatch it only in the first frame.".to_owned());
    }
    notes
}

fn notes_on_draw(pass: &Pass, draw: &Draw) -> Vec<String> {
    let state = &draw.state;
    let mut notes = Vec::new();
    let mut note = |text: &str| notes.push(text.to_owned());

    if !state.fills() && state.line_width > 1.0 {
        note(&format!(
            "line_width = {} needs Shaderkiln's renderer, which repeats the draw at viewport offsets; \
             WebGPU's lines are one pixel wide.",
            state.line_width
        ));
    }
    if state.polygon != Polygon::Fill {
        note(&format!("polygon = \"{}\" is an optional feature of wgpu, and not in WebGPU.", state.polygon.word()));
    }
    if matches!(pass.order, Order::FarToNear | Order::NearToFar) {
        let order = pass.order.word();
        note(&format!("Sort the objects {order} by their distance from the camera, as Shaderkiln's renderer does."));
    }
    if draw.is_peeled {
        note("order = \"independent\" needs Shaderkiln's renderer, which sorts each pixel by depth peeling.");
    }
    if state.cull == Cull::Both {
        note("cull = \"both\" is not in WebGPU: skip the draw.");
    }
    if pass.objects.iter().any(|object| !object.values.is_empty()) {
        note("Some objects have values of their own, which are not listed here.");
    }
    if draw.inputs.iter().any(|input| matches!(input.feed, Feed::Constant(_))) {
        note("Vertex buffer 1 holds the inputs that a mesh has nothing for.");
    }
    if draw.indexed().is_some() {
        note("A vertex is position (3 floats), normal (4), uv (2), tangent (4) and colour (4).");
    } else {
        note(&format!("Draw {} vertices, with no vertex buffer.", draw.vertex_count(pass)));
    }
    if reads_uv_sets(draw) {
        note("Two more sets of uvs (4) follow the colour.");
    }
    notes
}

fn reads_uv_sets(draw: &Draw) -> bool {
    draw.inputs.iter().any(|input| matches!(input.feed, Feed::Mesh(Attribute::UvSets)))
}

pub struct VertexBuffer {
    pub stride: usize,
    pub attributes: Vec<wgpu::VertexAttribute>,
}

/// The mesh's vertices, and then the inputs that are constants, if there are any.
pub fn vertex_buffers(draw: &Draw) -> Vec<VertexBuffer> {
    if draw.inputs.is_empty() {
        return Vec::new();
    }

    // An exported vertex ends after its colour, unless the shader reads what follows that.
    let stride = if reads_uv_sets(draw) { size_of::<Vertex>() } else { std::mem::offset_of!(Vertex, uv_sets) };
    let [from_mesh, constants] = convert::attributes(&draw.inputs);

    let mut buffers = vec![VertexBuffer { stride, attributes: from_mesh }];
    if !constants.is_empty() {
        buffers.push(VertexBuffer { stride: 0, attributes: constants });
    }
    buffers
}

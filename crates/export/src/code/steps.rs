//! What the Rust and the JavaScript export both say about a step.

use std::collections::BTreeMap;
use std::sync::Arc;

use shaderkiln_base::Diagnostic;
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_render::layout;
use shaderkiln_scene::assets::Vertex;
use shaderkiln_scene::inputs::FrameInputs;
use shaderkiln_scene::preset::{Cull, Order, Polygon};
use shaderkiln_scene::values::Builtins;
use shaderkiln_scene::{Draw, Scene, Source, Step, values};
use shaderkiln_shader::reflect::vertex_inputs::Feed;
use shaderkiln_shader::{Attribute, Resource, ResourceKind, Shader};

pub struct ExportedStep<'a> {
    pub scene: &'a Scene,
    pub step: &'a Step,
    /// The text of each of the step's shaders.
    pub wgsl: Vec<Arc<str>>,
    /// The pass's name, as it is: text that must stay text.
    pub label: String,
    /// Letters, digits and `_`, different for each step.
    pub identifier: String,
    pub notes: Vec<String>,
    /// For each group from 0 on, its entries.
    pub groups: Vec<Vec<wgpu::BindGroupLayoutEntry>>,
    pub blocks: Vec<Block<'a>>,
}

/// A uniform variable with its tuned bytes.
pub struct Block<'a> {
    pub shader: &'a Shader,
    pub resource: &'a Resource,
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

        if blocks.iter().all(|block| block.resource.name != resource.name) {
            blocks.push(Block {
                shader,
                resource,
                bytes: values::Block::new(shader, binding.resource, preset, &preset.passes[step.pass])
                    .bytes(shader, &builtins),
                builtins: fed.collect(),
            });
        }
    }
    blocks
}

/// What a pipeline alone does not say. Text from the preset goes in escaped, so each note is one line.
fn notes(scene: &Scene, step: &Step) -> Vec<String> {
    let pass = &scene.preset.passes[step.pass];
    let mut notes =
        vec!["Built-ins hold their values for the first object at 1280 x 720; fill them in for each frame.".to_owned()];

    for binding in &step.bindings {
        let Resource { name, group, binding: number, .. } = step.resource(binding);

        let what = match &binding.source {
            Source::Image(image, label) => format!("the image {label:?} ({:?})", image.texels),
            Source::Model(kind, _) => format!("the model's {} texture", kind.word()),
            Source::Target { name, is_previous: true, .. } if scene.targets[name].latest => {
                format!("a copy of the target {name:?} from just before this step")
            }
            Source::Target { name, is_previous: true, .. } => {
                format!("a copy of the target {name:?} from the frame before")
            }
            Source::Target { name, is_depth, .. } => {
                format!("the {} of the target {name:?}", if *is_depth { "depth" } else { "colour" })
            }
            Source::Buffer(name) => format!("a buffer of {} bytes that starts at zero", scene.buffers[name]),
            Source::Sampler(sampling) => format!("a {} sampler with {}", sampling.filter.word(), sampling.wrap.word()),
            Source::Values | Source::Blank => continue,
        };
        notes.push(format!("`{name}` (group {group}, binding {number}) is {what}."));
    }

    let Some(draw) = step.draw() else {
        notes.push(
            step.schedule
                .workgroups
                .as_ref()
                .map_or("Dispatch enough workgroups to cover the storage texture.".into(), |counts| {
                    format!("Dispatch {counts:?} workgroups.")
                }),
        );
        notes.extend(
            (step.schedule.repeat != 1).then(|| format!("Dispatch it {} times in each frame.", step.schedule.repeat)),
        );
        notes.extend(step.schedule.once.then(|| "Dispatch it only in the first frame.".to_owned()));
        return notes;
    };

    let state = &draw.state;
    let all = [
        (
            !state.fills() && state.line_width > 1.0,
            format!(
                "line_width = {} needs Shaderkiln's renderer, which repeats the draw at viewport offsets; WebGPU's lines are one pixel wide.",
                state.line_width
            ),
        ),
        (
            state.polygon != Polygon::Fill,
            format!("polygon = \"{}\" is an optional feature of wgpu, and not in WebGPU.", state.polygon.word()),
        ),
        (
            matches!(pass.order, Order::FarToNear | Order::NearToFar),
            format!(
                "Sort the objects {} by their distance from the camera, as Shaderkiln's renderer does.",
                pass.order.word()
            ),
        ),
        (
            draw.is_peeled,
            "order = \"independent\" needs Shaderkiln's renderer, which sorts each pixel by depth peeling.".into(),
        ),
        (state.cull == Cull::Both, "cull = \"both\" is not in WebGPU: skip the draw.".into()),
        (
            pass.objects.iter().any(|object| !object.values.is_empty()),
            "Some objects have values of their own, which are not listed here.".into(),
        ),
        (
            draw.inputs.iter().any(|input| matches!(input.feed, Feed::Constant(_))),
            "Vertex buffer 1 holds the inputs that a mesh has nothing for.".into(),
        ),
        (
            draw.indexed().is_some(),
            "A vertex is position (3 floats), normal (4), uv (2), tangent (4) and colour (4).".into(),
        ),
        (reads_uv_sets(draw), "Two more sets of uvs (4) follow the colour.".into()),
        (draw.indexed().is_none(), format!("Draw {} vertices, with no vertex buffer.", draw.vertex_count(pass))),
    ];

    notes.extend(all.into_iter().filter_map(|(applies, note)| applies.then_some(note)));
    notes
}

fn reads_uv_sets(draw: &Draw) -> bool {
    draw.inputs.iter().any(|input| matches!(input.feed, Feed::Mesh(Attribute::UvSets)))
}

/// An exported vertex ends after its colour, unless the shader reads what follows that.
pub fn vertex_stride(draw: &Draw) -> usize {
    if reads_uv_sets(draw) { size_of::<Vertex>() } else { std::mem::offset_of!(Vertex, uv_sets) }
}

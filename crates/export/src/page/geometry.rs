//! What a draw draws: a buffer for each attribute that it reads, its indices, and the poses of its animation.

use std::ops::Range;

use serde_json::{Value, json};
use shaderkiln_base::Diagnostic;
use shaderkiln_render::convert;
use shaderkiln_scene::assets::{Mesh, Vertex};
use shaderkiln_scene::plan::{self, DrawCommand, Geometry};
use shaderkiln_scene::preset::{FrontFace, Parts, Polygon, Topology};
use shaderkiln_scene::{Draw, Scene, Step};
use shaderkiln_shader::reflect::vertex_inputs::Feed;
use shaderkiln_shader::{Attribute, Builtin};

use super::blobs::Blobs;
use crate::web::descriptors;

/// A page blends between poses that lie this far apart, as long as they fit into so many vertices in all.
const POSES_PER_SECOND: f64 = 30.0;
const MAX_POSED_VERTICES: usize = 1_000_000;

pub struct PageGeometry {
    pub described: Value,
    /// These two are for the pipeline.
    pub layouts: Value,
    pub primitive: wgpu::PrimitiveState,
}

pub fn describe(
    scene: &Scene,
    step: &Step,
    draw: &Draw,
    command: &DrawCommand,
    blobs: &mut Blobs,
    warnings: &mut Vec<Diagnostic>,
) -> PageGeometry {
    let mesh = draw.indexed();
    let poses = mesh.map_or(Poses::default(), |mesh| Poses::new(mesh, draw.clip, warnings));
    let streams = streams(draw, &poses, blobs);

    let primitive = convert::primitive(draw);
    let mut described = json!({
        "streams": streams.iter().map(|stream| json!(stream.poses)).collect::<Value>(),
        "duration": poses.duration,
        "indices": null,
        "partCount": mesh.map_or(1, |mesh| mesh.parts.len()),
        "parts": [],
        "outline": null,
    });
    let layouts = streams.into_iter().map(|stream| stream.layout).collect();

    if !draw.state.draws_triangles() || draw.state.polygon == Polygon::Fill {
        described["indices"] = json!(mesh.map(|mesh| blobs.numbers(&mesh.indices)));
        described["parts"] = parts(mesh, &command.geometry).into();
        return PageGeometry { described, layouts, primitive };
    }

    // WebGPU draws no triangles as lines or as points, so the page picks their corners.
    let (topology, corners) = match draw.state.polygon {
        Polygon::Line => (wgpu::PrimitiveTopology::LineList, &[0, 1, 1, 2, 2, 0][..]),
        _ => (wgpu::PrimitiveTopology::PointList, &[0, 1, 2][..]),
    };
    // Lines and points do not tell parts apart, so they go with the opaque ones.
    if draw.parts != Parts::Blended {
        described["outline"] = outline(scene, step, draw, corners, blobs);
    }
    PageGeometry { described, layouts, primitive: wgpu::PrimitiveState { topology, ..Default::default() } }
}

fn parts(mesh: Option<&Mesh>, geometry: &Geometry) -> Vec<Value> {
    let describe = |(index, range): &(usize, Range<u32>)| {
        let blended = mesh.map(|mesh| &mesh.parts[*index]).filter(|part| part.is_blended());
        let centre = blended.map(|part| part.centre.to_array());
        json!({ "index": index, "first": range.start, "count": range.len(), "blendedAt": centre })
    };

    match geometry {
        Geometry::Vertices(count) => vec![json!({ "index": 0, "first": 0, "count": count })],
        Geometry::Mesh(parts) => parts.iter().map(describe).collect(),
        Geometry::Edges(_) => Vec::new(),
    }
}

/// A mesh's vertices at even times from the start of its clip to the end; or once, if it does not move.
#[derive(Default)]
struct Poses {
    all: Vec<Vec<Vertex>>,
    duration: f64,
}

impl Poses {
    fn new(mesh: &Mesh, clip: Option<usize>, warnings: &mut Vec<Diagnostic>) -> Self {
        let Some(clip) = clip else { return Self { all: vec![mesh.vertices.clone()], duration: 0.0 } };
        let duration = mesh.clips().get(clip).map_or(0.0, |clip| f64::from(clip.duration()));

        let wanted = (duration * POSES_PER_SECOND).round() as usize;
        let gaps = wanted.min(MAX_POSED_VERTICES / mesh.vertices.len().max(1));
        if gaps < wanted {
            let message =
                format!("this animation is too large for a page, which keeps {} of its {wanted} poses", gaps + 1);
            warnings.push(Diagnostic::warning(message));
        }

        // At its very end a clip has started again.
        let time = |index: usize| (duration * index as f64 / gaps.max(1) as f64).min(duration * 0.99999);
        Self { all: (0..=gaps).map(|index| mesh.posed(clip, time(index))).collect(), duration }
    }
}

/// One vertex buffer.
struct Stream {
    layout: Value,
    /// The blob of its content in each pose, or only one if that never changes.
    poses: Vec<usize>,
}

fn streams(draw: &Draw, poses: &Poses, blobs: &mut Blobs) -> Vec<Stream> {
    let mut read: Vec<Attribute> = Vec::new();
    for input in &draw.inputs {
        if let Feed::Mesh(attribute) = input.feed
            && !read.contains(&attribute)
        {
            read.push(attribute);
        }
    }

    let [from_mesh, constants] = convert::attributes(&draw.inputs);
    let mut streams = Vec::new();
    for (format, offset) in read.into_iter().map(convert::attribute) {
        let place = offset as usize..(offset + format.size()) as usize;
        let column = |pose: &Vec<Vertex>| {
            let bytes: Vec<u8> =
                pose.iter().flat_map(|vertex| &bytemuck::bytes_of(vertex)[place.clone()]).copied().collect();
            blobs.elements(&bytes, place.len())
        };
        let mut frames: Vec<usize> = poses.all.iter().map(column).collect();
        if frames.iter().all(|frame| *frame == frames[0]) {
            frames.truncate(1);
        }

        let own = from_mesh.iter().filter(|found| found.offset == offset);
        let attributes: Vec<_> = own.map(|&found| wgpu::VertexAttribute { offset: 0, ..found }).collect();
        streams.push(Stream { layout: descriptors::vertex_buffer(place.len(), &attributes), poses: frames });
    }

    if !constants.is_empty() {
        let bytes = convert::constant_inputs(&draw.inputs);
        streams
            .push(Stream { layout: descriptors::vertex_buffer(0, &constants), poses: vec![blobs.elements(&bytes, 1)] });
    }
    streams
}

/// The triangles, all wound alike, and what the page needs to cull them as the editor does without a line mode.
fn outline(scene: &Scene, step: &Step, draw: &Draw, corners: &[usize], blobs: &mut Blobs) -> Value {
    let mesh = draw.indexed();
    let counted = || (0..draw.vertex_count(&scene.preset.passes[step.pass])).collect();
    let indices: Vec<u32> = mesh.map_or_else(counted, |mesh| mesh.indices.clone());

    let is_strip = draw.state.topology == Topology::TriangleStrip;
    let wound = |(at, three): (usize, &[u32])| {
        if is_strip && at % 2 == 1 { [three[1], three[0], three[2]] } else { [three[0], three[1], three[2]] }
    };
    let triangles: Vec<u32> =
        indices.windows(3).enumerate().step_by(if is_strip { 1 } else { 3 }).flat_map(wound).collect();
    let positions = mesh.map(|mesh| mesh.vertices.iter().map(|vertex| vertex.position).collect::<Vec<_>>());

    json!({
        "triangles": blobs.numbers(&triangles),
        "positions": positions.map(|positions| blobs.numbers(&positions)),
        "corners": corners,
        "keepsClockwise": plan::survives(&draw.state, FrontFace::Cw),
        "keepsCounterClockwise": plan::survives(&draw.state, FrontFace::Ccw),
        "usesCamera": scene.builtins(step).iter().copied().any(Builtin::projects),
    })
}

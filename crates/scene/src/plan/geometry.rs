//! What a draw takes of its mesh, and in what order: objects, parts, wide lines, and edges in place of triangles.

use std::ops::Range;

use glam::{DMat4, DVec3, Vec3};

use crate::Draw;
use crate::assets::{Mesh, Part};
use crate::preset::{Cull, FrontFace, Order, Parts, Pass, State, Topology};

/// The indices of a pass's objects, in the order in which they are drawn.
pub fn ordered_objects(pass: &Pass, eye: DVec3) -> Vec<usize> {
    let mut objects: Vec<usize> = (0..pass.objects.len()).collect();
    let distance = |index: usize| DVec3::from(pass.objects[index].position).distance_squared(eye);

    match pass.order {
        Order::NearToFar => objects.sort_by(|&a, &b| distance(a).total_cmp(&distance(b))),
        Order::FarToNear => objects.sort_by(|&a, &b| distance(b).total_cmp(&distance(a))),
        Order::Listed | Order::Independent => {}
    }
    objects
}

/// Each as its index and its range of the mesh's indices. Blended ones come last, from the far to the near.
///
/// `distance` gives that of a point of the mesh from the eye.
pub fn ordered_parts(mesh: &Mesh, wanted: Parts, distance: impl Fn(DVec3) -> f64) -> Vec<(usize, Range<u32>)> {
    let is_wanted = |(_, part): &(usize, &Part)| match wanted {
        Parts::All => true,
        Parts::Opaque => !part.is_blended(),
        Parts::Blended => part.is_blended(),
    };
    let rank = |part: &Part| if part.is_blended() { -distance(part.centre) } else { f64::NEG_INFINITY };

    let mut parts: Vec<(usize, &Part)> = mesh.parts.iter().enumerate().filter(is_wanted).collect();
    parts.sort_by(|a, b| rank(a.1).total_cmp(&rank(b.1)));
    parts.into_iter().map(|(index, part)| (index, part.indices.clone())).collect()
}

/// WebGPU's lines and points are one pixel wide. Repeating a draw at these offsets, which fill a disc, widens them.
pub fn line_shifts(width: f64) -> Vec<[f32; 2]> {
    let count = width.ceil() as u32;
    if count <= 1 {
        return vec![[0.0; 2]];
    }

    let radius = (width as f32 - 1.0) / 2.0;
    let along = |step: u32| radius * (2.0 * step as f32 / (count - 1) as f32 - 1.0);
    let square = (0..count * count).map(|at| [along(at % count), along(at / count)]);
    square.filter(|[x, y]| x.hypot(*y) <= radius + 0.42).collect()
}

/// Appends the edges of the triangles that survive culling, as a line list, for an adapter with no line mode.
///
/// Lines have no faces, so culling is done here, on the guess that the vertex stage applies `clip_from_object`.
pub fn edges(draw: &Draw, vertex_count: u32, clip_from_object: DMat4, out: &mut Vec<u32>) {
    let mesh = draw.indexed();
    let counted: Vec<u32> = if mesh.is_some() { Vec::new() } else { (0..vertex_count).collect() };
    let indices = mesh.map_or(&counted, |mesh| &mesh.indices);
    let is_strip = draw.state.topology == Topology::TriangleStrip;

    for (at, corners) in indices.windows(3).enumerate().step_by(if is_strip { 1 } else { 3 }) {
        let is_kept = mesh.is_none_or(|mesh| {
            let [a, b, c] = [0, 1, 2].map(|corner| {
                let position = Vec3::from(mesh.vertices[corners[corner] as usize].position).as_dvec3();
                let clip = clip_from_object * position.extend(1.0);
                DVec3::new(clip.x, clip.y, clip.w)
            });
            // Every other triangle of a strip winds the other way.
            let is_counter_clockwise = (a.dot(b.cross(c)) > 0.0) != (is_strip && at % 2 == 1);
            survives(&draw.state, if is_counter_clockwise { FrontFace::Ccw } else { FrontFace::Cw })
        });

        if is_kept {
            out.extend([0, 1, 1, 2, 2, 0].map(|corner| corners[corner]));
        }
    }
}

/// Whether a triangle that winds this way on the screen is drawn.
pub fn survives(state: &State, winding: FrontFace) -> bool {
    let is_front = winding == state.front_face;
    state.cull != if is_front { Cull::Front } else { Cull::Back }
}

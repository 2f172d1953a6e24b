//! The built-in meshes. Seen from outside, every face winds counter-clockwise.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::{Mesh, Vertex};
use crate::preset::BuiltinMesh;

pub fn build(shape: BuiltinMesh) -> Mesh {
    let mut mesh = Mesh::default();
    match shape {
        BuiltinMesh::Screen | BuiltinMesh::Quad => face(&mut mesh, Vec3::Z, Vec3::Y, 0.0, 1.0),
        BuiltinMesh::Plane => face(&mut mesh, Vec3::Y, Vec3::NEG_Z, 0.0, 1.0),
        BuiltinMesh::Cube => {
            let sides = [Vec3::Z, Vec3::X, Vec3::NEG_Z, Vec3::NEG_X].map(|normal| (normal, Vec3::Y));
            for (normal, up) in sides.into_iter().chain([(Vec3::Y, Vec3::NEG_Z), (Vec3::NEG_Y, Vec3::Z)]) {
                face(&mut mesh, normal, up, 0.5, 0.5);
            }
        }
        BuiltinMesh::Sphere => grid(&mut mesh, 64, 32, |u, v| {
            let around = (u - 0.5) * TAU;
            let ring = if v == 1.0 { 0.0 } else { (v * PI).sin() };
            let point = Vec3::new(around.sin() * ring, (v * PI).cos(), around.cos() * ring);
            (point, point)
        }),
        // It faces the default camera, like the quad, and has an outer radius of 1.
        BuiltinMesh::Torus => grid(&mut mesh, 64, 28, |u, v| {
            let outward = Vec3::new((u * TAU).cos(), (u * TAU).sin(), 0.0);
            let normal = outward * -(v * TAU).cos() + Vec3::Z * (v * TAU).sin();
            (outward * 0.7 + normal * 0.3, normal)
        }),
        BuiltinMesh::Teapot => teapot(&mut mesh),
    }
    mesh
}

fn face(mesh: &mut Mesh, normal: Vec3, up: Vec3, distance: f32, half_side: f32) {
    let right = up.cross(normal);
    grid(mesh, 1, 1, |u, v| (normal * distance + (right * (2.0 * u - 1.0) + up * (1.0 - 2.0 * v)) * half_side, normal));
}

/// Adds a sheet whose position and normal at each uv come from `surface`. From the front, u runs right and v down.
fn grid(mesh: &mut Mesh, columns: u32, rows: u32, surface: impl Fn(f32, f32) -> (Vec3, Vec3)) {
    let first = mesh.vertices.len() as u32;
    for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column))) {
        let uv = [column as f32 / columns as f32, row as f32 / rows as f32];
        let (position, normal) = surface(uv[0], uv[1]);
        mesh.vertices.push(Vertex { normal: normal.into(), uv, ..Vertex::at(position) });
    }

    for top in (0..rows).flat_map(|row| (0..columns).map(move |column| first + row * (columns + 1) + column)) {
        let bottom = top + columns + 1;
        for triangle in [[top, bottom, bottom + 1], [top, bottom + 1, top + 1]] {
            // At a pole one of the two has no area.
            let [a, b, c] = triangle.map(|index| Vec3::from(mesh.vertices[index as usize].position));
            if a.distance(b).min(b.distance(c)).min(c.distance(a)) > 1e-6 {
                mesh.indices.extend(triangle);
            }
        }
    }
}

const TEAPOT_STEPS: u32 = 10;

/// Radius and height of the control points of the parts that are turned about the axis: rim, body, base and lid.
const TEAPOT_PROFILES: [[[f32; 2]; 4]; 6] = [
    [[1.4, 2.4], [1.3375, 2.53125], [1.4375, 2.53125], [1.5, 2.4]],
    [[1.5, 2.4], [1.75, 1.875], [2.0, 1.35], [2.0, 0.9]],
    [[2.0, 0.9], [2.0, 0.45], [1.5, 0.225], [1.5, 0.15]],
    [[1.5, 0.15], [1.5, 0.075], [1.425, 0.0], [0.0, 0.0]],
    [[0.0, 3.15], [0.8, 3.15], [0.0, 2.85], [0.2, 2.7]],
    [[0.2, 2.7], [0.4, 2.55], [1.3, 2.55], [1.3, 2.4]],
];

/// Newell's quarter circle.
const QUARTER: [[f32; 2]; 4] = [[1.0, 0.0], [1.0, 0.56], [0.56, 1.0], [0.0, 1.0]];

/// Handle and spout. Each row is x and height on one side of the tube, the same on the other, and its half width.
const TEAPOT_TUBES: [[[f32; 5]; 4]; 4] = [
    [
        [-1.6, 2.025, -1.5, 2.25, 0.3],
        [-2.3, 2.025, -2.5, 2.25, 0.3],
        [-2.7, 2.025, -3.0, 2.25, 0.3],
        [-2.7, 1.8, -3.0, 1.8, 0.3],
    ],
    [
        [-2.7, 1.8, -3.0, 1.8, 0.3],
        [-2.7, 1.575, -3.0, 1.35, 0.3],
        [-2.5, 1.125, -2.65, 0.9375, 0.3],
        [-2.0, 0.9, -1.9, 0.6, 0.3],
    ],
    [
        [1.7, 1.425, 1.7, 0.6, 0.66],
        [2.6, 1.425, 3.1, 0.825, 0.66],
        [2.3, 2.1, 2.4, 2.025, 0.25],
        [2.7, 2.4, 3.3, 2.4, 0.25],
    ],
    [
        [2.7, 2.4, 3.3, 2.4, 0.25],
        [2.8, 2.475, 3.525, 2.49375, 0.25],
        [2.9, 2.475, 3.45, 2.5125, 0.15],
        [2.8, 2.4, 3.2, 2.4, 0.15],
    ],
];

type Patch = [[Vec3; 4]; 4];

/// The Utah teapot, tessellated from Martin Newell's Bézier control points of 1975.
fn teapot(mesh: &mut Mesh) {
    for patch in teapot_patches() {
        // Centred, and about as large as the sphere.
        let patch = patch.map(|row| row.map(|point| (point - Vec3::new(0.2, 1.5, 0.0)) * 0.45));
        grid(mesh, TEAPOT_STEPS, TEAPOT_STEPS, |u, v| {
            // At the lid's tip and the middle of the base a whole edge is one point; the normal is that just beside it.
            let inside = v.clamp(1e-3, 1.0 - 1e-3);
            let along_u = bezier(patch.map(|row| bezier(row, u).1), inside).0;
            let along_v = bezier(patch.map(|row| bezier(row, u).0), inside).1;
            (bezier(patch.map(|row| bezier(row, u).0), v).0, along_v.cross(along_u).normalize())
        });
    }
}

fn teapot_patches() -> Vec<Patch> {
    let mut patches = Vec::new();
    for profile in TEAPOT_PROFILES {
        for [cos, sin] in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
            let ring = |[radius, y]: [f32; 2]| {
                QUARTER.map(|[a, b]| Vec3::new((a * cos - b * sin) * radius, y, -(a * sin + b * cos) * radius))
            };
            patches.push(profile.map(ring));
        }
    }

    for tube in TEAPOT_TUBES {
        let half = |[x0, y0, x1, y1, width]: [f32; 5]| {
            [Vec3::new(x0, y0, 0.0), Vec3::new(x0, y0, -width), Vec3::new(x1, y1, -width), Vec3::new(x1, y1, 0.0)]
        };
        let near: Patch = tube.map(half);
        let far: Patch = near.map(|row| std::array::from_fn(|at| row[3 - at] * Vec3::new(1.0, 1.0, -1.0)));
        patches.extend([near, far]);
    }
    patches
}

/// The point and the derivative of a cubic curve.
fn bezier([a, b, c, d]: [Vec3; 4], t: f32) -> (Vec3, Vec3) {
    let (start, end) = (a.lerp(b, t).lerp(b.lerp(c, t), t), b.lerp(c, t).lerp(c.lerp(d, t), t));
    (start.lerp(end, t), 3.0 * (end - start))
}

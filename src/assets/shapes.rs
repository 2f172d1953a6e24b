//! The built-in meshes. Seen from outside, every face winds counter-clockwise.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::{Mesh, Vertex, teapot};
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
            let (around, ring) = ((u - 0.5) * TAU, if v == 1.0 { 0.0 } else { (v * PI).sin() });
            let point = Vec3::new(around.sin() * ring, (v * PI).cos(), around.cos() * ring);
            (point, point)
        }),
        // It faces the default camera, like the quad, and has an outer radius of 1.
        BuiltinMesh::Torus => grid(&mut mesh, 64, 28, |u, v| {
            let outward = Vec3::new((u * TAU).cos(), (u * TAU).sin(), 0.0);
            let normal = outward * -(v * TAU).cos() + Vec3::Z * (v * TAU).sin();
            (outward * 0.7 + normal * 0.3, normal)
        }),
        BuiltinMesh::Teapot => teapot::build(&mut mesh),
    }
    mesh
}

fn face(mesh: &mut Mesh, normal: Vec3, up: Vec3, distance: f32, half_side: f32) {
    let right = up.cross(normal);
    grid(mesh, 1, 1, |u, v| (normal * distance + (right * (2.0 * u - 1.0) + up * (1.0 - 2.0 * v)) * half_side, normal));
}

/// Adds a sheet whose position and normal at each uv come from `surface`. From the front, u runs right and v down.
pub fn grid(mesh: &mut Mesh, columns: u32, rows: u32, surface: impl Fn(f32, f32) -> (Vec3, Vec3)) {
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

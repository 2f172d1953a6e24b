//! The built-in meshes. Seen from outside, every face winds counter-clockwise.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::grid::grid;
use super::{Mesh, teapot};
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
        BuiltinMesh::Teapot => teapot::build(&mut mesh),
    }
    mesh
}

fn face(mesh: &mut Mesh, normal: Vec3, up: Vec3, distance: f32, half_side: f32) {
    let right = up.cross(normal);
    grid(mesh, 1, 1, |u, v| (normal * distance + (right * (2.0 * u - 1.0) + up * (1.0 - 2.0 * v)) * half_side, normal));
}

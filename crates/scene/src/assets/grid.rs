//! Tessellates a parametric surface.

use glam::Vec3;

use super::{Mesh, Vertex};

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

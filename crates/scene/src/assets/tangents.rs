//! Makes the tangents that a mesh lacks.

use glam::Vec3;

use super::complete::{is_missing, split_corners};
use super::{Mesh, Vertex};
use crate::preset::ModelTexture;

/// With `is_wanted`, by MikkTSpace; otherwise any direction across the normal will do.
pub fn complete(mesh: &mut Mesh, is_wanted: bool) {
    let any_tangent = |vertex: &Vertex| Vec3::from(vertex.normal).any_orthonormal_vector().extend(1.0).to_array();
    if is_wanted && !mesh.is_points && mesh.vertices.iter().any(|vertex| is_missing(&vertex.tangent)) {
        let mut space = TangentSpace::new(mesh);
        // A mesh on which it fails gets the fallback below.
        let _ = bevy_mikktspace::generate_tangents(&mut space);
        let found = space.found;
        split_corners(mesh, |corner, vertex| {
            if is_missing(&vertex.tangent) { Vertex { tangent: found[corner], ..vertex } } else { vertex }
        });
    }

    for vertex in
        mesh.vertices.iter_mut().filter(|vertex| is_missing(&vertex.tangent) || vertex.tangent[..3] == [0.0; 3])
    {
        vertex.tangent = any_tangent(vertex);
    }
}

/// For each corner, the uv that its normal map is read at.
fn uvs_of_normal_maps(mesh: &Mesh) -> Vec<[f32; 2]> {
    let mut uvs: Vec<[f32; 2]> = mesh.indices.iter().map(|&index| mesh.vertices[index as usize].uv).collect();
    for (part, map) in mesh.parts.iter().filter_map(|part| Some((part, part.map(ModelTexture::Normal)?))) {
        for corner in part.indices.clone().map(|corner| corner as usize) {
            let set = mesh.vertices[mesh.indices[corner] as usize].uv_sets[map.uv_set];
            uvs[corner] = map.transform.transform_point2(set.into()).into();
        }
    }
    uvs
}

struct TangentSpace<'a> {
    mesh: &'a Mesh,
    /// Those whose corners are three points. MikkTSpace searches the whole mesh for each of the others.
    triangles: Vec<usize>,
    /// For each corner.
    uvs: Vec<[f32; 2]>,
    found: Vec<[f32; 4]>,
}

impl<'a> TangentSpace<'a> {
    fn new(mesh: &'a Mesh) -> Self {
        let is_proper = |triangle: &usize| {
            let [a, b, c] = mesh.corners(*triangle);
            a != b && b != c && c != a
        };
        let triangles = (0..mesh.indices.len() / 3).filter(is_proper).collect();
        Self { mesh, triangles, uvs: uvs_of_normal_maps(mesh), found: vec![[f32::NAN; 4]; mesh.indices.len()] }
    }

    fn vertex(&self, face: usize, corner: usize) -> &Vertex {
        &self.mesh.vertices[self.mesh.indices[3 * self.triangles[face] + corner] as usize]
    }
}

impl bevy_mikktspace::Geometry for TangentSpace<'_> {
    fn num_faces(&self) -> usize {
        self.triangles.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.vertex(face, corner).position
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.vertex(face, corner).normal
    }

    /// In glTF the bitangent points up the image, against v.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let [u, v] = self.uvs[3 * self.triangles[face] + corner];
        [u, 1.0 - v]
    }

    fn set_tangent(&mut self, space: Option<bevy_mikktspace::TangentSpace>, face: usize, corner: usize) {
        if let Some(space) = space {
            self.found[3 * self.triangles[face] + corner] = space.tangent_encoded();
        }
    }
}

//! Makes the normals, uvs and tangents that a mesh lacks.

use std::collections::HashMap;

use glam::Vec3;

use super::{Mesh, Vertex};
use crate::preset::ModelTexture;

/// Faces that meet at more than about 50° keep a sharp edge.
const CREASE_COSINE: f32 = 0.64;
/// Past this many faces at one point, each is compared with their average and not with all the others.
const MAX_NEIGHBOURS: usize = 64;

fn is_missing(attribute: &[f32]) -> bool {
    !attribute.iter().all(|part| part.is_finite())
}

/// Gives each corner the vertex that `change` makes of it. Corners that come out alike still share one.
fn split_corners(mesh: &mut Mesh, mut change: impl FnMut(usize, Vertex) -> Vertex) {
    const NONE: u32 = u32::MAX;
    const MAX_COMPARED_COPIES: usize = 8;
    let mut vertices = Vec::<Vertex>::with_capacity(mesh.vertices.len());
    let mut origins = Vec::<u32>::new();

    // The copies of each old vertex form a linked list, from the newest to the oldest.
    let mut newest_copy = vec![NONE; mesh.vertices.len()];
    let mut older_copy = Vec::<u32>::new();

    for (corner, index) in mesh.indices.iter_mut().enumerate() {
        let old = *index as usize;
        let new = change(corner, mesh.vertices[old]);
        let copies = std::iter::successors(Some(newest_copy[old]), |&at| older_copy.get(at as usize).copied());
        let equal_copy = copies
            .take_while(|&at| at != NONE)
            .take(MAX_COMPARED_COPIES)
            .find(|&at| bytemuck::bytes_of(&vertices[at as usize]) == bytemuck::bytes_of(&new));

        if let Some(at) = equal_copy {
            *index = at;
        } else {
            *index = vertices.len() as u32;
            older_copy.push(newest_copy[old]);
            newest_copy[old] = *index;
            vertices.push(new);
            origins.extend(mesh.origins.get(old));
        }
    }
    mesh.vertices = vertices;
    mesh.origins = origins;
}

pub fn add_normals_and_uvs(mesh: &mut Mesh) {
    if mesh.is_points {
        mesh.vertices.iter_mut().for_each(complete_point);
    } else {
        complete_triangles(mesh);
    }

    for vertex in &mut mesh.vertices {
        vertex.uv_sets = vertex.uv_sets.map(|set| if is_missing(&set) { vertex.uv } else { set });
    }
}

/// A point has no faces to work anything out from, so it gets constants.
fn complete_point(vertex: &mut Vertex) {
    vertex.normal = Vec3::from(vertex.normal).normalize_or(Vec3::Z).into();
    if is_missing(&vertex.uv) {
        vertex.uv = [0.0; 2];
    }
}

fn complete_triangles(mesh: &mut Mesh) {
    for vertex in &mut mesh.vertices {
        vertex.normal = Vec3::from(vertex.normal).try_normalize().map_or([f32::NAN; 3], Into::into);
    }

    let lacks_normals = mesh.vertices.iter().any(|vertex| is_missing(&vertex.normal));
    if !lacks_normals && !mesh.vertices.iter().any(|vertex| is_missing(&vertex.uv)) {
        return;
    }

    let face_normal = |triangle: usize| {
        let [a, b, c] = mesh.corners(triangle).map(Vec3::as_dvec3);
        (b - a).cross(c - a).normalize_or_zero().as_vec3()
    };

    let faces: Vec<Vec3> = (0..mesh.indices.len() / 3).map(face_normal).collect();
    let normals = if lacks_normals { corner_normals(mesh, &faces) } else { Vec::new() };
    let points = mesh.vertices.iter().map(|vertex| Vec3::from(vertex.position));
    let (least, greatest) = points.fold((Vec3::MAX, Vec3::MIN), |(low, high), point| (low.min(point), high.max(point)));
    let centre = least / 2.0 + greatest / 2.0;
    let extent = (greatest - least).max_element().max(f32::MIN_POSITIVE);

    split_corners(mesh, |corner, mut vertex| {
        if is_missing(&vertex.normal) {
            vertex.normal = normals[corner].into();
        }
        if is_missing(&vertex.uv) {
            vertex.uv = box_projection((Vec3::from(vertex.position) - centre) / extent, faces[corner / 3]);
        }
        vertex
    });
}

/// The uv of a point in -0.5..0.5, as seen from the axis that the face looks along.
fn box_projection(point: Vec3, normal: Vec3) -> [f32; 2] {
    let (u, v) = match normal.abs().max_position() {
        0 => (-point.z * normal.x.signum(), -point.y),
        1 => (point.x, point.z * normal.y.signum()),
        _ => (point.x * normal.z.signum(), -point.y),
    };
    [u + 0.5, v + 0.5]
}

/// The average of the faces around each corner, weighted by their angles there.
fn corner_normals(mesh: &Mesh, faces: &[Vec3]) -> Vec<Vec3> {
    let mut points = HashMap::<[u32; 3], u32>::with_capacity(mesh.vertices.len());
    let point_of_vertex: Vec<u32> = mesh
        .vertices
        .iter()
        .map(|vertex| {
            let next = points.len() as u32;
            *points.entry(vertex.position.map(|part| (part + 0.0).to_bits())).or_insert(next)
        })
        .collect();

    let point = |corner: &u32| point_of_vertex[mesh.indices[*corner as usize] as usize];
    let mut corners: Vec<u32> = (0..faces.len() as u32 * 3).collect();
    corners.sort_by_cached_key(point);

    let mut normals = vec![Vec3::Y; mesh.indices.len()];
    let mut around: Vec<(Vec3, f32)> = Vec::new();
    for group in corners.chunk_by(|a, b| point(a) == point(b)) {
        around.clear();
        around.extend(group.iter().map(|&corner| {
            let points = mesh.corners(corner as usize / 3).map(Vec3::as_dvec3);
            let at = corner as usize % 3;
            let towards = |step: usize| (points[(at + step) % 3] - points[at]).normalize_or_zero();
            (faces[corner as usize / 3], towards(1).dot(towards(2)).clamp(-1.0, 1.0).acos() as f32)
        }));

        if around.len() > MAX_NEIGHBOURS {
            around = vec![(around.iter().map(|(normal, angle)| normal * angle).sum::<Vec3>().normalize_or_zero(), 1.0)];
        }

        for &corner in group {
            let own = faces[corner as usize / 3];
            let smooth = around.iter().filter(|(normal, _)| own == Vec3::ZERO || normal.dot(own) > CREASE_COSINE);
            let sum: Vec3 = smooth.map(|(normal, angle)| normal * angle).sum();
            normals[corner as usize] = sum.try_normalize().or(own.try_normalize()).unwrap_or(Vec3::Y);
        }
    }
    normals
}

/// Makes the missing tangents as normal maps expect them. It leaves those for which MikkTSpace finds none.
pub fn add_mikktspace_tangents(mesh: &mut Mesh) {
    if mesh.is_points || !mesh.vertices.iter().any(|vertex| is_missing(&vertex.tangent)) {
        return;
    }

    let mut space = TangentSpace::new(mesh);
    // If it fails, the tangents stay missing.
    let _ = bevy_mikktspace::generate_tangents(&mut space);
    let found = space.found;
    split_corners(
        mesh,
        |corner, vertex| {
            if is_missing(&vertex.tangent) { Vertex { tangent: found[corner], ..vertex } } else { vertex }
        },
    );
}

/// Gives each vertex that still has no tangent some direction across its normal.
pub fn add_arbitrary_tangents(mesh: &mut Mesh) {
    for vertex in &mut mesh.vertices {
        if is_missing(&vertex.tangent) || vertex.tangent[..3] == [0.0; 3] {
            vertex.tangent = Vec3::from(vertex.normal).any_orthonormal_vector().extend(1.0).to_array();
        }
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

/// A mesh as MikkTSpace reads it.
struct TangentSpace<'a> {
    mesh: &'a Mesh,
    /// The triangles that are not degenerate. MikkTSpace would search the whole mesh for each of the others.
    triangles: Vec<usize>,
    /// These two have an entry for each corner.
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

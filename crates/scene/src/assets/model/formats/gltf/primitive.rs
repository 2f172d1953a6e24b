//! Reads one primitive, in the space of its own mesh.

use std::collections::BTreeMap;

use glam::{Vec2, Vec3, Vec4};

use super::accessor::{Numbers, Unpacked};
use super::container::Container;
use super::draco;
use super::schema::{Attributes, Primitive};
use crate::assets::Vertex;
use crate::assets::error::MeshError;
use crate::assets::material::Material;
use crate::assets::model::formats::common::unstrip;
use crate::assets::model::mesh::check_indices;
use crate::assets::model::rig::{Geometry, Influence, MorphTarget};
use crate::preset::ModelTexture;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Points,
    Lines,
    Triangles,
}

/// Two of a primitive's modes, by OpenGL's numbers.
const STRIP: u32 = 5;
const FAN: u32 = 6;

impl Primitive {
    pub fn kind(&self) -> Kind {
        match self.mode {
            Some(0) => Kind::Points,
            Some(1..=3) => Kind::Lines,
            _ => Kind::Triangles,
        }
    }
}

pub fn read(container: &mut Container<'_>, primitive: &Primitive, material: &Material) -> Result<Geometry, MeshError> {
    let Unpacked { mut attributes, triangles } = match &primitive.extensions.draco {
        Some(packed) => draco::decode(container, primitive, packed)?,
        None => Unpacked::default(),
    };

    // An application's own attributes start with `_`, and mean nothing here.
    for (name, &index) in &primitive.attributes {
        let is_custom = name.starts_with('_') || name.contains(':');
        if !is_custom && !attributes.contains_key(name) {
            attributes.insert(name.clone(), container.floats(index)?);
        }
    }

    let vertices = vertices(&attributes, material);
    let count = vertices.len();
    let indices = match (triangles, primitive.indices) {
        (Some(triangles), _) if primitive.kind() == Kind::Triangles => triangles,
        (None, Some(index)) => as_list(container.indices(index)?, primitive),
        _ => as_list((0..count as u32).collect(), primitive),
    };
    check_indices(&indices, count)?;

    let targets =
        primitive.targets.iter().map(|target| morph_target(container, target, count)).collect::<Result<_, _>>()?;
    let geometry = Geometry { influences: influences(&attributes, count), vertices, indices, targets };

    let lacks_normals = !attributes.contains_key("NORMAL") && primitive.kind() == Kind::Triangles;
    Ok(if lacks_normals { flat_shaded(container, &geometry)? } else { geometry })
}

fn vertices(attributes: &BTreeMap<String, Numbers>, material: &Material) -> Vec<Vertex> {
    let none = Numbers::default();
    let get = |name: &str| attributes.get(name).unwrap_or(&none);
    let at = |position: [f32; 3]| Vertex { color: material.base_color.into(), ..Vertex::at(position) };
    let mut vertices: Vec<Vertex> = get("POSITION").elements([0.0; 3]).map(at).collect();

    for (vertex, normal) in vertices.iter_mut().zip(get("NORMAL").elements([0.0; 3])) {
        vertex.normal = normal;
    }
    for (vertex, tangent) in vertices.iter_mut().zip(get("TANGENT").elements([1.0; 4])) {
        vertex.tangent = tangent;
    }
    for (vertex, color) in vertices.iter_mut().zip(get("COLOR_0").elements([1.0; 4])) {
        vertex.color = (Vec4::from(color) * material.base_color).into();
    }

    // The first set is that of the base colour. `uv` has it as that map wants it, for shaders that know no materials.
    let transform = material.map(ModelTexture::BaseColor).map(|map| map.transform).unwrap_or_default();
    let first = material.uv_sets.first().copied().unwrap_or(0);
    let second = material.uv_sets.get(1).copied().unwrap_or(usize::from(first == 0));

    for (vertex, uv) in vertices.iter_mut().zip(get(&format!("TEXCOORD_{first}")).elements([0.0; 2])) {
        vertex.uv = transform.transform_point2(Vec2::from(uv)).into();
        vertex.uv_sets = [uv; 2];
    }
    for (vertex, uv) in vertices.iter_mut().zip(get(&format!("TEXCOORD_{second}")).elements([0.0; 2])) {
        vertex.uv_sets[1] = uv;
    }
    vertices
}

/// Strips and fans become triangles that stand alone.
fn as_list(mut indices: Vec<u32>, primitive: &Primitive) -> Vec<u32> {
    match primitive.mode {
        Some(STRIP) => unstrip(&indices).collect(),
        Some(FAN) => indices.windows(3).flat_map(|three| [indices[0], three[1], three[2]]).collect(),
        _ if primitive.kind() == Kind::Points => indices,
        _ => {
            indices.truncate(indices.len() / 3 * 3);
            indices
        }
    }
}

/// For each set of four joints, the influence on every vertex.
fn influences(attributes: &BTreeMap<String, Numbers>, count: usize) -> Vec<Vec<Influence>> {
    let set = |number: usize| {
        let joints = attributes.get(&format!("JOINTS_{number}"))?.elements([0.0; 4]);
        let weights = attributes.get(&format!("WEIGHTS_{number}"))?.elements([0.0; 4]);
        let given = joints
            .zip(weights)
            .map(|(joints, weights)| Influence { joints: joints.map(|joint| joint as u16), weights: weights.into() });
        Some(given.chain(std::iter::repeat(Influence::default())).take(count).collect())
    };
    (0..).map_while(set).collect()
}

/// An attribute that has fewer than `count` elements is left out.
fn morph_target(container: &mut Container<'_>, target: &Attributes, count: usize) -> Result<MorphTarget, MeshError> {
    let mut offsets = |name: &str| -> Result<Vec<Vec3>, MeshError> {
        let numbers = container.optional_floats(target.get(name).copied())?;
        Ok(if numbers.count() < count { Vec::new() } else { numbers.elements([0.0; 3]).map(Vec3::from).collect() })
    };
    Ok(MorphTarget { positions: offsets("POSITION")?, normals: offsets("NORMAL")? })
}

/// glTF asks for flat normals where a primitive has none, so each corner becomes a vertex of its own.
fn flat_shaded(container: &mut Container<'_>, shared: &Geometry) -> Result<Geometry, MeshError> {
    fn by_corner<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
        indices.iter().filter_map(|&index| values.get(index as usize).copied()).collect()
    }

    let corners = &shared.indices;
    let bytes_per_corner = size_of::<Vertex>()
        + size_of::<Influence>() * shared.influences.len()
        + size_of::<Vec3>() * shared.targets.len();
    container.reserve(corners.len() * bytes_per_corner)?;

    let mut vertices = by_corner(&shared.vertices, corners);
    for triangle in vertices.chunks_exact_mut(3) {
        let [a, b, c] = [0, 1, 2].map(|corner| Vec3::from(triangle[corner].position).as_dvec3());
        let normal = (b - a).cross(c - a).normalize_or(glam::DVec3::Y).as_vec3().into();
        for vertex in triangle {
            vertex.normal = normal;
            vertex.tangent = [f32::NAN; 4];
        }
    }

    let target =
        |target: &MorphTarget| MorphTarget { positions: by_corner(&target.positions, corners), normals: Vec::new() };
    Ok(Geometry {
        indices: (0..vertices.len() as u32).collect(),
        influences: shared.influences.iter().map(|set| by_corner(set, corners)).collect(),
        targets: shared.targets.iter().map(target).collect(),
        vertices,
    })
}

//! Indexed triangles, or points, in parts that each have a material.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Mat3, Vec3};
use shaderkiln_base::cache::unique_id;
use shaderkiln_base::limits;

use super::material::{Map, Material};
use super::rig::{Clip, Rig};
use super::vertex::Vertex;
use crate::assets::error::MeshError;
use crate::preset::ModelTexture;

/// A mesh is flat if it is thinner than this part of its length.
const FLAT_THICKNESS: f64 = 0.05;

/// Indices that share a material.
#[derive(Clone, Debug, Default)]
pub struct Part {
    pub indices: Range<u32>,
    /// `None` if the file says nothing of its look.
    pub material: Option<Arc<Material>>,
    /// The middle of its box.
    pub centre: DVec3,
}

impl Part {
    pub fn map(&self, kind: ModelTexture) -> Option<&Map> {
        self.material.as_ref()?.map(kind)
    }

    pub fn is_blended(&self) -> bool {
        self.material.as_deref().is_some_and(Material::is_blended)
    }
}

#[derive(Debug, Default)]
pub struct Mesh {
    pub id: u64,
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    /// Whether each index is a point, and not a corner of a triangle.
    pub is_points: bool,
    pub parts: Vec<Part>,
    /// The centre and the radius of a sphere around it.
    pub centre: DVec3,
    pub radius: f64,
    /// If it is flat, the side from which it can be seen.
    pub facing: Option<DVec3>,
    /// It is kept only if the mesh has animations.
    pub rig: Option<Rig>,
    /// For each vertex, the index of the one that it was made from, counting through all instances of the rig.
    pub origins: Vec<u32>,
    /// What was passed over in its file.
    pub warnings: Vec<String>,
}

impl Mesh {
    pub(super) fn check(&self) -> Result<(), MeshError> {
        limits::TRIANGLES.check(self.indices.len() / 3)?;
        if self.indices.len() < if self.is_points { 1 } else { 3 } {
            return Err(MeshError::NoFaces);
        }
        check_indices(&self.indices, self.vertices.len())?;

        match self.vertices.iter().position(|vertex| !Vec3::from(vertex.position).is_finite()) {
            Some(index) => Err(MeshError::NotFinite(index)),
            None => Ok(()),
        }
    }

    fn points(&self, indices: Range<u32>) -> impl Iterator<Item = DVec3> + '_ {
        let indices = &self.indices[indices.start as usize..indices.end as usize];
        indices.iter().map(|&index| Vec3::from(self.vertices[index as usize].position).as_dvec3())
    }

    /// The least and the greatest corner of the box around these.
    fn bounds(&self, indices: Range<u32>) -> (DVec3, DVec3) {
        self.points(indices).fold((DVec3::MAX, DVec3::MIN), |(low, high), point| (low.min(point), high.max(point)))
    }

    /// Works out the bounds, and gives the mesh its `id` and at least one part.
    pub(super) fn measure(&mut self) {
        let all = 0..self.indices.len() as u32;
        let (least, greatest) = self.bounds(all.clone());
        self.centre = least.midpoint(greatest);
        self.radius =
            self.points(all.clone()).map(|point| point.distance_squared(self.centre)).fold(1e-18, f64::max).sqrt();
        self.facing = self.flat_side(greatest - least);
        self.id = unique_id();

        if self.parts.is_empty() {
            self.parts.push(Part { indices: all, ..Part::default() });
        }
        for index in 0..self.parts.len() {
            let (least, greatest) = self.bounds(self.parts[index].indices.clone());
            self.parts[index].centre = least.midpoint(greatest);
        }
    }

    /// The way that nearly all of its area faces, if there is one, or else an axis along which it is thin.
    fn flat_side(&self, size: DVec3) -> Option<DVec3> {
        let triangles = if self.is_points { 0 } else { self.indices.len() / 3 };
        let mut sum = DVec3::ZERO;
        let mut total_area = 0.0;
        for triangle in 0..triangles {
            let [a, b, c] = self.corners(triangle).map(Vec3::as_dvec3);
            let area = (b - a).cross(c - a);
            sum += area;
            total_area += area.length();
        }
        if sum.length() > 0.8 * total_area
            && let Some(side) = sum.try_normalize()
        {
            return Some(side);
        }

        if size.min_element() >= FLAT_THICKNESS * size.max_element() {
            return None;
        }
        [DVec3::Z, DVec3::Y, DVec3::X].into_iter().find(|axis| size.dot(*axis) == size.min_element())
    }

    pub fn corners(&self, triangle: usize) -> [Vec3; 3] {
        std::array::from_fn(|corner| self.vertices[self.indices[3 * triangle + corner] as usize].position.into())
    }

    pub fn clips(&self) -> &[Clip] {
        self.rig.as_ref().map_or(&[], |rig| &rig.clips)
    }

    /// Its vertices at a time in one of its clips, which starts again when it ends.
    pub fn posed(&self, clip: usize, seconds: f64) -> Vec<Vertex> {
        let (Some(rig), Some(clip)) = (&self.rig, self.clips().get(clip)) else { return self.vertices.clone() };
        let time = if clip.duration() > 0.0 { seconds.rem_euclid(clip.duration().into()) as f32 } else { 0.0 };
        let rest = rig.rest_pose();
        let pose = rig.pose_at(clip, time);

        // Tangents may have been made since, for the mesh at rest. Each is turned as its vertex has been from there.
        let mut at_rest: Vec<Mat3> = Vec::new();
        let mut moved: Vec<(Vertex, Mat3)> = Vec::new();
        for instance in &rig.instances {
            rest.visit(instance, |_, matrix| at_rest.push(matrix));
            pose.visit(instance, |vertex, matrix| moved.push((vertex, matrix)));
        }

        let follow = |(vertex, &origin): (&Vertex, &u32)| {
            let (posed, matrix) = moved[origin as usize];
            let [x, y, z, side] = vertex.tangent;
            let tangent = (matrix * at_rest[origin as usize].inverse() * Vec3::new(x, y, z)).try_normalize();

            Vertex {
                position: posed.position,
                normal: Vec3::from(posed.normal).try_normalize().map_or(vertex.normal, Into::into),
                tangent: tangent.map_or(vertex.tangent, |tangent| tangent.extend(side).into()),
                ..*vertex
            }
        };
        self.vertices.iter().zip(&self.origins).map(follow).collect()
    }
}

/// Fails on the first index that names none of `count` vertices.
pub fn check_indices(indices: &[u32], count: usize) -> Result<(), MeshError> {
    match indices.iter().find(|&&index| index as usize >= count) {
        Some(&index) => Err(MeshError::MissingVertex { index, count }),
        None => Ok(()),
    }
}

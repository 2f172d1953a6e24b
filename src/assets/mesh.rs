//! Indexed triangles with every attribute that a shader may ask for.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::Image;
use super::error::MeshError;
use crate::base::limits;

/// While a mesh is being loaded, an attribute that the file lacks is NaN.
#[repr(C)]
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Vertex {
    pub position: [f32; 3],
    pub normal: [f32; 3],
    /// The w of a normal that is read as a `vec4f`.
    pub zero: f32,
    /// (0, 0) is the top left.
    pub uv: [f32; 2],
    pub tangent: [f32; 4],
    pub color: [f32; 4],
}

impl Vertex {
    pub fn at(position: impl Into<[f32; 3]>) -> Self {
        let missing = f32::NAN;
        Self {
            position: position.into(),
            normal: [missing; 3],
            zero: 0.0,
            uv: [missing; 2],
            tangent: [missing; 4],
            color: [1.0; 4],
        }
    }
}

/// Indices that share a material.
#[derive(Clone, Debug, Default)]
pub struct Part {
    pub indices: Range<u32>,
    pub base_color: Option<Arc<Image>>,
    pub normal_map: Option<Arc<Image>>,
}

#[derive(Debug, Default)]
pub struct Mesh {
    pub id: u64,
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    pub parts: Vec<Part>,
    /// Of a sphere around it.
    pub centre: DVec3,
    pub radius: f64,
    /// What was passed over in its file.
    pub warnings: Vec<String>,
}

impl Mesh {
    pub(super) fn check(&self) -> Result<(), MeshError> {
        limits::TRIANGLES.check(self.indices.len() / 3)?;
        if self.indices.len() < 3 {
            return Err(MeshError::NoFaces);
        }
        if let Some(&index) = self.indices.iter().find(|&&index| index as usize >= self.vertices.len()) {
            return Err(MeshError::MissingVertex { index, count: self.vertices.len() });
        }

        match self.vertices.iter().position(|vertex| !Vec3::from(vertex.position).is_finite()) {
            Some(index) => Err(MeshError::NotFinite(index)),
            None => Ok(()),
        }
    }

    pub(super) fn measure(&mut self) {
        let points = || self.indices.iter().map(|&index| Vec3::from(self.vertices[index as usize].position).as_dvec3());
        let (least, greatest) =
            points().fold((DVec3::MAX, DVec3::MIN), |(low, high), point| (low.min(point), high.max(point)));
        let centre = (least + greatest) / 2.0;
        self.radius = points().map(|point| point.distance_squared(centre)).fold(1e-18, f64::max).sqrt();
        self.centre = centre;
        self.id = crate::base::cache::unique_id();

        if self.parts.is_empty() {
            self.parts.push(Part { indices: 0..self.indices.len() as u32, ..Part::default() });
        }
    }

    pub fn corners(&self, triangle: usize) -> [Vec3; 3] {
        std::array::from_fn(|corner| self.vertices[self.indices[3 * triangle + corner] as usize].position.into())
    }
}

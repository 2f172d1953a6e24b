//! The nodes, skins and morph targets of a model, and where they put its vertices.

use std::sync::Arc;

use glam::{Mat3, Mat4, Quat, Vec3, Vec4};

use super::clip::{Clip, Property};
use super::material::Material;
use super::vertex::Vertex;

#[derive(Debug, Default)]
pub struct Rig {
    pub nodes: Vec<Node>,
    /// All nodes, each after its parent.
    pub order: Vec<usize>,
    pub skins: Vec<Skin>,
    /// In the order in which the mesh was put together.
    pub pieces: Vec<Piece>,
    pub clips: Vec<Clip>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub parent: Option<usize>,
    /// In place of the three that follow.
    pub matrix: Option<Mat4>,
    pub translation: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
    /// For each morph target of its mesh.
    pub weights: Vec<f32>,
}

#[derive(Debug)]
pub struct Skin {
    /// Each as its node, and the matrix from the mesh to that node as they were bound.
    pub joints: Vec<(usize, Mat4)>,
}

/// One use of a geometry.
#[derive(Debug)]
pub struct Piece {
    pub node: usize,
    pub skin: Option<usize>,
    /// Within the node.
    pub placement: Mat4,
    pub geometry: Arc<Geometry>,
    pub material: Arc<Material>,
}

#[derive(Debug)]
pub struct Geometry {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    /// For each set of four joints, the joints and the weights of every vertex.
    pub influences: Vec<Vec<([u16; 4], Vec4)>>,
    pub targets: Vec<MorphTarget>,
}

/// What is added to each vertex. Either can be empty.
#[derive(Debug)]
pub struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
}

/// The rig at one moment.
pub struct Pose {
    nodes: Vec<Node>,
    world_from_node: Vec<Mat4>,
    /// For each skin and each of its joints, the matrix from the mesh into the world.
    joints: Vec<Vec<Mat4>>,
}

impl Rig {
    /// At a time in a clip, or with none, at rest.
    pub fn pose(&self, moment: Option<(&Clip, f32)>) -> Pose {
        let mut nodes = self.nodes.clone();
        for (track, time) in
            moment.into_iter().flat_map(|(clip, time)| clip.tracks.iter().map(move |track| (track, time)))
        {
            let (node, value) = (&mut nodes[track.node], track.value_at(time));
            match track.property {
                Property::Translation => node.translation = Vec3::from_slice(&value),
                Property::Rotation => node.rotation = Quat::from_slice(&value),
                Property::Scale => node.scale = Vec3::from_slice(&value),
                Property::Weights => node.weights = value,
            }
        }

        let mut world_from_node = vec![Mat4::IDENTITY; nodes.len()];
        for &index in &self.order {
            let node = &nodes[index];
            let rotation = Quat::from_vec4(Vec4::from(node.rotation).normalize_or(Vec4::W));
            let own = node
                .matrix
                .unwrap_or_else(|| Mat4::from_scale_rotation_translation(node.scale, rotation, node.translation));
            world_from_node[index] = node.parent.map_or(own, |parent| world_from_node[parent] * own);
        }

        let joints_of =
            |skin: &Skin| skin.joints.iter().map(|&(node, from_mesh)| world_from_node[node] * from_mesh).collect();
        Pose { joints: self.skins.iter().map(joints_of).collect(), nodes, world_from_node }
    }
}

impl Pose {
    /// The joints alone place a mesh that has a skin, and its own node does not count.
    fn joints_of(&self, piece: &Piece) -> Option<&[Mat4]> {
        piece.skin.filter(|_| !piece.geometry.influences.is_empty()).map(|skin| &self.joints[skin][..])
    }

    pub fn is_mirrored(&self, piece: &Piece) -> bool {
        let first_joint = self.joints_of(piece).and_then(|joints| joints.first().copied());
        first_joint.unwrap_or(self.world_from_node[piece.node] * piece.placement).determinant() < 0.0
    }

    /// Calls `each` with every vertex of a piece as it is in the world, and with the matrix that turned it.
    pub fn visit(&self, piece: &Piece, mut each: impl FnMut(Vertex, Mat3)) {
        let geometry = &*piece.geometry;
        let rigid = self.world_from_node[piece.node] * piece.placement;
        let morphs: Vec<(&MorphTarget, f32)> = geometry
            .targets
            .iter()
            .zip(self.nodes[piece.node].weights.iter().copied())
            .filter(|morph| morph.1 != 0.0)
            .collect();

        for (index, vertex) in geometry.vertices.iter().enumerate() {
            let (mut position, mut normal) = (Vec3::from(vertex.position), Vec3::from(vertex.normal));
            for (target, weight) in &morphs {
                position += target.positions.get(index).map_or(Vec3::ZERO, |offset| offset * weight);
                normal += target.normals.get(index).map_or(Vec3::ZERO, |offset| offset * weight);
            }

            let matrix = self.joints_of(piece).and_then(|joints| blend(joints, geometry, index)).unwrap_or(rigid);
            let linear = Mat3::from_mat4(matrix);

            // The cofactors turn normals as the inverse transpose does, and they exist for a flattened mesh too.
            let [x, y, z] = [linear.x_axis, linear.y_axis, linear.z_axis].map(Vec3::as_dvec3);
            let mirror = x.dot(y.cross(z)).signum();
            let normal =
                (glam::DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * normal.as_dvec3() * mirror).normalize();

            let tangent = Vec4::from(vertex.tangent);
            let tangent = (linear * tangent.truncate()).normalize().extend(tangent.w * mirror as f32);
            let position = matrix.transform_point3(position).into();
            each(Vertex { position, normal: normal.as_vec3().into(), tangent: tangent.into(), ..*vertex }, linear);
        }
    }
}

/// The weighted mean of a vertex's joints. `None` if it has no weight.
fn blend(joints: &[Mat4], geometry: &Geometry, vertex: usize) -> Option<Mat4> {
    let (mut sum, mut total) = (Mat4::ZERO, 0.0);
    for (indices, weights) in geometry.influences.iter().map(|set| &set[vertex]) {
        for (joint, weight) in indices.iter().zip(weights.to_array()).filter(|(_, weight)| *weight > 0.0) {
            if let Some(matrix) = joints.get(usize::from(*joint)) {
                (sum, total) = (sum + *matrix * weight, total + weight);
            }
        }
    }
    (total > 0.0).then(|| sum / total)
}

//! The nodes, skins, morph targets and animations of a model, and where they put its vertices.

use std::sync::Arc;

use glam::{Mat3, Mat4, Quat, Vec3, Vec4};

use super::Vertex;
use super::material::Material;

#[derive(Debug, Default)]
pub struct Rig {
    pub nodes: Vec<Node>,
    /// All nodes, each after its parent.
    pub order: Vec<usize>,
    pub skins: Vec<Skin>,
    /// They are in the order in which the mesh was put together from them.
    pub instances: Vec<Instance>,
    pub clips: Vec<Clip>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub parent: Option<usize>,
    /// If it is set, it takes the place of the translation, the rotation and the scale.
    pub matrix: Option<Mat4>,
    pub translation: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
    /// There is one for each morph target of its mesh.
    pub weights: Vec<f32>,
}

#[derive(Debug)]
pub struct Skin {
    pub joints: Vec<Joint>,
}

#[derive(Debug)]
pub struct Joint {
    pub node: usize,
    /// The inverse bind matrix.
    pub node_from_mesh: Mat4,
}

/// Four joints of a skin, and how much each moves one vertex.
#[derive(Clone, Copy, Debug, Default)]
pub struct Influence {
    pub joints: [u16; 4],
    pub weights: Vec4,
}

/// One use of a geometry.
#[derive(Debug)]
pub struct Instance {
    pub node: usize,
    pub skin: Option<usize>,
    pub node_from_geometry: Mat4,
    pub geometry: Arc<Geometry>,
    pub material: Arc<Material>,
}

#[derive(Debug)]
pub struct Geometry {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    /// For each set of four joints, the influence on every vertex.
    pub influences: Vec<Vec<Influence>>,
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
    pub fn rest_pose(&self) -> Pose {
        self.pose_of(self.nodes.clone())
    }

    pub fn pose_at(&self, clip: &Clip, seconds: f32) -> Pose {
        let mut nodes = self.nodes.clone();
        for track in &clip.tracks {
            let node = &mut nodes[track.node];
            let value = track.value_at(seconds);
            match track.property {
                Property::Translation => node.translation = Vec3::from_slice(&value),
                Property::Rotation => node.rotation = Quat::from_slice(&value),
                Property::Scale => node.scale = Vec3::from_slice(&value),
                Property::Weights => node.weights = value,
            }
        }
        self.pose_of(nodes)
    }

    fn pose_of(&self, nodes: Vec<Node>) -> Pose {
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
            |skin: &Skin| skin.joints.iter().map(|joint| world_from_node[joint.node] * joint.node_from_mesh).collect();
        Pose { joints: self.skins.iter().map(joints_of).collect(), nodes, world_from_node }
    }
}

impl Pose {
    /// The joints alone place a mesh that has a skin, and its own node does not count.
    fn joints_of(&self, instance: &Instance) -> Option<&[Mat4]> {
        if instance.geometry.influences.is_empty() {
            return None;
        }
        Some(&self.joints[instance.skin?])
    }

    pub fn is_mirrored(&self, instance: &Instance) -> bool {
        let first_joint = self.joints_of(instance).and_then(|joints| joints.first().copied());
        first_joint.unwrap_or(self.world_from_node[instance.node] * instance.node_from_geometry).determinant() < 0.0
    }

    /// Calls `each` with every vertex of an instance as it is in the world, and with the matrix that turned it.
    pub fn visit(&self, instance: &Instance, mut each: impl FnMut(Vertex, Mat3)) {
        let geometry = &*instance.geometry;
        let rigid = self.world_from_node[instance.node] * instance.node_from_geometry;
        let morphs: Vec<(&MorphTarget, f32)> = geometry
            .targets
            .iter()
            .zip(self.nodes[instance.node].weights.iter().copied())
            .filter(|(_, weight)| *weight != 0.0)
            .collect();

        for (index, vertex) in geometry.vertices.iter().enumerate() {
            let (mut position, mut normal) = (Vec3::from(vertex.position), Vec3::from(vertex.normal));
            for (target, weight) in &morphs {
                position += target.positions.get(index).map_or(Vec3::ZERO, |offset| offset * weight);
                normal += target.normals.get(index).map_or(Vec3::ZERO, |offset| offset * weight);
            }

            let matrix = self.joints_of(instance).and_then(|joints| blend(joints, geometry, index)).unwrap_or(rigid);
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
    let mut sum = Mat4::ZERO;
    let mut total = 0.0;
    for set in &geometry.influences {
        let influence = &set[vertex];
        for (joint, weight) in influence.joints.into_iter().zip(influence.weights.to_array()) {
            if weight > 0.0
                && let Some(&matrix) = joints.get(usize::from(joint))
            {
                sum += matrix * weight;
                total += weight;
            }
        }
    }
    if total > 0.0 { Some(sum / total) } else { None }
}

/// An animation: keys for the nodes of a rig.
#[derive(Debug, Default)]
pub struct Clip {
    pub name: String,
    pub tracks: Vec<Track>,
}

impl Clip {
    /// In seconds.
    pub fn duration(&self) -> f32 {
        self.tracks.iter().filter_map(|track| track.times.last().copied()).fold(0.0, f32::max)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interpolation {
    Step,
    Linear,
    /// Each key has the slope before it, its value, and the slope after it.
    Cubic,
}

/// The keys of one property of one node.
#[derive(Debug)]
pub struct Track {
    pub node: usize,
    pub property: Property,
    interpolation: Interpolation,
    times: Vec<f32>,
    values: Vec<f32>,
    /// How many numbers one value has.
    width: usize,
}

impl Track {
    /// `None` unless there is a key, and a value of the right size for each.
    pub fn new(
        node: usize,
        property: Property,
        interpolation: Interpolation,
        times: Vec<f32>,
        values: Vec<f32>,
    ) -> Option<Self> {
        let values_per_key = if interpolation == Interpolation::Cubic { 3 } else { 1 };
        let width = values.len().checked_div(times.len() * values_per_key)?;
        let fits = match property {
            Property::Translation | Property::Scale => width == 3,
            Property::Rotation => width == 4,
            Property::Weights => width > 0,
        };
        if !fits || !times.iter().all(|time| time.is_finite()) {
            return None;
        }
        Some(Self { node, property, interpolation, times, values, width })
    }

    /// Before the first key and after the last, it stands still.
    pub fn value_at(&self, time: f32) -> Vec<f32> {
        let after = self.times.partition_point(|key| *key <= time);
        let (from, to) = (after.saturating_sub(1), after.min(self.times.len() - 1));
        let span = self.times[to] - self.times[from];
        let t = if span > 0.0 { (time - self.times[from]) / span } else { 0.0 };
        let value = |index: usize| &self.values[index * self.width..][..self.width];

        match (self.interpolation, self.property) {
            (Interpolation::Step, _) => value(from).to_vec(),
            (Interpolation::Linear, Property::Rotation) => {
                let [from, to] = [from, to].map(|key| Quat::from_slice(value(key)).normalize());
                from.slerp(to, t).to_array().into()
            }
            (Interpolation::Linear, _) => value(from).iter().zip(value(to)).map(|(a, b)| a + (b - a) * t).collect(),
            (Interpolation::Cubic, _) => {
                let terms = [
                    (3 * from + 1, 1.0 + t * t * (2.0 * t - 3.0)),
                    (3 * from + 2, span * t * (t - 1.0) * (t - 1.0)),
                    (3 * to, span * t * t * (t - 1.0)),
                    (3 * to + 1, t * t * (3.0 - 2.0 * t)),
                ];
                (0..self.width).map(|at| terms.iter().map(|&(index, weight)| value(index)[at] * weight).sum()).collect()
            }
        }
    }
}

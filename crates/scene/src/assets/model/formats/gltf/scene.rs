//! Reads the nodes of the default scene, with their skins and animations, and joins all that they draw into one mesh.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use glam::{Mat4, Quat, Vec3};
use shaderkiln_base::limits;

use super::container::Container;
use super::material::Materials;
use super::primitive::{self, Kind};
use super::schema::{self, Animation, Channel, Root, item};
use crate::assets::error::MeshError;
use crate::assets::model::rig::{Clip, Geometry, Instance, Interpolation, Joint, Node, Property, Rig, Skin, Track};
use crate::assets::{Mesh, Part};

/// A rig that has only its nodes so far.
pub fn hierarchy(root: &Root) -> Result<Rig, MeshError> {
    let mut nodes: Vec<Node> = root.nodes.iter().map(|node| read_node(root, node)).collect();
    for (index, node) in root.nodes.iter().enumerate() {
        for &child in &node.children {
            item(&root.nodes, child, "node")?;
            if nodes[child].parent.is_some() {
                return Err(MeshError::Damaged(format!("node {child} has two parents")));
            }
            nodes[child].parent = Some(index);
        }
    }

    let mut order: Vec<usize> = (0..nodes.len()).filter(|&index| nodes[index].parent.is_none()).collect();
    let mut next = 0;
    while let Some(&index) = order.get(next) {
        order.extend(&root.nodes[index].children);
        next += 1;
    }

    if order.len() < nodes.len() {
        return Err(MeshError::damaged("its nodes contain each other in a circle"));
    }
    Ok(Rig { nodes, order, ..Rig::default() })
}

fn read_node(root: &Root, node: &schema::Node) -> Node {
    let weights = match node.mesh.and_then(|mesh| root.meshes.get(mesh)) {
        Some(mesh) if node.weights.is_empty() => &mesh.weights,
        _ => &node.weights,
    };
    Node {
        parent: None,
        matrix: node.matrix.map(|matrix| Mat4::from_cols_array(&matrix)),
        translation: node.translation.into(),
        rotation: node.rotation.map_or(Quat::IDENTITY, Quat::from_array),
        scale: node.scale.map_or(Vec3::ONE, Vec3::from),
        weights: weights.iter().take(limits::MORPH_TARGETS.max as usize).copied().collect(),
    }
}

pub fn read_skin(container: &mut Container<'_>, skin: &schema::Skin) -> Result<Skin, MeshError> {
    for &joint in &skin.joints {
        item(&container.root.nodes, joint, "node")?;
    }

    let given = container.optional_floats(skin.inverse_bind_matrices)?;
    let mut matrices = given.elements([0.0; 16]).map(|matrix| Mat4::from_cols_array(&matrix));
    let joint = |&node: &usize| Joint { node, node_from_mesh: matrices.next().unwrap_or(Mat4::IDENTITY) };
    Ok(Skin { joints: skin.joints.iter().map(joint).collect() })
}

/// The nodes of the default scene that have a mesh.
pub fn shown_nodes(root: &Root, rig: &Rig) -> Result<Vec<usize>, MeshError> {
    let scene = root.scene.and_then(|index| root.scenes.get(index)).or(root.scenes.first());
    let mut is_shown = vec![scene.is_none(); root.nodes.len()];
    for &top in scene.iter().flat_map(|scene| &scene.nodes) {
        item(&root.nodes, top, "node")?;
        is_shown[top] = true;
    }

    for &index in &rig.order {
        is_shown[index] |= rig.nodes[index].parent.is_some_and(|parent| is_shown[parent]);
    }
    Ok(rig.order.iter().copied().filter(|&index| is_shown[index] && root.nodes[index].mesh.is_some()).collect())
}

pub fn kinds_drawn(root: &Root, shown: &[usize]) -> Result<Vec<Kind>, MeshError> {
    let mut meshes: Vec<usize> = shown.iter().filter_map(|&node| root.nodes[node].mesh).collect();
    meshes.sort_unstable();
    meshes.dedup();

    let meshes = meshes.into_iter().map(|mesh| item(&root.meshes, mesh, "mesh")).collect::<Result<Vec<_>, _>>()?;
    Ok(meshes.into_iter().flat_map(|mesh| &mesh.primitives).map(schema::Primitive::kind).collect())
}

/// An instance for each use of each primitive of this kind, in the nodes that are shown.
pub fn read_instances(
    container: &mut Container<'_>,
    materials: &mut Materials,
    shown: &[usize],
    kind: Kind,
) -> Result<Vec<Instance>, MeshError> {
    let root = container.root;
    let mut instances = Vec::new();
    // Nodes can share a mesh, whose primitives are read once. The key is the index of each.
    let mut geometries = HashMap::<(usize, usize), Arc<Geometry>>::new();
    let mut corners = 0;

    for &node in shown {
        let source = &root.nodes[node];
        let Some(mesh) = source.mesh else { continue };
        if let Some(skin) = source.skin {
            item(&root.skins, skin, "skin")?;
        }
        let placements = placements(container, source)?;

        for (index, primitive) in root.meshes[mesh].primitives.iter().enumerate() {
            if primitive.kind() != kind || !primitive.attributes.contains_key("POSITION") {
                continue;
            }
            limits::MORPH_TARGETS.check(primitive.targets.len())?;
            let material = materials.get(container, primitive.material)?;
            let geometry = match geometries.entry((mesh, index)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => place.insert(Arc::new(primitive::read(container, primitive, &material)?)),
            };

            corners += placements.len() * geometry.indices.len().max(geometry.vertices.len()).max(3);
            limits::TRIANGLES.check(corners / 3)?;
            instances.extend(placements.iter().map(|&node_from_geometry| Instance {
                node,
                skin: source.skin,
                node_from_geometry,
                geometry: geometry.clone(),
                material: material.clone(),
            }));
        }
    }
    Ok(instances)
}

/// Where a node's mesh is drawn within the node.
fn placements(container: &mut Container<'_>, node: &schema::Node) -> Result<Vec<Mat4>, MeshError> {
    let Some(instancing) = &node.extensions.instancing else { return Ok(vec![Mat4::IDENTITY]) };
    let mut read = |name: &str| container.optional_floats(instancing.attributes.get(name).copied());
    let translations = read("TRANSLATION")?;
    let rotations = read("ROTATION")?;
    let scales = read("SCALE")?;

    let count = translations.count().max(rotations.count()).max(scales.count());
    container.reserve(count * size_of::<Instance>())?;
    let mut translations = translations.elements([0.0; 3]).map(Vec3::from);
    let mut rotations = rotations.elements([0.0; 4]).map(|rotation| Quat::from_array(rotation).normalize());
    let mut scales = scales.elements([1.0; 3]).map(Vec3::from);

    let next = |_| {
        let (scale, rotation) = (scales.next().unwrap_or(Vec3::ONE), rotations.next().unwrap_or_default());
        Mat4::from_scale_rotation_translation(scale, rotation, translations.next().unwrap_or_default())
    };
    Ok((0..count).map(next).collect())
}

/// Joins all instances into one mesh, in the rest pose. The rig stays with the mesh if it can move.
pub fn at_rest(rig: Rig) -> Mesh {
    let pose = rig.rest_pose();
    let mut mesh = Mesh::default();

    for instance in &rig.instances {
        let first_vertex = mesh.vertices.len() as u32;
        let first_index = mesh.indices.len() as u32;
        mesh.indices.extend(instance.geometry.indices.iter().map(|index| first_vertex + index));
        pose.visit(instance, |vertex, _| mesh.vertices.push(vertex));

        // A mirror turns each triangle over.
        if pose.is_mirrored(instance) {
            mesh.indices[first_index as usize..].chunks_exact_mut(3).for_each(|triangle| triangle.swap(1, 2));
        }

        // Neighbours that look alike are one part, unless they have to be sorted.
        let end = mesh.indices.len() as u32;
        let is_alike = |part: &&mut Part| {
            part.material.as_ref().is_some_and(|other| Arc::ptr_eq(other, &instance.material) && !other.is_blended())
        };
        match mesh.parts.last_mut().filter(is_alike) {
            Some(part) => part.indices.end = end,
            None => mesh.parts.push(Part {
                indices: first_index..end,
                material: Some(instance.material.clone()),
                ..Part::default()
            }),
        }
    }

    if !rig.clips.is_empty() {
        mesh.origins = (0..mesh.vertices.len() as u32).collect();
        mesh.rig = Some(rig);
    }
    mesh
}

pub fn read_clip(container: &mut Container<'_>, index: usize, animation: &Animation) -> Result<Clip, MeshError> {
    let mut tracks = Vec::new();
    for channel in &animation.channels {
        tracks.extend(read_track(container, animation, channel)?);
    }

    let name =
        if animation.name.is_empty() { index.to_string() } else { animation.name.replace(char::is_control, " ") };
    Ok(Clip { name, tracks })
}

/// Returns `None` for a channel that moves something other than a node.
fn read_track(
    container: &mut Container<'_>,
    animation: &Animation,
    channel: &Channel,
) -> Result<Option<Track>, MeshError> {
    let (node, property) = match (channel.target.node, channel.target.path.as_str()) {
        (Some(node), "translation") => (node, Property::Translation),
        (Some(node), "rotation") => (node, Property::Rotation),
        (Some(node), "scale") => (node, Property::Scale),
        (Some(node), "weights") => (node, Property::Weights),
        _ => return Ok(None),
    };
    item(&container.root.nodes, node, "node")?;

    let sampler = item(&animation.samplers, channel.sampler, "animation sampler")?;
    let interpolation = match sampler.interpolation.as_str() {
        "STEP" => Interpolation::Step,
        "CUBICSPLINE" => Interpolation::Cubic,
        _ => Interpolation::Linear,
    };

    let (times, values) = (container.floats(sampler.input)?.values, container.floats(sampler.output)?.values);
    Track::new(node, property, interpolation, times, values)
        .map(Some)
        .ok_or_else(|| MeshError::damaged("its keys and its values do not go together"))
}

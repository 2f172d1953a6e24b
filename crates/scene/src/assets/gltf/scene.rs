//! Walks the nodes of the default scene, and joins all that they draw into one mesh.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::{Mat4, Quat, Vec3};
use shaderkiln_base::{Files, limits};

use super::container::{self, Container};
use super::material::Materials;
use super::primitive::{self, Kind};
use super::schema::{self, Root, item};
use super::{clips, extensions};
use crate::assets::error::MeshError;
use crate::assets::mesh::{Mesh, Part};
use crate::assets::rig::{Geometry, Node, Piece, Rig, Skin};

pub fn read(files: &mut Files, path: &Path, bytes: &[u8]) -> Result<Mesh, MeshError> {
    let (mut root, binary) = container::parse(bytes)?;
    let mut warnings = Vec::from_iter(extensions::check(&root)?);

    // A file with meshes and no nodes is a library of them, and all are shown.
    if root.nodes.is_empty() {
        root.nodes =
            (0..root.meshes.len()).map(|mesh| schema::Node { mesh: Some(mesh), ..Default::default() }).collect();
        root.scenes.clear();
    }

    let mut container = Container::new(&root, binary, files, path);
    let mut rig = hierarchy(&root)?;
    rig.skins = root.skins.iter().map(|skin| read_skin(&mut container, skin)).collect::<Result<_, _>>()?;

    let shown = shown_nodes(&root, &rig)?;
    let kinds = kinds_drawn(&root, &shown)?;
    let kind = [Kind::Triangles, Kind::Points].into_iter().find(|kind| kinds.contains(kind));
    let kind = kind.ok_or(if kinds.is_empty() { MeshError::NoFaces } else { MeshError::OnlyLines })?;
    warnings.extend(
        kinds
            .iter()
            .any(|other| *other != kind)
            .then(|| format!("its {} are left out", if kind == Kind::Points { "lines" } else { "points and lines" })),
    );

    let mut materials = Materials::default();
    add_pieces(&mut container, &mut rig, &mut materials, (&shown, kind))?;
    warnings.append(&mut materials.warnings);

    for (index, animation) in root.animations.iter().enumerate() {
        // It keeps its place, since a preset may name the others by their index.
        let clip = clips::read(&mut container, index, animation);
        rig.clips.push(
            clip.map_err(|error| warnings.push(format!("animation {index} is left out: {error}"))).unwrap_or_default(),
        );
    }
    Ok(Mesh { warnings, is_points: kind == Kind::Points, ..at_rest(rig) })
}

fn hierarchy(root: &Root) -> Result<Rig, MeshError> {
    let mut nodes: Vec<Node> = root.nodes.iter().map(|node| read_node(root, node)).collect();
    for (index, node) in root.nodes.iter().enumerate() {
        for &child in &node.children {
            item(&root.nodes, child, "node")?;
            if nodes[child].parent.replace(index).is_some() {
                return Err(MeshError::Damaged(format!("node {child} has two parents")));
            }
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
    let of_mesh = node.mesh.and_then(|mesh| root.meshes.get(mesh)).map(|mesh| &mesh.weights);
    Node {
        parent: None,
        matrix: node.matrix.map(|matrix| Mat4::from_cols_array(&matrix)),
        translation: node.translation.into(),
        rotation: node.rotation.map_or(Quat::IDENTITY, Quat::from_array),
        scale: node.scale.map_or(Vec3::ONE, Vec3::from),
        weights: of_mesh
            .filter(|_| node.weights.is_empty())
            .unwrap_or(&node.weights)
            .iter()
            .take(limits::MORPH_TARGETS.max as usize)
            .copied()
            .collect(),
    }
}

fn read_skin(container: &mut Container<'_>, skin: &schema::Skin) -> Result<Skin, MeshError> {
    skin.joints.iter().try_for_each(|&joint| item(&container.root.nodes, joint, "node").map(drop))?;
    let given = skin.inverse_bind_matrices.map(|index| container.floats(index)).transpose()?.unwrap_or_default();

    let matrices =
        given.elements([0.0; 16]).map(|matrix| Mat4::from_cols_array(&matrix)).chain(std::iter::repeat(Mat4::IDENTITY));
    Ok(Skin { joints: skin.joints.iter().copied().zip(matrices).collect() })
}

/// Those that have a mesh, in the default scene.
fn shown_nodes(root: &Root, rig: &Rig) -> Result<Vec<usize>, MeshError> {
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

fn kinds_drawn(root: &Root, shown: &[usize]) -> Result<Vec<Kind>, MeshError> {
    let mut meshes: Vec<usize> = shown.iter().filter_map(|&node| root.nodes[node].mesh).collect();
    meshes.sort_unstable();
    meshes.dedup();

    let meshes = meshes.into_iter().map(|mesh| item(&root.meshes, mesh, "mesh")).collect::<Result<Vec<_>, _>>()?;
    Ok(meshes.into_iter().flat_map(|mesh| &mesh.primitives).map(schema::Primitive::kind).collect())
}

fn add_pieces(
    container: &mut Container<'_>,
    rig: &mut Rig,
    materials: &mut Materials,
    (shown, kind): (&[usize], Kind),
) -> Result<(), MeshError> {
    let root = container.root;
    let mut geometries = HashMap::<(usize, usize), Arc<Geometry>>::new();
    let mut corners = 0;

    for (node, source, mesh) in shown.iter().filter_map(|&node| Some((node, &root.nodes[node], root.nodes[node].mesh?)))
    {
        source.skin.map(|skin| item(&root.skins, skin, "skin")).transpose()?;
        let instances = instances(container, source)?;

        let is_drawn = |(_, primitive): &(usize, &schema::Primitive)| {
            primitive.kind() == kind && primitive.attributes.contains_key("POSITION")
        };
        for (index, primitive) in root.meshes[mesh].primitives.iter().enumerate().filter(is_drawn) {
            limits::MORPH_TARGETS.check(primitive.targets.len())?;
            let material = materials.get(container, primitive.material)?;
            if let std::collections::hash_map::Entry::Vacant(place) = geometries.entry((mesh, index)) {
                place.insert(Arc::new(primitive::read(container, primitive, &material)?));
            }

            let geometry = &geometries[&(mesh, index)];
            corners += instances.len() * geometry.indices.len().max(geometry.vertices.len()).max(3);
            limits::TRIANGLES.check(corners / 3)?;

            let piece = |&placement: &Mat4| Piece {
                node,
                skin: source.skin,
                placement,
                geometry: geometry.clone(),
                material: material.clone(),
            };
            rig.pieces.extend(instances.iter().map(piece));
        }
    }
    Ok(())
}

/// Where a node's mesh is drawn within the node.
fn instances(container: &mut Container<'_>, node: &schema::Node) -> Result<Vec<Mat4>, MeshError> {
    let Some(instancing) = &node.extensions.instancing else { return Ok(vec![Mat4::IDENTITY]) };
    let mut read = |name: &str| {
        instancing.attributes.get(name).map(|&index| container.floats(index)).transpose().map(Option::unwrap_or_default)
    };
    let (translations, rotations, scales) = (read("TRANSLATION")?, read("ROTATION")?, read("SCALE")?);

    let count = translations.count().max(rotations.count()).max(scales.count());
    container.allow(count * size_of::<Piece>())?;
    let mut translations = translations.elements([0.0; 3]).map(Vec3::from);
    let mut rotations = rotations.elements([0.0; 4]).map(|rotation| Quat::from_array(rotation).normalize());
    let mut scales = scales.elements([1.0; 3]).map(Vec3::from);

    let next = |_| {
        let (scale, rotation) = (scales.next().unwrap_or(Vec3::ONE), rotations.next().unwrap_or_default());
        Mat4::from_scale_rotation_translation(scale, rotation, translations.next().unwrap_or_default())
    };
    Ok((0..count).map(next).collect())
}

/// The rig stays with the mesh if it can move.
fn at_rest(rig: Rig) -> Mesh {
    let (pose, mut mesh) = (rig.pose(None), Mesh::default());

    for piece in &rig.pieces {
        let (first_vertex, first_index) = (mesh.vertices.len() as u32, mesh.indices.len() as u32);
        mesh.indices.extend(piece.geometry.indices.iter().map(|index| first_vertex + index));
        pose.visit(piece, |vertex, _| mesh.vertices.push(vertex));

        // A mirror turns each triangle over.
        if pose.is_mirrored(piece) {
            mesh.indices[first_index as usize..].chunks_exact_mut(3).for_each(|triangle| triangle.swap(1, 2));
        }

        // Neighbours that look alike are one part, unless they have to be sorted.
        let end = mesh.indices.len() as u32;
        let is_alike = |part: &&mut Part| {
            part.material.as_ref().is_some_and(|other| Arc::ptr_eq(other, &piece.material) && !other.is_blended())
        };
        match mesh.parts.last_mut().filter(is_alike) {
            Some(part) => part.indices.end = end,
            None => mesh.parts.push(Part {
                indices: first_index..end,
                material: Some(piece.material.clone()),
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

//! glTF 2 and GLB: the default scene in its rest pose, with its materials and its animations.
//!
//! The `gltf` crate unpacks a GLB. Its document types refuse valid files that use extensions, so the JSON is read here.

mod accessor;
mod container;
#[cfg(feature = "compressed-models")]
mod draco;
mod material;
#[cfg(feature = "compressed-models")]
mod meshopt;
mod primitive;
mod scene;
#[cfg_attr(not(feature = "compressed-models"), allow(dead_code, reason = "some keys are read only by the decoders"))]
mod schema;

use std::path::Path;

use shaderkiln_base::Files;

use self::container::Container;
use self::material::Materials;
use self::primitive::Kind;
use self::schema::Root;
use crate::assets::Mesh;
use crate::assets::error::MeshError;
use crate::assets::model::rig::Clip;

#[cfg(not(feature = "compressed-models"))]
mod draco {
    use super::{Container, MeshError, accessor, schema};
    use crate::assets::MissingFeature;

    pub fn decode(
        _: &mut Container<'_>,
        _: &schema::Primitive,
        _: &schema::Draco,
    ) -> Result<accessor::Unpacked, MeshError> {
        Err(MissingFeature("compressed-models").into())
    }
}

#[cfg(not(feature = "compressed-models"))]
mod meshopt {
    use super::{MeshError, schema};
    use crate::assets::MissingFeature;

    pub fn decode(_bytes: &[u8], _: &schema::Meshopt, _view: usize) -> Result<Vec<u8>, MeshError> {
        Err(MissingFeature("compressed-models").into())
    }
}

pub fn read(files: &mut Files, path: &Path, bytes: &[u8]) -> Result<Mesh, MeshError> {
    let (mut root, binary) = container::parse(bytes)?;
    let mut warnings = Vec::from_iter(check_extensions(&root)?);

    // A file with meshes and no nodes is a library of them, and all are shown.
    if root.nodes.is_empty() {
        root.nodes =
            (0..root.meshes.len()).map(|mesh| schema::Node { mesh: Some(mesh), ..Default::default() }).collect();
        root.scenes.clear();
    }

    let mut container = Container::new(&root, binary, files, path);
    let mut rig = scene::hierarchy(&root)?;
    rig.skins = root.skins.iter().map(|skin| scene::read_skin(&mut container, skin)).collect::<Result<_, _>>()?;

    let shown = scene::shown_nodes(&root, &rig)?;
    let kind = choose_kind(&scene::kinds_drawn(&root, &shown)?, &mut warnings)?;
    let mut materials = Materials::default();
    rig.instances = scene::read_instances(&mut container, &mut materials, &shown, kind)?;
    warnings.append(&mut materials.warnings);

    for (index, animation) in root.animations.iter().enumerate() {
        match scene::read_clip(&mut container, index, animation) {
            Ok(clip) => rig.clips.push(clip),
            Err(error) => {
                warnings.push(format!("animation {index} is left out: {error}"));
                // It keeps its place, since a preset may name the others by their index.
                rig.clips.push(Clip::default());
            }
        }
    }
    Ok(Mesh { warnings, is_points: kind == Kind::Points, ..scene::at_rest(rig) })
}

/// A mesh has one kind of primitive: triangles if the file has any, and else points.
fn choose_kind(kinds: &[Kind], warnings: &mut Vec<String>) -> Result<Kind, MeshError> {
    let (kind, others) = if kinds.contains(&Kind::Triangles) {
        (Kind::Triangles, "points and lines")
    } else if kinds.contains(&Kind::Points) {
        (Kind::Points, "lines")
    } else {
        return Err(if kinds.is_empty() { MeshError::NoFaces } else { MeshError::OnlyLines });
    };

    if kinds.iter().any(|other| *other != kind) {
        warnings.push(format!("its {others} are left out"));
    }
    Ok(kind)
}

/// The extensions that are read.
const SUPPORTED: [&str; 12] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "MSFT_texture_dds",
];

/// How the names start of the extensions that say nothing about the picture.
const INVISIBLE: [&str; 4] = ["KHR_xmp", "EXT_structural_metadata", "EXT_mesh_features", "EXT_instance_features"];

/// How the names start of the extensions that a model keeps its shape without, even if it requires them.
const DISPENSABLE: [&str; 8] = [
    "KHR_materials_",
    "KHR_lights_",
    "KHR_animation_",
    "KHR_node_",
    "KHR_technique",
    "EXT_lights_",
    "EXT_texture_",
    "CESIUM_RTC",
];

/// Fails if the file needs an extension that is not read. Returns a warning if it is drawn without some.
fn check_extensions(root: &Root) -> Result<Option<String>, MeshError> {
    let is_among = |name: &str, starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
    let is_left_out = |name: &&String| !SUPPORTED.contains(&name.as_str()) && !is_among(name, &INVISIBLE);

    if let Some(name) = root.extensions_required.iter().filter(is_left_out).find(|name| !is_among(name, &DISPENSABLE)) {
        return Err(MeshError::UnsupportedExtension(name.clone()));
    }

    let mut names: Vec<&str> =
        root.extensions_used.iter().chain(&root.extensions_required).filter(is_left_out).map(String::as_str).collect();
    names.sort_unstable();
    names.dedup();
    Ok(if names.is_empty() { None } else { Some(format!("it is drawn without `{}`", names.join("`, `"))) })
}

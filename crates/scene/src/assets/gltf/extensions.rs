//! What is done about the extensions that a file names.

use super::schema::Root;
use crate::assets::error::MeshError;

const READ: [&str; 12] = [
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

/// How the names start of those that say nothing about the picture.
const INVISIBLE: [&str; 4] = ["KHR_xmp", "EXT_structural_metadata", "EXT_mesh_features", "EXT_instance_features"];

/// How the names start of those that a model still has its shape without, even if it requires them.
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

/// Returns the warning about those that are left out, if there are any.
pub fn check(root: &Root) -> Result<Option<String>, MeshError> {
    let is_among = |name: &str, starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
    let is_left_out = |name: &&String| !READ.contains(&name.as_str()) && !is_among(name, &INVISIBLE);

    if let Some(name) = root.extensions_required.iter().filter(is_left_out).find(|name| !is_among(name, &DISPENSABLE)) {
        return Err(MeshError::UnsupportedExtension(name.clone()));
    }

    let mut names: Vec<&str> =
        root.extensions_used.iter().chain(&root.extensions_required).filter(is_left_out).map(String::as_str).collect();
    names.sort_unstable();
    names.dedup();
    Ok((!names.is_empty()).then(|| format!("it is drawn without `{}`", names.join("`, `"))))
}

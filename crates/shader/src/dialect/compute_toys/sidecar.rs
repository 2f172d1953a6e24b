//! Reads the JSON file beside a shader, which has its sliders and its textures.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use shaderkiln_base::{Diagnostic, Files};

#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Sidecar {
    pub uniforms: Vec<Slider>,
    pub textures: Vec<Channel>,
    /// Whether `pass_in` and `pass_out` hold 32-bit floats.
    pub float32_enabled: bool,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Slider {
    pub name: String,
    pub value: f32,
    pub min_range: Option<f32>,
    pub max_range: Option<f32>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Channel {
    /// Its address on the site.
    pub img: String,
}

impl Sidecar {
    /// That of `toy.wgsl` is `toy.wgsl.json` or `toy.json`. A shader need not have one.
    pub fn beside(files: &mut Files, shader: &Path) -> Result<Self, Diagnostic> {
        let candidates: [PathBuf; 2] = [shader.with_added_extension("json"), shader.with_extension("json")];
        let Some(path) = candidates.into_iter().find(|path| files.exists(path)) else { return Ok(Self::default()) };

        let file = files.text(&path)?;
        serde_json::from_str(&file.text).map_err(|error| Diagnostic::of_json(&error, &file))
    }
}

//! All that decides the code of one of a pass's shaders, apart from its files.

use std::path::{Path, PathBuf};

use shaderkiln_base::{Diagnostic, Files};
use shaderkiln_shader::dialect::glsl::GlslCompiler;
use shaderkiln_shader::dialect::{Gathered, Setting};
use shaderkiln_shader::source::{Defines, Patch, ReadOptions};

use crate::preset::{Pass, Preset, Texture};

#[cfg(feature = "glsl")]
const GLSL_COMPILER: Option<&dyn GlslCompiler> = Some(shaderkiln_glsl::COMPILER);
#[cfg(not(feature = "glsl"))]
const GLSL_COMPILER: Option<&dyn GlslCompiler> = None;

#[derive(Clone, PartialEq)]
pub struct ShaderRequest {
    roots: Vec<PathBuf>,
    defines: Defines,
    setting: Setting,
}

impl ShaderRequest {
    /// For one of the program's own shaders.
    pub fn plain(path: &Path) -> Self {
        Self { roots: vec![path.to_owned()], defines: Defines::new(), setting: Setting::default() }
    }

    /// The pass's shader and its vertex shader as one.
    pub fn joined(preset: &Preset, pass: &Pass) -> Self {
        let is_volume = |name: &&String| preset.texture(pass, name).is_some_and(Texture::is_volume);
        let setting = Setting {
            dialect: pass.dialect,
            volumes: pass.textures.keys().chain(preset.textures.keys()).filter(is_volume).cloned().collect(),
            draws_to_target: !pass.drawn_targets().is_empty(),
        };

        let vertex = pass.vertex_shader.clone().filter(|path| *path != pass.shader);
        Self {
            roots: std::iter::once(pass.shader.clone()).chain(vertex).collect(),
            defines: preset.defines_for(pass),
            setting,
        }
    }

    /// The pass's shader, and then its vertex shader if that is compiled by itself. Each with the key that names it.
    pub fn of_pass(preset: &Preset, pass: &Pass) -> Vec<(Self, &'static str)> {
        let mut first = Self::joined(preset, pass);
        let vertex = first.roots.pop_if(|path| *path != pass.shader && !first.setting.links(&pass.shader, path));

        let second =
            vertex.map(|path| (Self { defines: first.defines.clone(), ..Self::plain(&path) }, "vertex_shader"));
        std::iter::once((first, "shader")).chain(second).collect()
    }

    pub fn gather(&self, files: &mut Files, patch: Option<&Patch>) -> Result<Gathered, Diagnostic> {
        let roots: Vec<&Path> = self.roots.iter().map(PathBuf::as_path).collect();
        let options = ReadOptions { patch, ..ReadOptions::with(&self.defines) };
        Gathered::read_for(files, &roots, options, &self.setting, GLSL_COMPILER)
    }
}

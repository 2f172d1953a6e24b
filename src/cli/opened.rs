//! A document as the commands read it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::{Diagnostic, Files};
use shaderkiln_scene::preset::Preset;
use shaderkiln_scene::{DebugOptions, Loader, Scene, open};

use super::terminal::report;
use crate::files;

pub struct Opened {
    pub path: PathBuf,
    pub preset: Preset,
    pub files: Files,
    pub loader: Loader,
}

impl Opened {
    pub fn new(given: &Path, variant: Option<&str>) -> Result<Self, Diagnostic> {
        let path = open::locate(files::system(), given)?;
        let mut files = files::reader();
        let preset = open::preset(&mut files, &path)?;
        let preset = variant.map(|name| preset.with_variant(name)).transpose()?.unwrap_or(preset);
        Ok(Self { path, preset, files, loader: Loader::default() })
    }

    pub fn enable_all_passes(&mut self) {
        self.preset.passes.iter_mut().for_each(|pass| pass.enabled = true);
    }

    pub fn build(&mut self, debug: &DebugOptions) -> Result<Scene, Diagnostic> {
        self.loader.build(&mut self.files, &Arc::new(self.preset.clone()), debug)
    }

    /// Prints the warnings, and fails on a value that does not suit its uniform.
    pub fn build_strictly(&mut self, debug: &DebugOptions) -> Result<Scene, Diagnostic> {
        let scene = self.build(debug)?;
        let (errors, warnings): (Vec<Diagnostic>, Vec<Diagnostic>) =
            scene.audit(&self.preset).into_iter().partition(Diagnostic::is_error);
        scene.warnings.iter().chain(&warnings).for_each(report);
        errors.into_iter().next().map_or(Ok(scene), Err)
    }
}

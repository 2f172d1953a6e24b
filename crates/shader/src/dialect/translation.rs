//! What every dialect delivers.

use std::collections::BTreeMap;
use std::sync::Arc;

use naga::Module;
use naga::valid::ModuleInfo;
use shaderkiln_base::Diagnostic;

use super::language::Language;
use crate::hints::sites::Sites;
use crate::source::map::MappedText;
use crate::syntax::symbols::Symbols;

pub struct Translation {
    /// A valid module.
    pub module: Module,
    pub info: ModuleInfo,
    /// The text that the module's spans point into, with its source map.
    pub code: MappedText,
    pub defaults: PresetDefaults,
    /// The same shader as plain WGSL. Not every module can be written so.
    pub wgsl: Result<Arc<str>, Diagnostic>,
    /// The hints on its declarations.
    pub sites: Sites,
    /// For each declaration that the module calls otherwise, the name that the user knows it by.
    pub public_names: BTreeMap<String, String>,
    pub symbols: Symbols,
    pub warnings: Vec<Diagnostic>,
}

impl Translation {
    pub fn public_name(&self, linked_name: &str) -> String {
        self.public_names.get(linked_name).map_or(linked_name, String::as_str).to_owned()
    }
}

/// What a dialect's own host does, where a preset does not say.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PresetDefaults {
    /// The one that the user's files are written in.
    pub language: Language,
    /// Whether colour images lose the sRGB curve on the way to the shader.
    pub images_are_srgb: bool,
    /// Whether a fragment stage alone covers the screen even if it asks for positions or normals.
    pub fills_screen: bool,
}

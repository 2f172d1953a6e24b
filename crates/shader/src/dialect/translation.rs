//! What every dialect delivers.

use std::collections::{BTreeMap, BTreeSet};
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
    /// Set if a translator wrote `code`, whose map then leads back to whole statements only.
    pub additions: Option<Additions>,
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

/// What a translator has written that the author has not, so that the debugger can leave it out.
#[derive(Clone, Debug, Default)]
pub struct Additions {
    /// For each of the author's functions, by its name in the translation.
    pub functions: BTreeMap<String, AddedToFunction>,
}

/// The names are those of the translation.
#[derive(Clone, Debug, Default)]
pub struct AddedToFunction {
    /// The variables that the translator has made up.
    pub temporaries: BTreeSet<String>,
    /// The author's variables that it declares or sets before the author's first statement.
    pub prologue: BTreeSet<String>,
}

/// What a dialect's own host does, where a preset does not say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PresetDefaults {
    /// The one that the user's files are written in.
    pub language: Language,
    /// Whether colour images lose the sRGB curve on the way to the shader.
    pub images_are_srgb: bool,
    /// Whether its colours are given the sRGB curve on the way to the screen.
    pub output_is_srgb: bool,
    /// Whether the code counts the rows of a texture from the bottom.
    pub rows_run_upwards: bool,
    /// Whether a fragment stage alone covers the screen even if it asks for positions or normals.
    pub fills_screen: bool,
    /// Starts the names of the textures whose images the author chose in the host. A stand-in for one is a warning.
    pub channel_prefix: Option<&'static str>,
    /// The defines through which the code can have the size of the picture as a constant.
    pub size_defines: &'static [&'static str],
}

impl PresetDefaults {
    pub(super) const WEBGPU: Self = Self {
        language: Language::Wgsl,
        images_are_srgb: true,
        output_is_srgb: true,
        rows_run_upwards: false,
        fills_screen: false,
        channel_prefix: None,
        size_defines: &[],
    };

    /// OpenGL reads the numbers of an image, and shows those of a colour, as they are.
    pub(super) const OPENGL: Self = Self {
        language: Language::Glsl,
        images_are_srgb: false,
        output_is_srgb: false,
        rows_run_upwards: true,
        channel_prefix: Some("iChannel"),
        ..Self::WEBGPU
    };

    pub fn is_channel(&self, texture: &str) -> bool {
        self.channel_prefix.is_some_and(|prefix| texture.starts_with(prefix))
    }
}

//! The list of dialects, and how a file's own is told.

use std::path::Path;

use shaderkiln_base::SourceFile;
use shaderkiln_base::words::{Keyword, keywords};

use super::definition::Definition;
use super::glsl::has_token;
use super::language::Language;
use super::translation::PresetDefaults;
use super::{bevy, compute_toys, isf, opengl, shadertoy, wgsl};

keywords! {
    /// Of two that recognise a file, the later one gets it.
    Dialect, "dialect" {
        #[default]
        Wgsl = "wgsl",
        Bevy = "bevy",
        ComputeToys = "compute-toys",
        Shadertoy = "shadertoy",
        Glsl = "glsl",
        Isf = "isf",
    }
}

impl Dialect {
    pub(super) fn definition(self) -> &'static Definition {
        match self {
            Self::Wgsl => &wgsl::DEFINITION,
            Self::Bevy => &bevy::DEFINITION,
            Self::ComputeToys => &compute_toys::DEFINITION,
            Self::Shadertoy => &shadertoy::DEFINITION,
            Self::Glsl => &opengl::DEFINITION,
            Self::Isf => &isf::DEFINITION,
        }
    }

    pub fn of(file: &SourceFile) -> Self {
        let mut plain = Self::by_name(&file.path);

        // No GLSL has an `@` outside its comments, whatever the file is called.
        if plain != Self::Wgsl && has_token(file, "@") && has_token(file, "fn") {
            plain = Self::Wgsl;
        }

        let recognises = |dialect: &Self| {
            dialect.defaults().language == plain.defaults().language && (dialect.definition().recognises)(file)
        };
        Self::ALL.iter().copied().rfind(recognises).unwrap_or(plain)
    }

    /// The plain dialect of the language that the file's name tells.
    pub fn by_name(path: &Path) -> Self {
        match Language::of(path) {
            Language::Wgsl => Self::Wgsl,
            Language::Glsl => Self::Glsl,
        }
    }

    pub fn defaults(self) -> PresetDefaults {
        self.definition().defaults
    }

    /// Whether its files are already what Save as WGSL would write.
    pub fn is_plain_wgsl(self) -> bool {
        self == Self::Wgsl
    }
}

//! Tells which dialect a file is written in.

use shaderkiln_base::words::keywords;
use shaderkiln_base::{SourceFile, paths};

use super::language::Language;
use super::{bevy, compute_toys, isf, shadertoy};
use crate::syntax::glsl::lexer;

keywords! {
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
    pub fn of(file: &SourceFile) -> Self {
        let has = |word: &str| {
            file.text.contains(word) && lexer::scan(&file.text).any(|token| file.text[token.bytes] == *word)
        };

        // A tab can get its `mainImage` from a macro in the Common tab.
        let is_for_shadertoy = || {
            has("mainImage")
                || paths::extension(&file.path) == "json"
                || shadertoy::tab_of(&file.path).is_some() && !has("main")
        };

        // No GLSL has an `@` outside its comments, whatever the file is called.
        let language =
            Some(Language::of(&file.path)).filter(|by_name| *by_name == Language::Wgsl || !has("@") || !has("fn"));
        match language.unwrap_or(Language::Wgsl) {
            Language::Wgsl if compute_toys::is_written_for_it(file) => Self::ComputeToys,
            Language::Wgsl if bevy::is_written_for_bevy(file) => Self::Bevy,
            Language::Wgsl => Self::Wgsl,
            Language::Glsl if isf::has_header(&file.text) => Self::Isf,
            Language::Glsl if is_for_shadertoy() => Self::Shadertoy,
            Language::Glsl => Self::Glsl,
        }
    }

    pub fn language(self) -> Language {
        match self {
            Self::Wgsl | Self::Bevy | Self::ComputeToys => Language::Wgsl,
            Self::Shadertoy | Self::Glsl | Self::Isf => Language::Glsl,
        }
    }
}

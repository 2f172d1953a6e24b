//! Tells which dialect a file is written in.

use super::language::Language;
use super::{bevy, compute_toys, isf};
use crate::base::words::keywords;
use crate::base::{SourceFile, paths};
use crate::shader::syntax::glsl::lexer;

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
        let has_main_image = || lexer::scan(&file.text).any(|token| &file.text[token.bytes] == "mainImage");

        match Language::of(&file.path) {
            Language::Wgsl if compute_toys::is_written_for_it(file) => Self::ComputeToys,
            Language::Wgsl if bevy::is_written_for_bevy(file) => Self::Bevy,
            Language::Wgsl => Self::Wgsl,
            Language::Glsl if isf::has_header(&file.text) => Self::Isf,
            Language::Glsl if has_main_image() || paths::extension(&file.path) == "json" => Self::Shadertoy,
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

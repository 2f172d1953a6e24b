//! The two languages that the dialects are forms of.

use std::path::Path;
use std::sync::Arc;

use shaderkiln_base::paths::{self, FileKind};

use crate::syntax::glsl::{self, lexer};
use crate::syntax::lexer::Tokens;
use crate::syntax::symbols::{self, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Default)]
pub enum Language {
    #[default]
    Wgsl,
    Glsl,
}

impl Language {
    /// As far as the name tells.
    pub fn of(path: &Path) -> Self {
        match paths::extension(path).as_str() {
            "glsl" | "frag" | "fs" | "fsh" | "vert" | "vs" | "vsh" | "shadertoy" | "json" => Self::Glsl,
            "geom" | "gs" | "tcs" | "tes" | "tesc" | "tese" | "comp" => Self::Glsl,
            _ => Self::Wgsl,
        }
    }

    /// For a text that has no name. `None` if it declares no function in either language.
    pub fn of_text(text: &str) -> Option<Self> {
        let tokens = lexer::tokens(text.into());
        let declares_with =
            |keyword: &str| (0..tokens.len()).any(|at| tokens.word(at) == keyword && tokens.word(at + 2) == "(");
        [("fn", Self::Wgsl), ("void", Self::Glsl)]
            .into_iter()
            .find(|(keyword, _)| declares_with(keyword))
            .map(|found| found.1)
    }

    pub fn tokens(self, text: Arc<str>) -> Tokens {
        if self == Self::Glsl { lexer::tokens(text) } else { Tokens::new(text) }
    }

    /// The parameters and variables in scope at `offset`, outermost first.
    pub fn locals(self, text: &str, offset: usize) -> Vec<Symbol> {
        if self == Self::Glsl { glsl::symbols::locals(text, offset) } else { symbols::locals(text, offset) }
    }

    /// Whether the editor's tools may write WGSL into this file.
    pub fn takes_wgsl_edits(path: &Path) -> bool {
        FileKind::of(path) == FileKind::Shader && Self::of(path) == Self::Wgsl
    }
}

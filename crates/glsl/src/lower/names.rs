//! Gives old functions their new names, and escapes the names that glslang keeps for itself.

use std::collections::HashSet;

use shaderkiln_shader::source::map::Edit;
use shaderkiln_shader::syntax::glsl::language;
use shaderkiln_shader::syntax::lexer::{Kind, Tokens};

use crate::lowered::{COMPILER_VARIABLES, ESCAPE};

/// Keywords of GLSL 4.60 that an older version lets a shader use as names.
const NEWER_KEYWORDS: &str = "active buffer centroid coherent common double dvec2 dvec3 dvec4 filter fixed flat half image1D \
    image2D image3D input layout noperspective output partition patch precise readonly resource restrict sample shared \
    smooth subroutine superp volatile writeonly";

/// Functions that GLSL 1.10 or GLSL ES lacks, which their shaders often write for themselves.
const NEWER_FUNCTIONS: &str = "bitCount bitfieldExtract bitfieldInsert bitfieldReverse findLSB findMSB fma frexp ldexp noise1 \
    noise2 noise3 noise4 packSnorm4x8 packUnorm4x8 unpackSnorm4x8 unpackUnorm4x8 textureGather";

pub fn edits(tokens: &Tokens) -> Vec<Edit> {
    let is_type = |at: usize| tokens.is(at, Kind::Word) && !language::STATEMENT_WORDS.contains(&tokens.word(at));
    let declared = (1..tokens.len()).filter(|&at| is_type(at - 1) && tokens.is(at, Kind::Word));
    let is_defined = |&at: &usize| tokens.word(at + 1) == "(" || tokens.before(at) == "struct";
    let own: HashSet<&str> = declared.filter(is_defined).map(|at| tokens.word(at)).collect();

    let keywords: HashSet<&str> = NEWER_KEYWORDS.split_whitespace().collect();
    let functions: HashSet<&str> = NEWER_FUNCTIONS.split_whitespace().collect();

    let new_name = |at: usize| {
        let (word, is_called) = (tokens.word(at), tokens.word(at + 1) == "(");
        let needs_escape = match word {
            "layout" | "subroutine" | "double" | "dvec2" | "dvec3" | "dvec4" if is_called => own.contains(word),
            _ if keywords.contains(word) => !tokens.is(at + 1, Kind::Word) || own.contains(word),
            _ if functions.contains(word) => own.contains(word),
            "texture" => !is_called,
            _ => word.starts_with("gl_") || COMPILER_VARIABLES.contains(&word),
        };

        if needs_escape {
            Some(format!("{ESCAPE}{word}"))
        } else if is_called && !own.contains(word) {
            modern_texture_function(word)
        } else {
            None
        }
    };
    let words = (0..tokens.len()).filter(|&at| tokens.is(at, Kind::Word));
    words.filter_map(|at| Some((tokens.bytes(at), new_name(at)?))).collect()
}

/// `textureLod` for `texture2DLodEXT`.
fn modern_texture_function(name: &str) -> Option<String> {
    let rest = name.strip_prefix("texture")?;
    let rest = ["2DRect", "2DArray", "1D", "2D", "3D", "Cube"].iter().find_map(|kind| rest.strip_prefix(kind))?;
    let rest = rest.trim_end_matches("EXT").trim_end_matches("ARB");
    matches!(rest, "" | "Lod" | "Proj" | "ProjLod" | "Grad" | "ProjGrad").then(|| format!("texture{rest}"))
}

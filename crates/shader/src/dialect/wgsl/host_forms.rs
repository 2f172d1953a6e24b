//! Forms that other hosts accept, turned into WGSL that runs here.

use crate::hints;
use crate::source::map::{Edit, insert};
use crate::source::scope;
use crate::syntax::lexer::Tokens;
use crate::syntax::outline;

/// Immediates become uniforms of group 0, with binding numbers from here on.
const FIRST_SPARE_BINDING: u32 = 900;

pub fn to_plain_wgsl(tokens: &Tokens) -> Vec<Edit> {
    let mut edits = external_textures(tokens);
    let mut spare_binding = FIRST_SPARE_BINDING;

    for at in 0..tokens.len() {
        match (tokens.word(at), tokens.word(at + 1)) {
            // Hints written as attributes become the comments that mean the same. `@mesh` is also one of naga's own.
            ("@", name) if hints::NAMES.contains(&name) && name != "mesh" || name == "uniforms" => {
                let bytes = tokens.span(at..tokens.past_attribute(at));
                edits.extend([insert(bytes.start, "/* "), insert(bytes.end, " */")]);
            }
            ("var", "<") if matches!(tokens.word(at + 2), "immediate" | "push_constant") => {
                edits.push(insert(tokens.bytes(at).start, format!("@group(0) @binding({spare_binding}) ")));
                edits.push((tokens.bytes(at + 2), "uniform".into()));
                spare_binding += 1;
            }
            _ => {}
        }
    }
    edits
}

/// A browser's video frame becomes a plain texture, wherever its name still means WGSL's own type.
fn external_textures(tokens: &Tokens) -> Vec<Edit> {
    const TYPE: &str = "texture_external";
    if !tokens.text.contains(TYPE) {
        return Vec::new();
    }

    let declarations = outline::declarations(tokens);
    if declarations.iter().any(|declaration| declaration.name(tokens) == TYPE) {
        return Vec::new();
    }

    let references = declarations.iter().flat_map(|declaration| scope::resolve(tokens, declaration).references);
    references
        .filter(|reference| reference.local.is_none() && tokens.slice(reference.tokens.clone()) == TYPE)
        .map(|reference| (tokens.span(reference.tokens), "texture_2d<f32>".into()))
        .collect()
}

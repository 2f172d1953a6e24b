//! Forms that other hosts accept, turned into WGSL that runs here.

use super::hints::NAMES;
use super::lexer::Tokens;
use super::mapped::{Edit, MappedText, insert};

pub fn to_plain_wgsl(code: MappedText, tokens: &Tokens) -> MappedText {
    let mut edits: Vec<Edit> = Vec::new();
    let mut spare_binding = 900;
    for at in 0..tokens.len() {
        match (tokens.word(at), tokens.word(at + 1)) {
            // Hints written as attributes become the comments that mean the same.
            ("@", name) if NAMES.contains(&name) && name != "mesh" || name == "uniforms" => {
                let bytes = tokens.span(at..tokens.past_attribute(at));
                edits.extend([insert(bytes.start, "/* "), insert(bytes.end, " */")]);
            }
            ("var", "<") if matches!(tokens.word(at + 2), "immediate" | "push_constant") => {
                edits.push(insert(tokens.bytes(at).start, format!("@group(0) @binding({spare_binding}) ")));
                edits.push((tokens.bytes(at + 2), "uniform".into()));
                spare_binding += 1;
            }
            ("texture_external", _) => edits.push((tokens.bytes(at), "texture_2d<f32>".into())),
            _ => {}
        }
    }
    if edits.is_empty() { code } else { code.edited(edits) }
}

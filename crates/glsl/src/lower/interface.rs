//! Makes inputs and outputs plain global variables, and uniform blocks plain uniforms.
//!
//! The stages are then linked by name as OpenGL does it, which glslang would not do for SPIR-V.

use std::ops::Range;

use shaderkiln_shader::dialect::glsl::StageKind;
use shaderkiln_shader::source::map::{Edit, insert};
use shaderkiln_shader::syntax::glsl::outline::Declaration;
use shaderkiln_shader::syntax::lexer::Tokens;

use crate::lowered::{Direction, Interface, unescaped};

pub fn extract(kind: StageKind, tokens: &Tokens, declarations: &[Declaration]) -> (Vec<Interface>, Vec<Edit>) {
    let mut found = Extraction { tokens, interface: Vec::new(), edits: Vec::new() };

    for declaration in declarations.iter().filter(|declaration| declaration.parameters.is_none()) {
        let has = |word: &str| declaration.qualifier(tokens, word).is_some();
        let direction = match kind {
            _ if has("in") || has("attribute") => Some(Direction::In),
            _ if has("out") => Some(Direction::Out),
            StageKind::Vertex if has("varying") => Some(Direction::Out),
            StageKind::Fragment if has("varying") => Some(Direction::In),
            _ => None,
        };

        // Such as `precision highp float;`, `invariant gl_Position;` and `layout(std140) uniform;`.
        let declares_nothing = !declaration.qualifiers().is_empty() && declaration.names(tokens).is_empty();
        let is_statement = declares_nothing
            && tokens.word(declaration.ty.end) == ";"
            && (declaration.ty.is_empty() || has("invariant"));
        if is_statement || tokens.word(declaration.tokens.start) == "precision" && declaration.tokens.len() == 4 {
            found.remove(declaration.tokens.clone());
        } else if direction.is_some() || has("uniform") {
            found.add(declaration, direction);
        }
    }
    (found.interface, found.edits)
}

struct Extraction<'a> {
    tokens: &'a Tokens,
    interface: Vec<Interface>,
    edits: Vec<Edit>,
}

impl Extraction<'_> {
    /// The lines stay, so that each token keeps one of its own.
    fn remove(&mut self, tokens: Range<usize>) {
        self.edits.extend(tokens.map(|at| (self.tokens.bytes(at), String::new())));
    }

    /// A uniform has no direction.
    fn add(&mut self, declaration: &Declaration, direction: Option<Direction>) {
        let tokens = self.tokens;
        let is_block = declaration.is_block(tokens);
        let members = if is_block { declaration.members(tokens) } else { Vec::new() };

        if is_block && declaration.declarators.is_empty() {
            // The members of a block with no name of its own are globals.
            let brace = declaration.members.unwrap_or(0);
            self.remove(declaration.tokens.start..brace + 1);
            self.remove(tokens.past_brackets(brace) - 1..declaration.tokens.end);
            members.iter().for_each(|member| self.add(member, direction));
            return;
        }

        let kept = if direction.is_none() { declaration.qualifier(tokens, "uniform") } else { None };
        declaration.qualifiers().filter(|at| Some(*at) != kept).for_each(|at| self.remove(at..at + 1));
        members.iter().for_each(|member| self.remove(member.qualifiers()));

        let start = tokens.bytes(declaration.ty.start).start;
        if direction.is_none() && kept.is_none() {
            self.edits.push(insert(start, "uniform "));
        }
        if is_block {
            self.edits.push(insert(start, "struct "));
        }

        let Some(direction) = direction else { return };
        let block_name = if is_block { declaration.type_name(tokens) } else { None };
        for declarator in &declaration.declarators {
            let link_name = block_name.unwrap_or(declarator.name);
            self.interface.push(Interface {
                name: tokens.word(declarator.name).to_owned(),
                link_name: link_name_of(tokens.word(link_name)).to_owned(),
                direction,
                location: declaration.layout_value(tokens, "location").and_then(|number| number.parse().ok()),
                interpolation: interpolation(tokens, declaration),
            });
        }
    }
}

/// Old GLSL calls a colour one thing where it is written and another where it is read.
fn link_name_of(name: &str) -> &str {
    match unescaped(name) {
        "gl_FrontColor" => "gl_Color",
        "gl_FrontSecondaryColor" => "gl_SecondaryColor",
        name => name,
    }
}

fn interpolation(tokens: &Tokens, declaration: &Declaration) -> Option<&'static str> {
    let has = |word: &str| declaration.qualifier(tokens, word).is_some();
    match (has("noperspective"), has("centroid"), has("sample")) {
        _ if has("flat") => Some("flat"),
        (true, true, _) => Some("linear, centroid"),
        (true, _, true) => Some("linear, sample"),
        (true, ..) => Some("linear"),
        (_, true, _) => Some("perspective, centroid"),
        (.., true) => Some("perspective, sample"),
        _ => None,
    }
}

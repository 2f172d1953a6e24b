//! Turns GLSL of any version into the plain GLSL 4.60 that glslang takes. Each step gives edits to the text.

mod interface;
mod locals;
mod names;
mod unsupported;

use shaderkiln_base::{Diagnostic, limits};
use shaderkiln_shader::compile::text_limits;
use shaderkiln_shader::dialect::glsl::StageKind;
use shaderkiln_shader::source::map::MappedText;
use shaderkiln_shader::syntax::glsl::{lexer, outline};
use shaderkiln_shader::syntax::lexer::Tokens;

use crate::lowered::Lowered;

pub fn lower(kind: StageKind, code: &MappedText) -> Result<Lowered, Diagnostic> {
    let tokens = lexer::tokens(code.text.clone());
    text_limits::check_nesting(code, &tokens)?;
    check_nesting_without_braces(code, &tokens)?;

    // Old code can use a newer keyword as a name, so that comes first.
    let code = code.edited(names::edits(&tokens));
    let tokens = lexer::tokens(code.text.clone());
    let declarations = outline::declarations(&tokens);
    if let Some((token, message)) = unsupported::find(&tokens, &declarations) {
        return Err(Diagnostic::error(message).at(code.location(tokens.bytes(token))));
    }

    let (interface, mut edits) = interface::extract(kind, &tokens, &declarations);
    edits.extend(locals::edits(&tokens, &declarations));
    Ok(Lowered::new(kind, code.edited(edits), interface))
}

/// In GLSL a statement can stand inside another with no braces around it.
fn check_nesting_without_braces(code: &MappedText, tokens: &Tokens) -> Result<(), Diagnostic> {
    let (mut at, mut depth) = (0, 0_u64);
    while at < tokens.len() {
        depth = if matches!(tokens.word(at), ";" | "}") {
            0
        } else {
            depth + u64::from(matches!(tokens.word(at), "if" | "for" | "while" | "do"))
        };
        limits::NESTING.check(depth).map_err(|error| Diagnostic::error(error).at(code.location(tokens.bytes(at))))?;
        at = if tokens.word(at) == "(" { tokens.past_brackets(at) } else { at + 1 };
    }
    Ok(())
}

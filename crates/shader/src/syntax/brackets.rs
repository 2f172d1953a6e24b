//! Finds a bracket that has no partner.

use super::lexer::Tokens;

#[derive(Debug, thiserror::Error)]
pub enum Unbalanced {
    #[error("this `{0}` is never closed")]
    NeverClosed(String),
    #[error("this `{0}` closes nothing")]
    ClosesNothing(String),
}

/// The token of the first bracket without a partner, and what is wrong with it.
pub fn unbalanced(tokens: &Tokens) -> Option<(usize, Unbalanced)> {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..tokens.len() {
        let wanted = match tokens.word(index) {
            "(" | "[" | "{" => {
                open.push(index);
                continue;
            }
            ")" => "(",
            "]" => "[",
            "}" => "{",
            _ => continue,
        };

        match open.pop() {
            Some(at) if tokens.word(at) == wanted => {}
            Some(at) if tokens.word(at) != "{" => {
                return Some((at, Unbalanced::NeverClosed(tokens.word(at).into())));
            }
            _ => return Some((index, Unbalanced::ClosesNothing(tokens.word(index).into()))),
        }
    }
    open.pop().map(|at| (at, Unbalanced::NeverClosed(tokens.word(at).into())))
}

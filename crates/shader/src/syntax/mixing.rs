//! Finds operators that WGSL lets stand together only with parentheses. naga ranks them as C does, and says nothing.

use super::language::KEYWORDS;
use super::lexer::{Kind, Tokens};

/// From the tightest to the loosest. Bitwise operators have no rank.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Family {
    Arithmetic,
    Shift,
    Comparison,
    Logic,
    Bitwise,
}

fn family(sign: &str) -> Option<Family> {
    Some(match sign {
        "+" | "-" | "*" | "/" | "%" => Family::Arithmetic,
        "<<" | ">>" => Family::Shift,
        "<" | ">" | "<=" | ">=" | "==" | "!=" => Family::Comparison,
        "&&" | "||" => Family::Logic,
        "&" | "|" | "^" => Family::Bitwise,
        _ => return None,
    })
}

/// The token indices of each such pair; at most one for an expression.
pub fn mixed_operators(tokens: &Tokens) -> Vec<[usize; 2]> {
    // For each open bracket, the operators of the expression so far.
    let mut open: Vec<Vec<(usize, Family)>> = vec![Vec::new()];
    let mut found = Vec::new();

    for index in 0..tokens.len() {
        let word = tokens.word(index);
        if matches!(word, "(" | "[") || tokens.is(index, Kind::TemplateStart) {
            open.push(Vec::new());
            continue;
        }

        let is_closing = matches!(word, ")" | "]") || tokens.is(index, Kind::TemplateEnd);
        let Some(operators) = open.last_mut() else { break };
        match family(word).filter(|_| !is_closing) {
            Some(family) if follows_operand(tokens, index) => operators.push((index, family)),
            None if is_closing || matches!(word, "," | ";" | ":" | "{" | "}") || word.ends_with('=') => {
                found.extend(first_clash(tokens, &std::mem::take(operators)));
            }
            _ => {}
        }
        if is_closing {
            open.pop();
        }
    }
    found
}

fn follows_operand(tokens: &Tokens, index: usize) -> bool {
    let before = tokens.before(index);
    let is_name = index > 0
        && tokens.is(index - 1, Kind::Word)
        && (!KEYWORDS.contains(&before) || matches!(before, "true" | "false"));
    is_name || matches!(before, ")" | "]") || (index > 0 && tokens.is(index - 1, Kind::Number))
}

fn first_clash(tokens: &Tokens, operators: &[(usize, Family)]) -> Option<[usize; 2]> {
    // The last operator of each family that no looser one has come after.
    let mut earlier: Vec<(usize, Family)> = Vec::new();

    for &(index, family) in operators {
        let clashes = |&&(other, other_family): &&(usize, Family)| match (other_family, family) {
            (Family::Bitwise, _) | (_, Family::Bitwise) | (Family::Logic, Family::Logic) => {
                tokens.word(other) != tokens.word(index)
            }
            (Family::Shift, Family::Shift | Family::Arithmetic) | (Family::Arithmetic, Family::Shift) => true,
            (Family::Comparison, Family::Comparison) => true,
            _ => false,
        };
        if let Some(&(other, _)) = earlier.iter().rfind(clashes) {
            return Some([other, index]);
        }

        earlier.retain(|&(_, other_family)| other_family > family);
        earlier.push((index, family));
    }
    None
}

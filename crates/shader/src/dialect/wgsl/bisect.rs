//! Finds the statement at fault when naga gives an error no place.
//!
//! naga stops at its first error. So the functions are cut short at one statement after another, halving the distance
//! each time, until the error just appears.

use std::ops::Range;

use crate::source::map::{self, Edit};
use crate::syntax::lexer::Tokens;
use crate::syntax::outline;

/// The bytes of the first statement without which `has_error` is false. `None` if the fault is in no function.
pub fn faulty_statement(tokens: &Tokens, has_error: impl Fn(&str) -> bool) -> Option<Range<usize>> {
    let functions = outline::declarations(tokens).into_iter().filter(|declaration| declaration.kind(tokens) == "fn");
    let bodies = functions.filter_map(|function| function.body(tokens)).map(|open| open..tokens.past_brackets(open));
    let bodies: Vec<Range<usize>> = bodies.collect();

    let cuts: Vec<usize> = bodies.iter().flat_map(|body| statement_ends(tokens, body.clone())).collect();
    let first_faulty = cuts.partition_point(|&cut| !has_error(&cut_short(tokens, &bodies, cut)));

    let start = cuts[first_faulty.checked_sub(1)?];
    Some(tokens.span(start..*cuts.get(first_faulty)?))
}

/// The token after each `;` and brace, but not inside the header of a `for`.
fn statement_ends(tokens: &Tokens, body: Range<usize>) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut at = body.start;

    while at < body.end {
        at = if tokens.word(at) == "(" { tokens.past_brackets(at) } else { at + 1 };
        if matches!(tokens.before(at), ";" | "{" | "}") {
            ends.push(at);
        }
    }
    ends
}

/// The text with every function's code from the token `cut` on left out, and its open braces closed.
fn cut_short(tokens: &Tokens, bodies: &[Range<usize>], cut: usize) -> String {
    let shorten = |body: &Range<usize>| -> Edit {
        let kept = body.start..cut.max(body.start + 1);
        let count = |brace: &str| kept.clone().filter(|&at| tokens.word(at) == brace).count();
        (tokens.span(kept.end..body.end), "}".repeat(count("{").saturating_sub(count("}"))))
    };
    map::apply(&tokens.text, bodies.iter().filter(|body| body.end > cut).map(shorten).collect())
}

//! Turns one `#import` into WESL's `import` statements.

use std::ops::Range;

use crate::source::imports::{self, Import, ImportError};
use crate::syntax::lexer::{Kind, Tokens};

/// The token after the directive whose `#` is at `start`. Only braces carry it on past its line.
pub fn end(tokens: &Tokens, start: usize) -> usize {
    let mut at = start + 2;
    while at < tokens.len() && tokens.bytes(at).start < tokens.line_end(tokens.bytes(at - 1).start) {
        at = if tokens.word(at) == "{" { tokens.past_brackets(at) } else { at + 1 };
    }
    at.min(tokens.len())
}

/// What the tokens after `#import` bring in.
pub fn parse(tokens: &Tokens, list: Range<usize>) -> Result<Vec<Import>, ImportError> {
    let mut statement = String::from("import {");
    let mut closing = "};";

    for at in list.clone().filter(|&at| tokens.word(at) != ";") {
        // Up to Bevy 0.11, a space stood between a module and its items.
        let is_name = |at: usize| (tokens.is(at, Kind::Word) || tokens.is(at, Kind::Quoted)) && tokens.word(at) != "as";
        if at > list.start && is_name(at - 1) && is_name(at) {
            statement += "::{";
            closing = "}};";
        }
        statement += " ";
        statement += tokens.word(at);
    }

    statement += closing;
    imports::parse(&Tokens::new(statement.into()), 0).map_err(|(_, error)| error)
}

pub fn statement(import: &Import) -> String {
    format!("import {} as {}; ", import.path.join("::"), import.name)
}

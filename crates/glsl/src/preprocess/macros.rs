//! Macros, and their expansion by the rules of C.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use shaderkiln_base::limits;
use shaderkiln_shader::syntax::lexer::Kind;

use super::piece::{Fault, Piece};

/// glslang takes no longer name or number.
const MAX_TOKEN_BYTES: usize = 1000;

pub struct Macro {
    /// `None` for one that is used without parentheses.
    pub parameters: Option<Vec<Rc<str>>>,
    pub body: Vec<Piece>,
}

#[derive(Default)]
pub struct Macros {
    pub table: HashMap<Rc<str>, Rc<Macro>>,
    /// Those that are being expanded.
    active: HashSet<Rc<str>>,
    /// How many tokens expansion has handled. Macros that use each other can double that again and again.
    work: usize,
}

/// What waits to be read. The next one is last.
enum Waiting {
    Token(Piece),
    EndOfMacro(Rc<str>),
}

impl Macro {
    /// From the tokens after a `#define`'s name.
    pub fn parse(name: &Piece, rest: &[Piece]) -> Result<Self, Fault> {
        let has_parameters = rest.first().is_some_and(|open| open.is("(") && open.bytes.start == name.bytes.end);
        if !has_parameters {
            return Ok(Self { parameters: None, body: rest.to_vec() });
        }

        let close = rest.iter().position(|piece| piece.is(")"));
        let close = close.ok_or_else(|| Fault::new(&rest[0], "this `(` is never closed"))?;
        let mut parameters = Vec::new();
        for (index, piece) in rest[1..close].iter().enumerate() {
            match (index % 2, piece.kind) {
                (0, Kind::Word) => parameters.push(piece.text.clone()),
                (1, _) if piece.is(",") => {}
                _ => return Err(Fault::new(piece, "a macro's parameters are names with commas between them")),
            }
        }
        Ok(Self { parameters: Some(parameters), body: rest[close + 1..].to_vec() })
    }
}

impl Macros {
    pub fn expand(&mut self, input: Vec<Piece>) -> Result<Vec<Piece>, Fault> {
        self.expand_at_depth(input, 0)
    }

    fn expand_at_depth(&mut self, input: Vec<Piece>, depth: usize) -> Result<Vec<Piece>, Fault> {
        let mut output = Vec::with_capacity(input.len());
        let mut waiting: Vec<Waiting> = input.into_iter().rev().map(Waiting::Token).collect();

        while let Some(mut piece) = self.next(&mut waiting) {
            piece.is_final |= self.active.contains(&piece.text);
            let found = if piece.is_final { None } else { self.table.get(&piece.text).cloned() };
            let Some(found) = found else {
                output.push(piece);
                continue;
            };

            let arguments = match &found.parameters {
                None => Vec::new(),
                Some(parameters) if is_call(&waiting) => self.arguments(&piece, parameters.len(), &mut waiting)?,
                Some(_) => {
                    output.push(piece);
                    continue;
                }
            };
            limits::NESTING.check(depth).map_err(|error| Fault::new(&piece, error))?;
            let body = self.substitute(&piece, &found, &arguments, depth)?;

            self.active.insert(piece.text.clone());
            waiting.push(Waiting::EndOfMacro(piece.text));
            waiting.extend(body.into_iter().rev().map(Waiting::Token));
        }
        Ok(output)
    }

    fn next(&mut self, waiting: &mut Vec<Waiting>) -> Option<Piece> {
        loop {
            match waiting.pop()? {
                Waiting::Token(piece) => return Some(piece),
                Waiting::EndOfMacro(name) => self.active.remove(&name),
            };
        }
    }

    fn count_work(&mut self, call: &Piece, tokens: usize) -> Result<(), Fault> {
        self.work += tokens;
        limits::EXPANDED_TOKENS.check(self.work).map_err(|error| Fault::new(call, error))
    }

    fn arguments(&mut self, call: &Piece, count: usize, waiting: &mut Vec<Waiting>) -> Result<Vec<Vec<Piece>>, Fault> {
        self.next(waiting);
        let mut arguments = Vec::new();
        let mut argument = Vec::new();
        let mut depth = 0;

        loop {
            let never_closed = || Fault::new(call, format!("the `(` after the macro `{}` is never closed", call.text));
            let piece = self.next(waiting).ok_or_else(never_closed)?;
            self.count_work(call, 1)?;

            match &*piece.text {
                ")" if depth == 0 => break,
                "," if depth == 0 => arguments.push(std::mem::take(&mut argument)),
                sign => {
                    depth += i32::from(sign == "(") - i32::from(sign == ")");
                    argument.push(piece);
                }
            }
        }

        if count > 0 || !argument.is_empty() {
            arguments.push(argument);
        }
        if arguments.len() != count {
            let message =
                format!("the macro `{}` takes {count} arguments, and is given {}", call.text, arguments.len());
            return Err(Fault::new(call, message));
        }
        Ok(arguments)
    }

    /// The macro's body, with its arguments put in and its `##` carried out.
    fn substitute(
        &mut self,
        call: &Piece,
        called: &Macro,
        arguments: &[Vec<Piece>],
        depth: usize,
    ) -> Result<Vec<Piece>, Fault> {
        let mut expanded: Vec<Option<Vec<Piece>>> = vec![None; arguments.len()];
        let mut output: Vec<Piece> = Vec::new();
        let mut has_left_side = false;

        for (index, piece) in called.body.iter().enumerate().filter(|(_, piece)| !piece.is("##")) {
            let joins_previous = index > 0 && called.body[index - 1].is("##");
            let joins_next = called.body.get(index + 1).is_some_and(|next| next.is("##"));

            let mut part = match called.parameters.iter().flatten().position(|name| *name == piece.text) {
                Some(nth) if joins_previous || joins_next => arguments[nth].clone(),
                Some(nth) => match &expanded[nth] {
                    Some(known) => known.clone(),
                    None => expanded[nth].insert(self.expand_at_depth(arguments[nth].clone(), depth + 1)?).clone(),
                },
                None => vec![from_body(call, called, piece)],
            };
            self.count_work(call, part.len() + 1)?;

            let joins = joins_previous && has_left_side;
            has_left_side = joins || !part.is_empty();
            if joins
                && !part.is_empty()
                && let Some(left) = output.pop()
            {
                output.extend(join(call, &left, &part.remove(0))?);
            }
            output.append(&mut part);
        }
        Ok(output)
    }
}

fn is_call(waiting: &[Waiting]) -> bool {
    let next = waiting.iter().rev().find(|item| matches!(item, Waiting::Token(_)));
    matches!(next, Some(Waiting::Token(piece)) if piece.is("("))
}

/// A message about a macro's text points at its use. A number keeps its own place, since that is where it is dragged.
fn from_body(call: &Piece, called: &Macro, piece: &Piece) -> Piece {
    match piece.kind {
        Kind::Number if called.parameters.is_none() && called.body.len() == 1 => {
            Piece { constant: Some(call.text.clone()), ..piece.clone() }
        }
        Kind::Number => piece.clone(),
        _ => Piece { file: call.file, bytes: call.bytes.clone(), ..piece.clone() },
    }
}

fn join(call: &Piece, left: &Piece, right: &Piece) -> Result<Vec<Piece>, Fault> {
    let text = format!("{}{}", left.text, right.text);
    if text.len() > MAX_TOKEN_BYTES {
        return Err(Fault::new(call, format!("`##` makes a name of over {MAX_TOKEN_BYTES} letters here")));
    }
    Ok(call.standing_for(&text))
}

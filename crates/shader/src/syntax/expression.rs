//! The tree of one expression, for talking about its parts. It also reads C's `a ? b : c`.

use std::ops::Range;

use super::lexer::{Kind, Tokens};

/// From the loosest to the tightest.
const BINARY_OPERATORS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// All positions are token indices.
#[derive(Clone, Debug)]
pub struct Expression {
    pub tokens: Range<usize>,
    pub form: Form,
    /// Its operands or arguments, in the order of the text.
    pub parts: Vec<Expression>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// A name or a literal.
    Atom,
    Parentheses,
    /// With the tokens of what is called.
    Call(Range<usize>),
    Unary,
    /// With the operator.
    Binary(usize),
    Conditional,
    /// Its last token is the member's name.
    Member,
    Index,
}

impl Expression {
    /// The longest that starts at the token `start`.
    pub fn read(tokens: &Tokens, start: usize) -> Option<Self> {
        let condition = binary(tokens, start, 0)?;
        if tokens.word(condition.tokens.end) != "?" {
            return Some(condition);
        }

        let if_true =
            Self::read(tokens, condition.tokens.end + 1).filter(|found| tokens.word(found.tokens.end) == ":")?;
        let if_false = Self::read(tokens, if_true.tokens.end + 1)?;
        Some(Self::new(start..if_false.tokens.end, Form::Conditional, [condition, if_true, if_false]))
    }

    /// The call, or the operand with its members, that starts there.
    pub fn read_operand(tokens: &Tokens, start: usize) -> Option<Self> {
        unary(tokens, start)
    }

    /// The same without its members and indices.
    pub fn read_primary(tokens: &Tokens, start: usize) -> Option<Self> {
        primary(tokens, start)
    }

    fn new(tokens: Range<usize>, form: Form, parts: impl Into<Vec<Self>>) -> Self {
        Self { tokens, form, parts: parts.into() }
    }

    /// The innermost part that holds this token.
    pub fn at(&self, token: usize) -> Option<&Self> {
        if !self.tokens.contains(&token) {
            return None;
        }
        self.parts.iter().find_map(|part| part.at(token)).or(Some(self))
    }

    /// What is inside one pair of parentheses around all of it, or else itself.
    pub fn without_parentheses(&self) -> &Self {
        if self.form == Form::Parentheses { &self.parts[0] } else { self }
    }

    /// Whether it needs them to be an operand.
    pub fn needs_parentheses(&self) -> bool {
        matches!(self.form, Form::Binary(_) | Form::Conditional | Form::Unary)
    }
}

fn binary(tokens: &Tokens, start: usize, loosest: usize) -> Option<Expression> {
    let mut left = unary(tokens, start)?;
    loop {
        let operator = left.tokens.end;
        let level = BINARY_OPERATORS.iter().position(|signs| signs.contains(&tokens.word(operator)));
        let Some(level) = level.filter(|&level| level >= loosest && tokens.is(operator, Kind::Sign)) else {
            return Some(left);
        };

        let right = binary(tokens, operator + 1, level + 1)?;
        left = Expression::new(start..right.tokens.end, Form::Binary(operator), [left, right]);
    }
}

fn unary(tokens: &Tokens, start: usize) -> Option<Expression> {
    if matches!(tokens.word(start), "-" | "!" | "~" | "*" | "&") {
        let operand = unary(tokens, start + 1)?;
        return Some(Expression::new(start..operand.tokens.end, Form::Unary, [operand]));
    }

    let mut value = primary(tokens, start)?;
    loop {
        let next = value.tokens.end;
        value = match tokens.word(next) {
            "." if tokens.is(next + 1, Kind::Word) => Expression::new(start..next + 2, Form::Member, [value]),
            "[" => {
                let index = Expression::read(tokens, next + 1).filter(|found| tokens.word(found.tokens.end) == "]")?;
                Expression::new(start..index.tokens.end + 1, Form::Index, [value, index])
            }
            _ => return Some(value),
        };
    }
}

fn primary(tokens: &Tokens, start: usize) -> Option<Expression> {
    if tokens.word(start) == "(" {
        let inner = Expression::read(tokens, start + 1).filter(|found| tokens.word(found.tokens.end) == ")")?;
        return Some(Expression::new(start..inner.tokens.end + 1, Form::Parentheses, [inner]));
    }
    if tokens.is(start, Kind::Number) {
        return Some(Expression::new(start..start + 1, Form::Atom, []));
    }
    if !tokens.is(start, Kind::Word) {
        return None;
    }

    let open = tokens.past_template(start + 1);
    if tokens.word(open) != "(" {
        return Some(Expression::new(start..open, Form::Atom, []));
    }
    let (arguments, end) = arguments(tokens, open)?;
    Some(Expression::new(start..end, Form::Call(start..open), arguments))
}

/// The arguments in the parentheses that open at this token, and the token after them.
pub fn arguments(tokens: &Tokens, open: usize) -> Option<(Vec<Expression>, usize)> {
    let mut arguments: Vec<Expression> = Vec::new();
    let mut at = open + 1;

    while tokens.word(at) != ")" {
        let argument =
            Expression::read(tokens, at).filter(|found| matches!(tokens.word(found.tokens.end), "," | ")"))?;
        at = argument.tokens.end + usize::from(tokens.word(argument.tokens.end) == ",");
        arguments.push(argument);
    }
    Some((arguments, at + 1))
}

/// The statement that holds this token, without its `;`. A statement that opens a block ends before the `{`, and each
/// part of a `for` loop's header counts as one.
pub fn statement_around(tokens: &Tokens, token: usize) -> Range<usize> {
    let starts_one = |&at: &usize| match tokens.before(at) {
        "(" => tokens.before(at - 1) == "for",
        before => matches!(before, "" | ";" | "{" | "}"),
    };
    let start = (0..=token.min(tokens.len())).rev().find(starts_one).unwrap_or(0);

    let mut depth = 0;
    let ends_it = |&at: &usize| {
        depth += i32::from(tokens.word(at) == "(") - i32::from(tokens.word(at) == ")");
        depth < 0 || matches!(tokens.word(at), ";" | "{" | "}")
    };
    start..(start..tokens.len()).find(ends_it).unwrap_or(tokens.len())
}

/// The whole expressions of a statement: the two sides of an assignment, an initializer, a condition, or a call.
pub fn expressions_in(tokens: &Tokens, statement: Range<usize>) -> Vec<Expression> {
    let mut at = tokens.past_attributes(statement.start);
    while matches!(tokens.word(at), "else" | "if" | "while" | "switch" | "return" | "break" | "const_assert") {
        at += 1;
    }
    if matches!(tokens.word(at), "let" | "var" | "const" | "override" | "_") {
        at = tokens.find(at..statement.end, "=").map_or(statement.end, |equals| equals + 1);
    }

    let mut found = Vec::new();
    while at < statement.end
        && let Some(expression) = Expression::read(tokens, at)
    {
        let end = expression.tokens.end;
        found.push(expression);
        at = if tokens.word(end).ends_with('=') { end + 1 } else { statement.end };
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bracketed(tokens: &Tokens, expression: &Expression) -> String {
        let parts: Vec<String> = expression.parts.iter().map(|part| bracketed(tokens, part)).collect();
        match &expression.form {
            Form::Atom => tokens.slice(expression.tokens.clone()).into(),
            Form::Binary(operator) => format!("({} {} {})", parts[0], tokens.word(*operator), parts[1]),
            _ => format!("[{}]", parts.join(" ")),
        }
    }

    #[test]
    fn operators_bind_as_in_wgsl() {
        for (text, expected) in [
            ("a - b - c * -d", "((a - b) - (c * [d]))"),
            ("a < b && f(x, y).z[1] >= 2.0", "((a < b) && ([[[x y]] 1] >= 2.0))"),
            ("vec2<f32>(a) + (b >> 1u)", "([a] + [(b >> 1u)])"),
            ("a ? b : c ? d : e", "[a b [c d e]]"),
        ] {
            let tokens = Tokens::new(text.into());
            assert_eq!(bracketed(&tokens, &Expression::read(&tokens, 0).unwrap()), expected);
        }
    }
}

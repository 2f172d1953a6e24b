//! Works out a small expression with C's operators: a preprocessor's condition, or a target's size.

use super::limits::{self, LimitError};

/// From the loosest to the tightest.
const BINARY_OPERATORS: [&[&str]; 11] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<=", ">=", "<", ">"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];

#[derive(Clone, Copy, PartialEq)]
pub enum Division {
    /// Drops the remainder.
    Whole,
    Exact,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ArithmeticError {
    #[error("expected {0}, found `{1}`")]
    Expected(&'static str, String),
    #[error("the expression ends too soon")]
    EndsEarly,
    #[error("`{0}` has no value here")]
    UnknownName(String),
    #[error("there is no function `{0}` that takes {1} numbers")]
    UnknownFunction(String, usize),
    #[error(transparent)]
    TooDeep(#[from] LimitError),
}

/// `value_of` gives each name's value. A name may start with `$`.
pub fn evaluate(
    text: &str,
    division: Division,
    value_of: &dyn Fn(&str) -> Option<f64>,
) -> Result<f64, ArithmeticError> {
    let mut parser = Parser { rest: text, division, value_of, depth: 0 };
    let value = parser.conditional()?;
    if parser.peek().is_empty() { Ok(value) } else { Err(parser.expected("an operator")) }
}

/// The names, numbers and signs of an expression.
pub fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let (word, rest) = text.split_at(first_word(text).len());
        text = rest;
        if word.is_empty() { None } else { Some(word) }
    })
}

fn first_word(text: &str) -> &str {
    let is_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let continues = |&(at, c): &(usize, char)| match c {
        '+' | '-' => is_number && text[..at].ends_with(['e', 'E']) && !text.starts_with("0x"),
        _ => c.is_alphanumeric() || c == '_' || c == '.' || (c == '$' && at == 0),
    };
    let name_length = text.char_indices().find(|found| !continues(found)).map_or(text.len(), |(at, _)| at);

    let long_sign = BINARY_OPERATORS.iter().copied().flatten().find(|sign| sign.len() == 2 && text.starts_with(**sign));
    let sign_length = long_sign.map_or(text.chars().next().map_or(0, char::len_utf8), |sign| sign.len());
    &text[..name_length.max(sign_length)]
}

struct Parser<'a> {
    rest: &'a str,
    division: Division,
    value_of: &'a dyn Fn(&str) -> Option<f64>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        first_word(self.rest.trim_start())
    }

    fn next(&mut self) -> &'a str {
        let word = self.peek();
        self.rest = &self.rest.trim_start()[word.len()..];
        word
    }

    /// Steps over `sign`, if it comes next.
    fn take(&mut self, sign: &str) -> bool {
        let is_next = self.peek() == sign;
        if is_next {
            self.next();
        }
        is_next
    }

    fn expected(&self, what: &'static str) -> ArithmeticError {
        match self.peek() {
            "" => ArithmeticError::EndsEarly,
            found => ArithmeticError::Expected(what, found.to_owned()),
        }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<f64, ArithmeticError>) -> Result<f64, ArithmeticError> {
        self.depth += 1;
        limits::NESTING.check(self.depth)?;
        let value = parse(self)?;
        self.depth -= 1;
        Ok(value)
    }

    fn conditional(&mut self) -> Result<f64, ArithmeticError> {
        let condition = self.binary(0)?;
        if !self.take("?") {
            return Ok(condition);
        }

        let if_true = self.nested(Self::conditional)?;
        if !self.take(":") {
            return Err(self.expected("`:`"));
        }
        let if_false = self.nested(Self::conditional)?;
        Ok(if condition != 0.0 { if_true } else { if_false })
    }

    fn binary(&mut self, level: usize) -> Result<f64, ArithmeticError> {
        let Some(operators) = BINARY_OPERATORS.get(level) else { return self.operand() };

        let mut left = self.binary(level + 1)?;
        while operators.contains(&self.peek()) {
            let operator = self.next();
            left = apply(left, operator, self.binary(level + 1)?, self.division);
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<f64, ArithmeticError> {
        let word = self.peek();
        let is_name = word.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '$');
        if !is_name && number(word).is_none() && !matches!(word, "(" | "+" | "-" | "!" | "~") {
            return Err(self.expected("a number"));
        }

        match self.next() {
            "+" => self.nested(Self::operand),
            "-" => Ok(-self.nested(Self::operand)?),
            "!" => Ok(f64::from(self.nested(Self::operand)? == 0.0)),
            "~" => Ok(!(self.nested(Self::operand)? as i64) as f64),
            "(" => {
                let value = self.nested(Self::conditional)?;
                if self.take(")") { Ok(value) } else { Err(self.expected("`)`")) }
            }
            name if is_name && self.take("(") => self.call(name),
            word => number(word).or((self.value_of)(word)).ok_or_else(|| ArithmeticError::UnknownName(word.into())),
        }
    }

    fn call(&mut self, name: &str) -> Result<f64, ArithmeticError> {
        let mut arguments = vec![self.nested(Self::conditional)?];
        while self.take(",") {
            arguments.push(self.nested(Self::conditional)?);
        }
        if !self.take(")") {
            return Err(self.expected("`)`"));
        }

        Ok(match (name, arguments.as_slice()) {
            ("floor", &[x]) => x.floor(),
            ("ceil", &[x]) => x.ceil(),
            ("round", &[x]) => x.round(),
            ("trunc", &[x]) => x.trunc(),
            ("abs", &[x]) => x.abs(),
            ("sqrt", &[x]) => x.sqrt(),
            ("log2", &[x]) => x.log2(),
            ("pow", &[x, y]) => x.powf(y),
            ("min", all) => all.iter().copied().fold(f64::INFINITY, f64::min),
            ("max", all) => all.iter().copied().fold(f64::NEG_INFINITY, f64::max),
            _ => return Err(ArithmeticError::UnknownFunction(name.into(), arguments.len())),
        })
    }
}

fn number(word: &str) -> Option<f64> {
    let digits = word.trim_end_matches(['u', 'U', 'i']);
    match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(hex) => u64::from_str_radix(hex, 16).ok().map(|number| number as f64),
        None if digits.starts_with(|c: char| c.is_ascii_digit() || c == '.') => {
            digits.trim_end_matches('f').parse().ok()
        }
        None => None,
    }
}

fn apply(left: f64, operator: &str, right: f64, division: Division) -> f64 {
    let bits = |combine: fn(i64, i64) -> i64| combine(left as i64, right as i64) as f64;
    match operator {
        "||" => f64::from(left != 0.0 || right != 0.0),
        "&&" => f64::from(left != 0.0 && right != 0.0),
        "|" => bits(|a, b| a | b),
        "^" => bits(|a, b| a ^ b),
        "&" => bits(|a, b| a & b),
        "==" => f64::from(left == right),
        "!=" => f64::from(left != right),
        "<=" => f64::from(left <= right),
        ">=" => f64::from(left >= right),
        "<" => f64::from(left < right),
        ">" => f64::from(left > right),
        "<<" => bits(|a, b| a.wrapping_shl(b as u32)),
        ">>" => bits(|a, b| a.wrapping_shr(b as u32)),
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" if division == Division::Whole => (left / right).trunc(),
        "/" => left / right,
        "%" => left % right,
        _ => left.powf(right),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(text: &str) -> Result<f64, ArithmeticError> {
        evaluate(text, Division::Exact, &|name| (name == "$WIDTH").then_some(10.0))
    }

    #[test]
    fn operators_bind_as_in_c() {
        for (text, value) in [
            ("1 + 2 * 3 - 4", 3.0),
            ("8 - 2 - 1", 5.0),
            ("1 << 2 + 1", 8.0),
            ("0 && 1 || 2 > 1", 1.0),
            ("!0 + ~0 + -(-2)", 2.0),
            ("0x1E+1 == 31u ? 1e-1 : 2", 0.1),
            ("max(floor($WIDTH/4.0), 1)", 2.0),
        ] {
            assert_eq!(exact(text), Ok(value), "{text}");
        }
        assert_eq!(evaluate("7 / 2", Division::Whole, &|_| None), Ok(3.0));
    }

    #[test]
    fn faults_are_named() {
        let message = |text: &str| exact(text).unwrap_err().to_string();
        assert_eq!(message("1 2"), "expected an operator, found `2`");
        assert_eq!(message("(1"), "the expression ends too soon");
        assert_eq!(message("$DEPTH"), "`$DEPTH` has no value here");
        assert!(message(&"(".repeat(100_000)).contains("levels of nesting"));
    }
}

//! WESL's conditional translation: `@if`, `@elif` and `@else` keep or remove the piece of code that they stand before.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use shaderkiln_base::limits::{self, LimitError};

use super::defines::{Define, Defines};
use super::map::Edit;
use crate::syntax::lexer::{Kind, Tokens};

#[derive(Debug, thiserror::Error)]
pub enum ConditionError {
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("a condition is made of flags, `true`, `false`, `!`, `&&`, `||` and parentheses")]
    NotACondition,
    #[error("`&&` and `||` need parentheses to say which comes first")]
    MixedOperators,
    #[error("this already has a condition; join the two with `&&`")]
    SecondCondition,
    #[error("`@{0}` has to come straight after something that has `@if` or `@elif`")]
    NoIf(String),
    #[error("a condition can stand only before a declaration, an import, a statement, a member or a parameter")]
    Misplaced,
    #[error(transparent)]
    TooDeep(#[from] LimitError),
}

/// An error, with the token at fault.
type Fault = (usize, ConditionError);

/// A quick look, which spares most files from being split into tokens once more.
pub fn may_be_in(text: &str) -> bool {
    text.split('@').skip(1).any(|rest| ["if", "el", "/"].iter().any(|start| rest.trim_start().starts_with(start)))
}

/// The edits that leave plain WGSL. Every flag that is tested goes into `flags`, even inside removed code.
///
/// A flag that `defines` lacks is off.
pub fn edits(tokens: &Tokens, defines: &Defines, flags: &mut BTreeSet<String>) -> Result<Vec<Edit>, Fault> {
    let mut edits = Vec::new();
    let mut removed_until = 0;

    // For the token at which a chain could go on: whether one of its branches has been kept.
    let mut open_chains = HashMap::<usize, bool>::new();

    for attributes in attribute_groups(tokens) {
        let Some(attribute) = condition_among(tokens, attributes.clone())? else { continue };
        let keyword = attribute.start + 1;
        let end = node_end(tokens, attributes.clone()).ok_or((keyword, ConditionError::Misplaced))?;

        let was_taken = match tokens.word(keyword) {
            "if" => false,
            other => open_chains.remove(&attributes.start).ok_or((keyword, ConditionError::NoIf(other.into())))?,
        };
        let is_kept = Evaluator { tokens, defines, flags, at: keyword }.attribute()? && !was_taken;
        if tokens.word(keyword) != "else" {
            open_chains.insert(end, was_taken || is_kept);
        }

        // Comments go with the code that they describe, or their hints would land on a neighbour.
        if attributes.start < removed_until {
            continue;
        } else if is_kept {
            edits.push((with_space_after(tokens, attribute), String::new()));
        } else {
            edits.push((tokens.span_with_comments(attributes.start..end), String::new()));
            removed_until = end;
        }
    }
    Ok(edits)
}

/// Each run of attributes that stand together.
fn attribute_groups(tokens: &Tokens) -> impl Iterator<Item = Range<usize>> {
    let group_from =
        |from: usize| tokens.find(from..tokens.len(), "@").map(|start| start..past_attributes(tokens, start));
    std::iter::successors(group_from(0), move |group| group_from(group.end))
}

/// `@else` takes no arguments, so a parenthesis after it belongs to a statement.
fn past_attribute(tokens: &Tokens, at: usize) -> usize {
    if tokens.word(at + 1) == "else" { at + 2 } else { tokens.past_attribute(at) }
}

fn past_attributes(tokens: &Tokens, mut at: usize) -> usize {
    while tokens.word(at) == "@" {
        at = past_attribute(tokens, at);
    }
    at
}

fn condition_among(tokens: &Tokens, attributes: Range<usize>) -> Result<Option<Range<usize>>, Fault> {
    let mut found = None;
    let mut at = attributes.start;

    while at < attributes.end {
        let end = past_attribute(tokens, at);
        if matches!(tokens.word(at + 1), "if" | "elif" | "else") {
            if found.is_some() {
                return Err((at + 1, ConditionError::SecondCondition));
            }
            found = Some(at..end);
        }
        at = end;
    }
    Ok(found)
}

/// A kept declaration then follows the comment above it directly.
fn with_space_after(tokens: &Tokens, attribute: Range<usize>) -> Range<usize> {
    let bytes = tokens.span(attribute);
    bytes.start..tokens.text.len() - tokens.text[bytes.end..].trim_start().len()
}

/// The token after the piece of code that has these attributes. `None` if that is nothing that can be removed.
fn node_end(tokens: &Tokens, attributes: Range<usize>) -> Option<usize> {
    let head = attributes.end;
    let previous = tokens.before(attributes.start);

    // A struct's member, or a function's parameter.
    if tokens.word(head + 1) == ":" && tokens.word(head) != "default" {
        return matches!(previous, "{" | "(" | ",").then(|| past_separator(tokens, head, ","));
    }

    let follows_include = attributes.start > 0 && tokens.is(attributes.start - 1, Kind::Quoted);
    if !matches!(previous, "" | ";" | "{" | "}") && !follows_include {
        return None;
    }

    match tokens.word(head) {
        "" | "}" | "else" => None,
        "#" => Some((head + 3).min(tokens.len())),
        "{" | "fn" | "struct" | "if" | "switch" | "case" | "default" | "loop" | "for" | "while" | "continuing" => {
            let mut end = past_block(tokens, head)?;
            while tokens.word(head) == "if" && tokens.word(end) == "else" {
                end = past_block(tokens, end)?;
            }
            Some(end + usize::from(tokens.word(end) == ";"))
        }
        _ => Some(past_separator(tokens, head, ";")),
    }
}

fn past_block(tokens: &Tokens, from: usize) -> Option<usize> {
    tokens.find(from..tokens.len(), "{").map(|open| tokens.past_brackets(open))
}

/// Stops at a closing bracket too, since the last item of a list needs no separator.
fn past_separator(tokens: &Tokens, mut at: usize, separator: &str) -> usize {
    while !matches!(tokens.word(at), "" | "}" | ")") {
        if tokens.word(at) == separator {
            return at + 1;
        }
        at = if tokens.opens_brackets(at) { tokens.past_brackets(at) } else { at + 1 };
    }
    at
}

/// Reads one condition and works it out as it goes.
struct Evaluator<'a> {
    tokens: &'a Tokens,
    defines: &'a Defines,
    flags: &'a mut BTreeSet<String>,
    at: usize,
}

impl Evaluator<'_> {
    /// From the attribute's name on.
    fn attribute(&mut self) -> Result<bool, Fault> {
        if self.take("else") {
            return Ok(true);
        }

        self.at += 1;
        self.expect("(", "a condition in parentheses")?;
        let value = self.expression(0)?;
        self.take(",");
        self.end_of_parentheses().map(|()| value)
    }

    fn expression(&mut self, depth: usize) -> Result<bool, Fault> {
        let mut value = self.operand(depth)?;
        let operator = self.tokens.word(self.at);

        while matches!(operator, "&&" | "||") && self.take(operator) {
            let next = self.operand(depth)?;
            value = if operator == "&&" { value && next } else { value || next };
        }

        if matches!(self.tokens.word(self.at), "&&" | "||") {
            return Err((self.at, ConditionError::MixedOperators));
        }
        Ok(value)
    }

    fn operand(&mut self, depth: usize) -> Result<bool, Fault> {
        limits::NESTING.check(depth).map_err(|error| (self.at, error.into()))?;
        let at = self.at;
        self.at += 1;

        match self.tokens.word(at) {
            "!" => self.operand(depth + 1).map(|value| !value),
            "(" => {
                let value = self.expression(depth + 1)?;
                self.end_of_parentheses().map(|()| value)
            }
            "true" => Ok(true),
            "false" => Ok(false),
            flag if self.tokens.is(at, Kind::Word) => {
                self.flags.insert(flag.to_owned());
                Ok(self.defines.get(flag).is_some_and(Define::is_on))
            }
            _ => Err((at, ConditionError::NotACondition)),
        }
    }

    fn end_of_parentheses(&mut self) -> Result<(), Fault> {
        if self.take(")") { Ok(()) } else { Err((self.at, ConditionError::NotACondition)) }
    }

    fn expect(&mut self, word: &str, what: &'static str) -> Result<(), Fault> {
        if self.take(word) { Ok(()) } else { Err((self.at, ConditionError::Expected(what))) }
    }

    fn take(&mut self, word: &str) -> bool {
        let is_next = self.tokens.word(self.at) == word;
        self.at += usize::from(is_next);
        is_next
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use shaderkiln_testing::seeded;

    use super::*;
    use crate::source::map;

    /// With `A` on and `B` off. The result has one space between tokens.
    fn translate(text: &str) -> Result<String, String> {
        let tokens = Tokens::new(text.into());
        let defines = Defines::from([("A".into(), Define::Flag(true))]);
        let edits = edits(&tokens, &defines, &mut BTreeSet::new());
        let edits = edits.map_err(|(at, error)| format!("{}: {error}", tokens.word(at)))?;
        Ok(spaced(&map::apply(text, edits)))
    }

    fn spaced(text: &str) -> String {
        let tokens = Tokens::new(text.into());
        (0..tokens.len()).map(|at| tokens.word(at)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_condition_removes_exactly_the_piece_that_it_stands_before() {
        // Each has a place for a piece, and a piece that fits there.
        for (around, piece) in [
            ("$ const last = 1;", "import package::m::{a, b};"),
            ("$ const last = 1;", "enable f16;"),
            ("const first = 1; $", "@group(0) @binding(0) var<storage, read> a: array<vec2<f32>, 2>;"),
            ("$ fn g() {}", "@fragment fn f(a: f32) -> @location(0) f32 { { return a; } }"),
            ("$ alias T = f32;", "struct S { a: f32 };"),
            ("struct S { $ z: f32 }", "@size(16) a: array<f32, 2>,"),
            ("struct S { z: f32, $ }", "a: f32"),
            ("fn f($ z: f32) {}", "a: ptr<function, f32>,"),
            ("fn f(z: f32, $) {}", "a: f32"),
            ("fn f() { $ z++; }", "if a { b(); } else if c { } else { d(); }"),
            ("fn f() { $ z++; }", "for (var i = 0; i < 2; i++) { b(); }"),
            ("fn f() { $ z++; }", "(*p).x += g(1, 2);"),
            ("fn f() { $ z++; }", "let a: f32 = 1;"),
            ("fn f() { loop { z++; $ } }", "continuing { break if a; }"),
            ("fn f() { loop { continuing { $ } } }", "break if a;"),
            ("fn f() { switch z { $ case 3 { } } }", "case 1, 2: { b(); }"),
            ("fn f() { switch z { $ case 3 { } } }", "default: { b(); }"),
        ] {
            let with = |text: &str| around.replace('$', text);
            assert_eq!(translate(&with(&format!("@if(A) {piece}"))), Ok(spaced(&with(piece))));
            assert_eq!(translate(&with(&format!("@if(B) {piece}"))), Ok(spaced(&with(""))));
        }
    }

    #[test]
    fn a_chain_keeps_its_first_true_branch_alone() {
        let chain =
            |first: &str, second: &str| translate(&format!("@if({first}) a(); @elif({second}) b(); @else (c)++;"));
        assert_eq!(chain("A", "A"), Ok(spaced("a();")));
        assert_eq!(chain("B", "A"), Ok(spaced("b();")));
        assert_eq!(chain("B", "B"), Ok(spaced("(c)++;")));

        let nested = "@if(B) { @if(A) a(); @else b(); } @else { @if(B) c(); @else d(); }";
        assert_eq!(translate(nested), Ok(spaced("{ d(); }")));
        assert_eq!(
            translate("@compute @if(B) @workgroup_size(1) fn a() {} @vertex @else fn b() {}"),
            Ok(spaced("@vertex fn b() {}"))
        );
    }

    #[test]
    fn a_wrong_condition_is_refused_at_its_token() {
        for (text, start) in [
            ("@if(A) a(); b(); @else c();", "else: `@else` has to come"),
            ("@if(A) a(); @else b(); @elif(A) c();", "elif: `@elif` has to come"),
            ("@if(A) @if(B) a();", "if: this already has"),
            ("@if(A && B || A) a();", "||: `&&` and `||` need"),
            ("@if(A == 1) a();", "==: a condition is made of"),
            ("@if() a();", "): a condition is made of"),
            ("@if A { }", "A: expected a condition"),
            ("fn f() @if(A) { }", "if: a condition can stand only"),
            ("let a = f(@if(A) 1);", "if: a condition can stand only"),
            ("fn f() { @if(A) }", "if: a condition can stand only"),
        ] {
            let error = translate(text).unwrap_err();
            assert!(error.starts_with(start), "{text}: {error}");
        }
        assert!(translate(&format!("@if({}A) a();", "!".repeat(100_000))).unwrap_err().contains("nesting"));
    }

    /// A condition's text, and its value.
    fn conditions() -> impl Strategy<Value = (String, bool)> {
        let leaves =
            [("A", true), ("B", false), ("true", true), ("false", false)].map(|(text, value)| (text.to_owned(), value));
        prop::sample::select(leaves.to_vec()).prop_recursive(5, 24, 2, |inner| {
            prop_oneof![
                inner.clone().prop_map(|(text, value)| (format!("!{text}"), !value)),
                (inner.clone(), inner.clone()).prop_map(|(a, b)| (format!("({} && {})", a.0, b.0), a.1 && b.1)),
                (inner.clone(), inner).prop_map(|(a, b)| (format!("({} || {})", a.0, b.0), a.1 || b.1)),
            ]
        })
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn any_condition_has_the_value_that_logic_gives_it((text, value) in conditions()) {
            prop_assert_eq!(translate(&format!("@if({text}) a; @else b;")), Ok(spaced(if value { "a;" } else { "b;" })));
        }

        #[test]
        fn any_text_is_refused_or_loses_all_its_conditions(text in "(@if\\(A\\)|@if\\(B\\)|@elif\\(A\\)|@else |if |a|:|;|,|\\{|\\}|\\(|\\)|// é\n|#){0,14}") {
            if let Ok(plain) = translate(&text) {
                prop_assert!(!plain.contains('@'), "{}", plain);
            }
        }
    }
}

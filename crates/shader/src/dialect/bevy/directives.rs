//! Bevy's directives: `#import`, `#define`, `#ifdef` and its relatives, and `#{NAME}`.

use std::collections::HashSet;
use std::ops::Range;

use shaderkiln_base::{Diagnostic, SourceFile};

use crate::source::imports::{self, Import, ImportError};
use crate::source::map::Edit;
use crate::source::{Define, Defines, UsedDefines};
use crate::syntax::lexer::{Kind, Tokens};

#[derive(Debug, thiserror::Error)]
enum DirectiveError {
    #[error("this `#{0}` has no `#if`, `#ifdef` or `#ifndef` that is still open")]
    NotOpen(String),
    #[error("this condition has no `#endif`")]
    NotClosed,
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("`{0}` has no value; write `defines.{0} = VALUE` in the preset, or pass `--set {0}=VALUE`")]
    NoValue(String),
    #[error(transparent)]
    Import(#[from] ImportError),
}

/// One `#if` that has not met its `#endif` yet.
struct Condition {
    token: usize,
    is_active: bool,
    /// Whether no later branch can be active.
    is_decided: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    tokens: &'a Tokens,
    defines: &'a mut Defines,
    used: &'a mut UsedDefines,
    open: Vec<Condition>,
    edits: Vec<Edit>,
    /// The bytes of each `#import` that is active, with what it brings in.
    imports: Vec<(Range<usize>, Vec<Import>)>,
    /// The words of the active code.
    words: HashSet<&'a str>,
}

/// The edits that leave WESL. The file's own `#define`s go into `defines`.
pub fn edits(file: &SourceFile, defines: &mut Defines, used: &mut UsedDefines) -> Result<Vec<Edit>, Diagnostic> {
    let tokens = &Tokens::new(file.text.clone());
    let fail = |at: usize, error: DirectiveError| Diagnostic::error(error).at(file.location(tokens.span(at..at + 2)));
    let mut reader = Preprocessor {
        tokens,
        defines,
        used,
        open: Vec::new(),
        edits: Vec::new(),
        imports: Vec::new(),
        words: HashSet::new(),
    };

    let mut at = 0;
    let mut inactive_since = 0;
    while at < tokens.len() {
        let was_active = reader.is_active();
        let end = reader.read(at).map_err(|error| fail(at, error))?;

        // Inactive code goes with its comments, so that their hints do too.
        match (was_active, reader.is_active()) {
            (true, false) => inactive_since = tokens.bytes(end - 1).end,
            (false, true) => reader.edits.push((inactive_since..tokens.bytes(at).start, "\n".into())),
            _ => {}
        }
        at = end;
    }

    match reader.open.last() {
        Some(condition) => Err(fail(condition.token, DirectiveError::NotClosed)),
        None => Ok(reader.finish()),
    }
}

impl Preprocessor<'_> {
    fn is_active(&self) -> bool {
        self.open.last().is_none_or(|condition| condition.is_active)
    }

    /// Reads a directive or one token of code, and returns the token after it.
    fn read(&mut self, at: usize) -> Result<usize, DirectiveError> {
        let tokens = self.tokens;
        if tokens.word(at) != "#" {
            if self.is_active() && tokens.before(at) != "." {
                self.words.insert(tokens.word(at));
            }
            return Ok(at + 1);
        }

        let line_end = tokens.index_at(tokens.line_end(tokens.bytes(at).start)).max(at + 1);
        let was_active = self.is_active();
        match tokens.word(at + 1) {
            "if" | "ifdef" | "ifndef" => {
                self.open.push(Condition { token: at, is_active: false, is_decided: !was_active, has_else: false });
                self.branch(at + 1..line_end)?;
            }
            "else" => self.branch(at + 2..line_end)?,
            "endif" => {
                self.open.pop().ok_or(DirectiveError::NotOpen("endif".into()))?;
            }

            _ if !was_active => return Ok(at + 1),
            "define_import_path" => {}
            "define" => self.define(at + 2..line_end)?,
            "import" => {
                let end = end_of_import(tokens, at);
                self.imports.push((tokens.span(at..end), parse_import(tokens, at + 2..end)?));
                return Ok(end);
            }
            "{" if tokens.word(at + 3) == "}" => return self.substitute(at..at + 4, at + 2),
            name if self.defines.contains_key(name) => return self.substitute(at..at + 2, at + 1),
            // `#include` is dealt with later, and anything else is refused then.
            _ => return Ok(at + 1),
        }

        if was_active || self.is_active() {
            self.edits.push((tokens.span(at..line_end), String::new()));
        }
        Ok(line_end)
    }

    /// Starts the next branch of the innermost condition. `test` is empty for a plain `#else`.
    fn branch(&mut self, test: Range<usize>) -> Result<(), DirectiveError> {
        let mut condition =
            self.open.pop().filter(|open| !open.has_else).ok_or(DirectiveError::NotOpen("else".into()))?;

        // A test that cannot matter is still read for its flag, but may lack its value.
        let passes = match self.test(test.clone()) {
            Err(DirectiveError::NoValue(_)) if condition.is_decided => false,
            passes => passes?,
        };

        condition.is_active = passes && !condition.is_decided;
        condition.is_decided |= passes;
        condition.has_else = test.is_empty();
        self.open.push(condition);
        Ok(())
    }

    fn test(&mut self, test: Range<usize>) -> Result<bool, DirectiveError> {
        if test.is_empty() {
            return Ok(true);
        }

        let tokens = self.tokens;
        let name = self.name_at(test.start + 1, test.end)?;
        match tokens.word(test.start) {
            kind @ ("ifdef" | "ifndef") => {
                let is_on = self.defines.get(&name).is_some_and(Define::is_on);
                self.used.flags.insert(name);
                Ok(is_on == (kind == "ifdef"))
            }
            "if" => {
                let expected = || DirectiveError::Expected("a comparison such as `#if STEPS >= 4`");
                let right = value(tokens, test.start + 3..test.end).as_ref().and_then(number).ok_or_else(expected)?;
                let left = number(self.value_of(name)?).ok_or_else(expected)?;
                compare(left, tokens.word(test.start + 2), right).ok_or_else(expected)
            }
            _ => Err(DirectiveError::Expected("`if`, `ifdef`, `ifndef` or nothing after `#else`")),
        }
    }

    fn define(&mut self, line: Range<usize>) -> Result<(), DirectiveError> {
        let name = self.name_at(line.start, line.end)?;
        let define =
            if line.len() == 1 { Some(Define::Flag(true)) } else { value(self.tokens, line.start + 1..line.end) };
        self.defines.insert(name, define.ok_or(DirectiveError::Expected("a whole number, `true` or `false`"))?);
        Ok(())
    }

    fn substitute(&mut self, whole: Range<usize>, name: usize) -> Result<usize, DirectiveError> {
        let text = self.value_of(self.tokens.word(name).to_owned())?.to_string();
        self.edits.push((self.tokens.span(whole.clone()), text));
        Ok(whole.end)
    }

    fn name_at(&self, at: usize, line_end: usize) -> Result<String, DirectiveError> {
        if at >= line_end || !self.tokens.is(at, Kind::Word) {
            return Err(DirectiveError::Expected("a name"));
        }
        Ok(self.tokens.word(at).to_owned())
    }

    fn value_of(&mut self, name: String) -> Result<&Define, DirectiveError> {
        self.used.constants.insert(name.clone());
        self.defines.get(&name).ok_or(DirectiveError::NoValue(name))
    }

    /// An import that the code does not use is dropped, so that it needs no stand-in.
    fn finish(mut self) -> Vec<Edit> {
        for (bytes, imports) in self.imports {
            let used = imports.iter().filter(|import| self.words.contains(import.name.as_str()));
            self.edits.push((bytes, used.map(import_statement).collect()));
        }
        self.edits
    }
}

/// The token after the `#import` whose `#` is at `start`. Only braces carry it on past its line.
fn end_of_import(tokens: &Tokens, start: usize) -> usize {
    let mut at = start + 2;
    while at < tokens.len() && tokens.bytes(at).start < tokens.line_end(tokens.bytes(at - 1).start) {
        at = if tokens.word(at) == "{" { tokens.past_brackets(at) } else { at + 1 };
    }
    at.min(tokens.len())
}

/// What the tokens after `#import` bring in.
fn parse_import(tokens: &Tokens, list: Range<usize>) -> Result<Vec<Import>, ImportError> {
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

/// The same import in WESL.
fn import_statement(import: &Import) -> String {
    format!("import {} as {}; ", import.path.join("::"), import.name)
}

fn value(tokens: &Tokens, range: Range<usize>) -> Option<Define> {
    let text = if range.start < range.end { tokens.slice(range) } else { "" };
    text.parse().map(Define::Flag).ok().or_else(|| text.parse().map(Define::Integer).ok())
}

fn number(define: &Define) -> Option<f64> {
    match *define {
        Define::Flag(is_on) => Some(is_on.into()),
        Define::Integer(number) => Some(number as f64),
        Define::Float(number) => Some(number),
        Define::Expression(_) => None,
    }
}

fn compare(left: f64, operator: &str, right: f64) -> Option<bool> {
    Some(match operator {
        "==" => left == right,
        "!=" => left != right,
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        ">=" => left >= right,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use shaderkiln_testing::seeded;

    use super::*;
    use crate::source::map;

    /// With `ON` on and `N` at 3. The result has one space between tokens.
    fn preprocess(text: &str) -> Result<String, Diagnostic> {
        let mut defines = Defines::from([("ON".into(), Define::Flag(true)), ("N".into(), Define::Integer(3))]);
        let edits = edits(&SourceFile::new("a.wgsl", text), &mut defines, &mut UsedDefines::default())?;
        let tokens = Tokens::new(map::apply(text, edits).into());
        Ok((0..tokens.len()).map(|at| tokens.word(at)).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn directives_leave_the_code_that_they_choose() {
        for (text, left) in [
            ("#ifdef ON\na\n#else\nb\n#endif // ON\nc", "a c"),
            ("#ifndef ON\na\n#else ifdef OFF\nb\n#else if N >= 3\nc\n#else\nd\n#endif", "c"),
            ("#ifdef OFF\n#if UNKNOWN == 1\na\n#else\nb\n#endif\n#define N 9\n#endif\n#{N} #N", "3 3"),
            ("#define OWN\n#define COUNT -2\n  #ifdef OWN\n#if COUNT < 0\na\n#endif\n#endif", "a"),
            ("// #ifdef OFF\n/*\n#endif\n*/ a", "a"),
            ("#define_import_path my::lib\na", "a"),
        ] {
            assert_eq!(preprocess(text).as_deref(), Ok(left), "{text}");
        }
    }

    #[test]
    fn every_form_of_import_becomes_a_statement_if_it_is_used() {
        for (text, left) in [
            ("#import m::n::a;\na", "import m :: n :: a as a ; a"),
            ("#import m::{\n n::{a as b, unused},\n o,\n}\nb o", "import m :: n :: a as b ; import m :: o as o ; b o"),
            ("#import m::n  a, b // old\na b", "import m :: n :: a as a ; import m :: n :: b as b ; a b"),
            ("#import \"s/x.wgsl\"::a, m::b\na b", "import \"s/x.wgsl\" :: a as a ; import m :: b as b ; a b"),
            ("#import m::a\n#ifdef OFF\na\n#endif\nx.a", "x . a"),
        ] {
            assert_eq!(preprocess(text).as_deref(), Ok(left), "{text}");
        }
    }

    #[test]
    fn a_wrong_directive_is_refused_at_its_line() {
        for (text, line, words) in [
            ("a\n#ifdef ON\nb", 2, "no `#endif`"),
            ("a\n#endif", 2, "still open"),
            ("#ifdef ON\n#else\n#else\n#endif", 3, "still open"),
            ("#ifdef\nON\n#endif", 1, "a name"),
            ("\n#if N\n#endif", 2, "a comparison"),
            ("\nlet a = #{SIZE};", 2, "`SIZE` has no value"),
            ("#define A 0.5", 1, "a whole number"),
            ("#import m::\n", 1, "a path"),
        ] {
            let error = preprocess(text).unwrap_err();
            assert!(error.location.as_ref().unwrap().line == line && error.message.contains(words), "{text}: {error}");
        }
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn any_lines_are_refused_at_a_place_or_lose_their_conditions(
            text in "((#ifdef ON|#ifdef OFF|#else|#else ifdef ON|#endif|#import a::\\{b|#import a b|#define B|#\\{N\\}|#|é|\\})\n){0,10}"
        ) {
            match preprocess(&text) {
                Ok(left) => prop_assert!(text.contains("{b") || !left.contains("endif") && !left.contains("ifdef"), "{}", left),
                Err(error) => prop_assert!(error.location.is_some()),
            }
        }
    }
}

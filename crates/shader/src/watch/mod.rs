//! Finds, in the module, the value that the user has asked to see.
//!
//! An expression that stands on the line is tapped where the shader works it out, so nothing is evaluated twice.
//! Only an expression that is not there is compiled in, as a new statement.

mod occurrence;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use shaderkiln_base::{Diagnostic, SourceFile};

use self::occurrence::{Line, Role};
use crate::compile::text_limits;
use crate::compiled::Shader;
use crate::passes::value_tap::{self, Tap, TapError, TapKind, WATCH_FUNCTION};
use crate::source::Patch;
use crate::source::map::{Edit, MappedText, insert};
use crate::syntax::glsl;
use crate::syntax::lexer::{self, Tokens};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Watch {
    pub path: PathBuf,
    /// From 1.
    pub line: usize,
    /// Where on the line to start looking for the expression, in bytes.
    pub column: usize,
    pub expression: String,
}

/// One way to get at the value: edits to compile the file with, and what to look for in the result.
struct Attempt {
    edits: Vec<Edit>,
    kind: TapKind,
    bytes: Range<usize>,
    /// Whether the edits only add the user's expression as a statement, so that an error is the user's and not ours.
    is_probe: bool,
}

/// Returns the tap, and the shader that it is in. `recompile` builds `shader` again with a patch.
pub fn find_tap(
    shader: &Arc<Shader>,
    watch: &Watch,
    recompile: &mut dyn FnMut(&Patch) -> Result<Arc<Shader>, Diagnostic>,
) -> Result<(Arc<Shader>, Tap), Diagnostic> {
    let path = watch.path.display();
    let file =
        shader.code.file(&watch.path).ok_or_else(|| Diagnostic::error(format!("the shader does not use {path}")))?;
    let line_start = start_of_line(file, watch.line)
        .ok_or_else(|| Diagnostic::error(format!("{path} has no line {}", watch.line)))?;

    let language = shader.defaults.language;
    let tokens = language.tokens(file.text.clone());
    let line = Line::new(&tokens, line_start, language);
    let wanted = language.tokens(watch.expression.as_str().into());
    let occurrence = line.find(&wanted, line_start + watch.column);

    // An error stands at the expression, or else at the line's first token, if it has one.
    let first = tokens.index_at(line_start);
    let blamed = tokens.span(occurrence.clone().unwrap_or(first..first + 1));
    let blamed = if blamed.start <= tokens.line_end(line_start) { blamed } else { line_start..line_start };
    let fail = |reason: &str| {
        Diagnostic::error(format!("cannot show `{}`: {reason}", watch.expression)).at(file.location(blamed.clone()))
    };
    check_expression(&wanted).map_err(|error| fail(&error.message))?;

    let attempts = if shader.is_translated() {
        attempts_through_a_call(&tokens, &line, occurrence, &watch.expression)
    } else {
        attempts_in_place(&tokens, &line, occurrence, &watch.expression)
    };

    let mut first_error = None;
    for Attempt { edits, kind, bytes, is_probe } in attempts {
        let compiled =
            if edits.is_empty() { Ok(shader.clone()) } else { recompile(&Patch { path: watch.path.clone(), edits }) };
        let patched = match compiled {
            Ok(patched) => patched,
            Err(error) => {
                if is_probe {
                    first_error.get_or_insert(error.message);
                }
                continue;
            }
        };

        match value_tap::find(&patched, kind, &watch.path, &bytes) {
            Ok(tap) => return Ok((patched, tap)),
            Err(TapError::NotFound) => {}
            Err(error) => return Err(fail(&error.to_string())),
        }
    }
    Err(fail(&first_error.unwrap_or_else(|| TapError::NotFound.to_string())))
}

fn start_of_line(file: &SourceFile, line: usize) -> Option<usize> {
    let start: usize = file.text.split_inclusive('\n').take(line.checked_sub(1)?).map(str::len).sum();
    if start < file.text.len() { Some(start) } else { None }
}

/// The expression may be compiled into the shader, so it must not be able to end its statement.
fn check_expression(expression: &Tokens) -> Result<(), Diagnostic> {
    text_limits::check_text(&MappedText::whole(&SourceFile::new("", expression.text.clone())), expression)?;

    let has_stray_sign = (0..expression.len()).any(|at| matches!(expression.word(at), ";" | "#"));
    if expression.is_empty() || has_stray_sign || lexer::unbalanced_bracket(expression).is_some() {
        return Err(Diagnostic::error("it is not one whole expression"));
    }
    Ok(())
}

/// The best way comes first.
fn attempts_in_place(
    tokens: &Tokens,
    line: &Line<'_>,
    occurrence: Option<Range<usize>>,
    expression: &str,
) -> Vec<Attempt> {
    // The variable comes into scope only after its initializer, so its name hides nothing.
    let probe = |offset: usize| Attempt {
        edits: vec![insert(offset, format!(" {{ var value = ({expression}\n); }} "))],
        kind: TapKind::Probe,
        bytes: offset..offset,
        is_probe: true,
    };
    let mut attempts = Vec::new();

    if let Some(occurrence) = occurrence {
        let bytes = tokens.span(occurrence.clone());
        let before = line.before_statement(occurrence.start).map(probe);
        let after = line.after_statement(occurrence.start).map(probe);

        match line.role(&occurrence) {
            Role::Declared | Role::PartlyAssigned => attempts.extend(after),
            Role::Assigned => {
                attempts.push(Attempt { edits: Vec::new(), kind: TapKind::Store, bytes, is_probe: false });
                attempts.extend(after);
            }
            Role::Variable => {
                // naga gives a plain read no span. An operation that changes nothing gets one: the first for numbers,
                // the second for booleans.
                for (opening, closing) in [("(", " * 1)"), ("(!!", ")")] {
                    let edits = vec![insert(bytes.start, opening), insert(bytes.end, closing)];
                    attempts.push(Attempt { edits, kind: TapKind::Expression, bytes: bytes.clone(), is_probe: false });
                }
                attempts.extend(before);
            }
            Role::Computed => {
                let bytes = tokens.span(without_parentheses(tokens, occurrence));
                attempts.push(Attempt { edits: Vec::new(), kind: TapKind::Expression, bytes, is_probe: false });
                // A constant expression has been folded away, and is the same anywhere.
                attempts.extend(before);
            }
        }
    }

    attempts.extend(line.places_for_a_statement().into_iter().map(probe));
    attempts
}

/// A translation keeps no place for an expression, so the value is passed through a function of ours, which does
/// nothing else.
fn attempts_through_a_call(
    tokens: &Tokens,
    line: &Line<'_>,
    occurrence: Option<Range<usize>>,
    expression: &str,
) -> Vec<Attempt> {
    let attempt = |edits: Vec<Edit>| Attempt { edits, kind: TapKind::Passed, bytes: 0..0, is_probe: false };
    let probe = |offset: usize| {
        let edits = vec![insert(offset, format!(" {WATCH_FUNCTION}(({expression}\n)); "))];
        Attempt { is_probe: true, ..attempt(edits) }
    };
    let around = |bytes: Range<usize>| {
        attempt(vec![insert(bytes.start, format!(" {WATCH_FUNCTION}((")), insert(bytes.end, "))")])
    };
    let mut attempts = Vec::new();

    if let Some(occurrence) = occurrence {
        let item =
            tokens.span(occurrence.start..glsl::outline::end_of_list_item(tokens, occurrence.start, &[",", ";"]));
        match line.role(&occurrence) {
            Role::Variable | Role::Computed => attempts.push(around(tokens.span(occurrence.clone()))),
            Role::Assigned if tokens.word(occurrence.end).ends_with('=') => attempts.push(around(item)),
            // One more variable in the same declaration works in the head of a `for` too.
            Role::Declared => {
                let twin = format!(", kiln_twin = {WATCH_FUNCTION}({expression})");
                attempts.push(attempt(vec![insert(item.end, twin)]));
            }
            Role::Assigned | Role::PartlyAssigned => {}
        }
        attempts.extend(line.after_statement(occurrence.start).map(probe));
    }

    attempts.extend(line.places_for_a_statement().into_iter().map(probe));
    attempts
}

fn without_parentheses(tokens: &Tokens, mut range: Range<usize>) -> Range<usize> {
    while tokens.word(range.start) == "(" && tokens.past_brackets(range.start) == range.end {
        range = range.start + 1..range.end - 1;
    }
    range
}

//! Keeps the value that an expression has at one line, to be drawn in place of the colour.

use std::path::PathBuf;

use super::Draft;
use crate::base::Diagnostic;
use crate::shader::lexer::Tokens;
use crate::shader::mapped::{MappedText, insert};
use crate::shader::{Shape, check, measure};

#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Watch {
    pub path: PathBuf,
    /// From 1.
    pub line: usize,
    pub expression: String,
}

pub fn add(draft: &mut Draft<'_>, watch: &Watch) -> Result<Shape, Diagnostic> {
    let code = &draft.shader.code;
    let expression = &watch.expression;
    let file = code.file(&watch.path).ok_or_else(|| format!("the shader does not use {}", watch.path.display()))?;
    let start: usize = file.text.split_inclusive('\n').take(watch.line.saturating_sub(1)).map(str::len).sum();
    if watch.line == 0 || start >= file.text.len() {
        return Err(format!("{} has no line {}", watch.path.display(), watch.line).into());
    }
    let line = file.text[start..].lines().next().unwrap_or("");
    let column = line.find(expression.as_str()).unwrap_or(line.len() - line.trim_start().len());
    let fail = |error: &str| {
        Diagnostic::error(format!("cannot show `{expression}`: {error}"))
            .at(file.location(start + column..start + column + expression.len()))
    };
    if draft.shader.is_glsl() {
        return Err(fail("values can be shown for WGSL only"));
    }
    let given = Tokens::new(expression.as_str().into());
    measure::check_text(&MappedText::whole(&crate::base::SourceFile::new("", given.text.clone())), &given)
        .map_err(|error| fail(&error.message))?;
    if measure::unbalanced(&given).is_some() || given.find(0..given.len(), ";").is_some() {
        return Err(fail("it is not one whole expression"));
    }

    let first = (start..=start + line.len()).find_map(|offset| code.offset_of(&watch.path, offset));
    let mut first_error = None;
    for offset in first.map(|first| stops(draft, first)).unwrap_or_default() {
        match shape_at(code, offset, expression) {
            Ok(shape) => {
                let color = shape.as_color("_kiln_value");
                let keep =
                    format!(" {{ let _kiln_value = ({expression}\n); _kiln_shown = {color}; _kiln_reached = true; }} ");
                draft.edits.push(insert(offset, keep));
                draft.tail += "var<private> _kiln_shown: vec4f;\nvar<private> _kiln_reached: bool;\n";
                // The value at a pixel that is discarded later on is often the very thing sought.
                let discards = (0..draft.tokens.len()).filter(|&at| draft.tokens.word(at) == "discard");
                draft.edits.extend(
                    discards.map(|at| (draft.tokens.span(at..at + 2), "if !_kiln_reached { discard; }".into())),
                );
                return Ok(shape);
            }
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    Err(fail(first_error.as_deref().unwrap_or("this line is not inside a function that the shader uses")))
}

/// Where a statement could go for the line that starts at `offset`: outermost first, and then latest first.
fn stops(draft: &Draft<'_>, offset: usize) -> Vec<usize> {
    let tokens = &draft.tokens;
    let (first, past) = (tokens.index_at(offset), tokens.index_at(tokens.line_end(offset)));
    let on_line =
        |found: &&crate::shader::outline::Declaration| found.tokens.start < past.max(first) && first < found.tokens.end;
    let mut stops = Vec::new();
    for function in draft.declarations.iter().filter(on_line).filter(|found| found.kind(tokens) == "fn") {
        let Some(body) = function.body(tokens) else { continue };
        // (token that a statement may follow, depth in braces, whether it can be reached)
        let mut all: Vec<(usize, i32, bool)> = Vec::new();
        let (mut depth, mut brackets, mut statement) = (0, 0, body);
        for at in body..function.tokens.end {
            let word = tokens.word(at);
            depth += i32::from(word == "{") - i32::from(word == "}");
            brackets += i32::from(word == "(") - i32::from(word == ")");
            if matches!(word, "{" | "}" | ";") && brackets == 0 && depth > 0 {
                let jumps =
                    word == ";" && matches!(tokens.word(statement), "return" | "break" | "continue" | "discard");
                all.push((at, depth, !jumps && tokens.word(at + 1) != "else"));
                statement = at + 1;
            }
        }
        let from = all.partition_point(|stop| stop.0 < first).saturating_sub(1);
        let to = all.partition_point(|stop| stop.0 + 1 < past).max(from);
        let mut near: Vec<_> = all.iter().take(to + 1).skip(from).filter(|stop| stop.2).collect();
        // After an `if` on one line its body may have returned, so ends of blocks come last.
        let may_have_left = |at: usize| {
            at >= first
                && tokens.word(at) == "}"
                && tokens.find(first..at, "return").or(tokens.find(first..at, "discard")).is_some()
        };
        near.sort_by_key(|&&(at, depth, _)| (may_have_left(at), depth, std::cmp::Reverse(at)));
        stops.extend(near.into_iter().map(|stop| tokens.bytes(stop.0).end));
    }
    stops
}

fn shape_at(code: &MappedText, offset: usize, expression: &str) -> Result<Shape, String> {
    let trial = code.edited(vec![insert(offset, format!(" var _kiln_value = ({expression}\n); "))]);
    let (module, _) = check::compile(&trial).map_err(|error| error.message)?;
    let locals = measure::functions(&module).flat_map(|function| function.local_variables.iter());
    let value = locals.map(|(_, local)| local).find(|local| local.name.as_deref() == Some("_kiln_value"));
    let shape = value.and_then(|local| Shape::of(&module.types[local.ty].inner)).filter(|shape| shape.columns == 1);
    shape.ok_or_else(|| "only scalars and vectors can be shown; pick one member or column".into())
}

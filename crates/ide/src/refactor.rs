//! Edits to the user's own text that the editor offers as commands.

use std::ops::Range;
use std::path::PathBuf;

use shaderkiln_base::{SourceFile, words};
use shaderkiln_shader::dialect::Language;
use shaderkiln_shader::hints::{self, Widget};
use shaderkiln_shader::reflect::Uniform;
use shaderkiln_shader::source::map::{Edit, apply, insert};
use shaderkiln_shader::syntax::language;
use shaderkiln_shader::syntax::lexer::{self, Kind, Tokens};
use shaderkiln_shader::syntax::outline::{self, Declaration};
use shaderkiln_shader::{Builtin, Shader};

/// The end of a call is looked for no further than this.
const MAX_CALL_BYTES: usize = 2000;

#[derive(Debug, thiserror::Error)]
pub enum RefactorError {
    #[error("this works in a WGSL file")]
    NotWgsl,
    #[error("put the cursor on a number such as 0.5 first")]
    NoLiteral,
    #[error("only a number inside a function can become a uniform")]
    OutsideFunction,
    #[error("`{0}` cannot be a name in WGSL")]
    InvalidName(String),
    #[error("the name `{0}` is taken")]
    NameTaken(String),
}

/// The float literal at `offset`, with its minus sign if that is not a subtraction.
pub fn float_literal_at(text: &str, offset: usize) -> Option<(Range<usize>, f64)> {
    let line_start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let line = text[line_start..].lines().next()?;
    let holds = |token: &lexer::Token| (token.bytes.start..=token.bytes.end).contains(&(offset - line_start));
    let token = lexer::scan(line).find(|token| token.kind == Kind::Number && holds(token))?;

    let word = &line[token.bytes.clone()];
    if word.starts_with("0x") || !word.contains(['.', 'e', 'E', 'f', 'h']) {
        return None;
    }

    let mut start = line_start + token.bytes.start;
    let end = line_start + token.bytes.end;
    if let Some(before) = text[..start].strip_suffix('-').map(str::trim_end) {
        let follows_value =
            before.ends_with(|c| lexer::is_word_char(c) || ").]".contains(c)) && !before.ends_with("return");
        if !follows_value {
            start -= 1;
        }
    }
    Some((start..end, hints::number(&text[start..end])?))
}

/// The file's text with the literal at `offset` replaced by a new uniform that starts at the same value.
pub fn literal_to_uniform(
    file: &SourceFile,
    offset: usize,
    name: &str,
    shader: Option<&Shader>,
) -> Result<String, RefactorError> {
    if !Language::takes_wgsl_edits(&file.path) {
        return Err(RefactorError::NotWgsl);
    }
    let (literal, value) = float_literal_at(&file.text, offset).ok_or(RefactorError::NoLiteral)?;
    let tokens = Tokens::new(file.text.clone());
    check_new_name(name, &tokens, shader)?;

    let declarations = outline::declarations(&tokens);
    let token = tokens.index_at(literal.start);
    if !declarations.iter().any(|found| found.tokens.contains(&token) && found.kind(&tokens) == "fn") {
        return Err(RefactorError::OutsideFunction);
    }

    let limit = if value == 0.0 { 1.0 } else { words::rounded(value.abs() * 3.0, 1) };
    let range = format!("@range({}, {limit})", if value < 0.0 { -limit } else { 0.0 });
    let manual = if Builtin::named(name).is_some() { " @manual" } else { "" };
    let binding = unused_binding(&tokens, shader);
    let declaration =
        format!("@group(0) @binding({binding}) var<uniform> {name}: f32; // {range} @default({value}){manual}");
    let mut edits = vec![insert_before_functions(&tokens, &declarations, &declaration), (literal, name.to_owned())];

    // A `const` cannot read a uniform.
    let statement_start = (0..token).rev().take_while(|&at| !matches!(tokens.word(at), ";" | "{" | "}")).last();
    if let Some(keyword) = statement_start
        && tokens.word(keyword) == "const"
    {
        edits.push((tokens.bytes(keyword), "let".to_owned()));
    }
    Ok(apply(&file.text, edits))
}

fn check_new_name(name: &str, tokens: &Tokens, shader: Option<&Shader>) -> Result<(), RefactorError> {
    if !name.chars().all(lexer::is_word_char) || Language::Wgsl.is_reserved(name) {
        return Err(RefactorError::InvalidName(name.to_owned()));
    }

    let is_imported = shader.is_some_and(|shader| shader.symbols.globals.iter().any(|symbol| symbol.name == name));
    if is_imported || (0..tokens.len()).any(|at| tokens.is_free_name(at) && tokens.word(at) == name) {
        return Err(RefactorError::NameTaken(name.to_owned()));
    }
    Ok(())
}

/// A binding number above all that the file writes, and all that the built shader has in group 0.
fn unused_binding(tokens: &Tokens, shader: Option<&Shader>) -> u32 {
    let resources = shader.into_iter().flat_map(|shader| &shader.resources);
    let built = resources.filter(|resource| resource.group == 0).map(|resource| resource.binding.saturating_add(1));
    built.fold(outline::next_binding(tokens), u32::max)
}

/// Puts `line` after the last declaration that comes before the first function.
fn insert_before_functions(tokens: &Tokens, declarations: &[Declaration], line: &str) -> Edit {
    let first_function = declarations.iter().position(|found| found.kind(tokens) == "fn").unwrap_or(0);
    let Some(previous) = first_function.checked_sub(1) else { return insert(0, format!("{line}\n\n")) };

    let end = tokens.span(declarations[previous].tokens.clone()).end;
    if tokens.line_end(end) < tokens.bytes(declarations[first_function].tokens.start).start {
        insert(tokens.line_end(end), format!("\n{line}"))
    } else {
        insert(end, format!("\n{line}\n"))
    }
}

/// The file and edit that make `numbers` the uniform's `@default`.
pub fn default_edit(shader: &Shader, uniform: &Uniform, numbers: &[f64]) -> Option<(PathBuf, Edit)> {
    if uniform.site.is_empty() {
        return None;
    }

    let words: Vec<String> = match &uniform.control.widget {
        Widget::Enum(choices) => vec![choices.get(numbers[0] as usize)?.clone()],
        _ => numbers.iter().map(f64::to_string).collect(),
    };
    let words = words.join(", ");

    // A `@default` that a dialect has written is not in the user's file.
    let is_in_file = |site: &&Range<usize>| {
        shader
            .code
            .origin((*site).clone())
            .is_some_and(|(file, bytes)| file.text[bytes] == shader.code.text[(*site).clone()])
    };
    let default_site = uniform.default_site.as_ref().filter(is_in_file);

    let site = default_site.cloned().unwrap_or(uniform.site.end - 1..uniform.site.end);
    let (file, bytes) = shader.code.origin(site).filter(|(file, _)| file.is_own())?;
    let old = &file.text[bytes.clone()];

    let edit = if default_site.is_some() {
        (bytes, with_default(old, &words)?)
    } else if shader.defaults.language.syntax().has_name_lists && old.split('=').next()?.contains(',') {
        // A hint would hold for the other names of its declaration too.
        return None;
    } else {
        let (_, declaration) = shader.code.origin(uniform.site.clone())?;
        new_default(&file.text, declaration.start..bytes.end, &words)
    };
    Some((file.path.to_path_buf(), edit))
}

/// A hint that holds a default, with `words` in its place. In a `@range` it is the last argument.
fn with_default(hint: &str, words: &str) -> Option<String> {
    let (name, _) = hint.split_once('(')?;
    if name.starts_with("@range") {
        let (others, _) = hint.rsplit_once(',')?;
        return Some(format!("{others}, {words})"));
    }
    Some(format!("{name}({words})"))
}

/// Adds a `@default` at the end of the declaration's line, or before the declaration if other code follows it there.
fn new_default(text: &str, declaration: Range<usize>, words: &str) -> Edit {
    let rest = text[declaration.end..].lines().next().unwrap_or("");
    let line_end = declaration.end + rest.trim_end().len();
    match rest.trim_start_matches([',', ' ', '\t']) {
        "" => insert(line_end, format!(" // @default({words})")),
        comment if comment.starts_with("//") => insert(line_end, format!(" @default({words})")),
        _ => insert(declaration.start, format!("/* @default({words}) */ ")),
    }
}

/// What to show for a cursor at `offset`: the name there, with the members that lead up to it.
pub fn expression_at(text: &str, offset: usize) -> Option<Range<usize>> {
    let end = text[offset..].find(|c| !lexer::is_word_char(c)).map_or(text.len(), |at| offset + at);
    let mut depth = 0;
    let start = text[..end].trim_end_matches(|c: char| {
        depth += i32::from(c == ']') - i32::from(c == '[');
        depth >= 0 && c != '\n' && (depth > 0 || c == '[' || c == '.' || lexer::is_word_char(c))
    });

    let name = &text[start.len()..end];
    if !name.starts_with(lexer::is_word_start) || language::KEYWORDS.contains(&name) {
        return None;
    }
    if !text[end..].starts_with('(') {
        return Some(start.len()..end);
    }

    // On a function's name, the whole call is meant.
    let rest = Tokens::new(text[end..text.floor_char_boundary(end + MAX_CALL_BYTES)].into());
    Some(start.len()..end + rest.bytes(rest.past_brackets(0) - 1).end)
}

/// The names that lead up to a member that starts at `offset`: `u` and `lights` for the `color` of `u.lights[0].color`.
pub fn owners_at(text: &str, offset: usize) -> Vec<&str> {
    let owner = text[..offset].strip_suffix('.').and_then(|before| expression_at(text, before.len()));
    let parts = owner.into_iter().flat_map(|bytes| text[bytes].split('.'));
    parts.map(|part| part.split('[').next().unwrap_or(part)).collect()
}

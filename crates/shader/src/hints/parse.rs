//! The hints of one declaration, such as `@range(0, 1) @default(0.5)`, and what can be wrong with them.

use std::ops::Range;

use shaderkiln_base::words::{Keyword, UnknownWord};

use crate::builtin::Builtin;
use crate::shape::{Scalar, Shape};
use crate::syntax::lexer::is_word_char;

#[rustfmt::skip]
pub const NAMES: [&str; 22] = [
    "range", "log", "default", "color", "toggle", "enum", "angle", "direction", "position", "section", "hide", "auto",
    "manual", "file", "data", "slots", "when", "mesh", "name", "inline", "opengl", "sampling",
];

/// WGSL's own attributes. A comment that holds one is code that was switched off.
#[rustfmt::skip]
pub const ATTRIBUTES: [&str; 17] = [
    "align", "binding", "blend_src", "builtin", "compute", "const", "diagnostic", "fragment", "group", "id",
    "interpolate", "invariant", "location", "must_use", "size", "vertex", "workgroup_size",
];

const FILTERS: [&str; 2] = ["linear", "nearest"];
const WRAP_MODES: [&str; 3] = ["repeat", "mirror-repeat", "clamp-to-edge"];

#[derive(Clone, Debug, PartialEq)]
pub enum Hint {
    Range {
        min: f64,
        max: f64,
        step: Option<f64>,
    },
    Log,
    /// Numbers, or one word: a choice of an `@enum`.
    Default(Vec<String>),
    Color,
    Toggle,
    Enum(Vec<String>),
    Angle,
    Direction,
    Position,
    Section(String),
    Hide,
    /// Without a built-in's name, the declaration's own name says which.
    Auto(Option<Builtin>),
    Manual,
    File(String),
    Data,
    /// On an array of structs: the member that is 0 in the elements that are not in use.
    Slots(String),
    /// Shown only while the named sibling has one of these values.
    When(String, Vec<String>),
    Mesh(String),
    /// What presets and panels call it, where WGSL does not allow that name.
    Name(String),
    /// Its own name is no part of the paths of what it holds.
    Inline,
    /// Built-ins follow OpenGL: depth runs from -1, and the pointer counts from the bottom.
    Opengl,
    /// On a sampler: a filter and a wrap mode, as a preset writes them.
    Sampling(String, String),
}

/// A value with the bytes of the text that it is about.
pub type Spanned<T> = (T, Range<usize>);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Hints {
    pub list: Vec<Spanned<Hint>>,
    pub tooltip: String,
}

impl Hints {
    /// Reads the hints in `text`, which starts at byte `offset`, and returns the words around them.
    pub fn read(&mut self, text: &str, offset: usize, errors: &mut Vec<Spanned<HintError>>) -> String {
        let mut prose = String::new();
        let mut at = 0;

        while let Some(sign) = text[at..].find('@').map(|found| at + found) {
            prose.push_str(&text[at..sign]);
            let name_end = text[sign + 1..].find(|c| !is_word_char(c)).map_or(text.len(), |end| sign + 1 + end);
            let name = &text[sign + 1..name_end];

            // An address such as a@b.org, a quoted `@name` and code that is commented out are no hints.
            let is_prose = name.is_empty() || text[..sign].ends_with(|c| is_word_char(c) || c == '`');
            at = name_end;
            if is_prose || ATTRIBUTES.contains(&name) {
                prose.push_str(&text[sign..name_end]);
                continue;
            }

            let parsed = match arguments_at(&text[name_end..]) {
                Some(Arguments { length, inside }) => {
                    at += length;
                    parse(name, inside.trim())
                }
                None if text[name_end..].starts_with('(') => Err(HintError::Unclosed(name.to_owned())),
                None => parse(name, ""),
            };
            let bytes = offset + sign..offset + at;
            match parsed {
                Ok(hints) => self.list.extend(hints.into_iter().map(|hint| (hint, bytes.clone()))),
                Err(error) => errors.push((error, bytes)),
            }
        }
        prose + &text[at..]
    }

    pub fn has(&self, wanted: &Hint) -> bool {
        self.list.iter().any(|(hint, _)| hint == wanted)
    }

    pub fn has_range(&self) -> bool {
        self.list.iter().any(|(hint, _)| matches!(hint, Hint::Range { .. }))
    }

    /// The bytes of this hint, if it is there.
    pub fn bytes_of(&self, wanted: &Hint) -> Option<Range<usize>> {
        self.list.iter().rfind(|(hint, _)| hint == wanted).map(|(_, bytes)| bytes.clone())
    }

    /// What the `@name` hint holds.
    pub fn name(&self) -> Option<&str> {
        self.find(|hint| if let Hint::Name(name) = hint { Some(name.as_str()) } else { None }).map(|(name, _)| name)
    }

    /// What the `@default` hint holds.
    pub fn default_words(&self) -> Option<Spanned<&[String]>> {
        self.find(|hint| if let Hint::Default(words) = hint { Some(words.as_slice()) } else { None })
    }

    /// The last hint that `pick` accepts.
    pub fn find<'a, T>(&'a self, pick: impl Fn(&'a Hint) -> Option<T>) -> Option<Spanned<T>> {
        self.list.iter().rev().find_map(|(hint, bytes)| Some((pick(hint)?, bytes.clone())))
    }
}

struct Arguments<'a> {
    /// In bytes, up to and with the closing parenthesis.
    length: usize,
    inside: &'a str,
}

/// The list in parentheses at the start of `text`.
fn arguments_at(text: &str) -> Option<Arguments<'_>> {
    let open = text.len() - text.trim_start_matches(' ').len();
    let inside = text[open..].strip_prefix('(')?;
    // After a space, only numbers are arguments: `@color (of the sky)` is a hint and a remark.
    if open > 0 && !inside.starts_with(|c: char| "-.0123456789".contains(c)) {
        return None;
    }

    let mut depth = 1;
    let close = inside.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    })?;
    Some(Arguments { length: open + close + 2, inside: &inside[..close] })
}

/// A number as WGSL writes it, or `true` or `false`.
pub fn number(word: &str) -> Option<f64> {
    match word {
        "true" => Some(1.0),
        "false" => Some(0.0),
        _ => {
            let number: f64 = word.strip_suffix(['f', 'u', 'i', 'h']).unwrap_or(word).parse().ok()?;
            if (number as f32).is_finite() { Some(number) } else { None }
        }
    }
}

fn parse(name: &str, inside: &str) -> Result<Vec<Hint>, HintError> {
    let unquoted = |text: &str| text.trim().trim_matches(['"', '\'']).to_owned();
    let words: Vec<String> = inside.split(',').map(unquoted).filter(|word| !word.is_empty()).collect();
    let needs = |example: &'static str| HintError::Usage { name: name.to_owned(), example };
    let text = |example: &'static str| if words.is_empty() { Err(needs(example)) } else { Ok(unquoted(inside)) };
    let bare =
        |hint: Hint| if words.is_empty() { Ok(vec![hint]) } else { Err(HintError::NoArguments(name.to_owned())) };
    let with_default =
        |hint: Hint| Ok(if words.is_empty() { vec![hint] } else { vec![hint, Hint::Default(words.clone())] });

    match name {
        "range" => {
            let numbers: Option<Vec<f64>> = words.iter().map(|word| number(word)).collect();
            let numbers = numbers.filter(|numbers| (2..=4).contains(&numbers.len())).ok_or_else(|| needs("0, 1"))?;
            let (min, max, step) = (numbers[0], numbers[1], numbers.get(2).copied());
            if min >= max || step.is_some_and(|step| step <= 0.0) {
                return Err(HintError::EmptyRange);
            }
            let initial = words.get(3).map(|word| Hint::Default(vec![word.clone()]));
            Ok(std::iter::once(Hint::Range { min, max, step }).chain(initial).collect())
        }
        "default" if words.is_empty() => Err(needs("0.5")),
        "default" => Ok(vec![Hint::Default(words)]),
        "enum" if words.is_empty() => Err(needs("flat, smooth")),
        "enum" => Ok(vec![Hint::Enum(words)]),
        "color" | "colour" => with_default(Hint::Color),
        "toggle" => with_default(Hint::Toggle),
        "section" => Ok(vec![Hint::Section(text("Lighting")?)]),
        "file" => Ok(vec![Hint::File(text("wall.png")?)]),
        "mesh" => Ok(vec![Hint::Mesh(text("teapot")?)]),
        "slots" => Ok(vec![Hint::Slots(text("kind")?)]),
        "when" if words.len() >= 2 => Ok(vec![Hint::When(words[0].clone(), words[1..].to_vec())]),
        "when" => Err(needs("kind, spot")),
        "auto" if words.is_empty() => Ok(vec![Hint::Auto(None)]),
        "auto" => Ok(vec![Hint::Auto(Some(Builtin::parse(inside)?))]),
        "name" => Ok(vec![Hint::Name(text("material.diffuse")?)]),
        "sampling" => match &words[..] {
            [filter, wrap] if FILTERS.contains(&filter.as_str()) && WRAP_MODES.contains(&wrap.as_str()) => {
                Ok(vec![Hint::Sampling(filter.clone(), wrap.clone())])
            }
            _ => Err(needs("nearest, clamp-to-edge")),
        },
        "inline" => bare(Hint::Inline),
        "opengl" => bare(Hint::Opengl),
        "log" => bare(Hint::Log),
        "angle" => bare(Hint::Angle),
        "direction" => bare(Hint::Direction),
        "position" => bare(Hint::Position),
        "hide" => bare(Hint::Hide),
        "manual" => bare(Hint::Manual),
        "data" => bare(Hint::Data),
        _ => Err(UnknownWord::new("hint", &format!("@{name}"), NAMES.map(|name| format!("@{name}"))).into()),
    }
}

/// A wrong hint is left out, and shown as a warning.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum HintError {
    #[error(transparent)]
    Unknown(#[from] UnknownWord),
    #[error("`@{0}(` is never closed")]
    Unclosed(String),
    #[error("`@{name}` is written like `@{name}({example})`")]
    Usage { name: String, example: &'static str },
    #[error("`@{0}` takes no arguments")]
    NoArguments(String),
    #[error("`@range` needs a minimum below its maximum, and a step above zero")]
    EmptyRange,
    #[error("`@log` needs a range that does not go below zero")]
    NegativeLog,
    #[error("this default does not suit `{name}`: {cause}")]
    UnsuitableDefault { name: String, cause: ValueError },
    #[error("`@{widget}` does not suit the type {shape}")]
    UnsuitableWidget { widget: &'static str, shape: Shape },
    #[error("`{}` does not suit the type {shape}", builtin.word())]
    UnsuitableBuiltin { builtin: Builtin, shape: Shape },
    #[error("`{0}` is not the name of a built-in; write `@auto(time)`, say")]
    NotABuiltin(String),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ValueError {
    #[error("`{0}` is not a number")]
    NotANumber(String),
    #[error("`{word}` is not a choice{advice}")]
    NotAChoice { word: String, advice: String },
    #[error("{shape} takes numbers, not {found}")]
    WrongKind { shape: Shape, found: String },
    #[error("{shape} takes {}, not {given}", count_in_words(shape.count()))]
    WrongCount { shape: Shape, given: usize },
    #[error("{} cannot hold {number}", scalar.name())]
    OutOfBounds { scalar: Scalar, number: f64 },
}

fn count_in_words(count: usize) -> String {
    if count == 1 { "one number".to_owned() } else { format!("{count} numbers") }
}

//! Reads the JSON comment.

use std::ops::Range;

use serde_json::Value;
use shaderkiln_base::{Diagnostic, SourceFile, SourceLocation, limits, words};

use crate::syntax::glsl::lexer;
use crate::syntax::lexer::Kind;

const KEYS: [&str; 6] = ["ISFVSN", "INPUTS", "PASSES", "CATEGORIES", "CREDIT", "DESCRIPTION"];

#[derive(Debug, Default)]
pub struct Header {
    pub inputs: Vec<Input>,
    /// There is at least one.
    pub passes: Vec<Pass>,
    pub imported: Vec<Imported>,
    bytes: Range<usize>,
}

/// An image that comes with the shader.
#[derive(Debug)]
pub struct Imported {
    pub name: String,
    /// One, or the six of a cube.
    pub files: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InputKind {
    Toggle,
    Integer,
    Float,
    Point,
    Color,
    Image,
    Cube,
    Audio,
    Spectrum,
}

const INPUT_KINDS: [(&str, InputKind); 10] = [
    ("event", InputKind::Toggle),
    ("bool", InputKind::Toggle),
    ("long", InputKind::Integer),
    ("float", InputKind::Float),
    ("point2D", InputKind::Point),
    ("color", InputKind::Color),
    ("image", InputKind::Image),
    ("cube", InputKind::Cube),
    ("audio", InputKind::Audio),
    ("audioFFT", InputKind::Spectrum),
];

#[derive(Debug)]
pub struct Input {
    pub name: String,
    pub kind: InputKind,
    pub label: String,
    pub default: Vec<f64>,
    pub min: Vec<f64>,
    pub max: Vec<f64>,
    /// Empty unless it is a menu.
    pub choices: Vec<Choice>,
}

#[derive(Debug)]
pub struct Choice {
    pub value: i32,
    pub label: String,
}

#[derive(Clone, Debug, Default)]
pub struct Pass {
    pub target: Option<String>,
    pub is_persistent: bool,
    pub is_float: bool,
    /// Formulas for its width and its height.
    pub size: [Option<String>; 2],
}

/// The bytes of the JSON in the comments that the file starts with.
fn find(text: &str) -> Option<Range<usize>> {
    let mut comments = lexer::scan(text).take_while(|token| token.kind == Kind::Comment).map(|token| token.bytes);
    comments.find_map(|bytes| {
        let inside = text[bytes.clone()].strip_prefix("/*")?.strip_suffix("*/")?;
        let is_header = inside.trim_start().starts_with('{')
            && (KEYS.iter().any(|key| inside.contains(key)) || inside.trim() == "{}");
        if is_header { Some(bytes.start + 2..bytes.end - 2) } else { None }
    })
}

pub fn has_header(text: &str) -> bool {
    find(text).is_some()
}

impl Header {
    /// A file with no header has no inputs and one pass.
    pub fn read(file: &SourceFile) -> Result<Self, Diagnostic> {
        let Some(bytes) = find(&file.text) else {
            return Ok(Self { passes: vec![Pass::default()], ..Self::default() });
        };
        let json = parse(file, &bytes)?;
        let at = |word: &str| place_of(file, &bytes, word);

        let inputs = list(&json["INPUTS"]).iter().map(|input| Input::read(input, at));
        let mut header = Self {
            inputs: inputs.collect::<Result<_, _>>()?,
            passes: passes(&json),
            imported: imported(&json["IMPORTED"]),
            bytes: bytes.clone(),
        };
        if header.passes.is_empty() {
            header.passes.push(Pass::default());
        }
        limits::PASSES.check(header.passes.len()).map_err(|error| Diagnostic::error(error).at(at("PASSES")))?;

        // The names become part of the code.
        let targets = header.passes.iter().flat_map(|pass| &pass.target);
        let mut names = header
            .inputs
            .iter()
            .map(|input| &input.name)
            .chain(targets)
            .chain(header.imported.iter().map(|image| &image.name));
        match names.find(|name| !is_name(name)) {
            Some(name) => {
                Err(Diagnostic::error(format!("`{}` cannot be the name of a variable", name.escape_debug()))
                    .at(at(name)))
            }
            None => Ok(header),
        }
    }

    /// Where the header has this text in quotes.
    pub fn location_of(&self, file: &SourceFile, text: &str) -> SourceLocation {
        place_of(file, &self.bytes, text)
    }
}

fn place_of(file: &SourceFile, header: &Range<usize>, text: &str) -> SourceLocation {
    let start = file.text[header.clone()].find(&format!("\"{text}\"")).map(|found| header.start + found + 1);
    file.location(start.map_or(header.start..header.start, |start| start..start + text.len()))
}

fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| !c.is_ascii_digit()) && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// Hosts take more than JSON allows: comments, trailing commas, and line breaks inside strings.
fn parse(file: &SourceFile, bytes: &Range<usize>) -> Result<Value, Diagnostic> {
    let (mut is_in_string, mut is_escaped, mut depth) = (false, false, 0_u64);
    let mut json = String::new();

    for (offset, c) in file.text[bytes.clone()].char_indices() {
        is_in_string ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        json.push(if is_in_string && c.is_ascii_control() { ' ' } else { c });

        depth = (depth + u64::from(matches!(c, '{' | '['))).saturating_sub(u64::from(matches!(c, '}' | ']')));
        let at = bytes.start + offset;
        limits::NESTING.check(depth).map_err(|error| Diagnostic::error(error).at(file.location(at..at)))?;
    }

    json5::from_str(&json).map_err(|error| {
        let offset = error.position().map_or(0, |position| {
            let start: usize = json.split_inclusive('\n').take(position.line).map(str::len).sum();
            start + json[start..].chars().take(position.column).map(char::len_utf8).sum::<usize>()
        });
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line").map_or(cause.as_str(), |(cause, _)| cause);
        let at = bytes.start + offset;
        Diagnostic::error(format!("the ISF header is not valid JSON: {cause}")).at(file.location(at..at))
    })
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A value alone, or each in a list.
fn one_or_many(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn text(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned).or_else(|| value.as_number().map(ToString::to_string))
}

fn numbers(value: &Value) -> Vec<f64> {
    let number = |value: &Value| match value {
        Value::Bool(is_on) => Some(f64::from(*is_on)),
        Value::String(word) if matches!(word.to_lowercase().as_str(), "true" | "yes") => Some(1.0),
        other => text(other)?.trim().parse().ok().filter(|number: &f64| (*number as f32).is_finite()),
    };
    one_or_many(value).iter().filter_map(number).collect()
}

fn is_on(value: &Value) -> bool {
    numbers(value).first().is_some_and(|number| *number != 0.0)
}

impl Input {
    /// `at` finds a word in the header.
    fn read(input: &Value, at: impl Fn(&str) -> SourceLocation) -> Result<Self, Diagnostic> {
        let field = |key: &str| {
            text(&input[key]).ok_or_else(|| Diagnostic::error(format!("an input has no `{key}`")).at(at("INPUTS")))
        };
        let (name, type_name) = (field("NAME")?, field("TYPE")?);

        let Some(&(_, kind)) = INPUT_KINDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(&type_name)) else {
            let advice = words::suggest(&type_name, INPUT_KINDS.map(|(known, _)| known));
            return Err(Diagnostic::error(format!("ISF has no input type `{type_name}`{advice}")).at(at(&type_name)));
        };

        let label = |index: usize, value: f64| text(&input["LABELS"][index]).unwrap_or_else(|| value.to_string());
        let choices = numbers(&input["VALUES"])
            .into_iter()
            .enumerate()
            .map(|(index, value)| Choice { value: value as i32, label: label(index, value) });
        Ok(Self {
            name,
            kind,
            label: text(&input["LABEL"]).unwrap_or_default(),
            default: numbers(&input["DEFAULT"]),
            min: numbers(&input["MIN"]),
            max: numbers(&input["MAX"]),
            choices: choices.collect(),
        })
    }
}

fn passes(json: &Value) -> Vec<Pass> {
    // The first version of ISF lists the buffers that last apart from the passes.
    let lasting = &json["PERSISTENT_BUFFERS"];

    let read = |pass: &Value| {
        let target = text(&pass["TARGET"]).filter(|name| !name.is_empty());
        let old = &lasting[target.as_deref().unwrap_or("")];
        let setting = |key: &str| pass.get(key).or(pass.get(key.to_lowercase())).unwrap_or(&old[key]).clone();

        Pass {
            is_persistent: is_on(&setting("PERSISTENT"))
                || !old.is_null()
                || list(lasting).iter().any(|name| text(name) == target),
            is_float: is_on(&setting("FLOAT")),
            size: ["WIDTH", "HEIGHT"].map(|key| text(&setting(key))),
            target,
        }
    };
    list(&json["PASSES"]).iter().map(read).collect()
}

fn imported(value: &Value) -> Vec<Imported> {
    let files = |image: &Value| one_or_many(&image["PATH"]).iter().filter_map(text).collect();
    match value {
        Value::Object(by_name) => {
            by_name.iter().map(|(name, image)| Imported { name: name.clone(), files: files(image) }).collect()
        }
        other => list(other)
            .iter()
            .filter_map(|image| Some(Imported { name: text(&image["NAME"])?, files: files(image) }))
            .collect(),
    }
}

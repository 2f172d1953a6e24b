//! A preset from TOML text, and back.

use std::fmt;
use std::path::Path;

use shaderkiln_base::{Diagnostic, SourceFile, limits, paths, words};
use toml_edit::{Document, DocumentMut, Item, TableLike, TomlError, Value};

use super::field::{self, Fault, Problem};
use super::model::VERSION;
use super::{Camera, Kind, Node, Origin, Output, OutputFormat, Pass, Preset, State, patch};

impl Preset {
    pub fn parse(file: &SourceFile) -> Result<Self, Diagnostic> {
        let located = |problem: Problem| Diagnostic::error(&problem).at(file.location(problem.bytes));
        let document = Document::parse(&*file.text).map_err(|error| syntax_error(file, &error))?;

        let mut root = from_item(document.as_item(), 0..0).map_err(located)?;
        root.bytes = 0..0;
        if let Some(version) = root.get("version") {
            check_version(version).map_err(located)?;
        }

        root.put("version", None);

        let mut preset = Self::from_node(&root, paths::folder(&file.path)).map_err(located)?;
        if let Some(Node { kind: Kind::List(nodes), .. }) = root.get_mut("pass") {
            for (pass, mut node) in preset.passes.iter_mut().zip(std::mem::take(nodes)) {
                node.put("objects", None);
                pass.origin = Origin::new(file, node);
            }
        }

        for (step, node) in preset.lesson.iter_mut().zip(root.get("lesson").map_or(&[][..], Node::items)) {
            step.origin = Origin::new(file, node.clone());
        }

        preset.origin = Origin::new(file, root);
        Ok(preset)
    }

    pub(super) fn from_node(root: &Node, folder: &Path) -> Result<Self, Problem> {
        let mut preset: Self = field::read_new(root, folder)?;
        let nodes = root.get("pass").map_or(&[][..], Node::items);
        if nodes.is_empty() {
            return field::problem(root, "a preset needs at least one [[pass]] with a `shader`");
        }
        for (index, (pass, node)) in preset.passes.iter().zip(nodes).enumerate() {
            check_pass(pass, node)?;
            limits::PASSES.check(index + 1).or_else(|error| field::problem(node, error))?;
        }

        if root.get("output").and_then(|output| output.get("format")).is_none() {
            preset.output.format = preset.usual_format();
        }

        preset.normalize_variants(folder)?;
        Ok(preset)
    }
}

fn syntax_error(file: &SourceFile, error: &TomlError) -> Diagnostic {
    let location = file.location(error.span().unwrap_or(0..0));
    let has_backslash = location.source_line.contains('\\');
    let diagnostic = Diagnostic::error(error.message().trim().replace('\n', "; ")).at(location);
    if has_backslash {
        diagnostic.help("write a path with `/`, or in single quotes: 'shaders\\wall.wgsl'")
    } else {
        diagnostic
    }
}

/// Checks what no single key of a pass can check by itself. `node` is what the pass was read from.
fn check_pass(pass: &Pass, node: &Node) -> Result<(), Problem> {
    if node.get("shader").is_none() {
        return field::problem(node, "this pass has no `shader`; add one such as shader = \"wall.wgsl\"");
    }
    if let Some(workgroups) = node.get("workgroups")
        && !(1..=3).contains(&workgroups.items().len())
    {
        return field::expected("one to three numbers", workgroups);
    }
    if let Some(targets) = node.get("targets")
        && pass.target.is_some()
        && !pass.targets.is_empty()
    {
        return field::problem(targets, "a pass has either `target` or `targets`");
    }
    limits::OBJECTS.check(pass.objects.len()).or_else(|error| field::problem(node, error))
}

fn check_version(version: &Node) -> Result<(), Problem> {
    match version.kind {
        Kind::Number(number) if number == f64::from(VERSION) => Ok(()),
        Kind::Number(number) if number > f64::from(VERSION) => {
            let error = format!(
                "this preset is format version {number}, and this Shaderkiln reads up to version {VERSION}; update Shaderkiln"
            );
            field::problem(version, error)
        }
        _ => field::expected(&format!("the format version {VERSION}"), version),
    }
}

/// One TOML value, as `--set` takes it. A bare word is text.
pub fn parse_value(text: &str) -> Result<Node, Problem> {
    match text.trim().parse::<Value>() {
        Ok(value) => {
            let mut node = from_item(&Item::Value(value), 0..0)?;
            node.visit(&mut |inner| inner.bytes = 0..0);
            Ok(node)
        }
        Err(_) if text.starts_with(char::is_alphabetic) => Ok(Node::text(text.trim())),
        Err(_) => {
            Err(Problem::new(0..0, format!("`{text}` is not a TOML value; write 0.5, [1, 0, 0], true or \"name\"")))
        }
    }
}

fn from_item(item: &Item, key_bytes: std::ops::Range<usize>) -> Result<Node, Problem> {
    let kind = match item {
        Item::Value(value) => return from_value(value).map(|node| Node { key_bytes, ..node }),
        Item::Table(table) => from_table(table)?,
        Item::ArrayOfTables(tables) => {
            let each = |table: &toml_edit::Table| {
                Ok(Node { bytes: table.span().unwrap_or(0..0), ..from_table(table)?.into() })
            };
            Kind::List(tables.iter().map(each).collect::<Result<_, Problem>>()?)
        }
        Item::None => Kind::Table(Vec::new()),
    };
    Ok(Node { kind, bytes: key_bytes.clone(), key_bytes, is_default: false, has_point: false })
}

fn from_table(table: &dyn TableLike) -> Result<Kind, Problem> {
    let entry = |(name, item): (&str, &Item)| {
        let key_bytes = table.key(name).and_then(toml_edit::Key::span).unwrap_or(0..0);
        Ok((name.to_owned(), from_item(item, key_bytes)?))
    };
    table.iter().map(entry).collect::<Result<_, _>>().map(Kind::Table)
}

fn from_value(value: &Value) -> Result<Node, Problem> {
    let bytes = value.span().unwrap_or(0..0);
    let kind = match value {
        Value::String(text) => Kind::Text(text.value().clone()),
        Value::Integer(number) => Kind::Number(*number.value() as f64),
        Value::Float(number) if (*number.value() as f32).is_finite() => Kind::Number(*number.value()),
        Value::Boolean(on) => Kind::Bool(*on.value()),
        Value::Array(items) => Kind::List(items.iter().map(from_value).collect::<Result<_, _>>()?),
        Value::InlineTable(table) => from_table(table)?,
        Value::Float(_) => {
            return Err(Problem::new(bytes, "expected a finite number that fits in 32 bits"));
        }
        Value::Datetime(_) => {
            return Err(Problem::new(bytes, "a date has no meaning here; put it in quotes"));
        }
    };
    Ok(Node { key_bytes: bytes.clone(), bytes, kind, is_default: false, has_point: value.is_float() })
}

/// The text of `preset` for a file at `path`. Given the file that it came from, only what differs is touched.
pub fn rewrite(before: Option<&SourceFile>, preset: &Preset, path: &Path) -> String {
    let patched = before.and_then(|file| patched(file, preset, path));

    // Comments matter, but the settings matter more: should a patch ever miss, the file is written anew.
    let is_whole =
        |text: &String| Preset::parse(&SourceFile::new(path, text.as_str())).is_ok_and(|read| same(&read, preset));

    patched.filter(is_whole).unwrap_or_else(|| {
        let mut document = DocumentMut::new();
        document["version"] = toml_edit::value(i64::from(VERSION));
        patch::apply(&mut document, &Node::table([]), &written(preset, path));
        document.to_string()
    })
}

/// The text of `file` with the changes that make it `preset`, for a file at `path`. `None` if `file` does not parse.
pub(super) fn patched(file: &SourceFile, preset: &Preset, path: &Path) -> Option<String> {
    let old = written(&Preset::parse(file).ok()?, &file.path);
    let new = written(preset, path);
    if old == new {
        return Some(file.text.to_string());
    }

    let mut document: DocumentMut = file.text.parse().ok()?;
    patch::apply(&mut document, &old, &new);
    let mut text = document.to_string();

    if !file.text.ends_with('\n') && text.ends_with('\n') {
        text.pop();
    }
    Some(text)
}

fn same(a: &Preset, b: &Preset) -> bool {
    a == b || a.with_paths(paths::absolute) == b.with_paths(paths::absolute)
}

/// The tree for a file at `path`, with every path as text.
fn written(preset: &Preset, path: &Path) -> Node {
    let mut node = preset.to_node();

    // Whether the format can be left out depends on the shaders.
    if let Some(output) = node.get_mut("output") {
        let is_usual = preset.output.format == preset.usual_format();
        output.is_default =
            Output { format: OutputFormat::default(), ..preset.output } == Output::default() && is_usual;
        if let Some(format) = output.get_mut("format") {
            format.is_default = is_usual;
        }
    }

    node.visit(&mut |node| {
        if let Kind::Path(file) = &node.kind {
            node.kind = Kind::Text(paths::relative(paths::folder(path), file));
        }
    });
    node
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.fault {
            Fault::BadValue(message) => out.write_str(message),
            Fault::UnknownKey { key, known } => write!(out, "unknown key `{key}`{}", advice_for_key(key, known)),
        }
    }
}

impl std::error::Error for Problem {}

/// A key that is unknown here is often a right one under the wrong table.
fn advice_for_key(key: &str, known: &[&str]) -> String {
    let tables =
        [("pass", Pass::KEYS), ("pass.state", State::KEYS), ("output", Output::KEYS), ("camera", Camera::KEYS)];

    match tables.iter().find(|(_, keys)| keys.contains(&key) && *keys != known) {
        Some(("pass", _)) => "; it belongs directly under [[pass]]".to_owned(),
        Some((table, _)) => format!("; it belongs under [{table}]"),
        None => words::suggest(key, known),
    }
}

//! A plain tree of values, between the typed preset and its TOML text, and the way from a value back to its line.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::{Diagnostic, SourceFile, SourceLocation};

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    /// Where the value and its key stood in the file; empty if they come from elsewhere.
    pub bytes: Range<usize>,
    pub key_bytes: Range<usize>,
    /// Whether it is the default, and so need not be written.
    pub is_default: bool,
    /// Tells `1.0` from `1`. Only a define minds, since a shader gets it as it is written.
    pub has_point: bool,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Bool(bool),
    Number(f64),
    Text(String),
    /// Text that is written relative to the preset's folder.
    Path(PathBuf),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

impl From<Kind> for Node {
    fn from(kind: Kind) -> Self {
        Self { kind, bytes: 0..0, key_bytes: 0..0, is_default: false, has_point: false }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (Kind::Bool(a), Kind::Bool(b)) => a == b,
            (Kind::Number(a), Kind::Number(b)) => a == b,
            (Kind::Text(a), Kind::Text(b)) => a == b,
            (Kind::Path(a), Kind::Path(b)) => a == b,
            (Kind::List(a), Kind::List(b)) => a == b,
            (Kind::Table(a), Kind::Table(b)) => same_entries(a, b),
            _ => false,
        }
    }
}

/// Whether two tables have the same entries, in any order.
pub fn same_entries<T: PartialEq>(a: &[(String, T)], b: &[(String, T)]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(entry, opposite)| entry == opposite || b.contains(entry))
}

impl Node {
    pub fn text(text: impl Into<String>) -> Self {
        Kind::Text(text.into()).into()
    }

    /// One number stands alone; several make a list.
    pub fn numbers(numbers: &[f64]) -> Self {
        match numbers {
            [number] => Kind::Number(*number).into(),
            _ => Kind::List(numbers.iter().map(|&number| Kind::Number(number).into()).collect()).into(),
        }
    }

    pub fn table(entries: impl IntoIterator<Item = (String, Node)>) -> Self {
        Kind::Table(entries.into_iter().collect()).into()
    }

    /// The entries of a table. Any other node has none.
    pub fn entries(&self) -> &[(String, Node)] {
        if let Kind::Table(entries) = &self.kind { entries } else { &[] }
    }

    /// The items of a list. Any other node has none.
    pub fn items(&self) -> &[Node] {
        if let Kind::List(items) = &self.kind { items } else { &[] }
    }

    pub fn is_table(&self) -> bool {
        matches!(self.kind, Kind::Table(_))
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entries().iter().find(|(name, _)| name == key).map(|(_, node)| node)
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Node> {
        let Kind::Table(entries) = &mut self.kind else { return None };
        entries.iter_mut().find(|(name, _)| name == key).map(|(_, node)| node)
    }

    /// Sets a table's key in place, or with `None` removes it.
    pub fn put(&mut self, key: &str, value: Option<Node>) {
        let Kind::Table(entries) = &mut self.kind else { return };
        match (entries.iter().position(|(name, _)| name == key), value) {
            (Some(index), Some(value)) => entries[index].1 = value,
            (Some(index), None) => {
                entries.remove(index);
            }
            (None, Some(value)) => entries.push((key.to_owned(), value)),
            (None, None) => {}
        }
    }

    pub fn visit(&mut self, each: &mut impl FnMut(&mut Node)) {
        each(self);
        match &mut self.kind {
            Kind::List(items) => items.iter_mut().for_each(|item| item.visit(each)),
            Kind::Table(entries) => entries.iter_mut().for_each(|(_, node)| node.visit(each)),
            _ => {}
        }
    }

    pub fn visit_paths(&mut self, each: &mut impl FnMut(&mut PathBuf)) {
        self.visit(&mut |node| {
            if let Kind::Path(path) = &mut node.kind {
                each(path);
            }
        });
    }

    /// For messages: "…, found a list of 3".
    pub fn describe(&self) -> String {
        match &self.kind {
            Kind::Bool(on) => format!("`{on}`"),
            Kind::Number(number) => format!("the number {number}"),
            Kind::Text(text) => format!("the text {text:?}"),
            Kind::Path(_) => "a path".into(),
            Kind::List(items) => format!("a list of {}", items.len()),
            Kind::Table(_) => "a table".into(),
        }
    }
}

/// Where the keys of a preset or pass stood in its file. It takes no part in comparisons.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    parsed: Option<Arc<ParsedTable>>,
    /// What was left out or guessed, if the preset was made from another tool's files.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
struct ParsedTable {
    file: SourceFile,
    table: Node,
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Origin {
    pub(super) fn new(file: &SourceFile, table: Node) -> Self {
        Self { parsed: Some(Arc::new(ParsedTable { file: file.clone(), table })), warnings: Vec::new() }
    }

    pub fn with_warnings(self, warnings: Vec<Diagnostic>) -> Self {
        Self { warnings, ..self }
    }

    pub fn text(&self) -> Option<SourceFile> {
        self.parsed.as_ref().map(|parsed| parsed.file.clone())
    }

    pub fn is_same_text(&self, other: &Self) -> bool {
        self.text() == other.text()
    }

    pub fn is_of(&self, path: &Path) -> bool {
        self.parsed.as_ref().is_some_and(|parsed| &*parsed.file.path == path)
    }

    /// The place of the value under `keys`, or of as much of that path as the file has.
    pub fn location(&self, keys: &[&str]) -> Option<SourceLocation> {
        let ParsedTable { file, table } = self.parsed.as_deref()?;
        let mut node = table;
        for key in keys {
            let Some(inner) = node.get(key) else { break };
            node = inner;
        }
        Some(file.location(node.bytes.clone()))
    }

    /// The place of a value that was read from the file.
    pub fn location_of(&self, node: &Node) -> Option<SourceLocation> {
        if node.bytes.is_empty() {
            return None;
        }
        Some(self.parsed.as_ref()?.file.location(node.bytes.clone()))
    }
}

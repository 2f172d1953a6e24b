//! Leads from a setting back to its line in the TOML file.

use std::path::Path;
use std::sync::Arc;

use shaderkiln_base::{Diagnostic, SourceFile, SourceLocation};

use super::Node;

/// Where the keys of a preset or pass stood in its file. It takes no part in comparisons.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    table: Option<Arc<(SourceFile, Node)>>,
    /// What was left out or guessed, if the preset was made from another tool's files.
    pub warnings: Vec<Diagnostic>,
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Origin {
    pub(super) fn new(file: &SourceFile, table: Node) -> Self {
        Self { table: Some(Arc::new((file.clone(), table))), warnings: Vec::new() }
    }

    pub fn with_warnings(self, warnings: Vec<Diagnostic>) -> Self {
        Self { warnings, ..self }
    }

    pub fn text(&self) -> Option<SourceFile> {
        self.table.as_ref().map(|table| table.0.clone())
    }

    pub fn is_same_text(&self, other: &Self) -> bool {
        self.text() == other.text()
    }

    pub fn is_of(&self, path: &Path) -> bool {
        self.table.as_ref().is_some_and(|origin| &*origin.0.path == path)
    }

    /// The place of the value under `keys`, or of as much of that path as the file has.
    pub fn location(&self, keys: &[&str]) -> Option<SourceLocation> {
        let (file, root) = &**self.table.as_ref()?;
        let node = keys.iter().try_fold(root, |node, key| node.get(key).ok_or(node)).unwrap_or_else(|deepest| deepest);
        Some(file.location(node.bytes.clone()))
    }

    /// The place of a value that was read from the file.
    pub fn location_of(&self, node: &Node) -> Option<SourceLocation> {
        self.table.as_ref().filter(|_| !node.bytes.is_empty()).map(|origin| origin.0.location(node.bytes.clone()))
    }
}

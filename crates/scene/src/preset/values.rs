//! Values for uniforms, by name. They mean something only beside a shader, so they stay as they were written.

use std::path::Path;

use super::field::{self, Field, Problem};
use super::node::{self, Node};
use super::shared::Shared;

/// Where two names mean one uniform, the later wins.
#[derive(Clone, Debug, Default)]
pub struct Values(Shared<Vec<(String, Node)>>);

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same(&other.0) || node::same_entries(&self.0, &other.0)
    }
}

impl Values {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &Node)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    pub fn get(&self, name: &str) -> Option<&Node> {
        self.iter().find(|(other, _)| *other == name).map(|(_, value)| value)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Sets a value so that it wins over all others.
    pub fn push(&mut self, name: &str, value: Node) {
        self.0.retain(|(other, _)| other != name);
        self.0.push((name.to_owned(), value));
    }

    /// Changes a value where it stands, or adds it.
    pub fn set(&mut self, name: &str, value: Node) {
        match self.0.iter_mut().find(|(other, _)| other == name) {
            Some(entry) => entry.1 = value,
            None => self.0.push((name.to_owned(), value)),
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.0.retain(|(name, _)| keep(name));
    }
}

/// `material.tint = …` without quotes is a nested table to TOML, and one name to us.
pub fn flatten(table: &Node) -> Vec<(String, Node)> {
    let each = |(name, value): &(String, Node)| match value.is_table() {
        true => flatten(value).into_iter().map(|(inner, value)| (format!("{name}.{inner}"), value)).collect(),
        false => vec![(name.clone(), value.clone())],
    };
    table.entries().iter().flat_map(each).collect()
}

impl Field for Values {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        field::entries(node)?;
        let new = flatten(node);
        let mut seen = std::collections::HashSet::new();
        if let Some((name, value)) = new.iter().find(|(name, _)| !seen.insert(name.clone())) {
            return field::problem(value, format!("`{name}` is set twice"));
        }

        self.0.retain(|(name, _)| !seen.contains(name));
        self.0.extend(new);
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        Some(Node::table(self.0.to_vec()))
    }
}

//! The tables whose keys are names from a shader: values and defines. They mean something only beside that shader, so
//! they stay as they were written.

use std::collections::HashSet;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::Arc;

use shaderkiln_shader::source::Define;

use super::field::{self, Field, Problem};
use super::node::{self, Kind, Node};

/// The values of uniforms.
pub type Values = ByName<Node>;

/// Entries in the order in which they were written. Where two names mean one uniform, the later wins.
#[derive(Clone, Debug)]
pub struct ByName<T>(Shared<Vec<(String, T)>>);

impl<T> Default for ByName<T> {
    fn default() -> Self {
        Self(Shared::default())
    }
}

impl<T: PartialEq> PartialEq for ByName<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0.0, &other.0.0) || node::same_entries(&self.0, &other.0)
    }
}

impl<T: Clone> ByName<T> {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &T)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.iter().find(|(other, _)| *other == name).map(|(_, value)| value)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Sets a value so that it wins over all others.
    pub fn push(&mut self, name: &str, value: T) {
        self.retain(|other| other != name);
        self.0.push((name.to_owned(), value));
    }

    /// Changes a value where it stands, or adds it.
    pub fn set(&mut self, name: &str, value: T) {
        match self.0.iter_mut().find(|(other, _)| other == name) {
            Some((_, known)) => *known = value,
            None => self.0.push((name.to_owned(), value)),
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.0.retain(|(name, _)| keep(name));
    }
}

/// `material.tint = …` without quotes is a nested table to TOML, and one name to us. This gives each value its whole name.
pub fn flatten(table: &Node) -> Vec<(String, Node)> {
    flatten_where(table, Node::is_table)
}

/// As `flatten`, for a table whose values can be tables. `is_nested` says which nodes only hold more names.
pub fn flatten_where(table: &Node, is_nested: fn(&Node) -> bool) -> Vec<(String, Node)> {
    let mut flat = Vec::new();
    for (name, node) in table.entries() {
        if is_nested(node) {
            let inner = flatten_where(node, is_nested);
            flat.extend(inner.into_iter().map(|(rest, node)| (format!("{name}.{rest}"), node)));
        } else {
            flat.push((name.clone(), node.clone()));
        }
    }
    flat
}

impl Field for Values {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        field::entries(node)?;
        let new = flatten(node);
        let mut seen = HashSet::new();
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

/// The define that a TOML value stands for.
pub fn read_define(node: &Node) -> Result<Define, Problem> {
    match &node.kind {
        Kind::Bool(is_on) => Ok(Define::Flag(*is_on)),
        Kind::Number(number) if node.has_point || number.fract() != 0.0 => Ok(Define::Float(*number)),
        Kind::Number(number) => Ok(Define::Integer(*number as i64)),
        Kind::Text(text) => Define::expression(text).or_else(|error| field::problem(node, error)),
        _ => field::expected("`true`, `false`, a number, or an expression in quotes", node),
    }
}

impl Field for Define {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        read_define(node).map(|define| *self = define)
    }

    fn write(&self) -> Option<Node> {
        Some(match self {
            Self::Flag(is_on) => Kind::Bool(*is_on).into(),
            Self::Integer(number) => Kind::Number(*number as f64).into(),
            Self::Float(number) => Node { has_point: true, ..Kind::Number(*number).into() },
            Self::Expression(text) => Node::text(text),
        })
    }
}

/// A part of a preset that can be large, and is copied only when it is changed.
///
/// A move of the camera copies and compares the whole preset several times. This keeps that quick with many objects.
#[derive(Clone, Debug, Default)]
pub struct Shared<T>(Arc<T>);

impl<T> From<T> for Shared<T> {
    fn from(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T: PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Clone> DerefMut for Shared<T> {
    fn deref_mut(&mut self) -> &mut T {
        Arc::make_mut(&mut self.0)
    }
}

impl<T: Field + Clone> Field for Shared<T> {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        (**self).read(node, folder)
    }

    fn write(&self) -> Option<Node> {
        (**self).write()
    }
}

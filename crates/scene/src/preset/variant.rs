//! Named sets of overrides.

use std::path::Path;

use shaderkiln_base::words;

use super::Node;
use super::field::{self, Field, Problem};

/// Each is a table shaped like the preset, but with passes by name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Variants(pub(super) Vec<(String, Node)>);

impl Variants {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    pub fn remove(&mut self, name: &str) {
        self.0.retain(|(other, _)| other != name);
    }

    pub(super) fn get(&self, name: &str) -> Option<&Node> {
        let squashed = || self.0.iter().find(|(other, _)| words::squash(other) == words::squash(name));
        self.0.iter().find(|(other, _)| other == name).or_else(squashed).map(|(_, node)| node)
    }
}

impl Field for Variants {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        field::entries(node).map(|entries| self.0 = entries.to_vec())
    }

    fn write(&self) -> Option<Node> {
        Some(Node::table(self.0.clone()))
    }
}

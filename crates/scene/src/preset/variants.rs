//! Other ways of showing a preset: its variants, and the steps of its lesson. `overrides.rs` applies them.

use std::path::Path;

use shaderkiln_base::words::{self, keywords};

use super::field::{self, Field, Problem, keyword_fields, record};
use super::{Node, Origin};

/// Named sets of overrides. Each is a table shaped like the preset, but with passes by name.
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

/// What `compare` calls the preset with no variant.
pub const BASE: &str = "base";

record! {
    /// A step of a lesson shows the preset in one way, and says why.
    LessonStep {
        title: String = String::new(),
        text: String = String::new(),
        variant: Option<String> = None,
        /// On top of the variant.
        set: Overrides = Overrides::default(),
        /// A variant, to show beside this step.
        compare: Option<String> = None,
        /// The names of the uniforms to point at.
        controls: Vec<String> = Vec::new(),
        /// The keys of the pipeline settings to point at, and the pass that has them.
        settings: Vec<Setting> = Vec::new(),
        pass: Option<String> = None,
        /// A piece of each line of code to point at.
        lines: Vec<String> = Vec::new(),
        /// An expression on one of those lines, to see as a picture.
        show: Option<String> = None,
        view: LessonView = LessonView::Shaded,
        /// An off-screen target, to see in place of the picture.
        target: Option<String> = None,
    }
    extra { origin: Origin }
}

/// A table that is shaped like a variant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overrides(pub(super) Option<Node>);

impl Field for Overrides {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        field::entries(node).map(|_| self.0 = Some(node.clone()))
    }

    fn write(&self) -> Option<Node> {
        self.0.clone()
    }
}

keywords! {
    Setting, "pipeline setting" {
        #[default]
        Cull = "cull",
        FrontFace = "front_face",
        Polygon = "polygon",
        LineWidth = "line_width",
        Topology = "topology",
        DepthTest = "depth_test",
        DepthWrite = "depth_write",
        Order = "order",
        Blend = "blend",
        WriteMask = "write_mask",
        AlphaToCoverage = "alpha_to_coverage",
    }
}

keywords! {
    LessonView, "view" {
        #[default]
        Shaded = "shaded",
        Wireframe = "wireframe",
        Normals = "normals",
        Depth = "depth",
        Overdraw = "overdraw",
        Statistics = "statistics",
    }
}

keyword_fields!(Setting, LessonView);

//! What depends on what, within one function.

use std::collections::VecDeque;

use naga::Span;

/// A value, or a point in the flow of control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node(usize);

impl Node {
    /// It depends on nothing.
    pub const UNIFORM: Self = Self(0);
}

pub struct Graph {
    /// For each node, those that depend on it.
    dependents: Vec<Vec<Node>>,
    /// For each node that is the condition of a branch, its place.
    conditions: Vec<Option<Span>>,
}

/// How a node depends on one of several origins.
#[derive(Clone, Copy)]
pub struct Trail {
    /// The index of that origin.
    pub origin: usize,
    /// The first branch on the way from there.
    pub condition: Option<Span>,
}

/// The shortest trail to each node that has one.
pub struct Trails(Vec<Option<Trail>>);

impl Trails {
    pub fn to(&self, node: Node) -> Option<Trail> {
        self.0[node.0]
    }
}

impl Graph {
    pub fn new() -> Self {
        Self { dependents: vec![Vec::new()], conditions: vec![None] }
    }

    /// A new node, which depends on these.
    pub fn add(&mut self, needed: impl IntoIterator<Item = Node>) -> Node {
        let node = Node(self.dependents.len());
        self.dependents.push(Vec::new());
        self.conditions.push(None);

        for needed in needed {
            self.link(node, needed);
        }
        node
    }

    pub fn add_condition(&mut self, needed: [Node; 2], span: Span) -> Node {
        let node = self.add(needed);
        if span.is_defined() {
            self.conditions[node.0] = Some(span);
        }
        node
    }

    pub fn link(&mut self, dependent: Node, needed: Node) {
        if needed != Node::UNIFORM {
            self.dependents[needed.0].push(dependent);
        }
    }

    pub fn trails_from(&self, origins: impl IntoIterator<Item = Node>) -> Trails {
        let mut trails: Vec<Option<Trail>> = vec![None; self.dependents.len()];
        let start = |(origin, node): (usize, Node)| (node, Trail { origin, condition: None });
        let mut waiting: VecDeque<(Node, Trail)> = origins.into_iter().enumerate().map(start).collect();

        while let Some((node, trail)) = waiting.pop_front() {
            if trails[node.0].is_none() {
                let trail = Trail { condition: trail.condition.or(self.conditions[node.0]), ..trail };
                trails[node.0] = Some(trail);
                waiting.extend(self.dependents[node.0].iter().map(|&dependent| (dependent, trail)));
            }
        }
        Trails(trails)
    }
}

//! Matches a vertex stage's inputs to what a mesh has.

use shaderkiln_base::words::mentions;

use super::entries::{Entry, Varying};
use crate::attribute::Attribute;
use crate::shape::Shape;

#[derive(Clone, Debug, PartialEq)]
pub enum Feed {
    Mesh(Attribute),
    /// The same for every vertex.
    Constant([f64; 4]),
}

#[derive(Clone, Debug)]
pub struct VertexInput {
    pub name: String,
    pub location: u32,
    pub shape: Shape,
    pub feed: Feed,
}

pub fn match_inputs(entry: &Entry) -> Vec<VertexInput> {
    // A name decides first. An input whose name says nothing gets the attribute that usually has its location.
    let per_vertex = entry.inputs.iter().filter(|input| is_per_vertex(input));
    let taken: Vec<Attribute> = per_vertex.filter_map(|input| Attribute::named(&input.name)).collect();

    let mut inputs = Vec::new();
    let mut column = 0;
    for input in &entry.inputs {
        let Some((location, shape)) = input.location() else { continue };
        let by_location = Attribute::ALL.get(location as usize).copied().filter(|usual| !taken.contains(usual));
        let feed = match Attribute::named(&input.name).or(by_location) {
            Some(attribute) if is_per_vertex(input) => Feed::Mesh(attribute),
            _ => Feed::Constant(neutral_value(&input.name, shape, &mut column)),
        };
        inputs.push(VertexInput { name: input.name.clone(), location, shape, feed });
    }
    inputs
}

/// Whether an input could be one of a mesh's attributes, going by its type and its names.
fn is_per_vertex(input: &Varying) -> bool {
    let is_float = input.location().is_some_and(|(_, shape)| shape.scalar.is_float());
    let struct_name = input.struct_name.as_deref().unwrap_or("");
    let other = ["instance", "inst", "particle", "matrix", "mat", "weight", "weights", "joints", "bitangent"];
    is_float && !mentions(&input.name, &other) && !mentions(struct_name, &["instance"])
}

/// A value that leaves the mesh as it is. `column` counts through a matrix that arrives as several vectors.
fn neutral_value(name: &str, shape: Shape, column: &mut usize) -> [f64; 4] {
    let is_column = mentions(name, &["matrix", "mat", "model", "transform", "row", "column", "m", "c", "r", "world"])
        || name.ends_with(|c: char| c.is_ascii_digit()) && !mentions(name, &["color", "colour"]);
    if is_column && shape.rows >= 3 {
        let unit = std::array::from_fn(|row| f64::from(row == *column));
        *column = (*column + 1) % shape.rows;
        return unit;
    }

    *column = 0;
    if mentions(name, &["scale", "size", "color", "colour", "tint", "alpha", "opacity", "radius"]) {
        [1.0; 4]
    } else if mentions(name, &["weight", "weights"]) {
        [1.0, 0.0, 0.0, 0.0]
    } else if mentions(name, &["bitangent", "binormal", "vel", "velocity"]) {
        [0.0, 1.0, 0.0, 0.0]
    } else {
        [0.0, 0.0, 0.0, f64::from(shape.scalar.is_float())]
    }
}

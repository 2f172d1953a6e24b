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
    let located = || entry.inputs.iter().filter_map(|input| Some((input, input.location()?)));
    let is_per_vertex = |input: &Varying, shape: Shape| {
        let struct_name = input.struct_name.as_deref().unwrap_or("");
        let other = ["instance", "inst", "particle", "matrix", "mat", "weight", "weights", "joints", "bitangent"];
        shape.scalar.is_float() && !mentions(&input.name, &other) && !mentions(struct_name, &["instance"])
    };

    // A name decides first. An input whose name says nothing gets the attribute that usually has its location.
    let by_name = |input: &Varying, shape: Shape| Attribute::named(&input.name).filter(|_| is_per_vertex(input, shape));
    let taken: Vec<Attribute> = located().filter_map(|(input, (_, shape))| by_name(input, shape)).collect();

    let mut column = 0;
    let feed = |(input, (location, shape)): (&Varying, (u32, Shape))| {
        let by_location = Attribute::ALL.get(location as usize).copied();
        let by_location = by_location.filter(|attribute| is_per_vertex(input, shape) && !taken.contains(attribute));
        let feed = match by_name(input, shape).or(by_location) {
            Some(attribute) => Feed::Mesh(attribute),
            None => Feed::Constant(neutral_value(&input.name, shape, &mut column)),
        };
        VertexInput { name: input.name.clone(), location, shape, feed }
    };
    located().map(feed).collect()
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

//! What a frame plan holds.

use std::ops::Range;

use super::trace_slots::TraceSlots;
use super::uniforms::BlockOffsets;
use crate::ColorTarget;
use crate::assets::Vertex;

#[derive(Debug)]
pub struct FramePlan {
    pub commands: Vec<Command>,
    /// The `FrameHeader`, and then every uniform block of the frame.
    pub uniforms: Vec<u8>,
    /// The indices of all `Geometry::Edges`, as one line list.
    pub edges: Vec<u32>,
    /// The meshes that an animation has moved.
    pub vertices: Vec<Vertex>,
}

#[derive(Debug)]
pub enum Command {
    Clear(Clear),
    /// Keeps a target as the last frame left it, for the steps that read what they write.
    Copy {
        target: String,
        with_depth: bool,
    },
    Dispatch(Dispatch),
    Draw(DrawCommand),
    /// Draws each pixel's fragments from the back to the front, one layer at a time.
    Peel(DrawCommand),
}

impl Command {
    /// The index of the scene's step that it runs, if it runs one.
    pub fn step(&self) -> Option<usize> {
        match self {
            Self::Clear(_) | Self::Copy { .. } => None,
            Self::Dispatch(dispatch) => Some(dispatch.step),
            Self::Draw(draw) | Self::Peel(draw) => Some(draw.step),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Clear {
    pub target: ColorTarget,
    /// `None` keeps the colours.
    pub color: Option<[f64; 4]>,
    /// Whether to set depth to 1 and stencil to 0.
    pub depth: bool,
}

#[derive(Debug)]
pub struct Dispatch {
    pub step: usize,
    /// It runs once with each.
    pub repeats: Vec<BlockOffsets>,
    /// The targets to keep as they are before each time, as `Command::Copy` does.
    pub copies: Vec<String>,
    pub workgroups: [u32; 3],
    pub workgroup_size: [u32; 3],
    pub trace: Option<TraceSlots>,
}

#[derive(Debug)]
pub struct DrawCommand {
    pub step: usize,
    /// Of its targets, in pixels.
    pub size: [u32; 2],
    /// How many objects there are. `blocks` has them in the order in which they are drawn.
    pub objects: usize,
    pub blocks: BlockOffsets,
    pub geometry: Geometry,
    /// Where its vertices start among the plan's, if it does not take the mesh's own.
    pub posed: Option<usize>,
    pub instances: u32,
    /// The draw is repeated with the viewport moved by each of these, in pixels, which widens lines.
    pub shifts: Vec<[f32; 2]>,
    pub blend_constant: [f64; 4],
    pub stencil_reference: u32,
    pub trace: Option<TraceSlots>,
}

#[derive(Debug, PartialEq)]
pub enum Geometry {
    /// This many vertices, with no buffer.
    Vertices(u32),
    /// Ranges of the mesh's indices, each with the index of its part. There is one in all if no shader tells them apart.
    Mesh(Vec<(usize, Range<u32>)>),
    /// For each object, a range of the plan's edges.
    Edges(Vec<Range<u32>>),
}

impl Geometry {
    pub fn parts(&self) -> usize {
        if let Self::Mesh(parts) = self { parts.len() } else { 1 }
    }

    /// The index among the mesh's parts of the one that is drawn as this.
    pub fn mesh_part(&self, part: usize) -> usize {
        if let Self::Mesh(parts) = self { parts[part].0 } else { 0 }
    }

    /// The vertices or indices of one part of one object.
    pub fn range(&self, object: usize, part: usize) -> Range<u32> {
        match self {
            Self::Vertices(count) => 0..*count,
            Self::Mesh(parts) => parts[part].1.clone(),
            Self::Edges(objects) => objects[object].clone(),
        }
    }
}

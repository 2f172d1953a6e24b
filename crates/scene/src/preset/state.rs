//! Pipeline state, spelled as in WebGPU.

use std::path::Path;

use shaderkiln_base::words::keywords;

use super::field::{self, Field, Problem, keyword_fields, record};
use super::{Blend, Color, Kind, Node};

record! {
    State {
        topology: Topology = Topology::TriangleList,
        cull: Cull = Cull::None,
        front_face: FrontFace = FrontFace::Ccw,
        polygon: Polygon = Polygon::Fill,
        line_width: f64 = 1.0; 1.0..=16.0,
        depth_test: Compare = Compare::Less,
        depth_write: bool = true,
        depth_bias: DepthBias = DepthBias::default(),
        stencil: Stencil = Stencil::default(),
        blend: Blend = Blend::default(),
        blend_constant: Color = Color([1.0; 4]),
        write_mask: WriteMask = WriteMask([true; 4]),
        alpha_to_coverage: bool = false,
    }
}

record! {
    Stencil {
        compare: Compare = Compare::Always,
        reference: u32 = 0; 0.0..=255.0,
        pass: StencilOp = StencilOp::Keep,
        fail: StencilOp = StencilOp::Keep,
        depth_fail: StencilOp = StencilOp::Keep,
        read_mask: u32 = 255,
        write_mask: u32 = 255,
    }
}

record! {
    @table DepthBias {
        constant: i32 = 0,
        slope_scale: f64 = 0.0,
        clamp: f64 = 0.0,
    }
}

keywords! {
    Topology, "topology" {
        #[default]
        TriangleList = "triangle-list",
        TriangleStrip = "triangle-strip",
        LineList = "line-list",
        LineStrip = "line-strip",
        PointList = "point-list",
    }
}

keywords! {
    /// Which triangles are dropped before the fragment stage.
    Cull, "cull mode" {
        #[default]
        None = "none",
        Back = "back",
        Front = "front",
        /// WebGPU cannot cull both sides, so the renderer skips the draw.
        Both = "both",
    }
}

keywords! {
    FrontFace, "winding" {
        #[default]
        Ccw = "ccw",
        Cw = "cw",
    }
}

keywords! {
    Polygon, "polygon mode" {
        #[default]
        Fill = "fill",
        Line = "line",
        Point = "point",
    }
}

keywords! {
    Compare, "compare function" {
        Never = "never",
        #[default]
        Less = "less",
        Equal = "equal",
        LessEqual = "less-equal",
        Greater = "greater",
        NotEqual = "not-equal",
        GreaterEqual = "greater-equal",
        Always = "always",
    }
}

keywords! {
    StencilOp, "stencil operation" {
        #[default]
        Keep = "keep",
        Zero = "zero",
        Replace = "replace",
        Invert = "invert",
        IncrementClamp = "increment-clamp",
        DecrementClamp = "decrement-clamp",
        IncrementWrap = "increment-wrap",
        DecrementWrap = "decrement-wrap",
    }
}

keyword_fields!(Topology, Cull, FrontFace, Polygon, Compare, StencilOp);

impl Field for DepthBias {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        if node.is_table() { self.read_table(node, folder) } else { self.constant.read(node, folder) }
    }

    fn write(&self) -> Option<Node> {
        Some(self.to_node())
    }
}

/// Red, green, blue and alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WriteMask(pub [bool; 4]);

impl Field for WriteMask {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        let letters = if let Kind::Text(text) = &node.kind { text.to_lowercase() } else { "?".into() };
        self.0 = match letters.as_str() {
            "all" => [true; 4],
            "none" => [false; 4],
            _ if letters.chars().all(|letter| "rgba".contains(letter)) => {
                ['r', 'g', 'b', 'a'].map(|letter| letters.contains(letter))
            }
            _ => return field::expected("some of the letters \"rgba\", or \"none\"", node),
        };
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        let letters: String =
            "rgba".chars().zip(self.0).filter(|&(_, is_on)| is_on).map(|(letter, _)| letter).collect();
        Some(Node::text(if letters.is_empty() { "none".into() } else { letters }))
    }
}

/// A combination that a GPU would refuse.
pub struct Conflict {
    pub key: &'static str,
    pub reason: &'static str,
    /// If it is not fatal, the setting is left out and the rest is drawn.
    pub is_fatal: bool,
}

impl State {
    pub fn draws_triangles(&self) -> bool {
        matches!(self.topology, Topology::TriangleList | Topology::TriangleStrip)
    }

    pub fn fills(&self) -> bool {
        self.draws_triangles() && self.polygon == Polygon::Fill
    }

    pub fn uses_stencil(&self) -> bool {
        self.stencil != Stencil::default()
    }

    /// What a GPU would refuse of this state, on a target with so many samples.
    pub fn conflicts(&self, samples: u32) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        if self.blend.color_uses_constant() && self.blend.color_uses_constant_alpha() {
            let reason = "`constant` and `constant-alpha` cannot share the colour equation: WebGPU has one blend \
                constant, and `constant-alpha` is made by sending its alpha in all four channels";
            conflicts.push(Conflict { key: "blend", reason, is_fatal: true });
        }
        if self.alpha_to_coverage && samples == 1 {
            let reason = "alpha to coverage needs several samples for each pixel: it works on the output or a target \
                with `msaa = 4`";
            conflicts.push(Conflict { key: "alpha_to_coverage", reason, is_fatal: false });
        }
        if self.depth_bias != DepthBias::default() && !self.draws_triangles() {
            let reason = "depth bias works on triangles only, so this topology goes without";
            conflicts.push(Conflict { key: "depth_bias", reason, is_fatal: false });
        }
        conflicts
    }

    /// This state without the settings that `conflicts` says are left out.
    pub fn workable(&self, samples: u32) -> Self {
        let depth_bias = if self.draws_triangles() { self.depth_bias.clone() } else { DepthBias::default() };
        let polygon = if self.draws_triangles() { self.polygon } else { Polygon::Fill };
        Self { alpha_to_coverage: self.alpha_to_coverage && samples > 1, depth_bias, polygon, ..self.clone() }
    }

    /// What to give the GPU as the blend constant.
    pub fn sent_blend_constant(&self) -> [f64; 4] {
        let constant = self.blend_constant.0;
        if self.blend.color_uses_constant_alpha() { [constant[3]; 4] } else { constant }
    }
}

//! The blend equation: result = op(source · source factor, destination · destination factor).

use std::path::Path;

use shaderkiln_base::words::{Keyword, keywords};

use super::Node;
use super::field::{self, Field, Problem, keyword_fields, record};

keywords! {
    Factor, "blend factor" {
        Zero = "zero",
        #[default]
        One = "one",
        Src = "src",
        OneMinusSrc = "one-minus-src",
        SrcAlpha = "src-alpha",
        OneMinusSrcAlpha = "one-minus-src-alpha",
        Dst = "dst",
        OneMinusDst = "one-minus-dst",
        DstAlpha = "dst-alpha",
        OneMinusDstAlpha = "one-minus-dst-alpha",
        SrcAlphaSaturated = "src-alpha-saturated",
        Constant = "constant",
        OneMinusConstant = "one-minus-constant",
        /// Not in WebGPU: the renderer sends the constant's alpha in all four channels.
        ConstantAlpha = "constant-alpha",
        OneMinusConstantAlpha = "one-minus-constant-alpha",
        Src1 = "src1",
        OneMinusSrc1 = "one-minus-src1",
        Src1Alpha = "src1-alpha",
        OneMinusSrc1Alpha = "one-minus-src1-alpha",
    }
}

keywords! {
    BlendOp, "blend operation" {
        #[default]
        Add = "add",
        Subtract = "subtract",
        ReverseSubtract = "reverse-subtract",
        Min = "min",
        Max = "max",
    }
}

keywords! {
    BlendPreset, "blend mode" {
        #[default]
        Off = "off",
        Alpha = "alpha",
        Premultiplied = "premultiplied",
        Additive = "additive",
        Multiply = "multiply",
    }
}

keyword_fields!(Factor, BlendOp);

record! {
    BlendEquation {
        src: Factor = Factor::One,
        dst: Factor = Factor::Zero,
        op: BlendOp = BlendOp::Add,
    }
}

record! {
    @table Blend {
        color: BlendEquation = BlendEquation::default(),
        alpha: BlendEquation = BlendEquation::default(),
    }
}

impl Factor {
    pub fn is_dual_source(self) -> bool {
        matches!(self, Self::Src1 | Self::OneMinusSrc1 | Self::Src1Alpha | Self::OneMinusSrc1Alpha)
    }

    /// Its term in the equation for `channel`, which is `rgb` or `a`.
    fn term(self, channel: &str) -> String {
        match self {
            Self::Zero => "0".into(),
            Self::One => "1".into(),
            Self::Src => format!("src.{channel}"),
            Self::OneMinusSrc => format!("(1 − src.{channel})"),
            Self::SrcAlpha => "src.a".into(),
            Self::OneMinusSrcAlpha => "(1 − src.a)".into(),
            Self::Dst => format!("dst.{channel}"),
            Self::OneMinusDst => format!("(1 − dst.{channel})"),
            Self::DstAlpha => "dst.a".into(),
            Self::OneMinusDstAlpha => "(1 − dst.a)".into(),
            Self::SrcAlphaSaturated if channel == "a" => "1".into(),
            Self::SrcAlphaSaturated => "min(src.a, 1 − dst.a)".into(),
            Self::Constant => format!("constant.{channel}"),
            Self::OneMinusConstant => format!("(1 − constant.{channel})"),
            Self::ConstantAlpha => "constant.a".into(),
            Self::OneMinusConstantAlpha => "(1 − constant.a)".into(),
            Self::Src1 => format!("src1.{channel}"),
            Self::OneMinusSrc1 => format!("(1 − src1.{channel})"),
            Self::Src1Alpha => "src1.a".into(),
            Self::OneMinusSrc1Alpha => "(1 − src1.a)".into(),
        }
    }
}

impl BlendEquation {
    pub fn add(src: Factor, dst: Factor) -> Self {
        Self { src, dst, op: BlendOp::Add }
    }

    pub fn ignores_factors(&self) -> bool {
        matches!(self.op, BlendOp::Min | BlendOp::Max)
    }

    /// The factors that take effect; WebGPU insists on `one` where they do not.
    pub fn factors(&self) -> [Factor; 2] {
        if self.ignores_factors() { [Factor::One; 2] } else { [self.src, self.dst] }
    }

    /// The equation as text, for the channels `rgb` or `a`.
    pub fn spelled_out(&self, channel: &str) -> String {
        let src = format!("src.{channel} × {}", self.src.term(channel));
        let dst = format!("dst.{channel} × {}", self.dst.term(channel));
        match self.op {
            BlendOp::Add => format!("{channel} = {src} + {dst}"),
            BlendOp::Subtract => format!("{channel} = {src} − {dst}"),
            BlendOp::ReverseSubtract => format!("{channel} = {dst} − {src}"),
            BlendOp::Min | BlendOp::Max => format!("{channel} = {}(src.{channel}, dst.{channel})", self.op.word()),
        }
    }
}

impl From<BlendPreset> for Blend {
    fn from(preset: BlendPreset) -> Self {
        use Factor::{Dst, One, OneMinusSrcAlpha, SrcAlpha, Zero};
        let (color, alpha) = match preset {
            BlendPreset::Off => ([One, Zero], [One, Zero]),
            BlendPreset::Alpha => ([SrcAlpha, OneMinusSrcAlpha], [One, OneMinusSrcAlpha]),
            BlendPreset::Premultiplied => ([One, OneMinusSrcAlpha], [One, OneMinusSrcAlpha]),
            BlendPreset::Additive => ([One, One], [One, One]),
            BlendPreset::Multiply => ([Dst, Zero], [Zero, One]),
        };
        Self { color: BlendEquation::add(color[0], color[1]), alpha: BlendEquation::add(alpha[0], alpha[1]) }
    }
}

impl Blend {
    pub fn shorthand(&self) -> Option<BlendPreset> {
        BlendPreset::ALL.iter().copied().find(|&preset| Self::from(preset) == *self)
    }

    pub fn is_off(&self) -> bool {
        *self == Self::default()
    }

    pub fn is_dual_source(&self) -> bool {
        [self.color.factors(), self.alpha.factors()].concat().iter().any(|factor| factor.is_dual_source())
    }

    pub fn color_uses_constant(&self) -> bool {
        self.color.factors().iter().any(|factor| matches!(factor, Factor::Constant | Factor::OneMinusConstant))
    }

    pub fn color_uses_constant_alpha(&self) -> bool {
        self.color
            .factors()
            .iter()
            .any(|factor| matches!(factor, Factor::ConstantAlpha | Factor::OneMinusConstantAlpha))
    }
}

impl Field for Blend {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        if node.is_table() {
            return self.read_table(node, folder);
        }
        field::read_keyword::<BlendPreset>(node).map(|preset| *self = preset.into())
    }

    fn write(&self) -> Option<Node> {
        Some(self.to_node())
    }
}

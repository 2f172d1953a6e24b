//! The blend equation, worked out with numbers.

use half::f16;
use shaderkiln_base::color::{linear_from_srgb, srgb_from_linear};
use shaderkiln_scene::preset::{BlendEquation, BlendOp, Factor, Format, State};
use shaderkiln_shader::passes::trace::TracedValue;

pub type Color = [f32; 4];

#[derive(Clone, Copy)]
pub struct Blending<'a> {
    pub state: &'a State,
    pub format: Format,
    pub source: Color,
    pub second_source: Color,
    pub destination: Color,
}

/// What a texture of this format gives back for a colour.
pub fn stored(color: Color, format: Format) -> Color {
    let byte = |part: f32| (part.clamp(0.0, 1.0) * 255.0).round() / 255.0;
    let finite = |part: f32| if part.is_nan() { 0.0 } else { part };

    std::array::from_fn(|channel| match format {
        Format::Rgba8Srgb if channel < 3 => linear_from_srgb(byte(srgb_from_linear(finite(color[channel])))),
        Format::Rgba8Srgb | Format::Rgba8 => byte(finite(color[channel])),
        Format::Rgba16Float => f16::from_f32(color[channel]).into(),
        _ => color[channel],
    })
}

impl Blending<'_> {
    /// A format of bytes clamps what comes in, and not only the result.
    fn clamped(&self, color: Color) -> Color {
        let has_bytes = matches!(self.format, Format::Rgba8 | Format::Rgba8Srgb);
        color.map(|part| if has_bytes { part.clamp(0.0, 1.0) } else { part })
    }

    fn equation(&self, channel: usize) -> &BlendEquation {
        if channel < 3 { &self.state.blend.color } else { &self.state.blend.alpha }
    }

    fn factor(&self, factor: Factor, channel: usize) -> f32 {
        let (src, src1, dst) = (self.clamped(self.source), self.clamped(self.second_source), self.destination);
        let constant = self.clamped(self.state.blend_constant.0.map(|part| part as f32));

        match factor {
            Factor::Zero => 0.0,
            Factor::One => 1.0,
            Factor::Src => src[channel],
            Factor::OneMinusSrc => 1.0 - src[channel],
            Factor::SrcAlpha => src[3],
            Factor::OneMinusSrcAlpha => 1.0 - src[3],
            Factor::Dst => dst[channel],
            Factor::OneMinusDst => 1.0 - dst[channel],
            Factor::DstAlpha => dst[3],
            Factor::OneMinusDstAlpha => 1.0 - dst[3],
            Factor::SrcAlphaSaturated if channel == 3 => 1.0,
            Factor::SrcAlphaSaturated => src[3].min(1.0 - dst[3]),
            Factor::Constant => constant[channel],
            Factor::OneMinusConstant => 1.0 - constant[channel],
            Factor::ConstantAlpha => constant[3],
            Factor::OneMinusConstantAlpha => 1.0 - constant[3],
            Factor::Src1 => src1[channel],
            Factor::OneMinusSrc1 => 1.0 - src1[channel],
            Factor::Src1Alpha => src1[3],
            Factor::OneMinusSrc1Alpha => 1.0 - src1[3],
        }
    }

    fn blended(&self, channel: usize) -> f32 {
        let equation = self.equation(channel);
        let (src, dst) = (self.clamped(self.source)[channel], self.destination[channel]);
        if self.state.blend.is_off() {
            return src;
        }

        let (weighted_src, weighted_dst) =
            (src * self.factor(equation.src, channel), dst * self.factor(equation.dst, channel));
        match equation.op {
            BlendOp::Add => weighted_src + weighted_dst,
            BlendOp::Subtract => weighted_src - weighted_dst,
            BlendOp::ReverseSubtract => weighted_dst - weighted_src,
            BlendOp::Min => src.min(dst),
            BlendOp::Max => src.max(dst),
        }
    }

    pub fn result(&self) -> Color {
        let written = |channel: usize| {
            if self.state.write_mask.0[channel] { self.blended(channel) } else { self.destination[channel] }
        };
        stored(std::array::from_fn(written), self.format)
    }

    /// One for the colour and one for alpha, or none if blending is off.
    pub fn spelled_out(&self) -> Vec<String> {
        if self.state.blend.is_off() {
            return Vec::new();
        }

        let line = |name: &str, channels: &[usize]| {
            let text = |part: &dyn Fn(usize) -> f32| {
                let parts: Vec<f32> = channels.iter().map(|&channel| part(channel)).collect();
                if parts.iter().all(|other| *other == parts[0]) {
                    format!("{:.3}", TracedValue::Float(parts[0]))
                } else {
                    format!("{:.3}", TracedValue::of_floats(&parts))
                }
            };

            let equation = self.equation(channels[0]);
            let (src, dst) = (text(&|at| self.clamped(self.source)[at]), text(&|at| self.destination[at]));
            let weighted_src = format!("{src} × {}", text(&|at| self.factor(equation.src, at)));
            let weighted_dst = format!("{dst} × {}", text(&|at| self.factor(equation.dst, at)));
            let sum = match equation.op {
                BlendOp::Add => format!("{weighted_src} + {weighted_dst}"),
                BlendOp::Subtract => format!("{weighted_src} − {weighted_dst}"),
                BlendOp::ReverseSubtract => format!("{weighted_dst} − {weighted_src}"),
                BlendOp::Min => format!("min({src}, {dst})"),
                BlendOp::Max => format!("max({src}, {dst})"),
            };
            format!("{name} = {sum} = {}", text(&|at| self.blended(at)))
        };

        vec![line("rgb", &[0, 1, 2]), line("a", &[3])]
    }
}

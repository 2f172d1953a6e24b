//! Takes each fragment through the stencil test, the depth test and blending, as the GPU has.
//!
//! No GPU tells what its fixed stages did, so they are worked out again here from what the shader was given and gave.

use std::fmt;

use shaderkiln_base::words::Keyword;
use shaderkiln_scene::Surface;
use shaderkiln_scene::preset::{Compare, State, StencilOp};
use shaderkiln_shader::passes::trace::{LogHeader, TracedValue};

use super::blending::{self, Blending, Color};

/// Where the four samples of a pixel lie, from its centre. Every GPU has these.
const SAMPLE_OFFSETS: [[f32; 2]; 4] = [[-0.125, -0.375], [0.375, -0.125], [-0.375, 0.125], [0.125, 0.375]];

/// A depth buffer has 24 bits.
const DEPTH_STEPS: f64 = 16_777_215.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    /// For a compute stage.
    Computed,
    Discarded,
    /// Its alpha left it none.
    NoCoverage,
    FailedStencil {
        reference: u32,
        compare: Compare,
        held: u32,
    },
    FailedDepth {
        depth: f32,
        compare: Compare,
        held: f32,
    },
    /// `samples` counts those that it reached, and those of the pixel.
    Written {
        equations: Vec<String>,
        samples: [usize; 2],
    },
}

impl Outcome {
    pub fn word(&self) -> &'static str {
        match self {
            Self::Computed => "computed",
            Self::Discarded => "discarded",
            Self::NoCoverage => "no-coverage",
            Self::FailedStencil { .. } => "failed-stencil",
            Self::FailedDepth { .. } => "failed-depth",
            Self::Written { .. } => "written",
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Computed => write!(f, "computed"),
            Self::Discarded => write!(f, "discarded"),
            Self::NoCoverage => write!(f, "its alpha covers no sample"),
            Self::FailedStencil { reference, compare, held } => {
                write!(f, "lost the stencil test: `{}` fails for {reference} against {held}", compare.word())
            }
            Self::FailedDepth { depth, compare, held } => {
                let [depth, held] = [*depth, *held].map(TracedValue::Float);
                write!(f, "lost the depth test: `{}` fails for {depth:.6} against {held:.6}", compare.word())
            }
            Self::Written { equations, samples: [reached, all] } => {
                write!(f, "{}", if equations.is_empty() { "written" } else { "blended" })?;
                if reached < all { write!(f, " into {reached} of {all} samples") } else { Ok(()) }
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Sample {
    color: Color,
    depth: f32,
    stencil: u32,
}

/// A pixel, as the fragments so far have left it.
pub struct History {
    surface: Surface,
    samples: Vec<Sample>,
}

impl History {
    pub fn new(surface: Surface, color: Color) -> Self {
        let sample = Sample { color: blending::stored(color, surface.format), depth: 1.0, stencil: 0 };
        Self { surface, samples: vec![sample; surface.samples as usize] }
    }

    /// The mean of the samples.
    pub fn color(&self) -> Color {
        let mean = |channel: usize| {
            self.samples.iter().map(|sample| sample.color[channel]).sum::<f32>() / self.samples.len() as f32
        };
        blending::stored(std::array::from_fn(mean), self.surface.format)
    }

    /// If any sample is written, that is the outcome.
    pub fn add(&mut self, fragment: &LogHeader, state: &State) -> Outcome {
        if fragment.has_ended == 0 {
            return Outcome::Discarded;
        }

        // Which samples an alpha covers is up to the GPU.
        let count = self.samples.len();
        let by_alpha =
            if state.alpha_to_coverage { (fragment.color[3] * count as f32).round() as usize } else { count };
        let covered = (0..by_alpha.min(count)).filter(|index| fragment.sample_mask >> index & 1 == 1);

        let outcomes: Vec<Outcome> = covered.map(|index| self.add_to_sample(index, fragment, state)).collect();
        let is_written = |outcome: &&Outcome| matches!(outcome, Outcome::Written { .. });
        match outcomes.iter().find(is_written).or(outcomes.first()).cloned() {
            Some(Outcome::Written { equations, .. }) => {
                Outcome::Written { equations, samples: [outcomes.iter().filter(is_written).count(), count] }
            }
            outcome => outcome.unwrap_or(Outcome::NoCoverage),
        }
    }

    fn add_to_sample(&mut self, index: usize, fragment: &LogHeader, state: &State) -> Outcome {
        let [x, y] = if self.samples.len() > 1 { SAMPLE_OFFSETS[index] } else { [0.0; 2] };
        let depth = (fragment.depth + x * fragment.depth_slopes[0] + y * fragment.depth_slopes[1]).clamp(0.0, 1.0);
        let sample = &mut self.samples[index];

        if self.surface.has_depth
            && let Some(failure) = test(sample, depth, state)
        {
            return failure;
        }

        let blending = Blending {
            state,
            format: self.surface.format,
            source: fragment.color,
            second_source: fragment.second_color,
            destination: sample.color,
        };
        sample.color = blending.result();
        Outcome::Written { equations: blending.spelled_out(), samples: [1, 1] }
    }
}

/// Also writes the sample's depth and stencil. Returns the test that failed.
fn test(sample: &mut Sample, depth: f32, state: &State) -> Option<Outcome> {
    let stencil = &state.stencil;
    let [reference, held] = [stencil.reference, sample.stencil].map(|value| value & stencil.read_mask);
    let step = |depth: f32| (f64::from(depth) * DEPTH_STEPS).round() as u32;

    let (operation, failure) = if !passes(stencil.compare, reference, held) {
        (stencil.fail, Some(Outcome::FailedStencil { reference, compare: stencil.compare, held }))
    } else if !passes(state.depth_test, step(depth), step(sample.depth)) {
        (stencil.depth_fail, Some(Outcome::FailedDepth { depth, compare: state.depth_test, held: sample.depth }))
    } else {
        (stencil.pass, None)
    };

    let new = match operation {
        StencilOp::Keep => sample.stencil,
        StencilOp::Zero => 0,
        StencilOp::Replace => stencil.reference,
        StencilOp::Invert => !sample.stencil,
        StencilOp::IncrementClamp => (sample.stencil + 1).min(255),
        StencilOp::DecrementClamp => sample.stencil.saturating_sub(1),
        StencilOp::IncrementWrap => sample.stencil + 1,
        StencilOp::DecrementWrap => sample.stencil.wrapping_sub(1),
    };
    sample.stencil = (new & stencil.write_mask | sample.stencil & !stencil.write_mask) & 255;
    if failure.is_none() && state.depth_write {
        sample.depth = depth;
    }
    failure
}

fn passes(compare: Compare, new: u32, held: u32) -> bool {
    match compare {
        Compare::Never => false,
        Compare::Less => new < held,
        Compare::Equal => new == held,
        Compare::LessEqual => new <= held,
        Compare::Greater => new > held,
        Compare::NotEqual => new != held,
        Compare::GreaterEqual => new >= held,
        Compare::Always => true,
    }
}

//! The allowances for lavapipe, Mesa's software renderer, each with its reason.

use std::time::Duration;

use super::Gpu;
use crate::scene::Step;
use crate::shader::HEAVY_COST;

impl Gpu {
    /// Mesa's software renderer counts the steps of all loops together, ends them past this number, and says nothing.
    pub fn own_loop_limit(&self) -> Option<u32> {
        self.is_lavapipe.then_some(65_535)
    }

    /// Loop steps for one invocation, unless the preset says otherwise.
    pub fn default_loop_budget(&self) -> u32 {
        if self.own_loop_limit().is_some() { 50_000 } else { 1_000_000 }
    }

    /// Mesa's software renderer approximates the sRGB curve a tenth of a step low, which makes 187 of linear 0.5.
    pub fn rounds_srgb_low(&self) -> bool {
        self.is_lavapipe
    }

    /// Uniform buffers in one stage.
    pub fn most_uniform_blocks(&self) -> usize {
        // Mesa 22's software renderer overruns an array, and aborts, when a shader branches on a fourth one.
        if self.is_lavapipe { 3 } else { self.device.limits().max_uniform_buffers_per_shader_stage as usize }
    }

    /// Mesa's software renderer builds the uniforms that a shader branches on into it, and so can compile again, with no
    /// trial, at each move of a slider.
    pub fn must_hide_uniforms(&self, step: &Step) -> bool {
        self.is_lavapipe && self.finds_heavy(step)
    }

    /// Whether the driver might take seconds to compile it. One for a real GPU does not have to spell out each lane.
    pub fn finds_heavy(&self, step: &Step) -> bool {
        step.cost() > if self.is_lavapipe { HEAVY_COST } else { 8 * HEAVY_COST }
    }

    /// A real GPU's driver gives up on work that takes seconds. This has the software renderer do likewise.
    pub fn give_up_after(&self, patience: Duration) {
        if self.is_lavapipe {
            let lose = self.lose.clone();
            self.watchdog.start(patience, move || lose("on work that did not end".into()));
        }
    }
}

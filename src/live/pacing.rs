//! Finds a size at which a slow shader still gives a few frames a second.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use crate::inputs::{Advance, FrameInputs};
use crate::preset::Preset;
use crate::render::{Canvas, Failure, Proceed, Program};

const LONGEST_FRAME_MS: f64 = 250.0;
/// If a frame with hardly any pixels takes this long, a smaller picture is no cure.
const LONGEST_TRIAL: Duration = Duration::from_secs(2);

pub fn reduced(size: [u32; 2], divisor: u32) -> [u32; 2] {
    size.map(|side| side.div_ceil(divisor))
}

#[derive(Clone, Copy)]
pub struct Pace {
    /// By how much to divide the size.
    pub divisor: u32,
    /// What a frame takes at any size, as a large mesh does.
    fixed_ms: f64,
}

impl Pace {
    pub const FULL: Self = Self { divisor: 1, fixed_ms: 0.0 };

    /// Draws ever larger trial frames on `scratch`. Only the growth from one to the next counts.
    pub fn find(
        scratch: &mut Canvas,
        program: &Program,
        preset: &Preset,
        inputs: &FrameInputs,
        proceed: Proceed<'_>,
    ) -> Result<Self, Failure> {
        let quirks = scratch.gpu().quirks;
        let mut time = |size: [u32; 2], proceed: Proceed<'_>| {
            let inputs = FrameInputs { size, advance: Advance::NextFrame, ..inputs.clone() };
            scratch.draw(program, preset, &inputs, proceed).map(|drawn| drawn.frame_ms)
        };
        let proceed = &|_| proceed(0.0);
        let mut fixed_ms = f64::INFINITY;
        // The first may include the driver's compiling.
        for _ in 0..2 {
            let after_first_slice = OnceCell::new();
            let in_time = || after_first_slice.get_or_init(Instant::now).elapsed() < LONGEST_TRIAL;
            match time(quirks.smallest_trial_size(), &|done| proceed(done) && in_time()) {
                Err(Failure::Stopped) if !in_time() => return Ok(Self { divisor: 1, fixed_ms: f64::INFINITY }),
                took => fixed_ms = took?,
            }
            if fixed_ms <= 2.0 {
                break;
            }
        }
        let mut before = fixed_ms;
        for divisor in [32, 16, 8, 4, 2] {
            let size = quirks.trial_size(reduced(inputs.size, divisor));
            let mut took = time(size, proceed)?;
            if (took - before) * 16.0 / 3.0 > LONGEST_FRAME_MS {
                // A driver may compile again for a new size, and other programs get their turn.
                took = took.min(time(size, proceed)?);
            }
            let for_pixels = (took - before).max(0.0) * 4.0 / 3.0;
            if for_pixels * 4.0 > LONGEST_FRAME_MS {
                return Ok(Self { divisor, fixed_ms });
            }
            // The smallest trial is too short to tell anything but the worst.
            if divisor < 32 && for_pixels * f64::from(divisor * divisor) < LONGEST_FRAME_MS {
                break;
            }
            before = took;
        }
        Ok(Self { divisor: 1, fixed_ms })
    }

    /// Whether a frame at this pace took far too long, or had time to spare.
    pub fn is_belied_by(self, frame_ms: f64) -> bool {
        frame_ms > 2.0 * (LONGEST_FRAME_MS + self.fixed_ms) || (self.divisor > 1 && frame_ms < LONGEST_FRAME_MS / 16.0)
    }
}

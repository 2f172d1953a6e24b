//! Finds a size at which a slow shader still gives a few frames a second.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use shaderkiln_render::{Canvas, Failure, Proceed, Program};
use shaderkiln_scene::inputs::{Advance, FrameInputs};
use shaderkiln_scene::preset::Preset;

const LONGEST_FRAME_MS: f64 = 250.0;

/// If a frame with hardly any pixels takes this long, a smaller picture is no cure.
const LONGEST_TRIAL: Duration = Duration::from_secs(2);

/// A frame this quick cannot have included the driver's compiling.
const SURELY_WARM_MS: f64 = 2.0;

/// Each has four times the pixels of the one before.
const DIVISORS: [u32; 5] = [32, 16, 8, 4, 2];

pub fn reduced(size: [u32; 2], divisor: u32) -> [u32; 2] {
    size.map(|side| side.div_ceil(divisor))
}

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// By how much to divide the size.
    pub divisor: u32,
    /// What a frame takes at any size, as a large mesh does.
    fixed_ms: f64,
}

impl Pace {
    pub const FULL: Self = Self { divisor: 1, fixed_ms: 0.0 };

    /// Draws ever larger trial frames on `scratch`.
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
        // A trial is no progress towards the picture.
        let proceed = &|_| proceed(0.0);

        // The first frame may include the driver's compiling, so there may be a second.
        let mut fixed_ms = f64::INFINITY;
        for _ in 0..2 {
            let after_first_slice = OnceCell::new();
            let is_in_time = || after_first_slice.get_or_init(Instant::now).elapsed() < LONGEST_TRIAL;
            match time(quirks.smallest_trial_size(), &|done| proceed(done) && is_in_time()) {
                Err(Failure::Stopped) if !is_in_time() => return Ok(Self { divisor: 1, fixed_ms: f64::INFINITY }),
                took => fixed_ms = took?,
            }
            if fixed_ms <= SURELY_WARM_MS {
                break;
            }
        }

        Self::from_timings(fixed_ms, |divisor| time(quirks.trial_size(reduced(inputs.size, divisor)), proceed))
    }

    /// `time` gives the milliseconds of a frame at a divisor. Only the growth from one size to the next counts.
    fn from_timings(fixed_ms: f64, mut time: impl FnMut(u32) -> Result<f64, Failure>) -> Result<Self, Failure> {
        let mut previous_ms = fixed_ms;

        for divisor in DIVISORS {
            // Three quarters of this size's pixels are new.
            let pixels_ms = |frame_ms: f64| (frame_ms - previous_ms).max(0.0) * 4.0 / 3.0;
            let is_next_too_slow = |frame_ms: f64| pixels_ms(frame_ms) * 4.0 > LONGEST_FRAME_MS;

            // A driver may compile again for a new size, and other programs get their turn, so bad news is checked.
            let mut frame_ms = time(divisor)?;
            if is_next_too_slow(frame_ms) {
                frame_ms = frame_ms.min(time(divisor)?);
            }
            if is_next_too_slow(frame_ms) {
                return Ok(Self { divisor, fixed_ms });
            }

            // The smallest trial is too short to tell anything but the worst.
            if divisor < DIVISORS[0] && pixels_ms(frame_ms) * f64::from(divisor * divisor) < LONGEST_FRAME_MS {
                break;
            }
            previous_ms = frame_ms;
        }
        Ok(Self { divisor: 1, fixed_ms })
    }

    /// Whether a frame at this pace took far too long, or had time to spare.
    pub fn is_misjudged(self, frame_ms: f64) -> bool {
        frame_ms > 2.0 * (LONGEST_FRAME_MS + self.fixed_ms) || (self.divisor > 1 && frame_ms < LONGEST_FRAME_MS / 16.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn divisor(fixed_ms: f64, full_size_ms: f64) -> u32 {
        let time = |divisor: u32| Ok(fixed_ms + full_size_ms / f64::from(divisor * divisor));
        Pace::from_timings(fixed_ms, time).unwrap().divisor
    }

    #[test]
    fn the_size_is_the_largest_whose_pixels_take_a_quarter_of_a_second_at_most() {
        assert_eq!([200.0, 900.0, 3_000.0, 40_000.0].map(|full_size_ms| divisor(1.0, full_size_ms)), [1, 2, 4, 16]);
    }

    #[test]
    fn time_that_does_not_depend_on_the_size_does_not_shrink_the_picture() {
        assert_eq!(divisor(1_500.0, 20.0), 1);
    }

    #[test]
    fn one_stall_does_not_shrink_the_picture() {
        let mut timings = [900.0].into_iter().chain(std::iter::repeat(1.0));
        assert_eq!(Pace::from_timings(1.0, |_| Ok(timings.next().unwrap())).unwrap().divisor, 1);
    }
}

//! Finds a size at which a slow shader leaves the window responsive.

use crate::preset::Preset;
use crate::render::{Canvas, Failure, Moment, Program};

/// The window shares the GPU, and has to wait this long at worst.
pub const LONGEST_FRAME_MS: f64 = 250.0;

pub fn reduced(size: [u32; 2], divisor: u32) -> [u32; 2] {
    size.map(|side| side.div_ceil(divisor))
}

/// Draws ever larger trial frames on `scratch`, and returns by how much to divide the size.
///
/// Only the growth from one trial to the next counts, since a large mesh is as slow at any size.
pub fn divisor(scratch: &mut Canvas, program: &Program, preset: &Preset, moment: &Moment) -> Result<u32, Failure> {
    let mut time = |size: [u32; 2]| {
        scratch
            .draw(program, preset, &Moment { size, advances: true, times_passes: false, ..moment.clone() })
            .map(|drawn| drawn.frame_ms)
    };
    let mut before = time([1, 1])?;
    if before > 2.0 {
        // That one included the driver's compiling.
        before = time([1, 1])?;
    }
    for divisor in [32, 16, 8, 4, 2] {
        let mut took = time(reduced(moment.size, divisor))?;
        if (took - before) * 16.0 / 3.0 > LONGEST_FRAME_MS {
            // A driver may compile again for a new size, and other programs get their turn.
            took = took.min(time(reduced(moment.size, divisor))?);
        }
        let for_pixels = (took - before).max(0.0) * 4.0 / 3.0;
        if for_pixels * 4.0 > LONGEST_FRAME_MS {
            return Ok(divisor);
        }
        // The smallest trial is too short to tell anything but the worst.
        if divisor < 32 && for_pixels * f64::from(divisor * divisor) < LONGEST_FRAME_MS {
            break;
        }
        before = took;
    }
    Ok(1)
}

//! Reads samples at another rate, with a windowed sinc. It keeps no state, so that any stretch can be had at once.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// How many of the sinc's zeros lie on each side of its middle.
const REACH: usize = 16;
const STEPS_PER_ZERO: usize = 512;

static KERNEL: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let weight = |step: usize| {
        let angle = PI * step as f64 / STEPS_PER_ZERO as f64;
        let blackman = 0.42 + 0.5 * (angle / REACH as f64).cos() + 0.08 * (2.0 * angle / REACH as f64).cos();
        if step == 0 { 1.0 } else { (blackman * angle.sin() / angle) as f32 }
    };
    (0..=REACH * STEPS_PER_ZERO).map(weight).collect()
});

/// `count` samples, `stride` of the source's apart, from the place `start` among those.
///
/// `fetch` fills a run of zeros with the source's samples from an index on, where it has any.
pub fn resample(start: f64, stride: f64, count: usize, fetch: impl FnOnce(i64, &mut [[f32; 2]])) -> Vec<[f32; 2]> {
    if stride == 1.0 {
        let mut samples = vec![[0.0; 2]; count];
        fetch(start.round() as i64, &mut samples);
        return samples;
    }

    // A wider kernel takes out the tones that the lower rate cannot hold.
    let width = stride.max(1.0);
    let reach = REACH as f64 * width;
    let first = (start - reach).floor();
    let mut source = vec![[0.0; 2]; (count as f64 * stride + 2.0 * reach) as usize + 3];
    fetch(first as i64, &mut source);

    let sample = |index: usize| {
        let middle = start - first + index as f64 * stride;
        let near = source.iter().enumerate().take((middle + reach) as usize + 1).skip((middle - reach).ceil() as usize);

        near.fold([0.0; 2], |[left, right], (at, sample)| {
            let weight = kernel((at as f64 - middle).abs() / width) / width as f32;
            [left + weight * sample[0], right + weight * sample[1]]
        })
    };
    (0..count).map(sample).collect()
}

fn kernel(distance: f64) -> f32 {
    let place = distance * STEPS_PER_ZERO as f64;
    match KERNEL.get(place as usize..place as usize + 2) {
        Some(&[before, after]) => before + (after - before) * place.fract() as f32,
        _ => 0.0,
    }
}

//! An animation: keys for the nodes of a rig.

use glam::Quat;

#[derive(Debug, Default)]
pub struct Clip {
    pub name: String,
    pub tracks: Vec<Track>,
}

impl Clip {
    /// In seconds.
    pub fn duration(&self) -> f32 {
        self.tracks.iter().filter_map(|track| track.times.last().copied()).fold(0.0, f32::max)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interpolation {
    Step,
    Linear,
    /// Each key has the slope before it, its value, and the slope after it.
    Cubic,
}

#[derive(Debug)]
pub struct Track {
    pub node: usize,
    pub property: Property,
    interpolation: Interpolation,
    times: Vec<f32>,
    values: Vec<f32>,
    /// How many numbers one value has.
    width: usize,
}

impl Track {
    /// `None` unless there is a key, and a value of the right size for each.
    pub fn new(
        node: usize,
        property: Property,
        interpolation: Interpolation,
        times: Vec<f32>,
        values: Vec<f32>,
    ) -> Option<Self> {
        let width =
            values.len().checked_div(times.len() * if interpolation == Interpolation::Cubic { 3 } else { 1 })?;
        let fits = match property {
            Property::Translation | Property::Scale => width == 3,
            Property::Rotation => width == 4,
            Property::Weights => width > 0,
        };
        (fits && times.iter().all(|time| time.is_finite())).then_some(Self {
            node,
            property,
            interpolation,
            times,
            values,
            width,
        })
    }

    /// Before the first key and after the last, it stands still.
    pub fn value_at(&self, time: f32) -> Vec<f32> {
        let after = self.times.partition_point(|key| *key <= time);
        let (from, to) = (after.saturating_sub(1), after.min(self.times.len() - 1));
        let span = self.times[to] - self.times[from];
        let t = if span > 0.0 { (time - self.times[from]) / span } else { 0.0 };
        let value = |index: usize| &self.values[index * self.width..][..self.width];

        match (self.interpolation, self.property) {
            (Interpolation::Step, _) => value(from).to_vec(),
            (Interpolation::Linear, Property::Rotation) => {
                let [from, to] = [from, to].map(|key| Quat::from_slice(value(key)).normalize());
                from.slerp(to, t).to_array().into()
            }
            (Interpolation::Linear, _) => value(from).iter().zip(value(to)).map(|(a, b)| a + (b - a) * t).collect(),
            (Interpolation::Cubic, _) => {
                let terms = [
                    (3 * from + 1, 1.0 + t * t * (2.0 * t - 3.0)),
                    (3 * from + 2, span * t * (t - 1.0) * (t - 1.0)),
                    (3 * to, span * t * t * (t - 1.0)),
                    (3 * to + 1, t * t * (3.0 - 2.0 * t)),
                ];
                (0..self.width).map(|at| terms.iter().map(|&(index, weight)| value(index)[at] * weight).sum()).collect()
            }
        }
    }
}

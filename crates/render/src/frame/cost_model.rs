//! Learns from one frame how much of each step the next can send at once.

use std::collections::HashMap;
use std::time::Duration;

use super::slices::{MAX_GROWTH, Quota, SLICE};

/// A step that is done in no time still counts as this part of a slice.
const SMALLEST_SHARE: f64 = 1.0 / 1024.0;

/// After so many frames, depth peeling counts its layers anew, since there may be fewer.
const FRAMES_BETWEEN_COUNTS: u32 = 64;

/// One pipeline of a loaded step, by that step's id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Work {
    Main(u64),
    Finder(u64),
}

/// What a frame has shown of one piece of work so far.
struct Evidence {
    cost: f64,
    largest_quota: f64,
    /// The quota that its slowest slice would allow.
    bound: f64,
}

/// The layers that depth peeling has found.
struct KnownLayers {
    count: usize,
    /// For so many more frames they are taken for granted.
    frames_left: u32,
}

/// A slice that has been recorded and not sent.
struct UnsentSlice {
    work: Work,
    quota: f64,
}

#[derive(Default)]
pub struct CostModel {
    quotas: HashMap<Work, u64>,
    /// By the step's id.
    layers: HashMap<u64, KnownLayers>,
    evidence: HashMap<Work, Evidence>,
    unsent: Vec<UnsentSlice>,
    /// How long the unsent slices should take, in slices.
    pub unsent_load: f64,
}

impl CostModel {
    /// Starts as high as the last frame has shown to be safe.
    pub fn raise(&self, work: Work, quota: &mut Quota) {
        if let Some(&learned) = self.quotas.get(&work) {
            quota.raise_to(learned);
        }
    }

    pub fn note_slice(&mut self, work: Work, cost: u64, quota: &Quota) {
        let (cost, quota) = (cost as f64, quota.now as f64);
        self.unsent.push(UnsentSlice { work, quota });
        self.unsent_load += cost / quota;

        let evidence =
            self.evidence.entry(work).or_insert(Evidence { cost: 0.0, largest_quota: 0.0, bound: f64::INFINITY });
        evidence.cost += cost;
        evidence.largest_quota = evidence.largest_quota.max(quota);
    }

    /// A quick submission bounds nothing, since its time may be all overhead.
    pub fn note_sent(&mut self, took: Duration) {
        let real_load = took.div_duration_f64(SLICE);
        let factor = std::mem::take(&mut self.unsent_load) / real_load;

        let sent = std::mem::take(&mut self.unsent);
        if real_load * MAX_GROWTH <= 1.0 {
            return;
        }
        for UnsentSlice { work, quota } in sent {
            self.evidence.entry(work).and_modify(|evidence| evidence.bound = evidence.bound.min(quota * factor));
        }
    }

    pub fn begin_frame(&mut self) {
        self.evidence.clear();
        self.unsent.clear();
        self.unsent_load = 0.0;
    }

    /// Work that did not run in this frame is forgotten.
    pub fn end_frame(&mut self) {
        let quota = |(work, seen): (Work, Evidence)| {
            (work, seen.bound.min(seen.largest_quota * MAX_GROWTH).min(seen.cost / SMALLEST_SHARE) as u64)
        };
        self.quotas = self.evidence.drain().map(quota).collect();

        self.layers.retain(|_, layers| {
            layers.frames_left -= 1;
            layers.frames_left > 0
        });
    }

    /// How many layers can be peeled with no wait to see whether they are there.
    pub fn known_layers(&self, step: u64) -> usize {
        self.layers.get(&step).map_or(0, |layers| layers.count)
    }

    pub fn note_layers(&mut self, step: u64, count: usize) {
        self.layers.entry(step).or_insert(KnownLayers { count, frames_left: FRAMES_BETWEEN_COUNTS }).count = count;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::slices::InitialQuota;

    /// The submissions of each frame, on a GPU that needs 0.3 ms for each, and so long for all of a step.
    fn submissions(steps: u64, cost: u64, ms_by_frame: &[f64]) -> Vec<usize> {
        let mut costs = CostModel::default();
        let frame = |&step_ms: &f64| {
            let (mut count, mut unsent_ms) = (0, 0.0);
            let mut send = |costs: &mut CostModel, ms: &mut f64| {
                let took = Duration::from_secs_f64((std::mem::take(ms) + 0.3) / 1e3);
                costs.note_sent(took);
                count += 1;
                took
            };

            for work in (0..steps).map(Work::Main) {
                if costs.unsent_load >= 1.0 {
                    send(&mut costs, &mut unsent_ms);
                }
                let mut quota = InitialQuota::COSTLY_CODE.for_invocations();
                costs.raise(work, &mut quota);

                let mut left = cost;
                while left > 0 {
                    let slice = left.min(quota.now);
                    left -= slice;
                    unsent_ms += step_ms * slice as f64 / cost as f64;
                    costs.note_slice(work, slice, &quota);
                    if left > 0 {
                        quota.learn(slice, send(&mut costs, &mut unsent_ms));
                    }
                }
            }
            send(&mut costs, &mut unsent_ms);
            costs.end_frame();
            count
        };
        ms_by_frame.iter().map(frame).collect()
    }

    #[test]
    fn a_frame_that_fits_soon_takes_one_submission() {
        for (steps, cost, step_ms) in
            [(1, 2_000_000, 0.0), (1, 2_000_000, 40.0), (1, 300_000_000, 5.0), (30, 99_999, 1.0)]
        {
            let counts = submissions(steps, cost, &[step_ms; 12]);
            assert!(counts[0] > 3 && counts[6..] == [1; 6], "{counts:?}");
        }
    }

    #[test]
    fn a_frame_that_has_grown_slow_is_cut_again() {
        let counts = submissions(1, 2_000_000, &[1.0, 1.0, 1.0, 1.0, 600.0, 600.0]);
        assert!(counts[3] == 1 && (10..=12).contains(&counts[5]), "{counts:?}");
    }
}

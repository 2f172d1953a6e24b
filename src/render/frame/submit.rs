//! Sends a frame to the GPU slice by slice, and keeps count of what the slices measured.

use std::time::{Duration, Instant};

use super::slices::{Allowance, Quota};
use crate::render::queries::Queries;
use crate::render::{Failure, Gpu};
use crate::scene::Step;

/// Hears which fraction of the work is done, and stops it by returning false.
pub type Proceed<'a> = &'a dyn Fn(f32) -> bool;

/// The indices of the timestamps at the start and the end of a GPU pass.
pub type Stamps = [Option<u32>; 2];

pub struct Submitter<'a> {
    gpu: Gpu,
    pub encoder: wgpu::CommandEncoder,
    proceed: Proceed<'a>,
    /// Only the least slice of each step is run.
    pub is_rehearsal: bool,
    /// Which run is being recorded, and of how many.
    place: [usize; 2],
    /// What has been recorded and not sent, in slices.
    unsent: f64,
    /// For each run, the ticks of its slices before the last.
    pub earlier_ticks: Vec<u64>,
}

impl<'a> Submitter<'a> {
    pub fn new(gpu: &Gpu, runs: usize, proceed: Proceed<'a>, is_rehearsal: bool) -> Self {
        let (encoder, earlier_ticks) = (gpu.encoder(), vec![0; runs]);
        Self { gpu: gpu.clone(), encoder, proceed, is_rehearsal, place: [0, runs], unsent: 0.0, earlier_ticks }
    }

    pub fn allowance(&self, step: &Step) -> Allowance {
        match (self.is_rehearsal, step.may_be_slow()) {
            (true, _) => Allowance::TOKEN,
            (false, true) => Allowance::COSTLY_CODE,
            (false, false) => Allowance::PLAIN_CODE,
        }
    }

    /// Many short steps add up to a slice too.
    pub fn start_run(&mut self, nth: usize, queries: &Queries) -> Result<(), Failure> {
        self.place[0] = nth;
        if self.unsent >= 1.0 { self.send(queries, [None; 2], 0.0).map(drop) } else { Ok(()) }
    }

    /// For the last slice of a run, which goes with whatever follows.
    pub fn hold(&mut self, cost: u64, quota: &Quota) {
        self.unsent += cost as f64 / quota.now as f64;
    }

    /// Waits for the GPU, and returns how long that took. `done` is the fraction of the run that is then done.
    pub fn send(&mut self, queries: &Queries, stamps: Stamps, done: f64) -> Result<Duration, Failure> {
        let (started, encoder) = (Instant::now(), self.take());
        match stamps {
            [Some(start), Some(end)] => {
                let ticks = queries.finish_with_queries(&self.gpu, encoder, queries.timestamps(&self.gpu), end + 1)?;
                self.earlier_ticks[self.place[0]] += ticks[end as usize].saturating_sub(ticks[start as usize]);
            }
            _ => self.gpu.finish(encoder)?,
        }
        let took = started.elapsed();
        self.ask(done).map(|()| took)
    }

    /// The same for a slice whose samples were counted, with whether there were any.
    pub fn send_counted(&mut self, queries: &Queries, done: f64) -> Result<(Duration, bool), Failure> {
        let (started, encoder) = (Instant::now(), self.take());
        let has_samples = queries.finish_with_queries(&self.gpu, encoder, queries.occlusion(&self.gpu), 1)? != [0];
        let took = started.elapsed();
        self.ask(done).map(|()| (took, has_samples))
    }

    fn take(&mut self) -> wgpu::CommandEncoder {
        self.unsent = 0.0;
        std::mem::replace(&mut self.encoder, self.gpu.encoder())
    }

    fn ask(&self, done: f64) -> Result<(), Failure> {
        let [nth, runs] = self.place.map(|count| count as f64);
        if (self.proceed)(((nth + done) / runs) as f32) { Ok(()) } else { Err(Failure::Stopped) }
    }
}

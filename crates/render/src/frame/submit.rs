//! Sends a frame to the GPU slice by slice, and keeps count of what the slices measured.

use std::time::{Duration, Instant};

use shaderkiln_scene::Step;

use super::cost_model::CostModel;
use super::slices::InitialQuota;
use crate::resources::groups::Bindable;
use crate::resources::queries::{self, Queries};
use crate::{Failure, Gpu};

/// Hears which fraction of the work is done, and stops it by returning false.
pub type Proceed<'a> = &'a dyn Fn(f32) -> bool;

/// How much of each step is run.
#[derive(Clone, Copy)]
pub enum Extent<'a> {
    Whole,
    /// Only the smallest slice, which makes the driver compile it. This hears each step's index before it is sent.
    WarmUp(&'a dyn Fn(usize)),
}

/// The indices of the timestamps to write at the start and the end of a GPU pass.
#[derive(Clone, Copy, PartialEq)]
pub struct Timestamps {
    pub start: Option<u32>,
    pub end: Option<u32>,
}

impl Timestamps {
    pub const NONE: Self = Self { start: None, end: None };

    pub fn for_render_pass(self, bindable: Bindable<'_>) -> Option<wgpu::RenderPassTimestampWrites<'_>> {
        if self == Self::NONE {
            return None;
        }
        Some(wgpu::RenderPassTimestampWrites {
            query_set: bindable.queries.timestamps(bindable.gpu),
            beginning_of_pass_write_index: self.start,
            end_of_pass_write_index: self.end,
        })
    }

    pub fn for_compute_pass(self, bindable: Bindable<'_>) -> Option<wgpu::ComputePassTimestampWrites<'_>> {
        if self == Self::NONE {
            return None;
        }
        Some(wgpu::ComputePassTimestampWrites {
            query_set: bindable.queries.timestamps(bindable.gpu),
            beginning_of_pass_write_index: self.start,
            end_of_pass_write_index: self.end,
        })
    }
}

pub struct Submitter<'a> {
    gpu: &'a Gpu,
    queries: &'a Queries,
    pub encoder: wgpu::CommandEncoder,
    proceed: Proceed<'a>,
    extent: Extent<'a>,
    /// How many steps the frame runs.
    step_count: usize,
    pub costs: &'a mut CostModel,
    /// For each step that has been started, the ticks of its slices before the last, unless one could not be timed.
    pub earlier_ticks: Vec<Option<u64>>,
    /// How often a draw or a dispatch has been broken off, to go on in another slice.
    pub cuts: u32,
}

impl<'a> Submitter<'a> {
    pub fn new(
        gpu: &'a Gpu,
        queries: &'a Queries,
        costs: &'a mut CostModel,
        step_count: usize,
        proceed: Proceed<'a>,
        extent: Extent<'a>,
    ) -> Self {
        costs.begin_frame();
        Self {
            gpu,
            queries,
            encoder: gpu.encoder("frame"),
            proceed,
            extent,
            step_count,
            costs,
            earlier_ticks: Vec::new(),
            cuts: 0,
        }
    }

    pub fn is_warm_up(&self) -> bool {
        matches!(self.extent, Extent::WarmUp(_))
    }

    pub fn initial_quota(&self, step: &Step) -> InitialQuota {
        match self.extent {
            Extent::WarmUp(_) => InitialQuota::MINIMAL,
            Extent::Whole if step.may_be_slow() => InitialQuota::COSTLY_CODE,
            Extent::Whole => InitialQuota::PLAIN_CODE,
        }
    }

    /// Returns how many steps came before this one. Many short steps add up to a slice too, which is then sent.
    pub fn start_step(&mut self, index: usize) -> Result<usize, Failure> {
        self.earlier_ticks.push(Some(0));
        if self.is_full() || self.is_warm_up() {
            self.send(Timestamps::NONE, 0.0)?;
        }
        if let Extent::WarmUp(on_step) = self.extent {
            on_step(index);
        }
        Ok(self.earlier_ticks.len() - 1)
    }

    /// Whether what has been recorded and not sent makes a whole slice.
    pub fn is_full(&self) -> bool {
        self.costs.unsent_load >= 1.0
    }

    /// Waits for the GPU, and returns how long that took. `done` is the fraction of the step that is then done.
    pub fn send(&mut self, timestamps: Timestamps, done: f64) -> Result<Duration, Failure> {
        let started = Instant::now();
        let encoder = self.take_encoder();

        self.gpu.finish(encoder)?;
        let took = started.elapsed();
        self.costs.note_sent(took);

        if let Some((start, end)) = timestamps.start.zip(timestamps.end)
            && let Some(earlier) = self.earlier_ticks.last_mut()
        {
            let stamps = self.queries.read_timestamps(self.gpu, end + 1)?;
            let ticks = queries::ticks_between(stamps[start as usize], stamps[end as usize]);
            *earlier = earlier.zip(ticks).map(|(earlier, ticks)| earlier + ticks);
        }
        self.ask_to_proceed(done).map(|()| took)
    }

    /// The same for a slice with an occlusion query, along with how many samples passed.
    pub fn send_and_count(&mut self, done: f64) -> Result<(Duration, u64), Failure> {
        let started = Instant::now();
        let encoder = self.take_encoder();
        let samples = self.queries.finish_with_samples(self.gpu, encoder)?;

        let took = started.elapsed();
        self.costs.note_sent(took);
        self.ask_to_proceed(done).map(|()| (took, samples))
    }

    /// Sends the rest of the frame, and waits for the GPU.
    pub fn finish(self) -> Result<(), Failure> {
        let started = Instant::now();
        self.gpu.finish(self.encoder)?;

        self.costs.note_sent(started.elapsed());
        self.costs.end_frame();
        Ok(())
    }

    fn take_encoder(&mut self) -> wgpu::CommandEncoder {
        std::mem::replace(&mut self.encoder, self.gpu.encoder("frame"))
    }

    fn ask_to_proceed(&self, done: f64) -> Result<(), Failure> {
        let steps_done = self.earlier_ticks.len() as f64 - 1.0 + done;
        if (self.proceed)((steps_done / self.step_count as f64) as f32) { Ok(()) } else { Err(Failure::Stopped) }
    }
}

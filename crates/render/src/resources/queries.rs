//! What comes back from a frame besides pixels: shaders' reports, pass times and sample counts.

use std::cell::OnceCell;
use std::num::NonZeroU64;

use shaderkiln_base::limits;
use shaderkiln_shader::passes::Report;
use wgpu::BufferUsages;

use crate::gpu::ReadBack;
use crate::{Failure, Gpu};

/// A pass may compute, draw, and draw again to show a value.
pub const MAX_STEPS: u64 = 3 * limits::PASSES.max + 1;
/// The alignment that every adapter accepts for a storage binding or a query's results.
pub const SLOT_BYTES: u64 = 256;

/// One step's `T`, in a buffer with a slot for each.
pub fn slot<T>(buffer: &wgpu::Buffer, step: usize) -> wgpu::BindingResource<'_> {
    let offset = step as u64 * SLOT_BYTES;
    let size = NonZeroU64::new(size_of::<T>() as u64);
    wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size })
}

pub struct Queries {
    reports: wgpu::Buffer,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
    timestamps: OnceCell<wgpu::QuerySet>,
    occlusion: OnceCell<wgpu::QuerySet>,
}

impl Queries {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            reports: gpu.buffer(
                "shader reports",
                MAX_STEPS * SLOT_BYTES,
                BufferUsages::STORAGE | BufferUsages::COPY_SRC,
            ),
            resolved: gpu.buffer("query results", MAX_STEPS * 16, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC),
            readable: gpu.buffer("read-back", MAX_STEPS * SLOT_BYTES, BufferUsages::MAP_READ),
            timestamps: OnceCell::new(),
            occlusion: OnceCell::new(),
        }
    }

    pub fn report_binding(&self, step: usize) -> wgpu::BindingResource<'_> {
        slot::<Report>(&self.reports, step)
    }

    pub fn clear_reports(&self, encoder: &mut wgpu::CommandEncoder, steps: usize) {
        encoder.clear_buffer(&self.reports, 0, Some(steps as u64 * SLOT_BYTES));
    }

    /// For `reports_in`, once the encoder's work is done.
    pub fn ask_for_reports(&self, encoder: &mut wgpu::CommandEncoder, steps: usize) -> ReadBack {
        let length = steps as u64 * SLOT_BYTES;
        encoder.copy_buffer_to_buffer(&self.reports, 0, &self.readable, 0, length);
        ReadBack::after(encoder, &self.readable, length)
    }

    /// Two for each step.
    pub fn timestamps(&self, gpu: &Gpu) -> &wgpu::QuerySet {
        self.timestamps.get_or_init(|| query_set(gpu, "pass times", wgpu::QueryType::Timestamp, 2 * MAX_STEPS as u32))
    }

    pub fn occlusion(&self, gpu: &Gpu) -> &wgpu::QuerySet {
        self.occlusion.get_or_init(|| query_set(gpu, "samples in a layer", wgpu::QueryType::Occlusion, 1))
    }

    /// The first `count`, from work that is done. Metal gives wrong ones in the submission that takes them.
    pub fn read_timestamps(&self, gpu: &Gpu, count: u32) -> Result<Vec<u64>, Failure> {
        self.finish_with_queries(gpu, gpu.encoder("pass times"), self.timestamps(gpu), count)
    }

    /// Returns what the occlusion query has counted.
    pub fn finish_with_samples(&self, gpu: &Gpu, encoder: wgpu::CommandEncoder) -> Result<u64, Failure> {
        Ok(self.finish_with_queries(gpu, encoder, self.occlusion(gpu), 1)?[0])
    }

    fn finish_with_queries(
        &self,
        gpu: &Gpu,
        mut encoder: wgpu::CommandEncoder,
        set: &wgpu::QuerySet,
        count: u32,
    ) -> Result<Vec<u64>, Failure> {
        let length = 8 * u64::from(count);
        encoder.resolve_query_set(set, 0..count, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.readable, 0, length);
        Ok(gpu.finish_and_read(encoder, &self.readable, length)?.chunks(8).map(bytemuck::pod_read_unaligned).collect())
    }
}

pub fn reports_in(read_back: ReadBack) -> Result<Vec<Report>, Failure> {
    let report = |slot: &[u8]| bytemuck::pod_read_unaligned(&slot[..size_of::<Report>()]);
    Ok(read_back.bytes().map_err(Failure::Gpu)?.chunks(SLOT_BYTES as usize).map(report).collect())
}

fn query_set(gpu: &Gpu, label: &str, ty: wgpu::QueryType, count: u32) -> wgpu::QuerySet {
    gpu.make().create_query_set(&wgpu::QuerySetDescriptor { label: Some(label), ty, count })
}

/// `None` if either stamp was not taken. Metal leaves such a stamp at 0, or sets all its bits.
pub fn ticks_between(start: u64, end: u64) -> Option<u64> {
    if start == 0 || end == u64::MAX { None } else { end.checked_sub(start) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stamps_that_cannot_be_right_give_no_time() {
        let pairs = [(5, 12), (5, 5), (0, 0), (0, 12), (12, 5), (5, u64::MAX)];
        assert_eq!(pairs.map(|(start, end)| ticks_between(start, end)), [Some(7), Some(0), None, None, None, None]);
    }
}

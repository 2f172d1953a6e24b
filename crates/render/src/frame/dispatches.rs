//! Records a dispatch, slice by slice.

use shaderkiln_scene::plan::{BlockOffsets, Dispatch};
use shaderkiln_shader::passes::DispatchOffset;

use super::learning::Work;
use super::runner::Runner;
use super::slices::Grid;
use super::submit::Timestamps;
use crate::Failure;
use crate::pipeline::Pipeline;
use crate::resources::groups::Binder;
use crate::resources::queries::SLOT_BYTES;

impl Runner<'_> {
    pub(super) fn dispatch(&mut self, dispatch: &Dispatch, timestamps: Timestamps) -> Result<(), Failure> {
        // Its timestamps have to be written even if there is nothing to do.
        if dispatch.repeats.is_empty() {
            let timestamp_writes = timestamps.for_compute_pass(self.bindable);
            drop(
                self.submitter
                    .encoder
                    .begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes }),
            );
        }

        let mut was_cut = false;
        for (index, blocks) in dispatch.repeats.iter().enumerate() {
            // All repeats share the slot that says which slice is running. Only whole ones fill it alike.
            if was_cut || self.submitter.is_full() {
                self.submitter.send(timestamps, index as f64 / dispatch.repeats.len() as f64)?;
            }
            for target in &dispatch.copies {
                self.keep_last_frame(target, self.scene.reads_depth(target));
            }
            was_cut = self.dispatch_once(dispatch, blocks, timestamps)?;

            if self.submitter.is_rehearsal() {
                break;
            }
        }
        Ok(())
    }

    /// Returns whether it was cut into slices.
    fn dispatch_once(
        &mut self,
        dispatch: &Dispatch,
        blocks: &BlockOffsets,
        timestamps: Timestamps,
    ) -> Result<bool, Failure> {
        if let Some([x, y]) = dispatch.trace.as_ref().and_then(|trace| trace.only_pixel) {
            let group = [x / dispatch.workgroup_size[0], y / dispatch.workgroup_size[1], 0];
            let counts = [0, 1, 2].map(|axis| u32::from(group[axis] < dispatch.workgroups[axis]));
            self.record_dispatch(dispatch, blocks, group, counts, timestamps);
            return Ok(true);
        }

        let invocations_in_group: u64 = dispatch.workgroup_size.map(u64::from).iter().product();
        let mut grid = Grid::new(dispatch.workgroups);
        let mut quota = self.submitter.initial_quota(&self.scene.steps[dispatch.step]).for_invocations();
        let work = Work::Main(self.steps[dispatch.step].id);
        self.submitter.learning.raise(work, &mut quota);

        loop {
            let groups = grid.take(quota.now / invocations_in_group).unwrap_or_default();
            let first = groups.each_ref().map(|range| range.start);
            let counts = groups.map(|range| range.len() as u32);
            self.record_dispatch(dispatch, blocks, first, counts, timestamps);

            let cost = counts.map(u64::from).iter().product::<u64>() * invocations_in_group;
            self.submitter.learning.note_slice(work, cost, &quota);
            if grid.is_done() || self.submitter.is_rehearsal() {
                return Ok(first != [0; 3]);
            }
            self.submitter.cuts += 1;
            quota.learn(cost, self.submitter.send(timestamps, grid.fraction_done())?);
        }
    }

    /// Records `counts` workgroups, from the one at `first` on.
    fn record_dispatch(
        &mut self,
        dispatch: &Dispatch,
        blocks: &BlockOffsets,
        first: [u32; 3],
        counts: [u32; 3],
        timestamps: Timestamps,
    ) {
        let loaded = &self.steps[dispatch.step];
        let Pipeline::Compute(pipeline) = &*loaded.pipelines.main else { return };

        let padded = |[x, y, z]: [u32; 3]| [x, y, z, 0];
        let offset = DispatchOffset {
            first_workgroup: padded(first),
            first_invocation: padded([0, 1, 2].map(|axis| first[axis].wrapping_mul(dispatch.workgroup_size[axis]))),
            total_workgroups: padded(dispatch.workgroups),
        };
        let slot = dispatch.step as u64 * SLOT_BYTES;
        self.bindable.gpu.queue.write_buffer(&self.bindable.stores.dispatch_offsets, slot, bytemuck::bytes_of(&offset));

        let mut binder = Binder::new(self.bindable, (&self.scene.steps, self.steps), dispatch.step, blocks, None);
        let (group, dynamic_offsets) =
            binder.group(self.groups, 0, 0, dispatch.trace.as_ref().map_or(0, |trace| trace.offset(0, 0)));

        let timestamp_writes = timestamps.for_compute_pass(self.bindable);
        let descriptor = wgpu::ComputePassDescriptor { label: Some(&loaded.label), timestamp_writes };
        let mut pass = self.submitter.encoder.begin_compute_pass(&descriptor);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, group, dynamic_offsets);
        pass.dispatch_workgroups(counts[0], counts[1], counts[2]);
    }
}

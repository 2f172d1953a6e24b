//! Runs the passes that one stage of a pipeline needs, in their order.

use naga::compact::{KeepUnused, compact};
use naga::{Module, ShaderStage};

use super::added::{AddedResource, Instrumented};
use super::depth_peel::{self, Peel};
use super::fragment_output::{self, FragmentOutput};
use super::loop_guard::{self, LoopGuard};
use super::rebind::{self, Rebinding};
use super::trace::{self, TraceOptions, Tracing};
use super::{dispatch_offset, loop_fence, report, value_tap};
use crate::compiled::Shader;
use crate::reflect::Entry;

/// Fences need a guard. With the user's guard off they get this one, which outlasts the driver's own limit.
const SILENT_GUARD: LoopGuard = LoopGuard { budget: 1 << 20, reports: false };

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct PassOptions {
    pub guard: Option<LoopGuard>,
    /// For a driver that counts the steps of all loops together, and ends them by itself.
    pub driver_limits_loops: bool,
    /// These three apply to a fragment stage only.
    pub counts_fragments: bool,
    pub output: FragmentOutput,
    pub peel: Option<Peel>,
    /// For each stage of a traced step.
    pub trace: Option<TraceOptions>,
    /// The new place of each of the shader's own resources that the pipeline binds.
    pub rebindings: Vec<Rebinding>,
    pub first_added_binding: u32,
    /// Whether each dispatch is sure to run whole.
    pub is_never_sliced: bool,
}

/// A module that holds one entry point and what it uses, ready for the GPU.
#[derive(Clone)]
pub struct StageModule {
    pub module: Module,
    pub added: Vec<AddedResource>,
    /// Whether every loop in it is sure to end.
    pub is_guarded: bool,
}

/// `tracing` is that of `shader`, for the stage that writes the log.
pub fn run(shader: &Shader, tracing: Option<&Tracing>, entry: &Entry, options: &PassOptions) -> StageModule {
    let is_fragment = entry.stage == ShaderStage::Fragment;
    let (mut stage, loops) = match tracing {
        Some(tracing) => {
            (Instrumented { module: tracing.module.clone(), added: tracing.added.clone() }, &tracing.loops)
        }
        None => (Instrumented { module: shader.module.clone(), added: Vec::new() }, &shader.loops),
    };

    let tapped = match options.output {
        FragmentOutput::Tapped(tap) if is_fragment => Some(value_tap::add(&mut stage, tap)),
        _ => None,
    };
    stage.module.entry_points = vec![stage.module.entry_points.swap_remove(entry.index)];

    match (options.trace, tracing) {
        (Some(trace), Some(tracing)) => trace::wrap(&mut stage, tracing, trace),
        (Some(TraceOptions { instance_location: Some(location), .. }), None) if !is_fragment => {
            trace::pass_instance_on(&mut stage.module, location);
        }
        _ => {}
    }
    if (dispatch_offset::is_needed(entry) && !options.is_never_sliced) || (tracing.is_some() && !is_fragment) {
        dispatch_offset::add(&mut stage);
    }

    // The guard comes before the passes that discard, so that a runaway is reported even for a discarded fragment.
    let needs_fences = options.driver_limits_loops && entry.cost.loops > loop_fence::MAX_LOOPS_IN_A_ROW as u64;
    let guard = match options.guard {
        Some(guard) if entry.cost.loops > 0 => Some(guard),
        None if needs_fences => Some(SILENT_GUARD),
        _ => None,
    };
    if let Some(guard) = guard {
        let steps = loop_guard::add(&mut stage, guard, loops, options.driver_limits_loops);
        if needs_fences {
            loop_fence::add(&mut stage.module, steps);
        }
    }

    if is_fragment {
        if options.counts_fragments {
            report::count_fragments(&mut stage);
        }
        if options.output != FragmentOutput::Own {
            fragment_output::add(&mut stage.module, options.output, tapped);
        }
        if let Some(peel) = options.peel {
            depth_peel::add(&mut stage, peel);
            // An early test would write the depth of fragments that peeling goes on to discard.
            stage.module.entry_points[0].early_depth_test = None;
        }
    }

    rebind::apply(&mut stage, &options.rebindings, options.first_added_binding);
    compact(&mut stage.module, KeepUnused::No);

    let added = stage.added.into_iter().map(|(resource, _)| resource).collect();
    StageModule { module: stage.module, added, is_guarded: guard.is_some() }
}

/// One entry point and what it uses, as the user wrote it.
pub fn cut_down(shader: &Shader, entry: &Entry) -> Module {
    let mut module = shader.module.clone();
    module.entry_points = vec![module.entry_points.swap_remove(entry.index)];
    compact(&mut module, KeepUnused::No);
    module
}

//! Turns the loop guard's report into an error at the loop.

use shaderkiln_base::Diagnostic;
use shaderkiln_scene::{Scene, Step, Work};
use shaderkiln_shader::passes::{Report, Runaway, StoppedBy};

use crate::{Gpu, pipeline};

/// `reports` has one for each of the scene's steps.
pub fn check(gpu: &Gpu, scene: &Scene, reports: &[Report]) -> Result<(), Diagnostic> {
    match scene.steps.iter().zip(reports).find_map(|(step, report)| Some((step, report.runaway()?))) {
        Some((step, runaway)) => Err(explain(gpu, scene, step, &runaway)),
        None => Ok(()),
    }
}

/// Nobody can tell whether the loop would have ended, so the message does not say.
fn explain(gpu: &Gpu, scene: &Scene, step: &Step, runaway: &Runaway) -> Diagnostic {
    let shader = step.shader(match &step.work {
        Work::Compute(stage) => stage,
        Work::Draw(draw) if runaway.in_vertex_stage => &draw.vertex,
        Work::Draw(draw) => &draw.fragment,
    });
    let start = shader.loops.get(runaway.index).copied().unwrap_or(0);
    let from_keyword = shader.code.text.get(start..).unwrap_or("");
    let keyword_length = from_keyword.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(0);
    let location = shader.location(&(start..start + keyword_length));

    let driver_limit = gpu.quirks.loop_step_limit;
    if runaway.stopped_by == StoppedBy::Driver
        && let Some(limit) = driver_limit
    {
        let help = "it may be endless, or only long. That limit also counts branches not taken and neighbouring pixels, \
                    and only a real GPU can go past it";
        let message = format!("this loop was stopped at the software renderer's own limit of {limit} steps");
        return Diagnostic::error(message).at(location).help(help);
    }

    let budget = pipeline::loop_budget(gpu, scene).unwrap_or_default();
    let ceiling = driver_limit.map_or(String::new(), |limit| format!(". The software renderer allows at most {limit}"));
    let help = format!(
        "it may be endless, or only long: all loops of one invocation share that limit. To raise it, set `loop_limit` \
         in the preset, or pass `--set loop_limit=N`; 0 turns the guard off{ceiling}"
    );
    Diagnostic::error(format!("this loop was stopped at the limit of {budget} steps")).at(location).help(help)
}

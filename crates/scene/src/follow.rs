//! Which changes to a preset a built scene can follow as it is.

use std::sync::Arc;

use super::{Scene, Stage, Step, runs, values};
use crate::preset::{Output, Pass, Preset};

/// `built`, with what a frame reads anew taken from `edited`.
fn follow_pass(built: &Pass, edited: &Pass) -> Pass {
    let mut state = built.state.clone();
    state.blend_constant = edited.state.blend_constant;
    state.line_width = edited.state.line_width;
    state.stencil.reference = edited.state.stencil.reference;

    // Peeling needs other pipelines than sorting does.
    let same_kind = built.order.is_peeled() == edited.order.is_peeled();
    Pass {
        values: edited.values.clone(),
        drives: edited.drives.clone(),
        objects: edited.objects.clone(),
        vertices: edited.vertices,
        instances: edited.instances,
        order: if same_kind { edited.order } else { built.order },
        state,
        ..built.clone()
    }
}

/// `built`, with as much of `edited` as needs no build.
pub fn follow(built: &Preset, edited: &Preset) -> Preset {
    let counterpart = |(index, pass): (usize, &Pass)| {
        let in_place = edited.passes.get(index).filter(|other| other.label() == pass.label());
        follow_pass(
            pass,
            in_place.or_else(|| edited.passes.iter().find(|other| other.label() == pass.label())).unwrap_or(pass),
        )
    };

    Preset {
        name: edited.name.clone(),
        about: edited.about.clone(),
        loop_limit: built.loop_limit,
        duration: edited.duration,
        audio: built.audio.clone(),
        output: Output { clear: edited.output.clear, ..built.output },
        camera: edited.camera.clone(),
        defines: built.defines.clone(),
        values: edited.values.clone(),
        drives: edited.drives.clone(),
        sources: built.sources.clone(),
        textures: built.textures.clone(),
        targets: built.targets.clone(),
        buffers: built.buffers.clone(),
        passes: built.passes.iter().enumerate().map(counterpart).collect(),
        variants: edited.variants.clone(),
        lesson: edited.lesson.clone(),
        origin: edited.origin.clone(),
    }
}

impl Scene {
    /// The preset to draw: the one that this was built for, with as much of `edited` as needs no build.
    ///
    /// So sliders and the camera keep working on the last good picture while the newest edit is broken.
    pub fn follow(&self, edited: &Preset) -> Preset {
        follow(&self.preset, edited)
    }

    /// Whether `edited` can be drawn in full with no new build.
    pub fn serves(&self, edited: &Arc<Preset>) -> bool {
        let has_same_constants = |step: &Step| {
            let now = |stage: &Stage| values::constants(&step.shaders[stage.shader], edited, &edited.passes[step.pass]);
            step.stages().all(|stage| stage.constants == now(stage))
        };
        let keeps_size = |(pass, name): &(usize, String)| {
            runs::size_input(edited, &edited.passes[*pass], name)
                == runs::size_input(&self.preset, &self.preset.passes[*pass], name)
        };

        Arc::ptr_eq(&self.preset, edited)
            || (self.follow(edited) == **edited
                && self.steps.iter().all(has_same_constants)
                && self.size_inputs.iter().all(keeps_size))
    }
}

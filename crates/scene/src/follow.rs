//! What can change in a built scene with no new build: with an edit to its preset, and with time.

use std::sync::Arc;

use shaderkiln_shader::{Builtin, UniformStorage};

use super::{Scene, Stage, Step, Work, plan, runs, values};
use crate::inputs::Moment;
use crate::preset::{Output, Pass, Preset};

/// The values of overrides while those are driven. It has a list for each stage of each step.
#[derive(PartialEq)]
pub struct Constants(Vec<Vec<Vec<(String, f64)>>>);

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

    /// Whether it changes from frame to frame by itself, with this preset's keys.
    pub fn is_animated(&self, preset: &Preset) -> bool {
        preset.has_moving_controls()
            || self.needs_feeding()
            || self.has_feedback()
            || self.plays_animation()
            || self.reads(Builtin::follows_clock)
            // The pointer can paint on a target that keeps its content, and a stroke lasts only if frames go on.
            || (self.reads(Builtin::follows_pointer) && !plan::carried_state(self, preset, 1).is_empty())
    }

    /// The values of the overrides at this moment, or `None` if they are those that the scene was built with.
    pub fn driven_constants(&self, preset: &Preset, moment: Moment) -> Option<Constants> {
        let has_overrides = |step: &Step| step.shaders.iter().any(|shader| !shader.module.overrides.is_empty());
        if !preset.has_moving_controls() || !self.steps.iter().any(has_overrides) {
            return None;
        }

        let mut differs = false;
        let mut of_stage = |step: &Step, stage: &Stage| {
            let shader = step.shader(stage);
            let mut constants = stage.constants.clone();
            for (index, motion) in values::motions(shader, preset, &preset.passes[step.pass]) {
                let uniform = &shader.uniforms.list[index];
                let UniformStorage::Override { key, .. } = &uniform.storage else { continue };

                let number = uniform.control.sent(motion.at(moment)[0]);
                match constants.iter_mut().find(|(other, _)| other == key) {
                    Some((_, known)) => *known = number,
                    None => constants.push((key.clone(), number)),
                }
            }
            differs |= constants != stage.constants;
            constants
        };

        let all = self.steps.iter().map(|step| step.stages().map(|stage| of_stage(step, stage)).collect()).collect();
        if differs { Some(Constants(all)) } else { None }
    }

    pub fn with_constants(&self, constants: &Constants) -> Self {
        let mut scene = self.clone();
        for (step, of_stages) in scene.steps.iter_mut().zip(&constants.0) {
            let stages = match &mut step.work {
                Work::Compute(stage) => vec![stage],
                Work::Draw(draw) => vec![&mut draw.vertex, &mut draw.fragment],
            };
            stages.into_iter().zip(of_stages).for_each(|(stage, constants)| stage.constants.clone_from(constants));
        }
        scene
    }
}

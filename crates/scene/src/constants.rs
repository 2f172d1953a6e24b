//! The values of overrides, when those are driven.

use shaderkiln_shader::UniformStorage;

use super::{Scene, Stage, Step, Work, values};
use crate::inputs::Moment;
use crate::preset::Preset;

/// For each step, for each of its stages.
#[derive(PartialEq)]
pub struct Constants(Vec<Vec<Vec<(String, f64)>>>);

impl Scene {
    /// `None` if they are those that it was built with.
    pub fn driven_constants(&self, preset: &Preset, moment: Moment) -> Option<Constants> {
        let has_overrides = |step: &Step| step.shaders.iter().any(|shader| !shader.module.overrides.is_empty());
        if !preset.has_moving_controls() || !self.steps.iter().any(has_overrides) {
            return None;
        }

        let mut differs = false;
        let mut of_stage = |step: &Step, stage: &Stage| {
            let (shader, mut constants) = (step.shader(stage), stage.constants.clone());
            for (index, motion) in values::motions(shader, preset, &preset.passes[step.pass]) {
                let uniform = &shader.uniforms.list[index];
                let UniformStorage::Override { key, .. } = &uniform.storage else { continue };

                let number = uniform.control.sent(motion.at(moment)[0]);
                match constants.iter_mut().find(|(other, _)| other == key) {
                    Some(constant) => constant.1 = number,
                    None => constants.push((key.clone(), number)),
                }
            }
            differs |= constants != stage.constants;
            constants
        };

        let all = self.steps.iter().map(|step| step.stages().map(|stage| of_stage(step, stage)).collect()).collect();
        differs.then_some(Constants(all))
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

//! Notices that an edit has changed only numbers, and chooses the general form from then on.

use std::collections::{HashSet, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use shaderkiln_scene::{Scene, Step};

use super::pipeline::{Form, LoweredStep, Pipelines};

const MAX_SEEN: usize = 512;
const MAX_KEPT: usize = 64;

/// Steps are known by their `shape`. In each list the newest is first.
#[derive(Default)]
pub struct FormChooser {
    seen: VecDeque<Version>,
    /// These outlive their programs, so that the next edit finds them.
    kept: VecDeque<GeneralPipelines>,
    /// Those whose general form the driver would not take.
    refused: HashSet<u64>,
}

/// A step with one set of numbers.
#[derive(Clone, Copy, PartialEq)]
struct Version {
    shape: u64,
    numbers_hash: u64,
}

struct GeneralPipelines {
    shape: u64,
    /// They are only held, so that the pipeline cache still has them.
    _pipelines: Pipelines,
}

impl Version {
    /// `None` for a step that has no general form.
    fn of(step: &LoweredStep) -> Option<Self> {
        let mut hasher = DefaultHasher::new();
        step.numbers().hash(&mut hasher);
        Some(Self { shape: step.shape?, numbers_hash: hasher.finish() })
    }
}

impl FormChooser {
    pub fn choose(&self, scene: &Scene, lowered: &[Arc<LoweredStep>]) -> Vec<Form> {
        let own_shaders = |step: &'_ Step| -> Vec<u64> {
            let named = step.shaders.iter().enumerate().filter(|(index, _)| step.is_named(*index));
            named.map(|(_, shader)| shader.id).collect()
        };

        // The next edit may well be to another entry point of the same shader.
        let with_new_numbers = scene.steps.iter().zip(lowered).filter(|(_, lowered)| self.has_new_numbers(lowered));
        let edited: HashSet<u64> = with_new_numbers.flat_map(|(step, _)| own_shaders(step)).collect();

        let form = |(step, lowered): (&Step, &Arc<LoweredStep>)| match lowered.shape {
            Some(shape) if self.refused.contains(&shape) => Form::Folded,
            Some(shape) if self.kept.iter().any(|kept| kept.shape == shape) => Form::General,
            Some(_) if own_shaders(step).iter().any(|id| edited.contains(id)) => Form::General,
            _ => Form::Folded,
        };
        scene.steps.iter().zip(lowered).map(form).collect()
    }

    fn has_new_numbers(&self, step: &LoweredStep) -> bool {
        let Some(version) = Version::of(step) else { return false };
        self.seen.iter().any(|seen| seen.shape == version.shape) && !self.seen.contains(&version)
    }

    pub fn note_built(&mut self, step: &LoweredStep, form: Form, pipelines: &Pipelines) {
        let Some(version) = Version::of(step) else { return };
        self.seen.retain(|seen| *seen != version);
        self.seen.truncate(MAX_SEEN - 1);
        self.seen.push_front(version);

        if form == Form::General {
            self.kept.retain(|kept| kept.shape != version.shape);
            self.kept.truncate(MAX_KEPT - 1);
            self.kept.push_front(GeneralPipelines { shape: version.shape, _pipelines: pipelines.clone() });
        }
    }

    pub fn note_refused(&mut self, lowered: &[Arc<LoweredStep>], forms: &[Form]) {
        let general = lowered.iter().zip(forms).filter(|(_, form)| **form == Form::General);
        self.refused.extend(general.filter_map(|(step, _)| step.shape));
    }
}

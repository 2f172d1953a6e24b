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
pub struct Tuning {
    /// With a hash of the numbers.
    seen: VecDeque<(u64, u64)>,
    /// These outlive their programs, so that the next edit finds them.
    kept: VecDeque<(u64, Pipelines)>,
    /// Those whose general form the driver would not take.
    refused: HashSet<u64>,
}

impl Tuning {
    pub fn choose(&self, scene: &Scene, lowered: &[Arc<LoweredStep>]) -> Vec<Form> {
        let own_shaders = |step: &'_ Step| -> Vec<u64> {
            let named = step.shaders.iter().enumerate().filter(|(index, _)| step.is_named(*index));
            named.map(|(_, shader)| shader.id).collect()
        };

        // The next edit may well be to another entry point of the same shader.
        let with_new_numbers = scene.steps.iter().zip(lowered).filter(|(_, lowered)| self.has_new_numbers(lowered));
        let tuned: HashSet<u64> = with_new_numbers.flat_map(|(step, _)| own_shaders(step)).collect();

        let form = |(step, lowered): (&Step, &Arc<LoweredStep>)| match lowered.shape {
            Some(shape) if self.refused.contains(&shape) => Form::Folded,
            Some(shape) if self.kept.iter().any(|(kept, _)| *kept == shape) => Form::General,
            Some(_) if own_shaders(step).iter().any(|id| tuned.contains(id)) => Form::General,
            _ => Form::Folded,
        };
        scene.steps.iter().zip(lowered).map(form).collect()
    }

    fn has_new_numbers(&self, step: &LoweredStep) -> bool {
        let Some(key) = key_of(step) else { return false };
        self.seen.iter().any(|(shape, _)| *shape == key.0) && !self.seen.contains(&key)
    }

    pub fn note_built(&mut self, step: &LoweredStep, form: Form, pipelines: &Pipelines) {
        let Some(key) = key_of(step) else { return };
        self.seen.retain(|seen| *seen != key);
        self.seen.truncate(MAX_SEEN - 1);
        self.seen.push_front(key);

        if form == Form::General {
            self.kept.retain(|(shape, _)| *shape != key.0);
            self.kept.truncate(MAX_KEPT - 1);
            self.kept.push_front((key.0, pipelines.clone()));
        }
    }

    pub fn note_refused(&mut self, lowered: &[Arc<LoweredStep>], forms: &[Form]) {
        let general = lowered.iter().zip(forms).filter(|(_, form)| **form == Form::General);
        self.refused.extend(general.filter_map(|(step, _)| step.shape));
    }
}

fn key_of(step: &LoweredStep) -> Option<(u64, u64)> {
    let mut hasher = DefaultHasher::new();
    step.numbers().hash(&mut hasher);
    Some((step.shape?, hasher.finish()))
}

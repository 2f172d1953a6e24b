//! Replaces the general form of a program's steps with the folded one.

use std::sync::Arc;

use shaderkiln_base::cache::unique_id;
use shaderkiln_base::threads;

use super::pipeline::{Form, PipelineCache};
use super::program::{LoadedStep, Program};
use super::trial::{Trials, Trust};
use super::{Failure, Gpu};

impl Program {
    pub fn awaits_folding(&self) -> bool {
        !self.is_folded() && self.steps.iter().any(|step| step.numbers.is_some())
    }

    /// Whether `fold` has had its turn.
    pub fn is_folded(&self) -> bool {
        self.folded.get().is_some()
    }

    /// Frames that begin after this use the folded steps. `proceed` can stop a heavy shader's trial.
    pub fn fold(&self, gpu: &Gpu, trust: Trust, proceed: &dyn Fn() -> bool) -> Result<(), Failure> {
        let tried = Trials::default().run(gpu, &self.scene, &vec![None; self.steps.len()], trust, &|_| proceed());
        let folded = tried.and_then(|()| threads::shielded(|| Ok(self.folded_steps(gpu)))?);

        // After a refusal the general steps stay for good.
        if folded.as_ref().err() != Some(&Failure::Stopped) {
            let _ = self.folded.set(folded.as_ref().unwrap_or(&self.steps).clone());
        }
        folded.map(drop)
    }

    fn folded_steps(&self, gpu: &Gpu) -> Result<Vec<Arc<LoadedStep>>, Failure> {
        let mut cache = PipelineCache::default();
        let mut steps = self.steps.clone();

        for (loaded, step) in steps.iter_mut().zip(&self.scene.steps).filter(|(loaded, _)| loaded.numbers.is_some()) {
            let made = cache.pipelines(gpu, &loaded.label, &loaded.lowered, Form::Folded);
            let pipelines = made.map_err(|error| error.at(step.location()))?;
            *loaded = Arc::new(LoadedStep { id: unique_id(), pipelines, numbers: None, ..(**loaded).clone() });
        }
        Ok(steps)
    }
}

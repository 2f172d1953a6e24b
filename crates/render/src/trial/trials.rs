//! Decides which steps need a trial, and remembers how each one ended.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use shaderkiln_base::{Diagnostic, limits};
use shaderkiln_scene::{Scene, Source, Step};

use super::child::{self, Ending, Fault};
use super::request;
use crate::pipeline::{Form, StepDescription};
use crate::{Failure, Gpu};

const VARIABLE: &str = "SHADERKILN_COMPILE_SECONDS";
const MAX_REMEMBERED: usize = 1024;

/// On top of the time that a shader may take to compile, before the GPU counts as lost.
const GRACE: Duration = Duration::from_secs(10);

/// Which steps go to the driver in this process with no trial.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Trust {
    #[default]
    LightSteps,
    /// For a document that has brought the driver down.
    Nothing,
}

impl Trust {
    pub fn after(has_crashed: bool) -> Self {
        if has_crashed { Self::Nothing } else { Self::LightSteps }
    }
}

/// How long a driver may be stuck before it counts as lost; `None` for ever.
pub fn patience() -> Result<Option<Duration>, Diagnostic> {
    Ok(time_limit()?.map(|limit| limit + GRACE))
}

/// How long a driver may compile; `None` for as long as it likes, with no trial.
fn time_limit() -> Result<Option<Duration>, Diagnostic> {
    let Some(text) = std::env::var_os(VARIABLE).filter(|text| !text.is_empty()) else {
        return Ok(Some(Duration::from_secs(limits::COMPILE_SECONDS.max)));
    };

    let seconds = text.to_str().and_then(|text| text.trim().parse::<f32>().ok());
    let limit = seconds.and_then(|seconds| Duration::try_from_secs_f32(seconds.min(1e6)).ok());
    let limit = limit.ok_or_else(|| {
        Diagnostic::error(format!("{VARIABLE} is `{}`, and should be a number of seconds", text.display()))
    })?;
    Ok(if limit.is_zero() { None } else { Some(limit) })
}

/// A trial that is under way.
pub struct Compiling<'a> {
    pub scene: &'a Scene,
    /// The one that the driver is on.
    pub step: &'a Step,
    /// Whether what is being compiled will also serve other numbers.
    pub is_general: bool,
    pub taken: Duration,
    pub limit: Duration,
}

/// The outcomes so far, so that a slider or an edit to another pass brings no new trial.
#[derive(Default)]
pub struct Trials(VecDeque<Outcome>);

struct Outcome {
    key: u64,
    /// `None` if the step passed.
    refusal: Option<Diagnostic>,
}

impl Trials {
    /// `shapes` has the shape of each step that is to be in its general form. `proceed` is asked many times a
    /// second, and ends the trial by returning false.
    pub fn run(
        &mut self,
        gpu: &Gpu,
        scene: &Scene,
        shapes: &[Option<u64>],
        trust: Trust,
        proceed: &dyn Fn(&Compiling<'_>) -> bool,
    ) -> Result<(), Failure> {
        let mut untried = Vec::new();
        let needs_trial = |step: &Step| trust == Trust::Nothing || gpu.quirks.is_slow_to_compile(step);
        for (step, &shape) in scene.steps.iter().zip(shapes).filter(|(step, _)| needs_trial(step)) {
            let key = key(gpu, scene, step, shape);
            match self.0.iter().find(|outcome| outcome.key == key) {
                Some(Outcome { refusal: Some(refusal), .. }) => return Err(refusal.clone().at(step.location()).into()),
                Some(_) => {}
                None => untried.push(key),
            }
        }
        if untried.is_empty() {
            return Ok(());
        }

        let Some(limit) = time_limit()? else { return Ok(()) };
        let step_at = |index: usize| &scene.steps[index.min(scene.steps.len() - 1)];
        log::debug!("compiling {} steps in a second process first", untried.len());
        let forms: Vec<Form> =
            shapes.iter().map(|shape| if shape.is_some() { Form::General } else { Form::Folded }).collect();
        let is_general = forms.contains(&Form::General);
        let ending = child::run(request::write(scene, forms, gpu.name()), limit, &|taken, index| {
            proceed(&Compiling { scene, step: step_at(index), is_general, taken, limit })
        });

        match ending {
            Ending::Stopped => Err(Failure::Stopped),
            Ending::Done => {
                untried.into_iter().for_each(|key| self.remember(key, None));
                Ok(())
            }
            Ending::Failed(fault, index) => {
                let refusal = explain(fault, limit);
                self.remember(
                    key(gpu, scene, step_at(index), shapes.get(index).copied().flatten()),
                    Some(refusal.clone()),
                );
                Err(refusal.at(step_at(index).location()).into())
            }
        }
    }

    fn remember(&mut self, key: u64, refusal: Option<Diagnostic>) {
        self.0.truncate(MAX_REMEMBERED - 1);
        self.0.push_front(Outcome { key, refusal });
    }
}

fn explain(fault: Fault, limit: Duration) -> Diagnostic {
    const ADVICE: &str = "drivers have limits of their own, and faults. A simpler shader may pass, or `loop_limit = 0` \
                          in the preset; `shaderkiln doctor` prints what a bug report needs";

    match fault {
        Fault::Refused(cause) => Diagnostic::error(format!("the driver refused this shader, and {cause}")).help(ADVICE),
        Fault::Crashed(how) => {
            Diagnostic::error(format!("the driver crashed while compiling this ({how})")).help(ADVICE)
        }
        Fault::OutOfTime => {
            let seconds = limit.as_secs_f32();
            let what = limits::COMPILE_SECONDS.what;
            Diagnostic::error(format!("this is over the limit of {seconds} {what}")).help(format!(
                "large arrays, tables, and functions that are called from many places take longest; \
                 {VARIABLE} sets the limit"
            ))
        }
    }
}

/// A hash of all that can make a driver compile a step anew. It holds no id, since a refused step's parts are not kept.
fn key(gpu: &Gpu, scene: &Scene, step: &Step, general_shape: Option<u64>) -> u64 {
    let mut hasher = DefaultHasher::new();
    general_shape.hash(&mut hasher);
    if general_shape.is_none() {
        StepDescription::new(gpu, scene, step).hash(&mut hasher);
        step.shaders.iter().for_each(|shader| shader.code.text.hash(&mut hasher));
    }

    // The software renderer also builds samplers and the formats of textures into a shader.
    for binding in &step.bindings {
        match &binding.source {
            Source::Sampler(sampling) => sampling.hash(&mut hasher),
            Source::Image(image, _) | Source::Model(_, image) => (image.size, image.texels).hash(&mut hasher),
            Source::Target { name, is_depth, .. } => (scene.targets[name].format, is_depth).hash(&mut hasher),
            Source::Values | Source::Buffer(_) | Source::Blank => {}
        }
    }
    hasher.finish()
}

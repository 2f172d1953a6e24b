//! Has the driver compile heavy shaders in another process first.
//!
//! A driver can take many minutes over a shader, and cannot be interrupted; the software renderer does it on the queue that the
//! window draws with. A process can be ended. If it finishes, the driver's cache on disk spares us the work.

mod child;
mod request;

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use child::Ending;
pub use child::{COMMAND, allow_children};
pub use request::serve;

use super::{Failure, Gpu, pipeline};
use crate::base::{Diagnostic, limits};
use crate::scene::{Scene, Step};

const VARIABLE: &str = "SHADERKILN_COMPILE_SECONDS";
const MAX_REMEMBERED: usize = 1024;

/// How long a driver may compile; `None` for as long as it likes, with no trial.
pub fn time_limit() -> Result<Option<Duration>, String> {
    let Some(text) = std::env::var_os(VARIABLE).filter(|text| !text.is_empty()) else {
        return Ok(Some(Duration::from_secs(limits::COMPILE_SECONDS.max)));
    };
    let seconds = text.to_str().and_then(|text| text.trim().parse::<f32>().ok());
    let limit = seconds.and_then(|seconds| Duration::try_from_secs_f32(seconds.min(1e6)).ok());
    let limit =
        limit.ok_or_else(|| format!("{VARIABLE} is `{}`, and should be a number of seconds", text.display()))?;
    Ok(Some(limit).filter(|limit| !limit.is_zero()))
}

/// A trial that is under way.
pub struct Compiling<'a> {
    pub scene: &'a Scene,
    /// The heaviest.
    pub step: &'a Step,
    pub taken: Duration,
    pub limit: Duration,
}

/// The outcomes so far, so that a slider or an edit to another pass brings no new trial.
#[derive(Default)]
pub struct Trials(VecDeque<(u64, Option<Diagnostic>)>);

impl Trials {
    /// `proceed` is asked many times a second, and ends the trial by returning false.
    pub fn run(&mut self, gpu: &Gpu, scene: &Scene, proceed: &dyn Fn(&Compiling<'_>) -> bool) -> Result<(), Failure> {
        let mut untried = Vec::new();
        for step in scene.steps.iter().filter(|step| gpu.finds_heavy(step)) {
            let key = key(gpu, scene, step);
            match self.0.iter().find(|(known, _)| *known == key) {
                Some((_, Some(refusal))) => return Err(refusal.clone().at(step.location()).into()),
                Some((_, None)) => {}
                None => untried.push((key, step)),
            }
        }
        let Some(&(heaviest, step)) = untried.iter().max_by_key(|(_, step)| step.cost()) else { return Ok(()) };
        let Some(limit) = time_limit()? else { return Ok(()) };
        let ending = child::run(request::write(scene, gpu.name()), limit, &|taken| {
            proceed(&Compiling { scene, step, taken, limit })
        });
        let refusal = match ending {
            Ending::Stopped => return Err(Failure::Stopped),
            Ending::Done => {
                untried.iter().for_each(|&(key, _)| self.remember(key, None));
                return Ok(());
            }
            Ending::Crashed(how) => Diagnostic::error(format!("the driver crashed while compiling this ({how})")),
            Ending::OutOfTime => {
                let (seconds, what) = (limit.as_secs_f32(), limits::COMPILE_SECONDS.what);
                Diagnostic::error(format!("this is over the limit of {seconds} {what}")).help(format!(
                    "large arrays, tables, and functions that are called from many places take longest; \
                     {VARIABLE} sets the limit"
                ))
            }
        };
        self.remember(heaviest, Some(refusal.clone()));
        Err(refusal.at(step.location()).into())
    }

    fn remember(&mut self, key: u64, refusal: Option<Diagnostic>) {
        self.0.truncate(MAX_REMEMBERED - 1);
        self.0.push_front((key, refusal));
    }
}

/// Of all that can make a driver compile a step anew. It holds no id, since a refused step's parts are not kept.
fn key(gpu: &Gpu, scene: &Scene, step: &Step) -> u64 {
    let mut hasher = DefaultHasher::new();
    step.shaders.iter().for_each(|shader| shader.code.text.hash(&mut hasher));
    let (preset, pass) = (&scene.preset, &scene.preset.passes[step.pass]);
    let draw = step.draw.as_ref().map(|draw| {
        (draw.mesh.as_ref().map(|mesh| &mesh.0), &draw.state, &draw.output, draw.is_peeled, scene.surface(draw))
    });
    let inputs = (&preset.textures, &pass.textures, &scene.targets, &scene.debug, preset.loop_limit);
    format!("{:?}", (&step.stages, draw, inputs, pipeline::encodes_in_shader(gpu, scene))).hash(&mut hasher);
    hasher.finish()
}

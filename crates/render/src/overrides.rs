//! Programs for the values that a driven `override` goes through, since those are built into pipelines.

use std::collections::VecDeque;
use std::sync::Arc;

use shaderkiln_scene::Constants;
use shaderkiln_scene::inputs::Moment;
use shaderkiln_scene::preset::Preset;

use super::{Compiler, Failure, Gpu, Program};

/// It is enough for a switch or a list that keys step through, again and again.
const MAX_KEPT: usize = 16;

#[derive(Default)]
pub struct OverridePrograms {
    compiler: Option<Compiler>,
    /// The id of the program that these were made from.
    original: u64,
    /// The most recently used is last.
    kept: VecDeque<Overridden>,
}

struct Overridden {
    constants: Constants,
    program: Arc<Program>,
}

impl OverridePrograms {
    /// The one to draw in place of `program`, unless that has the right values itself.
    pub fn at(
        &mut self,
        gpu: &Gpu,
        program: &Program,
        preset: &Preset,
        moment: Moment,
        proceed: &dyn Fn() -> bool,
    ) -> Result<Option<Arc<Program>>, Failure> {
        if self.original != program.id {
            self.original = program.id;
            self.kept.clear();
        }
        let Some(wanted) = program.scene.driven_constants(preset, moment) else { return Ok(None) };

        let known = self.kept.iter().position(|kept| kept.constants == wanted);
        let entry = match known.and_then(|index| self.kept.remove(index)) {
            Some(entry) => entry,
            None => {
                let compiler = self.compiler.get_or_insert_with(|| Compiler::new(gpu.clone()));
                let made = compiler.compile(program.scene.with_constants(&wanted), &|_| proceed())?;
                Overridden { constants: wanted, program: Arc::new(made) }
            }
        };

        self.kept.drain(..self.kept.len().saturating_sub(MAX_KEPT));
        self.kept.push_back(entry);
        Ok(self.kept.back().map(|kept| kept.program.clone()))
    }
}

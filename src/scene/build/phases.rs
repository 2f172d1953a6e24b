//! The order of the phases.

use std::sync::Arc;

use super::loader::{Assets, Loader};
use super::warnings::Warnings;
use super::{bindings, computed, feedback, output, shaders, stages, states, views};
use crate::base::{Diagnostic, Files, threads};
use crate::preset::Preset;
use crate::scene::{DebugOptions, Scene};

impl Loader {
    pub fn build(
        &mut self,
        files: &mut Files,
        preset: &Arc<Preset>,
        debug: &DebugOptions,
    ) -> Result<Scene, Diagnostic> {
        threads::shielded(|| build(&mut Assets::new(self, files), preset, debug))
    }
}

fn build(assets: &mut Assets<'_>, preset: &Arc<Preset>, debug: &DebugOptions) -> Result<Scene, Diagnostic> {
    let mut warnings = Warnings::default();

    // What runs.
    let shaders = shaders::load(assets, preset, debug, &mut warnings)?;
    let steps = stages::choose(assets, preset, &shaders, &mut warnings)?;
    let steps = views::apply(assets, preset, debug, steps, &mut warnings)?;

    // What it reads and writes.
    let (mut steps, storage) = bindings::bind(assets, preset, steps)?;
    steps.extend(computed::show_picture(assets, preset, &steps, &storage, &mut warnings)?);
    feedback::mark(&mut steps, &storage);

    // How it draws.
    let surface = output::wanted_surface(preset, &debug.view);
    states::fit_to_targets(&mut steps, preset, surface, &storage, &mut warnings)?;
    let surface = output::without_unused_parts(surface, &steps);

    Ok(Scene {
        preset: preset.clone(),
        debug: debug.clone(),
        shaders,
        steps,
        targets: storage.targets,
        buffers: storage.buffers,
        output: surface,
        warnings: warnings.into_vec(),
    })
}

//! The order of the phases.

use std::sync::Arc;

use shaderkiln_base::{Diagnostic, Files, embedded, threads};
use shaderkiln_shader::Shader;

use super::loader::{Assets, Loader, Warnings};
use super::{bindings, feedback, feeds, output, shaders, stages, states, targets, views};
use crate::preset::Preset;
use crate::runs::{self, Runs};
use crate::{DebugOptions, Scene};

impl Loader {
    pub fn build(
        &mut self,
        files: &mut Files,
        preset: &Arc<Preset>,
        debug: &DebugOptions,
    ) -> Result<Scene, Diagnostic> {
        threads::shielded(|| {
            let runs = runs::expand(files, preset, debug.screen_size);
            self.has_read_values = runs.as_ref().map_or(true, |runs| !runs.size_inputs.is_empty());

            let runs = runs?;
            build(&mut Assets::new(self, files), preset, &runs, debug)
        })
    }
}

fn build(
    assets: &mut Assets<'_>,
    document: &Arc<Preset>,
    runs: &Runs<'_>,
    debug: &DebugOptions,
) -> Result<Scene, Diagnostic> {
    let preset = &*runs.preset;
    let mut warnings = Warnings::default();
    warnings.extend(document.origin.warnings.iter().chain(&runs.warnings).cloned());

    // What runs.
    let shaders = shaders::load(assets, preset, &mut warnings)?;
    if shaders.iter().flatten().any(|shader| !shader.module.overrides.is_empty()) {
        assets.note_values_read();
    }
    let steps = stages::choose(assets, preset, &shaders, &mut warnings)?;
    let steps = views::apply(assets, runs, debug, steps, &mut warnings)?;

    // What it reads and writes.
    let (mut steps, storage) = bindings::bind(assets, preset, steps, &mut warnings)?;
    steps.extend(output::show_computed(assets, preset, &steps, &storage, &mut warnings)?);
    feedback::mark(&mut steps, &storage);

    // How it draws.
    targets::check(&steps, preset, &storage)?;
    let surface = output::wanted_surface(preset, &debug.view);
    states::fit_to_targets(&mut steps, preset, surface, &storage, &mut warnings)?;
    let surface = output::without_unused_parts(surface, &steps);

    let traced_surface =
        debug.trace.as_ref().map(|wanted| views::choose_traced(assets, &mut steps, &storage, wanted)).transpose()?;

    // It may take long, so it comes after all that may fail.
    let sound = feeds::open_sound(assets, document, &mut warnings);
    let (unplayable, warnings) = warnings.into_vec().into_iter().partition(Diagnostic::is_error);

    steps.iter_mut().for_each(|step| step.pass = runs.owners[step.pass]);
    Ok(Scene {
        preset: document.clone(),
        size_inputs: runs.size_inputs.clone(),
        debug: debug.clone(),
        shaders: shaders_by_pass(document, runs, shaders),
        steps,
        targets: storage.targets,
        dialect_targets: preset.targets.keys().filter(|&name| !document.targets.contains_key(name)).cloned().collect(),
        buffers: storage.buffers,
        output: surface,
        traced_surface,
        sound,
        warnings,
        unplayable,
        listed_controls: Default::default(),
    })
}

/// The shaders of each pass's runs, each once, apart from those that only show a target.
fn shaders_by_pass(document: &Preset, runs: &Runs<'_>, by_run: Vec<Vec<Arc<Shader>>>) -> Vec<Vec<Arc<Shader>>> {
    let mut by_pass: Vec<Vec<Arc<Shader>>> = vec![Vec::new(); document.passes.len()];

    for (shaders, &owner) in by_run.into_iter().zip(&runs.owners) {
        for shader in shaders {
            let is_ours = shader.path().starts_with(embedded::DIALECTS) && !by_pass[owner].is_empty();
            if !is_ours && by_pass[owner].iter().all(|known| known.id != shader.id) {
                by_pass[owner].push(shader);
            }
        }
    }
    by_pass
}

//! Phases: change the steps for looking into a scene, through a view or through the trace of a pixel.

use std::path::Path;

use shaderkiln_base::{Diagnostic, words};
use shaderkiln_shader::passes::FragmentOutput;
use shaderkiln_shader::watch::{self, Watch};

use super::draws;
use super::loader::{Assets, Warnings};
use super::request::ShaderRequest;
use super::storage::Storage;
use crate::preset::{Blend, BlendEquation, BlendPreset, Compare, Factor, Polygon, Preset};
use crate::runs::Runs;
use crate::{ColorTarget, DebugOptions, Draw, Source, Step, View, Work};

const NORMALS_SHADER: &str = "kiln:/shaders/views/normals.wgsl";

/// Changes the steps so that the output shows the chosen view.
pub fn apply(
    assets: &mut Assets<'_>,
    runs: &Runs<'_>,
    debug: &DebugOptions,
    mut steps: Vec<Step>,
    warnings: &mut Warnings,
) -> Result<Vec<Step>, Diagnostic> {
    match &debug.view {
        View::Shaded if debug.is_transparent => premultiply(&mut steps),
        View::Shaded => {}
        View::Wireframe => {
            for draw in draws_to_output(&mut steps) {
                draw.state.polygon = Polygon::Line;
                draw.state.line_width = 1.0;
            }
        }
        View::Depth => {
            for draw in draws_to_output(&mut steps) {
                write_plainly(draw);
                draw.output = FragmentOutput::Depth;
                draw.state.write_mask.0 = [draw.state.depth_write; 4];
            }
        }
        View::Overdraw => {
            for draw in draws_to_output(&mut steps) {
                write_plainly(draw);
                draw.output = FragmentOutput::One;
                draw.state.write_mask.0 = [true; 4];
                draw.state.depth_test = Compare::Always;
                draw.state.blend = BlendPreset::Additive.into();
            }
        }
        View::Normals => steps = show_normals(assets, &runs.preset, steps, warnings)?,
        View::Value(watch, pass) => steps = show_value(assets, runs, steps, watch, *pass)?,
    }
    Ok(steps)
}

fn draws_to_output(steps: &mut [Step]) -> impl Iterator<Item = &mut Draw> {
    steps.iter_mut().filter_map(|step| match &mut step.work {
        Work::Draw(draw) if draw.draws_to_output() => Some(&mut **draw),
        _ => None,
    })
}

/// A view's numbers have to reach the output as they are.
fn write_plainly(draw: &mut Draw) {
    draw.is_peeled = false;
    draw.state.alpha_to_coverage = false;
    draw.state.blend = Blend::default();
}

/// Blended draws are premultiplied already. This multiplies the colours of the others by their alpha.
fn premultiply(steps: &mut [Step]) {
    for step in steps {
        let has_second_source = step.draw().is_some_and(|draw| step.entry(&draw.fragment).has_second_source());
        if let Work::Draw(draw) = &mut step.work
            && draw.draws_to_output()
            && draw.state.blend.is_off()
            && !has_second_source
        {
            draw.state.blend.color = BlendEquation::add(Factor::SrcAlpha, Factor::Zero);
        }
    }
}

/// Draws each filled mesh with our own shader, and leaves out whatever else goes to the output.
fn show_normals(
    assets: &mut Assets<'_>,
    preset: &Preset,
    steps: Vec<Step>,
    warnings: &mut Warnings,
) -> Result<Vec<Step>, Diagnostic> {
    let mut shown = Vec::new();

    for step in steps {
        match step.draw().filter(|draw| draw.draws_to_output()) {
            None => shown.push(step),
            Some(draw) if !draw.state.fills() => {}
            Some(draw) => {
                let Some(mesh) = draw.mesh_source() else { continue };
                let shader = assets.shader(&ShaderRequest::plain(Path::new(NORMALS_SHADER)))?;
                shown.push(draws::draw_with(assets, preset, step.pass, shader, mesh.clone(), warnings)?);
            }
        }
    }

    draws_to_output(&mut shown).for_each(write_plainly);
    Ok(shown)
}

/// The draws that use the watched file write the value to the output. The others only hide what is behind them.
fn show_value(
    assets: &mut Assets<'_>,
    Runs { preset, owners, .. }: &Runs<'_>,
    steps: Vec<Step>,
    watch: &Watch,
    only_pass: Option<usize>,
) -> Result<Vec<Step>, Diagnostic> {
    let mut shown = Vec::new();
    let mut is_found = false;

    for mut step in steps {
        let is_watched = only_pass.is_none_or(|pass| pass == owners[step.pass])
            && step.draw().is_some_and(|draw| step.shader(&draw.fragment).uses_file(&watch.path));

        // Later passes may still need what this one draws into its target.
        if is_watched && step.draw().is_some_and(|draw| !draw.draws_to_output()) {
            shown.push(step.clone());
        }

        match &mut step.work {
            Work::Draw(draw) if is_watched => {
                let shader = &mut step.shaders[draw.fragment.shader];
                let (request, _) = ShaderRequest::of_pass(preset, &preset.passes[step.pass]).swap_remove(0);
                let (tapped_shader, tap) = watch::find_tap(shader, watch, &mut |patch| {
                    let gathered = assets.gather(&request, Some(patch))?;
                    assets.compile(gathered)
                })?;

                *shader = tapped_shader;
                draw.output = FragmentOutput::Tapped(tap);
                draw.color_targets = vec![ColorTarget::Output];
                draw.state.write_mask.0 = [true; 4];
                is_found = true;
            }
            Work::Draw(draw) if draw.draws_to_output() => draw.state.write_mask.0 = [false; 4],
            _ => {}
        }
        shown.push(step);
    }

    if !is_found {
        return Err(Diagnostic::error(format!("no fragment stage that is drawn uses {}", watch.path.display())));
    }
    draws_to_output(&mut shown).for_each(write_plainly);
    Ok(shown)
}

/// Chooses the steps that record what they do for one pixel, and drops those after the last of them. Returns the
/// surface that the pixel lies on.
pub fn choose_traced(
    assets: &mut Assets<'_>,
    steps: &mut Vec<Step>,
    storage: &Storage,
    wanted: &ColorTarget,
) -> Result<ColorTarget, Diagnostic> {
    if let Some(name) = wanted.name().filter(|name| !storage.targets.contains_key(*name)) {
        return Err(Diagnostic::error(format!(
            "no target is named `{name}`{}",
            words::suggest(name, storage.targets.keys())
        )));
    }
    let surface = if *wanted == ColorTarget::Output { shown_surface(steps) } else { wanted.clone() };

    for step in steps.iter_mut() {
        let is_traced = match step.draw() {
            Some(draw) => draw.color_targets.contains(&surface),
            // One that writes only buffers belongs to no surface, and goes with the picture.
            None if step.written_targets().next().is_none() => *wanted == ColorTarget::Output,
            None => step.written_targets().any(|name| Some(name) == surface.name()),
        };
        let last_stage = step.stages().next_back();
        if is_traced && let Some(last) = last_stage {
            step.tracing = Some(assets.tracing(step.shader(last))?);
        }
    }

    steps.truncate(steps.iter().rposition(|step| step.tracing.is_some()).map_or(0, |last| last + 1));
    Ok(surface)
}

/// The target that the output shows, if only one of our own shaders draws there. Otherwise it is the output itself.
fn shown_surface(steps: &[Step]) -> ColorTarget {
    let drawing: Vec<&Step> = steps.iter().filter(|step| step.draw().is_some_and(Draw::draws_to_output)).collect();
    if let [step] = drawing[..]
        && step.draw().is_some_and(|draw| !step.is_named(draw.fragment.shader))
    {
        for binding in &step.bindings {
            if let Source::Target { name, .. } = &binding.source {
                return ColorTarget::Named(name.clone());
            }
        }
    }
    ColorTarget::Output
}

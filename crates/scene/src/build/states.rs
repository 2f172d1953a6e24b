//! Phase: fits each draw's pipeline state to its shader and its target, or says why they cannot work together.

use shaderkiln_base::words::Keyword;
use shaderkiln_base::{Diagnostic, SourceLocation};
use shaderkiln_shader::Entry;
use shaderkiln_shader::passes::FragmentOutput;

use super::loader::Warnings;
use super::storage::Storage;
use crate::preset::{Blend, Preset};
use crate::{Draw, Step, Surface, Work};

pub fn fit_to_targets(
    steps: &mut [Step],
    preset: &Preset,
    output: Surface,
    storage: &Storage,
    warnings: &mut Warnings,
) -> Result<(), Diagnostic> {
    for step in steps {
        let at_entry = step.location();
        let Work::Draw(draw) = &mut step.work else { continue };

        let fragment = &step.shaders[draw.fragment.shader].entries[draw.fragment.entry];
        let surface = Surface::of(&draw.color_targets[0], output, &storage.targets);
        let at_key = |key: &str| preset.passes[step.pass].origin.location(&["state", key]).or(at_entry.clone());

        drop_conflicting_settings(draw, surface, &at_key, warnings)?;
        check_blend(draw, fragment, surface).map_err(|error| error.at(at_key("blend")))?;
        fit_output(draw, fragment, surface).map_err(|error| error.at(at_entry))?;
    }
    Ok(())
}

fn drop_conflicting_settings(
    draw: &mut Draw,
    surface: Surface,
    at_key: &dyn Fn(&str) -> Option<SourceLocation>,
    warnings: &mut Warnings,
) -> Result<(), Diagnostic> {
    for conflict in draw.state.conflicts(surface.samples) {
        let error = Diagnostic::error(conflict.reason).at(at_key(conflict.key));
        if conflict.is_fatal {
            return Err(error);
        }
        warnings.add(error.into_warning());
    }

    draw.state = draw.state.workable(surface.samples);
    Ok(())
}

fn check_blend(draw: &Draw, fragment: &Entry, surface: Surface) -> Result<(), Diagnostic> {
    if draw.state.blend.is_dual_source() && !fragment.has_second_source() {
        let help = "add `enable dual_source_blending;`, and return `@location(0) @blend_src(0)` and `@location(0) @blend_src(1)`";
        return Err(Diagnostic::error("the `src1` blend factors need a second colour from the shader").help(help));
    }
    if !draw.state.blend.is_off() && surface.format.is_integer() {
        return Err(Diagnostic::error(format!("{} cannot be blended", surface.format.word())));
    }
    Ok(())
}

/// A stage that writes no colour gets none written, and one that writes too few numbers gets the rest added.
fn fit_output(draw: &mut Draw, fragment: &Entry, surface: Surface) -> Result<(), Diagnostic> {
    if draw.output != FragmentOutput::Own {
        return Ok(());
    }

    match fragment.color_output().and_then(|output| output.shape) {
        None => {
            draw.state.write_mask.0 = [false; 4];
            draw.state.blend = Blend::default();
        }
        Some(shape) if surface.format.is_integer() => {
            if shape.scalar.is_float() {
                let format = surface.format.word();
                let scalar = surface.format.scalar().name();
                let message =
                    format!("the target is {format}, so `{}` must return {scalar}, not {shape}", fragment.name);
                return Err(Diagnostic::error(message));
            }
        }
        Some(shape) if shape.rows < 4 || !shape.scalar.is_float() => draw.output = FragmentOutput::Widened,
        Some(_) => {}
    }
    Ok(())
}

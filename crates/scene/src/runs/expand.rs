//! Goes through the passes of a preset.

use std::borrow::Cow;
use std::path::Path;

use shaderkiln_base::{Diagnostic, Files, limits};
use shaderkiln_shader::dialect::{self, Dialect, Root};

use super::expansion::Expansion;
use super::{compute_toys, isf, shadertoy, viewer};
use crate::preset::{Pass, Preset};

pub struct Runs<'a> {
    /// With a pass for each run.
    pub preset: Cow<'a, Preset>,
    /// For each run, the index of the pass that it comes from.
    pub owners: Vec<usize>,
    pub warnings: Vec<Diagnostic>,
    /// Each as the index of a pass and the name of a control there.
    pub size_inputs: Vec<(usize, String)>,
}

/// `screen_size` is for code that has it as a constant.
pub fn expand<'a>(
    files: &mut Files,
    preset: &'a Preset,
    screen_size: Option<[u32; 2]>,
) -> Result<Runs<'a>, Diagnostic> {
    let mut expansions: Vec<Option<Expansion<'_>>> = Vec::new();
    for (index, pass) in preset.passes.iter().enumerate() {
        let has_others = expansions.iter().flatten().any(|earlier| !earlier.targets.is_empty());
        let mut expansion =
            Expansion::new(preset, pass, if has_others { format!("_{}", index + 1) } else { String::new() });

        // A file with a fault stays one pass, and loading that reports the fault.
        let is_spread = spread(files, &mut expansion, screen_size).is_ok() && !expansion.runs.is_empty();
        expansions.push(if is_spread { Some(expansion) } else { None });
    }

    let mut runs =
        Runs { preset: Cow::Borrowed(preset), owners: Vec::new(), warnings: Vec::new(), size_inputs: Vec::new() };
    if expansions.iter().all(Option::is_none) {
        return Ok(Runs { owners: (0..preset.passes.len()).collect(), ..runs });
    }

    let expanded = runs.preset.to_mut();
    let passes: Vec<Pass> = std::mem::take(&mut expanded.passes);
    for (index, (pass, expansion)) in passes.into_iter().zip(expansions).enumerate() {
        match expansion {
            None => expanded.passes.push(pass),
            Some(expansion) => {
                expanded.passes.extend(expansion.runs);
                // Of two with one name, the later stays.
                expanded.targets = expansion.targets.into_iter().chain(std::mem::take(&mut expanded.targets)).collect();
                expanded.buffers = expansion.buffers.into_iter().chain(std::mem::take(&mut expanded.buffers)).collect();
                runs.warnings.extend(expansion.warnings);
                runs.size_inputs.extend(expansion.size_inputs.into_iter().map(|name| (index, name)));
            }
        }
        runs.owners.resize(expanded.passes.len(), index);
    }

    limits::PASSES.check(runs.owners.len())?;
    Ok(runs)
}

fn spread(files: &mut Files, expansion: &mut Expansion<'_>, screen_size: Option<[u32; 2]>) -> Result<(), Diagnostic> {
    let pass = expansion.pass;
    let paths: Vec<&Path> = std::iter::once(pass.shader.as_path()).chain(pass.vertex_shader.as_deref()).collect();
    let Root { dialect, file, .. } = Root::find(files, &paths, pass.dialect)?;

    match dialect {
        Dialect::ComputeToys => compute_toys::spread(files, expansion, &file, screen_size)?,
        Dialect::Isf => isf::spread(files, expansion, &file)?,
        Dialect::Shadertoy if dialect::shadertoy::is_export(&file.path) => shadertoy::spread(files, expansion, &file)?,
        Dialect::Glsl => viewer::spread(expansion, &file),
        // Any other is one run.
        _ => {}
    }
    Ok(())
}

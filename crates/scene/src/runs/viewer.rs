//! glslViewer's buffers. One file draws them all, each with a flag of its own defined.

use shaderkiln_base::SourceFile;
use shaderkiln_shader::dialect::buffers_of_viewer;
use shaderkiln_shader::source::Define;

use super::expansion::Expansion;
use crate::preset::{Format, Target, Texture};

pub fn spread(expansion: &mut Expansion<'_>, file: &SourceFile) {
    let buffers = buffers_of_viewer(&file.text);

    // A preset that defines one of the flags has passes of its own for the buffers.
    let defines = |flag: &String| expansion.preset.passes.iter().any(|pass| pass.defines.contains_key(flag));
    if buffers.is_empty() || buffers.iter().any(|buffer| defines(&buffer.flag)) {
        return;
    }

    let mut runs = Vec::new();
    for buffer in &buffers {
        let target =
            expansion.add_target(&buffer.texture, Target { format: Some(Format::Rgba32Float), ..Target::default() });
        let mut run = expansion.run_into(&buffer.texture, target);
        run.defines.insert(buffer.flag.clone(), Define::Flag(true));
        runs.push(run);
    }
    runs.push(expansion.pass.clone());

    for run in &mut runs {
        for buffer in &buffers {
            expansion.supply(run, &buffer.texture, Texture::from_target(expansion.target_name(&buffer.texture)));
        }
    }
    expansion.runs = runs;
}

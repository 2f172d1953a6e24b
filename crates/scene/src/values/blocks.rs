//! The bytes of a uniform block.

use shaderkiln_shader::{Builtin, Shader, Uniform};

use super::resolve::{resolve, sources};
use crate::preset::{Pass, Preset};

/// A uniform block with its controls filled in.
#[derive(Debug)]
pub struct Block {
    pub(super) bytes: Vec<u8>,
    /// Those still to fill: each with its offset, and the index of its uniform.
    pub(super) builtins: Vec<(usize, usize, Builtin)>,
}

impl Block {
    /// The one that has this index among the shader's resources, with a pass's values.
    pub fn new(shader: &Shader, block: usize, preset: &Preset, pass: &Pass) -> Self {
        let values = resolve(shader, &[&preset.values, &pass.values]);
        let sources = sources(shader, preset, pass);
        let mut bytes = vec![0; shader.resources[block].size_in_bytes as usize];
        let mut builtins = Vec::new();

        for (index, uniform) in shader.uniforms.list.iter().enumerate() {
            let Some(offset) = uniform.offset_in(block) else { continue };
            match sources[index] {
                Some(builtin) => builtins.push((offset, index, builtin)),
                None => write_control(uniform, &values[index], &mut bytes[offset..]),
            }
        }
        Self { bytes, builtins }
    }

    pub fn has(&self, is_wanted: fn(Builtin) -> bool) -> bool {
        self.builtins.iter().any(|&(_, _, builtin)| is_wanted(builtin))
    }

    pub fn is_builtin(&self, uniform: usize) -> bool {
        self.builtins.iter().any(|&(_, index, _)| index == uniform)
    }
}

/// Writes a control's numbers at the start of `bytes`, as the shader is to get them.
pub fn write_control(uniform: &Uniform, numbers: &[f64], bytes: &mut [u8]) {
    uniform.shape.write(numbers.iter().map(|&number| uniform.control.sent(number)), bytes);
}

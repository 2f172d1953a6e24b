//! The bytes of a uniform block.

use super::builtins::Builtins;
use super::resolve::{resolve, sources};
use crate::preset::{Pass, Preset};
use crate::shader::{Shader, Uniform};

/// The block that has this index among the shader's resources, with a pass's values and the built-ins.
pub fn block_bytes(shader: &Shader, block: usize, preset: &Preset, pass: &Pass, builtins: &Builtins<'_>) -> Vec<u8> {
    let values = resolve(shader, &[&preset.values, &pass.values]);
    let sources = sources(shader, preset, pass);
    let mut bytes = vec![0; shader.resources[block].size_in_bytes as usize];

    for (index, uniform) in shader.uniforms.list.iter().enumerate() {
        let Some(offset) = uniform.offset_in(block) else { continue };
        match sources[index] {
            Some(builtin) => uniform.shape.write(builtins.numbers(builtin, uniform), &mut bytes[offset..]),
            None => write_control(uniform, &values[index], &mut bytes[offset..]),
        }
    }
    bytes
}

/// Writes a control's numbers at the start of `bytes`, as the shader is to get them.
pub fn write_control(uniform: &Uniform, numbers: &[f64], bytes: &mut [u8]) {
    uniform.shape.write(numbers.iter().map(|&number| uniform.control.sent(number)), bytes);
}

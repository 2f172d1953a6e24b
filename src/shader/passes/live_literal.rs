//! Fills the variable that stands for a dragged number from the frame header, before the entry point runs.

use naga::Scalar;

use super::added::Instrumented;
use super::frame_header::FrameHeader;
use super::wrapper::wrap_entry;
use crate::shader::dialect::LiveLiteral;

pub fn add(shader: &mut Instrumented, literal: LiveLiteral) {
    let module = &shader.module;
    let scalar = module.types[module.global_variables[literal.variable].ty].inner.scalar().unwrap_or(Scalar::F32);
    let header = FrameHeader::of(shader);

    wrap_entry(&mut shader.module, |entry| {
        let given = header.live_literal(&mut entry.code);
        let value = entry.code.convert(given, scalar);
        entry.code.set(literal.variable, value);
        if let Some(update) = literal.update {
            entry.code.call(update, Vec::new(), None);
        }
        entry.call()
    });
}

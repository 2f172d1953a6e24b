//! Fills the variable that stands for a dragged number from a buffer, before the entry point runs.

use naga::{Scalar, TypeInner};

use super::added::{AddedResource, Instrumented};
use super::wrapper::wrap_entry;
use crate::shader::dialect::LiveLiteral;

pub fn add(shader: &mut Instrumented, literal: LiveLiteral) {
    let module = &shader.module;
    let scalar = module.types[module.global_variables[literal.variable].ty].inner.scalar().unwrap_or(Scalar::F32);
    let ty = shader.add_type(TypeInner::Scalar(Scalar::F32));
    let buffer = shader.resource(AddedResource::LiveLiteral, ty);

    wrap_entry(&mut shader.module, |entry| {
        let given = entry.code.get(buffer);
        let value = entry.code.convert(given, scalar);
        entry.code.set(literal.variable, value);
        entry.code.call(literal.update, Vec::new(), None);
        entry.call()
    });
}

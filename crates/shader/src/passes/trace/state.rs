//! The variables that a traced invocation keeps.

use std::mem::offset_of;

use naga::{GlobalVariable, Handle};

use super::faults::Faults;
use super::log::{Log, LogHeader};
use super::values;
use crate::passes::added::Instrumented;
use crate::passes::builder::{Builder, VEC4F};

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub log: Log,
    pub faults: Faults,
    /// What `textureStore` was given last.
    pub stored: Handle<GlobalVariable>,
}

impl State {
    pub fn new(shader: &mut Instrumented) -> Self {
        Self { log: Log::new(shader), faults: Faults::new(shader), stored: shader.add_private(VEC4F) }
    }

    /// For the end of an invocation.
    pub fn close(&self, code: &mut Builder<'_>) {
        let start = code.get(self.log.start);
        let [length, fault_at] = [self.log.cursor, self.faults.fault_at].map(|variable| {
            let at = code.get(variable);
            code.binary(at, naga::BinaryOperator::Subtract, start)
        });

        let mut words = vec![length, code.get(self.faults.fault), fault_at];
        let ty = code.add_type(VEC4F);
        for variable in self.faults.fault_values {
            let value = code.get(variable);
            values::spread(code, value, ty, &mut words);
        }
        self.log.fill_header(code, offset_of!(LogHeader, length), &words);
    }
}

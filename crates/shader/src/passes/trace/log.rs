//! The buffer that traced shaders write into, and the variables that an invocation keeps for that.
//!
//! The buffer holds a count of fragments, a `LogHeader` for each, and then a region of records for each. A record is
//! the number of its site, from 1, and then the words of its values. The buffer starts as zeros, so a 0 ends a region's
//! records.

use std::mem::offset_of;

use naga::BinaryOperator::{Add, LessEqual, NotEqual, Subtract};
use naga::Literal::U32;
use naga::{ArraySize, Expression, GlobalVariable, Handle, Scalar, TypeInner};

use super::faults::Faults;
use super::values;
use crate::passes::added::{AddedResource, Instrumented};
use crate::passes::builder::{Builder, VEC4F, Value};

/// What a draw call or a dispatch is told. All zeros trace nothing.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct TraceSlot {
    /// Each coordinate plus 1.
    pub pixel: [u32; 2],
    pub region_words: u32,
    pub max_regions: u32,
    /// These go into the header as they are.
    pub step: u32,
    /// The place of the call among the step's.
    pub call: u32,
    pub object: u32,
    pub padding: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
pub struct LogHeader {
    // Written at the start.
    pub step: u32,
    pub call: u32,
    pub object: u32,
    pub instance: u32,
    pub primitive: u32,
    pub sample_mask: u32,
    /// The depth's change from one pixel to the next, in x and in y.
    pub depth_slopes: [f32; 2],
    pub depth: f32,

    // Written at the end, or at a `discard`.
    /// The words that its records would need.
    pub length: u32,
    /// The number, from 1, of the first operation that gave a NaN or an infinity.
    pub fault: u32,
    /// Where in its region the next record was to go at that time.
    pub fault_at: u32,
    /// The operation's result, and then its operands.
    pub fault_values: [[f32; 4]; 4],

    // Written only at the end.
    pub has_ended: u32,
    pub color: [f32; 4],
    pub second_color: [f32; 4],
}

impl LogHeader {
    pub const WORDS: u32 = size_of::<Self>() as u32 / 4;
    pub const MAX_COUNT: u32 = 4096;
    /// Among the words after the count.
    pub const FIRST_REGION: u32 = Self::WORDS * Self::MAX_COUNT;
}

/// The log, and the private variables that say where an invocation writes. All start at 0, which writes nothing.
#[derive(Clone, Copy, Debug)]
pub struct Log {
    pub buffer: Handle<GlobalVariable>,
    /// The word after its header.
    pub header_end: Handle<GlobalVariable>,
    pub start: Handle<GlobalVariable>,
    pub cursor: Handle<GlobalVariable>,
    pub end: Handle<GlobalVariable>,
}

impl Log {
    pub fn new(shader: &mut Instrumented) -> Self {
        let base = shader.add_type(TypeInner::Scalar(Scalar::U32));
        let count = shader.add_type(TypeInner::Atomic(Scalar::U32));
        let words = shader.add_type(TypeInner::Array { base, size: ArraySize::Dynamic, stride: 4 });
        let ty = shader.add_struct(&[count, words], 4);

        let [header_end, start, cursor, end] = [(); 4].map(|()| shader.add_private(TypeInner::Scalar(Scalar::U32)));
        Self { buffer: shader.resource(AddedResource::TraceLog, ty), header_end, start, cursor, end }
    }

    /// The cursor moves on even if there is no room, and so tells how much is needed.
    pub fn append(&self, code: &mut Builder<'_>, words: &[Value]) {
        let cursor = code.get(self.cursor);
        let next = code.binary_with(cursor, Add, U32(words.len() as u32));
        code.set(self.cursor, next);

        let end = code.get(self.end);
        let has_room = code.binary(next, LessEqual, end);
        code.when(has_room, |code| self.store(code, cursor, words));
    }

    /// From the member of `LogHeader` at this offset in bytes on.
    pub fn fill_header(&self, code: &mut Builder<'_>, offset: usize, words: &[Value]) {
        let end = code.get(self.header_end);
        let has_header = code.binary_with(end, NotEqual, U32(0));
        let at = code.binary_with(end, Subtract, U32(LogHeader::WORDS - offset as u32 / 4));
        code.when(has_header, |code| self.store(code, at, words));
    }

    fn store(&self, code: &mut Builder<'_>, at: Value, words: &[Value]) {
        let buffer = code.global(self.buffer);
        let base = code.part(buffer, 1);

        for (offset, &word) in (0..).zip(words) {
            let index = code.binary_with(at, Add, U32(offset));
            let pointer = code.value(Expression::Access { base, index });
            code.store(pointer, word);
        }
    }
}

/// All the variables of a traced invocation.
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
            code.binary(at, Subtract, start)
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

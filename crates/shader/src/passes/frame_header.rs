//! A small uniform block of our own, which is the first thing in each frame's uniform bytes.
//!
//! It is two `vec4f` of zeros. Its use is that no compiler can know that.

use naga::{ArraySize, Expression, GlobalVariable, Handle, Scalar, ScalarKind, Type, TypeInner};

use super::added::{AddedResource, Instrumented};
use super::builder::{Builder, VEC4F, Value};

pub struct FrameHeader(Handle<GlobalVariable>);

impl FrameHeader {
    pub const SIZE_IN_BYTES: u32 = 32;

    pub fn bytes() -> Vec<u8> {
        vec![0; Self::SIZE_IN_BYTES as usize]
    }

    pub(super) fn of(shader: &mut Instrumented) -> Self {
        let vector = shader.add_type(VEC4F);
        let ty = pair_of(shader, vector, Self::SIZE_IN_BYTES / 2);
        Self(shader.resource(AddedResource::FrameHeader, ty))
    }

    /// The first element of a pair, read with an index that is 0 though no compiler can know it.
    ///
    /// A driver cannot build a uniform that is read like this into the shader.
    pub(super) fn first_of(&self, code: &mut Builder<'_>, pair: Handle<GlobalVariable>) -> Value {
        let header = code.global(self.0);
        let zeros = code.part(header, 1);
        let zeros = code.load(zeros);
        let zero = code.part(zeros, 0);
        let index = code.convert(zero, Scalar::U32);

        let base = code.global(pair);
        let element = code.value(Expression::Access { base, index });
        code.load(element)
    }

    /// A `u32` that is 0, and that a driver takes neither for a constant nor for a uniform.
    pub(super) fn unknown_zero(&self, code: &mut Builder<'_>) -> Value {
        let zeros = self.first_of(code, self.0);
        let expr = code.part(zeros, 0);
        code.value(Expression::As { expr, kind: ScalarKind::Uint, convert: None })
    }
}

/// An array of two. The index into an array of one would be known after all.
pub(super) fn pair_of(shader: &mut Instrumented, base: Handle<Type>, stride: u32) -> Handle<Type> {
    let two = std::num::NonZeroU32::MIN.saturating_add(1);
    shader.add_type(TypeInner::Array { base, size: ArraySize::Constant(two), stride })
}

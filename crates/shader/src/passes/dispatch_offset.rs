//! Lets a compute entry point run as several dispatches, each of which sees its place in the whole.

use naga::{BinaryOperator, Binding, BuiltIn, Expression, GlobalVariable, Handle, Scalar, TypeInner, VectorSize};

use super::added::{AddedResource, Instrumented};
use super::builder::{Builder, Value};
use super::wrapper::wrap_entry;
use crate::reflect::Entry;

/// Where one dispatch lies in the whole. The fourth numbers are padding.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct DispatchOffset {
    pub first_workgroup: [u32; 4],
    pub first_invocation: [u32; 4],
    pub total_workgroups: [u32; 4],
}

/// The member of `DispatchOffset` that corrects an input, if the input depends on the dispatch.
fn member_for(binding: &Binding) -> Option<u32> {
    match binding {
        Binding::BuiltIn(BuiltIn::WorkGroupId) => Some(0),
        Binding::BuiltIn(BuiltIn::GlobalInvocationId) => Some(1),
        Binding::BuiltIn(BuiltIn::NumWorkGroups) => Some(2),
        _ => None,
    }
}

pub fn is_needed(entry: &Entry) -> bool {
    entry.inputs.iter().any(|input| member_for(&input.binding).is_some())
}

pub fn add(shader: &mut Instrumented) {
    let vec3u = shader.add_type(TypeInner::Vector { size: VectorSize::Tri, scalar: Scalar::U32 });
    let ty = shader.add_struct(&[vec3u; 3], 16);
    let offset = shader.resource(AddedResource::DispatchOffset, ty);

    wrap_entry(&mut shader.module, |entry| {
        let code = &mut entry.code;
        for (value, argument) in entry.arguments.iter_mut().zip(code.function.arguments.clone()) {
            let TypeInner::Struct { members, .. } = code.types[argument.ty].inner.clone() else {
                *value = corrected(code, offset, *value, argument.binding.as_ref());
                continue;
            };

            let mut components = Vec::new();
            for (index, member) in (0..).zip(&members) {
                let given = code.part(*value, index);
                components.push(corrected(code, offset, given, member.binding.as_ref()));
            }
            *value = code.value(Expression::Compose { ty: argument.ty, components });
        }
        entry.call()
    });
}

/// An input as it would be in one whole dispatch.
fn corrected(code: &mut Builder<'_>, offset: Handle<GlobalVariable>, given: Value, binding: Option<&Binding>) -> Value {
    let Some(member) = binding.and_then(member_for) else { return given };

    let whole = code.global(offset);
    let pointer = code.part(whole, member);
    let correction = code.load(pointer);
    match binding {
        Some(Binding::BuiltIn(BuiltIn::NumWorkGroups)) => correction,
        _ => code.binary(given, BinaryOperator::Add, correction),
    }
}

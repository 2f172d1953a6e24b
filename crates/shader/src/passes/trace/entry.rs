//! Wraps a traced entry point: the chosen invocation takes a header and a region of the log, and fills in the header.

use std::mem::offset_of;

use naga::BinaryOperator::{Add, And, Equal, Less, Multiply};
use naga::Literal::U32;
use naga::{
    AtomicFunction, Binding, BuiltIn, DerivativeAxis, DerivativeControl, Expression, Interpolation, Module, Scalar,
    ShaderStage, Span, Statement, StructMember, TypeInner, VectorSize,
};

use super::log::{Log, LogHeader, TraceSlot};
use super::tracing::Tracing;
use super::values;
use crate::passes::added::{AddedResource, Instrumented};
use crate::passes::builder::{Builder, VEC4F, Value};
use crate::passes::frame_header::{FrameHeader, pair_of};
use crate::passes::wrapper::{Wrapper, wrap_entry};

const WORD: TypeInner = TypeInner::Scalar(Scalar::U32);

/// A GPU shades fragments in any order, and blends them in the order of their instances and primitives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TraceOptions {
    /// The `@location` whose colour goes to the inspected surface.
    pub color_location: u32,
    /// A free one between the stages, which carries the index of the instance.
    pub instance_location: Option<u32>,
    pub has_primitive_index: bool,
    pub is_multisampled: bool,
}

fn flat(location: u32) -> Binding {
    let interpolation = Some(Interpolation::Flat);
    Binding::Location { location, interpolation, sampling: None, blend_src: None, per_primitive: false }
}

/// For the vertex stage.
pub fn pass_instance_on(module: &mut Module, location: u32) {
    wrap_entry(module, |entry| {
        let (result, old) = entry.call().zip(entry.code.function.result.clone())?;
        let instance = entry.input(Binding::BuiltIn(BuiltIn::InstanceIndex), WORD);

        let (mut members, end, mut components) = match entry.code.types[old.ty].inner.clone() {
            TypeInner::Struct { members, span } => {
                let components = (0..members.len() as u32).map(|index| entry.code.part(result, index)).collect();
                (members, span, components)
            }
            _ => (vec![StructMember { name: None, ty: old.ty, binding: old.binding, offset: 0 }], 16, vec![result]),
        };
        members.push(StructMember {
            name: None,
            ty: entry.code.add_type(WORD),
            binding: Some(flat(location)),
            offset: end,
        });
        components.push(instance);

        let ty = entry.code.add_type(TypeInner::Struct { members, span: end + 16 });
        entry.set_result(ty, None);
        Some(entry.code.value(Expression::Compose { ty, components }))
    });
}

/// For a fragment or a compute stage, whose module is that of `tracing`.
pub fn wrap(shader: &mut Instrumented, tracing: &Tracing, options: TraceOptions) {
    let is_fragment = shader.module.entry_points[0].stage == ShaderStage::Fragment;
    let word = shader.add_type(WORD);
    let slot = shader.add_struct(&[word; size_of::<TraceSlot>() / 4], 4);
    let slots = pair_of(shader, slot, size_of::<TraceSlot>() as u32);
    let slots = shader.resource(AddedResource::TraceSlot, slots);
    let frame_header = FrameHeader::of(shader);
    let log = tracing.state.log;

    // An early test would keep the fragments that fail it from being recorded.
    shader.module.entry_points[0].early_depth_test = None;

    wrap_entry(&mut shader.module, |entry| {
        let slot = frame_header.first_of(&mut entry.code, slots);
        let place = if is_fragment {
            entry.position()
        } else {
            let vec3u = TypeInner::Vector { size: VectorSize::Tri, scalar: Scalar::U32 };
            entry.input(Binding::BuiltIn(BuiltIn::GlobalInvocationId), vec3u)
        };
        let is_chosen = is_chosen(&mut entry.code, slot, place, is_fragment);
        entry.code.when(is_chosen, |code| take_room(code, &log, slot));

        let mut words: Vec<Value> =
            [offset_of!(TraceSlot, step), offset_of!(TraceSlot, call), offset_of!(TraceSlot, object)]
                .map(|offset| member(&mut entry.code, slot, offset))
                .into();
        if is_fragment {
            describe_fragment(entry, place, options, &mut words);
        }
        log.fill_header(&mut entry.code, 0, &words);

        let result = entry.call();
        tracing.state.close(&mut entry.code);
        note_outputs(entry, tracing, options, is_fragment);
        result
    });
}

fn member(code: &mut Builder<'_>, slot: Value, offset: usize) -> Value {
    code.part(slot, offset as u32 / 4)
}

fn is_chosen(code: &mut Builder<'_>, slot: Value, place: Value, is_fragment: bool) -> Value {
    let [x, y] = [0, 1].map(|axis| {
        let own = code.part(place, axis);
        let own = code.convert(own, Scalar::U32);
        let own = code.binary_with(own, Add, U32(1));
        let wanted = code.part(slot, axis);
        code.binary(own, Equal, wanted)
    });
    let is_there = code.binary(x, And, y);
    if is_fragment {
        return is_there;
    }

    let z = code.part(place, 2);
    let is_first_layer = code.binary_with(z, Equal, U32(0));
    code.binary(is_there, And, is_first_layer)
}

fn take_room(code: &mut Builder<'_>, log: &Log, slot: Value) {
    let buffer = code.global(log.buffer);
    let (pointer, value) = (code.part(buffer, 0), code.u32(1));
    let counted = Expression::AtomicResult { ty: code.add_type(WORD), comparison: false };
    let index = code.function.expressions.append(counted, Span::UNDEFINED);
    code.push(Statement::Atomic { pointer, fun: AtomicFunction::Add, value, result: Some(index) });

    let has_header = code.binary_with(index, Less, U32(LogHeader::MAX_COUNT));
    let header_start = code.binary_with(index, Multiply, U32(LogHeader::WORDS));
    let header_end = code.binary_with(header_start, Add, U32(LogHeader::WORDS));
    code.set_if(has_header, log.header_end, header_end);

    let region_words = member(code, slot, offset_of!(TraceSlot, region_words));
    let max_regions = member(code, slot, offset_of!(TraceSlot, max_regions));
    let has_region = code.binary(index, Less, max_regions);
    let before = code.binary(index, Multiply, region_words);
    let start = code.binary_with(before, Add, U32(LogHeader::FIRST_REGION));
    let end = code.binary(start, Add, region_words);
    for (variable, value) in [(log.start, start), (log.cursor, start), (log.end, end)] {
        code.set_if(has_region, variable, value);
    }
}

/// Appends the members of `LogHeader` from `instance` to `depth`.
fn describe_fragment(entry: &mut Wrapper<'_>, position: Value, options: TraceOptions, words: &mut Vec<Value>) {
    words.push(match options.instance_location {
        Some(location) => entry.input(flat(location), WORD),
        None => entry.code.u32(0),
    });
    let mut input_or = |is_there: bool, builtin: BuiltIn, otherwise: u32| {
        if is_there { entry.input(Binding::BuiltIn(builtin), WORD) } else { entry.code.u32(otherwise) }
    };
    words.push(input_or(options.has_primitive_index, BuiltIn::PrimitiveIndex, 0));
    words.push(input_or(options.is_multisampled, BuiltIn::SampleMask, 1));

    let code = &mut entry.code;
    let depth = code.part(position, 2);
    let [across, down] = [DerivativeAxis::X, DerivativeAxis::Y]
        .map(|axis| code.value(Expression::Derivative { axis, ctrl: DerivativeControl::None, expr: depth }));
    let float = code.add_type(TypeInner::Scalar(Scalar::F32));
    for value in [across, down, depth] {
        values::spread(code, value, float, words);
    }
}

fn note_outputs(entry: &mut Wrapper<'_>, tracing: &Tracing, options: TraceOptions, is_fragment: bool) {
    let log = &tracing.state.log;
    let [float, vector] = [TypeInner::Scalar(Scalar::F32), VEC4F].map(|inner| entry.code.add_type(inner));

    if let Some(depth) = entry.own_depth() {
        let mut words = vec![entry.code.u32(0); 2];
        values::spread(&mut entry.code, depth, float, &mut words);
        log.fill_header(&mut entry.code, offset_of!(LogHeader, depth_slopes), &words);
    }

    let mut words = vec![entry.code.u32(1)];
    for source in [0, 1] {
        let output = entry.output(|binding| {
            matches!(*binding, Binding::Location { location, blend_src, .. }
                if location == options.color_location && blend_src.unwrap_or(0) == source)
        });
        let color = match output {
            Some((value, shape)) => entry.code.as_color(value, shape),
            None if is_fragment => entry.code.value(Expression::ZeroValue(vector)),
            None => entry.code.get(tracing.state.stored),
        };
        values::spread(&mut entry.code, color, vector, &mut words);
    }
    log.fill_header(&mut entry.code, offset_of!(LogHeader, has_ended), &words);
}

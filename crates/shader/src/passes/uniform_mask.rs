//! Keeps a driver from building the values of uniforms into a shader.
//!
//! lavapipe looks for conditions that depend on uniforms alone, and compiles the shader anew with their values each
//! time that it is bound. This pass XORs whatever is read from a uniform block with a zero that the driver cannot
//! know, so there is no such condition. No bit changes, and each read keeps its fixed offset, which is the quick kind.

use std::collections::HashMap;

use naga::{
    BinaryOperator, Expression, Function, GlobalVariable, Handle, Module, Scalar, ScalarKind, Statement, Type,
    TypeInner,
};

use super::added::Instrumented;
use super::builder::{Builder, Value, add_unary_functions, rebuild_functions};
use super::constants;
use super::frame_header::FrameHeader;
use super::wrapper::wrap_entry;
use crate::ir;

/// Masks every read of these uniform blocks.
pub fn add(shader: &mut Instrumented, blocks: &[Handle<GlobalVariable>]) {
    let reads = find_reads(&mut shader.module, blocks);
    if reads.iter().all(Vec::is_empty) {
        return;
    }

    let zero = shader.add_private(TypeInner::Scalar(Scalar::U32));
    let types: Vec<Handle<Type>> = reads.iter().flatten().map(|read| read.ty).collect();
    let masks = add_unary_functions(&mut shader.module, &types, |code, value, ty| {
        let zero = code.get(zero);
        masked(code, value, ty, zero)
    });

    rebuild_functions(&mut shader.module, |code, index, body| {
        let own = index.checked_sub(masks.len()).map_or(&[][..], |index| &reads[index]);
        let own: HashMap<Value, &Read> = own.iter().map(|read| (read.value, read)).collect();

        code.rewrite(body, &mut |code, statement, span| match statement {
            Statement::Emit(range) if range.clone().any(|value| own.contains_key(&value)) => {
                for value in range {
                    match own.get(&value) {
                        Some(read) => {
                            let plain = code.load(read.pointer);
                            code.replace_with_call(value, masks[&read.ty], plain);
                        }
                        None => code.emit(value),
                    }
                }
            }
            other => code.keep(other, span),
        });
    });

    let header = FrameHeader::of(shader);
    wrap_entry(&mut shader.module, |entry| {
        let unknown = header.unknown_zero(&mut entry.code);
        entry.code.set(zero, unknown);
        entry.call()
    });
}

/// A load from a uniform block.
struct Read {
    value: Value,
    pointer: Value,
    ty: Handle<Type>,
}

/// For each function, in the order of `ir::functions`.
fn find_reads(module: &mut Module, blocks: &[Handle<GlobalVariable>]) -> Vec<Vec<Read>> {
    let mut types = std::mem::take(&mut module.types);
    let mut reads_in = |function: &Function| {
        // For each pointer into a block, the type that it points to.
        let mut pointees: HashMap<Value, Handle<Type>> = HashMap::new();
        let mut reads = Vec::new();

        for (value, expression) in function.expressions.iter() {
            match *expression {
                Expression::GlobalVariable(block) if blocks.contains(&block) => {
                    pointees.insert(value, module.global_variables[block].ty);
                }
                Expression::Access { base, .. } if let Some(&whole) = pointees.get(&base) => {
                    pointees.extend(constants::part_type(&mut types, whole, 0).map(|part| (value, part)));
                }
                Expression::AccessIndex { base, index } if let Some(&whole) = pointees.get(&base) => {
                    pointees.extend(constants::part_type(&mut types, whole, index).map(|part| (value, part)));
                }
                Expression::Load { pointer } if let Some(&ty) = pointees.get(&pointer) => {
                    reads.push(Read { value, pointer, ty });
                }
                _ => {}
            }
        }
        reads
    };

    let reads = ir::functions(module).map(&mut reads_in).collect();
    module.types = types;
    reads
}

fn masked(code: &mut Builder<'_>, value: Value, ty: Handle<Type>, zero: Value) -> Value {
    let (scalar, size) = match code.types[ty].inner {
        TypeInner::Scalar(scalar) => (scalar, 1),
        TypeInner::Vector { size, scalar } => (scalar, size as usize),
        _ => {
            let mut components = Vec::new();
            for (index, part_type) in (0..).zip(constants::part_types(code, ty)) {
                let part = code.part(value, index);
                components.push(masked(code, part, part_type, zero));
            }
            return code.value(Expression::Compose { ty, components });
        }
    };

    // The driver builds in only numbers of 32 bits.
    if scalar.width != 4 {
        return value;
    }
    let bits = code.value(Expression::As { expr: value, kind: ScalarKind::Uint, convert: None });
    let zeros = code.splat(zero, size);
    let bits = code.binary(zeros, BinaryOperator::ExclusiveOr, bits);
    code.value(Expression::As { expr: bits, kind: scalar.kind, convert: None })
}

//! Constant expressions as lists of numbers, and the way back.

use naga::{
    Arena, ArraySize, Expression, Handle, Literal, Module, Scalar, ScalarKind, Span, Type, TypeInner, UniqueArena,
};

use super::builder::{Builder, Value};

/// The expressions that a constant is made of. `None` for an expression that is no constant.
pub fn parts(expression: &Expression) -> Option<&[Value]> {
    match expression {
        Expression::Literal(_) | Expression::Constant(_) | Expression::ZeroValue(_) => Some(&[]),
        Expression::Compose { components, .. } => Some(components),
        Expression::Splat { value, .. } => Some(std::slice::from_ref(value)),
        _ => None,
    }
}

/// The bits of each scalar in a constant, in order. A half is given as an `f32`.
pub fn words(module: &Module, arena: &Arena<Expression>, constant: Value) -> Option<Vec<u32>> {
    Some(match arena[constant] {
        Expression::Literal(Literal::F32(number)) => vec![number.to_bits()],
        Expression::Literal(Literal::F16(number)) => vec![number.to_f32().to_bits()],
        Expression::Literal(Literal::I32(number)) => vec![number.cast_unsigned()],
        Expression::Literal(Literal::U32(number)) => vec![number],
        Expression::Literal(Literal::Bool(on)) => vec![on.into()],
        Expression::Constant(named) => words(module, &module.global_expressions, module.constants[named].init)?,
        Expression::ZeroValue(ty) => vec![0; scalar_count(&module.types, &module.types[ty].inner)?],
        Expression::Splat { size, value } => words(module, arena, value)?.repeat(size as usize),
        Expression::Compose { ref components, .. } => {
            components.iter().map(|&part| words(module, arena, part)).collect::<Option<Vec<_>>>()?.concat()
        }
        _ => return None,
    })
}

/// `None` for a type that holds anything but plain numbers.
pub fn scalar_count(types: &UniqueArena<Type>, ty: &TypeInner) -> Option<usize> {
    let count_of = |ty: Handle<Type>| scalar_count(types, &types[ty].inner);
    match *ty {
        TypeInner::Scalar(_) => Some(1),
        TypeInner::Vector { size, .. } => Some(size as usize),
        TypeInner::Matrix { columns, rows, .. } => Some(columns as usize * rows as usize),
        TypeInner::Array { base, size: ArraySize::Constant(length), .. } => {
            count_of(base)?.checked_mul(length.get() as usize)
        }
        TypeInner::Struct { ref members, .. } => members.iter().map(|member| count_of(member.ty)).sum(),
        _ => None,
    }
}

/// The type of a vector's component, a matrix's column, an array's element or a struct's member, if it has so many.
pub fn part_type(types: &mut UniqueArena<Type>, ty: Handle<Type>, index: u32) -> Option<Handle<Type>> {
    let inner = match types[ty].inner {
        TypeInner::Vector { size, scalar } if index < size as u32 => TypeInner::Scalar(scalar),
        TypeInner::Matrix { columns, rows, scalar } if index < columns as u32 => {
            TypeInner::Vector { size: rows, scalar }
        }
        TypeInner::Array { base, size: ArraySize::Constant(length), .. } if index < length.get() => return Some(base),
        TypeInner::Struct { ref members, .. } => return members.get(index as usize).map(|member| member.ty),
        _ => return None,
    };
    Some(types.insert(Type { name: None, inner }, Span::UNDEFINED))
}

/// The type of each of its parts.
pub fn part_types(code: &mut Builder<'_>, ty: Handle<Type>) -> Vec<Handle<Type>> {
    (0..).map_while(|index| part_type(code.types, ty, index)).collect()
}

/// Writes a value of this type, from one `u32` after another.
pub fn assemble(code: &mut Builder<'_>, ty: Handle<Type>, next: &mut dyn FnMut(&mut Builder<'_>) -> Value) -> Value {
    let TypeInner::Scalar(scalar) = code.types[ty].inner else {
        let components = part_types(code, ty).into_iter().map(|part| assemble(code, part, next)).collect();
        return code.value(Expression::Compose { ty, components });
    };

    let word = next(code);
    match scalar.kind {
        ScalarKind::Uint => word,
        ScalarKind::Bool => code.binary_with(word, naga::BinaryOperator::NotEqual, Literal::U32(0)),
        kind => {
            let value = code.value(Expression::As { expr: word, kind, convert: None });
            if scalar == Scalar::F16 { code.convert(value, scalar) } else { value }
        }
    }
}

//! Values on their way through the log: as words in the shader, and as a tree here.

use std::fmt;

use naga::{Expression, Handle, ScalarKind, Type, TypeInner};

use crate::passes::builder::{Builder, Value};
use crate::passes::constants;
use crate::shape::Scalar;

/// A value with more numbers than this is not recorded.
const MAX_SCALARS: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub enum Layout {
    Scalar(Scalar),
    List(Vec<Layout>),
    Struct(Vec<(String, Layout)>),
    /// Too large, or no plain value.
    Unrecorded,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TracedValue {
    Float(f32),
    Whole(i64),
    Bool(bool),
    List(Vec<TracedValue>),
    Struct(Vec<(String, TracedValue)>),
    Unrecorded,
}

/// Appends the bits of each scalar in `value` to `words`.
pub fn spread(code: &mut Builder<'_>, value: Value, ty: Handle<Type>, words: &mut Vec<Value>) -> Layout {
    let inner = code.types[ty].inner.clone();
    if constants::scalar_count(code.types, &inner).is_none_or(|count| count > MAX_SCALARS) {
        return Layout::Unrecorded;
    }

    if let TypeInner::Scalar(scalar) = inner {
        let Some(known) = Scalar::of(scalar) else { return Layout::Unrecorded };
        words.push(match known {
            Scalar::U32 => value,
            Scalar::Bool => code.convert(value, naga::Scalar::U32),
            _ => {
                let expr = if known == Scalar::F16 { code.convert(value, naga::Scalar::F32) } else { value };
                code.value(Expression::As { expr, kind: ScalarKind::Uint, convert: None })
            }
        });
        return Layout::Scalar(known);
    }

    let parts = (0..).zip(constants::part_types(code, ty)).map(|(index, ty)| {
        let part = code.part(value, index);
        spread(code, part, ty, words)
    });
    match inner {
        TypeInner::Struct { members, .. } => {
            Layout::Struct(members.into_iter().map(|member| member.name.unwrap_or_default()).zip(parts).collect())
        }
        _ => Layout::List(parts.collect()),
    }
}

impl Layout {
    /// `None` if the words run out.
    pub fn read(&self, words: &mut dyn Iterator<Item = u32>) -> Option<TracedValue> {
        Some(match self {
            Self::Scalar(Scalar::F32 | Scalar::F16) => TracedValue::Float(f32::from_bits(words.next()?)),
            Self::Scalar(Scalar::I32) => TracedValue::Whole(words.next()?.cast_signed().into()),
            Self::Scalar(Scalar::U32) => TracedValue::Whole(words.next()?.into()),
            Self::Scalar(Scalar::Bool) => TracedValue::Bool(words.next()? != 0),
            Self::List(parts) => TracedValue::List(parts.iter().map(|part| part.read(words)).collect::<Option<_>>()?),
            Self::Struct(members) => {
                let members = members.iter().map(|(name, part)| Some((name.clone(), part.read(words)?)));
                TracedValue::Struct(members.collect::<Option<_>>()?)
            }
            Self::Unrecorded => TracedValue::Unrecorded,
        })
    }
}

impl TracedValue {
    /// All its numbers, in order.
    pub fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Float(number) => vec![(*number).into()],
            Self::Whole(number) => vec![*number as f64],
            Self::Bool(on) => vec![(*on).into()],
            Self::List(parts) => parts.iter().flat_map(Self::numbers).collect(),
            Self::Struct(members) => members.iter().flat_map(|(_, member)| member.numbers()).collect(),
            Self::Unrecorded => Vec::new(),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.numbers().into_iter().all(f64::is_finite)
    }

    pub fn of_floats(floats: &[f32]) -> Self {
        Self::List(floats.iter().copied().map(Self::Float).collect())
    }
}

/// A precision gives the count of significant digits.
impl fmt::Display for TracedValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |value: &Self| f.precision().map_or_else(|| value.to_string(), |digits| format!("{value:.digits$}"));
        let text = match self {
            Self::Float(number) => {
                let short = f.precision().and_then(|digits| format!("{number:.*e}", digits.max(1) - 1).parse().ok());
                format!("{:?}", short.unwrap_or(*number))
            }
            Self::Whole(number) => number.to_string(),
            Self::Bool(on) => on.to_string(),
            Self::List(parts) => format!("({})", parts.iter().map(text).collect::<Vec<_>>().join(", ")),
            Self::Struct(members) => {
                let members: Vec<String> =
                    members.iter().map(|(name, value)| format!("{name}: {}", text(value))).collect();
                format!("{{{}}}", members.join(", "))
            }
            Self::Unrecorded => "…".into(),
        };
        f.write_str(&text)
    }
}

//! The type of a value, as its author would write it.

use std::fmt;

use naga::common::wgsl::TypeContext;
use naga::proc::TypeResolution;
use naga::{Module, ScalarKind, TypeInner};

use crate::shape::{Scalar, Shape};

#[derive(Clone, Debug, PartialEq)]
pub enum ValueType {
    Plain(Plain),
    Struct {
        name: String,
        members: Vec<String>,
    },
    /// This and those below hold the type's name.
    Matrix(String),
    Pointer(String),
    Sampler(String),
    Other(String),
}

/// A scalar or a vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plain {
    pub scalar: Scalar,
    /// 1 for a scalar.
    pub size: usize,
}

impl Plain {
    pub const F32: Self = Self { scalar: Scalar::F32, size: 1 };
    pub const I32: Self = Self { scalar: Scalar::I32, size: 1 };
    pub const BOOL: Self = Self { scalar: Scalar::Bool, size: 1 };

    pub fn is_float(self) -> bool {
        self.scalar.is_float()
    }

    pub fn is_bool(self) -> bool {
        self.scalar == Scalar::Bool
    }

    pub fn with_size(self, size: usize) -> Self {
        Self { size, ..self }
    }
}

impl fmt::Display for Plain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shape { scalar: self.scalar, columns: 1, rows: self.size }.fmt(out)
    }
}

impl ValueType {
    pub fn of(module: &Module, resolution: &TypeResolution) -> Self {
        let name = || module.to_ctx().type_resolution_to_string(resolution);
        let plain = |scalar: naga::Scalar, size: usize| {
            let scalar = match scalar.kind {
                ScalarKind::AbstractInt => Some(Scalar::I32),
                ScalarKind::AbstractFloat => Some(Scalar::F32),
                _ => Scalar::of(scalar),
            };
            scalar.map_or_else(|| Self::Other(name()), |scalar| Self::Plain(Plain { scalar, size }))
        };

        match resolution.inner_with(&module.types) {
            TypeInner::Scalar(scalar) => plain(*scalar, 1),
            TypeInner::Vector { size, scalar } => plain(*scalar, *size as usize),
            TypeInner::Matrix { .. } => Self::Matrix(name().replace("<f32>", "f")),
            TypeInner::Pointer { .. } | TypeInner::ValuePointer { .. } => Self::Pointer(name()),
            TypeInner::Sampler { .. } => Self::Sampler(name()),
            TypeInner::Struct { members, .. } => Self::Struct {
                name: name(),
                members: members.iter().filter_map(|member| member.name.clone()).collect(),
            },
            _ => Self::Other(name()),
        }
    }

    pub fn plain(&self) -> Option<Plain> {
        if let Self::Plain(plain) = self { Some(*plain) } else { None }
    }

    /// For the middle of a sentence: "an `f32`", "a `vec2f`".
    pub fn with_article(&self) -> String {
        let name = self.to_string();
        // `f32` is read as "eff", and `u32` as "you".
        let is_float = matches!(name.as_str(), "f16" | "f32" | "f64");
        let starts_with_vowel = is_float || name.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']);
        format!("{} `{name}`", if starts_with_vowel { "an" } else { "a" })
    }
}

impl From<Plain> for ValueType {
    fn from(plain: Plain) -> Self {
        Self::Plain(plain)
    }
}

impl fmt::Display for ValueType {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(plain) => plain.fmt(out),
            Self::Struct { name, .. }
            | Self::Matrix(name)
            | Self::Pointer(name)
            | Self::Sampler(name)
            | Self::Other(name) => out.write_str(name),
        }
    }
}

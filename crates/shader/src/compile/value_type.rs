//! The type of a value, as its author would write it.

use std::fmt;

use naga::common::wgsl::TypeContext;
use naga::proc::TypeResolution;
use naga::{Module, ScalarKind, TypeInner};

#[derive(Clone, Debug, PartialEq)]
pub enum ValueType {
    Plain(Plain),
    Struct {
        name: String,
        members: Vec<String>,
    },
    /// A matrix, an array, a pointer, a texture or a sampler, by its name.
    Other(String),
}

/// A scalar or a vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plain {
    /// Such as `f32`.
    pub scalar: &'static str,
    /// 1 for a scalar.
    pub size: usize,
}

impl Plain {
    pub const F32: Self = Self { scalar: "f32", size: 1 };
    pub const BOOL: Self = Self { scalar: "bool", size: 1 };

    pub fn is_float(self) -> bool {
        self.scalar.starts_with('f')
    }

    pub fn is_bool(self) -> bool {
        self.scalar == "bool"
    }

    pub fn with_size(self, size: usize) -> Self {
        Self { size, ..self }
    }
}

impl fmt::Display for Plain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.size, self.scalar) {
            (1, scalar) => write!(out, "{scalar}"),
            (size, "f32" | "i32" | "u32") => write!(out, "vec{size}{}", &self.scalar[..1]),
            (size, "f16") => write!(out, "vec{size}h"),
            (size, scalar) => write!(out, "vec{size}<{scalar}>"),
        }
    }
}

impl ValueType {
    pub fn of(module: &Module, resolution: &TypeResolution) -> Self {
        let plain = |scalar: naga::Scalar, size: usize| {
            let scalar = match (scalar.kind, scalar.width) {
                (ScalarKind::Bool, _) => "bool",
                (ScalarKind::Uint, _) => "u32",
                (ScalarKind::Sint | ScalarKind::AbstractInt, _) => "i32",
                (_, 2) => "f16",
                _ => "f32",
            };
            Self::Plain(Plain { scalar, size })
        };
        let name = || module.to_ctx().type_resolution_to_string(resolution);

        match resolution.inner_with(&module.types) {
            TypeInner::Scalar(scalar) => plain(*scalar, 1),
            TypeInner::Vector { size, scalar } => plain(*scalar, *size as usize),
            TypeInner::Matrix { .. } => Self::Other(name().replace("<f32>", "f")),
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
        let starts_with_vowel = name.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) || name.starts_with("f3");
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
            Self::Struct { name, .. } | Self::Other(name) => out.write_str(name),
        }
    }
}

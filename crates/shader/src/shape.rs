//! Scalars, vectors and matrices: their names and their bytes.

use std::fmt;

use naga::{ScalarKind, TypeInner};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    F32,
    F16,
    I32,
    U32,
    Bool,
}

impl Scalar {
    pub fn of(scalar: naga::Scalar) -> Option<Self> {
        match (scalar.kind, scalar.width) {
            (ScalarKind::Float, 4) => Some(Self::F32),
            (ScalarKind::Float, 2) => Some(Self::F16),
            (ScalarKind::Sint, 4) => Some(Self::I32),
            (ScalarKind::Uint, 4) => Some(Self::U32),
            (ScalarKind::Bool, _) => Some(Self::Bool),
            _ => None,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F16)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::F32 => "f32",
            Self::F16 => "f16",
            Self::I32 => "i32",
            Self::U32 => "u32",
            Self::Bool => "bool",
        }
    }

    pub fn size_in_bytes(self) -> usize {
        if self == Self::F16 { 2 } else { 4 }
    }

    /// The least and the greatest value that it holds.
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Self::F32 => (f32::MIN.into(), f32::MAX.into()),
            Self::F16 => (-65504.0, 65504.0),
            Self::I32 => (i32::MIN.into(), i32::MAX.into()),
            Self::U32 => (0.0, u32::MAX.into()),
            Self::Bool => (0.0, 1.0),
        }
    }

    pub fn holds(self, number: f64) -> bool {
        let (least, greatest) = self.bounds();
        (least..=greatest).contains(&number) && (self.is_float() || number.fract() == 0.0)
    }
}

/// A scalar is 1 × 1, and a vector has one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub scalar: Scalar,
    pub columns: usize,
    pub rows: usize,
}

impl Shape {
    pub fn of(ty: &TypeInner) -> Option<Self> {
        let (scalar, columns, rows) = match *ty {
            TypeInner::Scalar(scalar) => (scalar, 1, 1),
            TypeInner::Vector { size, scalar } => (scalar, 1, size as usize),
            TypeInner::Matrix { columns, rows, scalar } => (scalar, columns as usize, rows as usize),
            _ => return None,
        };
        Some(Self { scalar: Scalar::of(scalar)?, columns, rows })
    }

    pub fn count(self) -> usize {
        self.columns * self.rows
    }

    /// Rows that a matrix column takes up in memory.
    pub fn padded_rows(self) -> usize {
        if self.columns > 1 && self.rows == 3 { 4 } else { self.rows }
    }

    pub fn identity(self) -> Vec<f64> {
        (0..self.count()).map(|at| f64::from(at / self.rows == at % self.rows)).collect()
    }

    /// Writes `numbers`, column by column, at the start of `bytes`.
    pub fn write(self, numbers: impl IntoIterator<Item = f64>, bytes: &mut [u8]) {
        for (index, number) in numbers.into_iter().take(self.count()).enumerate() {
            let at = (index / self.rows * self.padded_rows() + index % self.rows) * self.scalar.size_in_bytes();
            let mut put = |encoded: &[u8]| bytes[at..at + encoded.len()].copy_from_slice(encoded);
            match self.scalar {
                Scalar::F32 => put(&(number as f32).to_le_bytes()),
                Scalar::F16 => put(&half::f16::from_f64(number).to_le_bytes()),
                Scalar::I32 => put(&(number as i32).to_le_bytes()),
                Scalar::U32 | Scalar::Bool => put(&(number as u32).to_le_bytes()),
            }
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = match self.scalar {
            Scalar::F32 => "f",
            Scalar::F16 => "h",
            Scalar::I32 => "i",
            Scalar::U32 => "u",
            Scalar::Bool => "<bool>",
        };
        match (self.columns, self.rows) {
            (1, 1) => out.write_str(self.scalar.name()),
            (1, rows) => write!(out, "vec{rows}{suffix}"),
            (columns, rows) => write!(out, "mat{columns}x{rows}{suffix}"),
        }
    }
}

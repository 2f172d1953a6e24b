//! Reading typed fields from a `Node`, and writing them back.
//!
//! Reading changes only the keys that the node has, so the same code applies a variant's overrides.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use shaderkiln_base::paths;
use shaderkiln_base::words::Keyword;

use super::node::{Kind, Node};

/// A fault, and the bytes of the TOML text that it is in. `toml.rs` puts it into words.
#[derive(Debug)]
pub struct Problem {
    pub bytes: Range<usize>,
    pub fault: Fault,
}

#[derive(Debug)]
pub enum Fault {
    UnknownKey { key: String, known: &'static [&'static str] },
    BadValue(String),
}

impl Problem {
    pub fn new(bytes: Range<usize>, message: impl Display) -> Self {
        Self { bytes, fault: Fault::BadValue(message.to_string()) }
    }
}

pub fn problem<T>(node: &Node, message: impl Display) -> Result<T, Problem> {
    Err(Problem::new(node.bytes.clone(), message))
}

pub fn expected<T>(what: &str, node: &Node) -> Result<T, Problem> {
    let advice = match &node.kind {
        Kind::Text(text) if text.parse::<f64>().is_ok() || text.parse::<bool>().is_ok() => "; leave out the quotes",
        _ => "",
    };
    problem(node, format!("expected {what}, found {}{advice}", node.describe()))
}

pub trait Field: Sized {
    /// Takes over what the node sets. Paths in it are relative to `folder`.
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem>;

    /// Returns `None` for a value that is not set.
    fn write(&self) -> Option<Node>;
}

pub fn read_new<T: Field + Default>(node: &Node, folder: &Path) -> Result<T, Problem> {
    let mut value = T::default();
    value.read(node, folder).map(|()| value)
}

pub fn entries(node: &Node) -> Result<&[(String, Node)], Problem> {
    if node.is_table() { Ok(node.entries()) } else { expected("a table", node) }
}

pub fn unknown_key<T>(key: &str, node: &Node, known: &'static [&'static str]) -> Result<T, Problem> {
    Err(Problem { bytes: node.key_bytes.clone(), fault: Fault::UnknownKey { key: key.to_owned(), known } })
}

pub fn check_range(key: &str, node: &Node, range: &RangeInclusive<f64>) -> Result<(), Problem> {
    match &node.kind {
        Kind::Number(number) if !range.contains(number) => {
            problem(node, format!("`{key}` is {number}, but its limits are {} and {}", range.start(), range.end()))
        }
        Kind::List(items) => items.iter().try_for_each(|item| check_range(key, item, range)),
        _ => Ok(()),
    }
}

/// Declares a struct that is a TOML table: `field as "key": Type = default; allowed numbers,`.
macro_rules! record {
    (@key $field:ident) => { stringify!($field) };
    (@key $field:ident $key:literal) => { $key };
    (
        $(#[$doc:meta])* $name:ident {
            $($(#[$note:meta])* $field:ident $(as $key:literal)?: $ty:ty = $default:expr $(; $range:expr)?,)*
        }
        $(extra { $extra:ident: $extra_ty:ty })?
    ) => {
        record! { @table $(#[$doc])* $name { $($(#[$note])* $field $(as $key)?: $ty = $default $(; $range)?,)* } $(extra { $extra: $extra_ty })? }

        impl $crate::preset::field::Field for $name {
            fn read(&mut self, node: &$crate::preset::Node, folder: &std::path::Path) -> Result<(), $crate::preset::field::Problem> {
                self.read_table(node, folder)
            }

            fn write(&self) -> Option<$crate::preset::Node> {
                Some(self.to_node())
            }
        }
    };
    // This form leaves `Field` out, for a type that has a short spelling too and so implements that by itself.
    (
        @table $(#[$doc:meta])* $name:ident {
            $($(#[$note:meta])* $field:ident $(as $key:literal)?: $ty:ty = $default:expr $(; $range:expr)?,)*
        }
        $(extra { $extra:ident: $extra_ty:ty })?
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name {
            $($(#[$note])* pub $field: $ty,)*
            $(pub $extra: $extra_ty,)?
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* $($extra: Default::default(),)? }
            }
        }

        impl $name {
            pub const KEYS: &[&str] = &[$(record!(@key $field $($key)?)),*];

            fn read_table(&mut self, node: &$crate::preset::Node, folder: &std::path::Path) -> Result<(), $crate::preset::field::Problem> {
                use $crate::preset::field;
                for (key, value) in field::entries(node)? {
                    match key.as_str() {
                        $(record!(@key $field $($key)?) => {
                            $(field::check_range(key, value, &($range))?;)?
                            field::Field::read(&mut self.$field, value, folder)?;
                        })*
                        _ => return field::unknown_key(key, value, Self::KEYS),
                    }
                }
                Ok(())
            }

            pub(in $crate::preset) fn to_node(&self) -> $crate::preset::Node {
                let defaults = Self::default();
                let entries = [$($crate::preset::field::Field::write(&self.$field).map(|node| {
                    let is_default = self.$field == defaults.$field;
                    (record!(@key $field $($key)?).to_owned(), $crate::preset::Node { is_default, ..node })
                })),*];
                $crate::preset::Node::table(entries.into_iter().flatten())
            }
        }
    };
}
pub(super) use record;

macro_rules! keyword_fields {
    ($($name:ty),*) => {$(
        impl $crate::preset::field::Field for $name {
            fn read(&mut self, node: &$crate::preset::Node, _: &std::path::Path) -> Result<(), $crate::preset::field::Problem> {
                $crate::preset::field::read_keyword(node).map(|word| *self = word)
            }

            fn write(&self) -> Option<$crate::preset::Node> {
                Some($crate::preset::Node::text(shaderkiln_base::words::Keyword::word(*self)))
            }
        }
    )*};
}
pub(super) use keyword_fields;

pub fn read_keyword<T: Keyword>(node: &Node) -> Result<T, Problem> {
    match &node.kind {
        Kind::Text(word) => T::from_word(word).or_else(|error| problem(node, error)),
        _ => expected(&format!("a {} such as \"{}\"", T::WHAT, T::ALL[0].word()), node),
    }
}

/// `Field` for a type that is one plain value: what to call it, how to read it, and how to write it.
macro_rules! plain_fields {
    ($($ty:ty, $what:literal, $pattern:pat $(if $guard:expr)? => $value:expr, $write:expr;)*) => {$(
        impl Field for $ty {
            fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
                match node.kind {
                    $pattern $(if $guard)? => *self = $value,
                    _ => return expected($what, node),
                }
                Ok(())
            }

            fn write(&self) -> Option<Node> {
                let write: fn(&Self) -> Kind = $write;
                Some(write(self).into())
            }
        }
    )*};
}

plain_fields! {
    bool, "`true` or `false`", Kind::Bool(on) => on, |on| Kind::Bool(*on);
    f64, "a number", Kind::Number(n) => n, |n| Kind::Number(*n);
    u32, "a whole number from 0 to 4294967295", Kind::Number(n) if f64::from(n as u32) == n => n as u32, |n| Kind::Number((*n).into());
    i32, "a whole number", Kind::Number(n) if f64::from(n as i32) == n => n as i32, |n| Kind::Number((*n).into());
    String, "text in quotes", Kind::Text(ref text) => text.clone(), |text| Kind::Text(text.clone());
}

impl Field for PathBuf {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        *self = match &node.kind {
            Kind::Text(text) if text.contains(char::is_control) => {
                return problem(
                    node,
                    "in double quotes `\\` starts an escape; write the path with `/`, or in single quotes",
                );
            }
            Kind::Text(text) if !text.is_empty() => paths::resolve(folder, text),
            Kind::Path(path) => path.clone(),
            _ => return expected("a path in quotes", node),
        };
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        Some(Kind::Path(self.clone()).into())
    }
}

impl<T: Field + Default> Field for Option<T> {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        self.get_or_insert_default().read(node, folder)
    }

    fn write(&self) -> Option<Node> {
        self.as_ref()?.write()
    }
}

impl<T: Field + Default> Field for Vec<T> {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        let items = match &node.kind {
            Kind::List(items) => items,
            Kind::Table(_) => {
                return problem(node, "expected a list of tables; write the header with [[double brackets]]");
            }
            _ => return expected("a list in [brackets]", node),
        };

        *self = items.iter().map(|item| read_new(item, folder)).collect::<Result<_, _>>()?;
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        Some(Kind::List(self.iter().filter_map(Field::write).collect()).into())
    }
}

impl<T: Field, const N: usize> Field for [T; N] {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        match &node.kind {
            Kind::List(items) if items.len() == N => {
                self.iter_mut().zip(items).try_for_each(|(own, item)| own.read(item, folder))
            }
            _ => expected(&format!("a list of {N} numbers"), node),
        }
    }

    fn write(&self) -> Option<Node> {
        Some(Kind::List(self.iter().filter_map(Field::write).collect()).into())
    }
}

impl<T: Field + Default> Field for BTreeMap<String, T> {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        entries(node)?.iter().try_for_each(|(key, value)| self.entry(key.clone()).or_default().read(value, folder))
    }

    fn write(&self) -> Option<Node> {
        Some(Node::table(self.iter().filter_map(|(key, value)| Some((key.clone(), value.write()?)))))
    }
}

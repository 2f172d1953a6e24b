//! The values that a shader takes from outside: each scalar, vector or matrix of its uniform blocks, and its overrides.

use std::collections::HashMap;
use std::ops::Range;

use crate::builtin::Builtin;
use crate::hints::Control;
use crate::shape::Shape;

#[derive(Clone, Debug, PartialEq)]
pub enum UniformStorage {
    /// `resource` indexes the shader's resources.
    Block { resource: usize, offset: usize },
    /// `key` is what a pipeline calls it. `is_derived`: left alone, it follows other overrides.
    Override { key: String, is_derived: bool },
}

#[derive(Clone, Debug)]
pub struct Uniform {
    /// Its path: `material.tint`, `lights[1].color`.
    pub name: String,
    pub shape: Shape,
    pub storage: UniformStorage,
    pub builtin: Option<Builtin>,
    pub control: Control,
    pub section: Option<String>,
    pub tooltip: String,
    /// The uniform that decides whether this one is shown, and the values that show it.
    pub when: Option<(String, Vec<String>)>,
    /// Whether this member says if its array element is in use.
    pub is_slot_switch: bool,
    /// False when the code never reads it, as with a `time` member that is only declared.
    pub is_read: bool,
    /// Whether a built-in has to follow OpenGL's conventions to fill it.
    pub is_opengl: bool,
    /// Bytes of the declaration, and of its `@default`, in the shader's code. Empty if the user did not declare it.
    pub site: Range<usize>,
    pub default_site: Option<Range<usize>>,
}

impl Uniform {
    /// Its offset in bytes, if it is part of the block that has this index among the shader's resources.
    pub fn offset_in(&self, block: usize) -> Option<usize> {
        match self.storage {
            UniformStorage::Block { resource, offset } if resource == block => Some(offset),
            _ => None,
        }
    }

    pub fn is_override(&self) -> bool {
        matches!(self.storage, UniformStorage::Override { .. })
    }
}

/// The uniforms of a shader, found by path or by any tail of it.
#[derive(Clone, Debug, Default)]
pub struct Uniforms {
    pub list: Vec<Uniform>,
    by_tail: HashMap<String, Vec<usize>>,
}

impl Uniforms {
    pub fn new(list: Vec<Uniform>) -> Self {
        let mut by_tail = HashMap::<String, Vec<usize>>::new();
        for (index, uniform) in list.iter().enumerate() {
            for (dot, _) in uniform.name.match_indices('.') {
                by_tail.entry(uniform.name[dot + 1..].to_owned()).or_default().push(index);
            }
        }

        // A whole path is never ambiguous.
        by_tail.extend(list.iter().enumerate().map(|(index, uniform)| (uniform.name.clone(), vec![index])));
        Self { list, by_tail }
    }

    /// More than one index means that the name is ambiguous.
    pub fn find(&self, name: &str) -> &[usize] {
        self.by_tail.get(name).map_or(&[], Vec::as_slice)
    }
}

//! What the functions of one stage share.

use std::collections::{HashMap, HashSet};

use super::expression::Expression;
use crate::dialect::glsl::lowered::Lowered;
use crate::dialect::glsl::spirv::{Effects, Id, Module};

pub struct CompiledStage {
    pub lowered: Lowered,
    pub module: Module,
}

/// What becomes of a global variable that keeps its first value.
#[derive(Clone, Copy, PartialEq)]
pub enum Constants {
    Const,
    /// It stays a variable. WGSL refuses a constant expression that overflows or has no value, and GLSL does not.
    Variable,
}

pub struct Stage<'a> {
    pub module: &'a Module,
    pub lowered: &'a Lowered,
    pub constants: Constants,
    /// Global variables and uniforms.
    pub globals: HashMap<Id, Expression>,
    pub uniforms: HashSet<Id>,
    pub function_names: HashMap<Id, String>,
    pub effects: HashMap<Id, Effects>,
    /// How many instructions change each variable, in all functions.
    pub change_counts: HashMap<Id, usize>,
    /// The variables that some function uses.
    pub used: HashSet<Id>,
    /// The first values that can stand in a global's declaration.
    pub initializers: HashMap<Id, String>,
}

impl Stage<'_> {
    pub fn global_named(&self, name: &str) -> Option<Id> {
        self.module.globals.iter().copied().find(|&id| self.module.name(id) == name)
    }
}

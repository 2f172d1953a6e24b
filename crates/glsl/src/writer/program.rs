//! What the stages of one shader share while they are written, and what the functions of one stage share.

use std::collections::{BTreeMap, HashMap, HashSet};

use shaderkiln_base::Diagnostic;
use shaderkiln_shader::dialect::Additions;

use super::expression::Expression;
use super::names::{HELPER_PREFIX, Names};
use super::sources::Sources;
use super::types::Types;
use crate::lowered::Lowered;
use crate::spirv::{Effects, Id, Module, Type};

/// One function after another, with a blank line between. `TYPE` stands for the type that one is wanted for.
const HELPERS: &str = include_str!("helpers.txt");

pub type Written<T = ()> = Result<T, Diagnostic>;

/// A variable that more than one stage can declare.
pub struct Shared {
    pub name: String,
    pub ty: Type,
    pub value: Expression,
}

pub struct Program {
    pub names: Names,
    pub sources: Sources,
    pub types: Types,
    pub helpers: Helpers,
    pub uniforms: Vec<Shared>,
    /// The inputs and outputs. The stages never run together, so one variable serves both.
    pub interface: Vec<Shared>,
    pub member_names: Names,
    /// The finished lines of each part of the text.
    pub uniform_members: String,
    pub textures: String,
    pub globals: String,
    pub functions: Vec<String>,
    pub next_binding: u32,
    pub additions: Additions,
}

impl Program {
    pub fn new(sources: Sources) -> Self {
        Self {
            sources,
            names: Names::default(),
            types: Types::default(),
            helpers: Helpers::default(),
            uniforms: Vec::new(),
            interface: Vec::new(),
            member_names: Names::default(),
            uniform_members: String::new(),
            textures: String::new(),
            globals: String::new(),
            functions: Vec::new(),
            next_binding: 1,
            additions: Additions::default(),
        }
    }
}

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

/// The WGSL functions that are in use for those of GLSL's that WGSL lacks or defines otherwise, by name.
#[derive(Default)]
pub struct Helpers(BTreeMap<String, String>);

impl Helpers {
    /// The name to call. `ty` is ignored by a helper that has only one form.
    pub fn get(&mut self, template: &str, ty: &str) -> String {
        let head = format!("fn {HELPER_PREFIX}{template}");
        let is_wanted = |text: &&str| text.contains(&format!("{head}(")) || text.contains(&format!("{head}_TYPE("));
        let text = HELPERS.split("\n\n").find(is_wanted).unwrap_or("");

        let suffix = if text.contains("_TYPE(") { format!("_{ty}") } else { String::new() };
        let name = format!("{HELPER_PREFIX}{template}{suffix}");
        self.0.entry(name.clone()).or_insert_with(|| text.trim_end().replace("TYPE", ty) + "\n");
        name
    }

    pub fn definitions(self) -> impl Iterator<Item = String> {
        self.0.into_values()
    }
}

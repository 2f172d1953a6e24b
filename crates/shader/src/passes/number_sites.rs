//! Finds the constants in a function that could just as well come from a buffer.

use std::collections::HashSet;

use naga::valid::FunctionInfo;
use naga::{Expression, Function, GatherMode, Handle, LocalVariable, MathFunction, Module, Span, Statement, TypeInner};

use super::builder::Value;
use super::constants;
use crate::ir;

/// A driver turns a power with one of these exponents into products, which also work for a base below zero.
const SMALL_EXPONENTS: [f32; 5] = [0.0, 1.0, 2.0, 3.0, 4.0];

#[derive(Clone, Copy)]
pub enum Place {
    Expression(Value),
    /// The value that a variable starts with.
    Local(Handle<LocalVariable>),
    Global(Handle<naga::GlobalVariable>),
}

/// One whole constant, such as a vector.
pub struct Site {
    pub place: Place,
    pub ty: SiteType,
    pub words: Vec<u32>,
}

pub type SiteType = naga::proc::TypeResolution;

/// Hands out room in the buffer.
pub struct Finder<'a> {
    pub module: &'a Module,
    /// Whether the user can edit the code at a span.
    pub is_editable: &'a dyn Fn(Span) -> bool,
    pub words_left: usize,
}

impl Finder<'_> {
    pub fn in_globals(&mut self) -> Vec<Site> {
        let module = self.module;
        let site = |(handle, variable): (_, &naga::GlobalVariable)| {
            let init = variable.init.filter(|_| (self.is_editable)(module.global_variables.get_span(handle)))?;
            self.site(Place::Global(handle), SiteType::Handle(variable.ty), &module.global_expressions, init)
        };
        module.global_variables.iter().filter_map(site).collect()
    }

    pub fn in_function(&mut self, function: &Function, info: &FunctionInfo) -> Vec<Site> {
        let arena = &function.expressions;
        let mut sites = Vec::new();
        let mut fixed = self.needed_as_constants(function);

        for (handle, local) in function.local_variables.iter() {
            let Some(init) = local.init else { continue };
            let is_editable = (self.is_editable)(function.local_variables.get_span(handle));
            match is_editable.then(|| self.site(Place::Local(handle), SiteType::Handle(local.ty), arena, init)) {
                Some(Some(site)) => sites.push(site),
                _ => drop(fixed.insert(init)),
            }
        }

        // Parts come before their wholes, so going backwards reaches all the parts of what is fixed.
        for (handle, expression) in arena.iter().rev() {
            if fixed.contains(&handle) {
                fixed.extend(constants::parts(expression).unwrap_or_default());
            }
        }

        for handle in whole_constants(function, info) {
            let is_number = !matches!(arena[handle], Expression::ZeroValue(_));
            if is_number && !fixed.contains(&handle) && (self.is_editable)(arena.get_span(handle)) {
                sites.extend(self.site(Place::Expression(handle), info[handle].ty.clone(), arena, handle));
            }
        }
        sites
    }

    fn site(&mut self, place: Place, ty: SiteType, arena: &naga::Arena<Expression>, value: Value) -> Option<Site> {
        let inner: &TypeInner = ty.inner_with(&self.module.types);
        let words_left = self.words_left.checked_sub(constants::scalar_count(&self.module.types, inner)?)?;
        let words = constants::words(self.module, arena, value)?;

        self.words_left = words_left;
        Some(Site { place, ty, words })
    }

    fn needed_as_constants(&self, function: &Function) -> HashSet<Value> {
        let arena = &function.expressions;
        let is_small_exponent = |&exponent: &Value| {
            let words = constants::words(self.module, arena, exponent);
            words.is_some_and(|words| words.iter().any(|&word| SMALL_EXPONENTS.contains(&f32::from_bits(word))))
        };

        let mut needed = HashSet::new();
        for (_, expression) in arena.iter() {
            match *expression {
                Expression::ImageSample { offset, .. } => needed.extend(offset),
                Expression::Math { fun: MathFunction::Pow, arg1, .. } => needed.extend(arg1.filter(is_small_exponent)),
                _ => {}
            }
        }
        ir::visit(&function.body, &mut |statement, _| {
            if let Statement::SubgroupGather {
                mode: GatherMode::Broadcast(lane) | GatherMode::QuadBroadcast(lane),
                ..
            } = *statement
            {
                needed.insert(lane);
            }
        });
        needed
    }
}

/// The constants that something uses which is no constant itself.
fn whole_constants(function: &Function, info: &FunctionInfo) -> Vec<Value> {
    let mut is_constant = vec![false; function.expressions.len()];
    let mut uses_as_part = vec![0; function.expressions.len()];

    for (handle, expression) in function.expressions.iter() {
        let Some(parts) = constants::parts(expression) else { continue };
        if parts.iter().all(|part| is_constant[part.index()]) {
            is_constant[handle.index()] = true;
            parts.iter().for_each(|part| uses_as_part[part.index()] += 1);
        }
    }

    let is_whole =
        |handle: &Value| is_constant[handle.index()] && info[*handle].ref_count > uses_as_part[handle.index()];
    function.expressions.iter().map(|(handle, _)| handle).filter(is_whole).collect()
}

//! Finds the constants in a function that could just as well come from a buffer.

use std::collections::HashSet;

use naga::valid::FunctionInfo;
use naga::{Expression, Function, GatherMode, Handle, LocalVariable, Module, Span, Statement, TypeInner};

use super::builder::Value;
use super::constants;
use super::data_flow::Node;
use crate::ir;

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
    /// The constants that have to stay in the code.
    pub pinned: HashSet<Node>,
    pub words_left: usize,
}

impl Finder<'_> {
    pub fn in_globals(&mut self) -> Vec<Site> {
        let module = self.module;
        let mut sites = Vec::new();
        for (handle, variable) in module.global_variables.iter() {
            if let Some(init) = variable.init
                && (self.is_editable)(module.global_variables.get_span(handle))
                && !self.pinned.contains(&Node::GlobalStart(handle))
            {
                let ty = SiteType::Handle(variable.ty);
                sites.extend(self.site(Place::Global(handle), ty, &module.global_expressions, init));
            }
        }
        sites
    }

    /// `index` is the function's, in `ir::functions`.
    pub fn in_function(&mut self, index: usize, function: &Function, info: &FunctionInfo) -> Vec<Site> {
        let arena = &function.expressions;
        let mut sites = Vec::new();
        let mut fixed = needed_as_constants(function);
        let values = arena.iter().map(|(value, _)| value);
        fixed.extend(values.filter(|&value| self.pinned.contains(&Node::Value { function: index, value })));

        for (handle, local) in function.local_variables.iter() {
            let Some(init) = local.init else { continue };
            if !fixed.contains(&init)
                && (self.is_editable)(function.local_variables.get_span(handle))
                && let Some(site) = self.site(Place::Local(handle), SiteType::Handle(local.ty), arena, init)
            {
                sites.push(site);
            } else {
                fixed.insert(init);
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
}

/// The operands for which WGSL itself takes nothing but a constant.
fn needed_as_constants(function: &Function) -> HashSet<Value> {
    let mut needed = HashSet::new();
    for (_, expression) in function.expressions.iter() {
        if let Expression::ImageSample { offset, .. } = *expression {
            needed.extend(offset);
        }
    }
    ir::visit(&function.body, &mut |statement, _| {
        if let Statement::SubgroupGather { mode, .. } = *statement
            && let GatherMode::Broadcast(lane) | GatherMode::QuadBroadcast(lane) = mode
        {
            needed.insert(lane);
        }
    });
    needed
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

//! How many vertices a stage that makes its own is written for.

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{ArraySize, Binding, BuiltIn, Expression, Function, Handle, Module, Statement, TypeInner};

use crate::ir;

/// One triangle. A shorter array cannot be meant to give every vertex.
const MIN_VERTICES: u32 = 3;

/// How many calls deep the index is followed.
const MAX_CALL_DEPTH: usize = 3;

/// Where a function gets the vertex index: an argument, or one member of it.
#[derive(Clone, Copy)]
struct IndexSource {
    argument: u32,
    member: Option<u32>,
}

/// The length of the shortest array that the entry point indexes with `vertex_index` itself.
pub fn from_arrays(module: &Module, info: &ModuleInfo, entry: usize) -> Option<u32> {
    let function = &module.entry_points[entry].function;
    let is_index = |binding: &Option<Binding>| matches!(binding, Some(Binding::BuiltIn(BuiltIn::VertexIndex)));

    let source = (0..).zip(&function.arguments).find_map(|(argument, input)| match &module.types[input.ty].inner {
        TypeInner::Struct { members, .. } => {
            let member = members.iter().position(|member| is_index(&member.binding))?;
            Some(IndexSource { argument, member: Some(member as u32) })
        }
        _ if is_index(&input.binding) => Some(IndexSource { argument, member: None }),
        _ => None,
    })?;

    Search { module, info }.shortest_array(function, info.get_entry_point(entry), source, 0)
}

struct Search<'a> {
    module: &'a Module,
    info: &'a ModuleInfo,
}

impl Search<'_> {
    fn shortest_array(
        &self,
        function: &Function,
        types: &FunctionInfo,
        source: IndexSource,
        depth: usize,
    ) -> Option<u32> {
        let mut lengths = Vec::new();

        for (_, expression) in function.expressions.iter() {
            if let Expression::Access { base, index } = *expression
                && is_index(function, index, source)
            {
                lengths.extend(self.length(types[base].ty.inner_with(&self.module.types)));
            }
        }

        ir::visit(&function.body, &mut |statement, _| {
            if let Statement::Call { function: callee, arguments, .. } = statement
                && let Some(argument) = arguments.iter().position(|&argument| is_index(function, argument, source))
                && depth < MAX_CALL_DEPTH
            {
                let source = IndexSource { argument: argument as u32, member: None };
                lengths.extend(self.shortest_array(
                    &self.module.functions[*callee],
                    &self.info[*callee],
                    source,
                    depth + 1,
                ));
            }
        });
        lengths.into_iter().filter(|&length| length >= MIN_VERTICES).min()
    }

    fn length(&self, ty: &TypeInner) -> Option<u32> {
        match *ty {
            TypeInner::Array { size: ArraySize::Constant(length), .. } => Some(length.get()),
            TypeInner::Pointer { base, .. } => self.length(&self.module.types[base].inner),
            _ => None,
        }
    }
}

/// Whether an expression is the index, perhaps converted to another type.
fn is_index(function: &Function, mut expression: Handle<Expression>, source: IndexSource) -> bool {
    while let Expression::As { expr, .. } = function.expressions[expression] {
        expression = expr;
    }

    let is_argument =
        |at: Handle<Expression>| function.expressions[at] == Expression::FunctionArgument(source.argument);
    match (source.member, &function.expressions[expression]) {
        (Some(member), &Expression::AccessIndex { base, index }) => index == member && is_argument(base),
        (Some(_), _) => false,
        (None, _) => is_argument(expression),
    }
}

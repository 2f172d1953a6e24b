//! Refuses a module that would keep a driver's compiler busy for minutes.

use naga::{AddressSpace, Expression, Function, Handle, Module, Span, Statement, Type};
use shaderkiln_base::Diagnostic;
use shaderkiln_base::limits::{self, LimitError};

use crate::ir;
use crate::source::map::MappedText;

pub fn check(code: &MappedText, module: &Module) -> Result<(), Diagnostic> {
    let checked = check_variables(module).and_then(|()| check_inlined_sizes(module));
    checked.map_err(|(span, error)| Diagnostic::error(error).at(code.location(span.to_range().unwrap_or(0..0))))
}

fn check_variables(module: &Module) -> Result<(), (Span, LimitError)> {
    let size = |ty: Handle<Type>| module.types[ty].inner.try_size(module.to_ctx()).unwrap_or(u32::MAX);

    for (handle, variable) in module.global_variables.iter() {
        let limit = match variable.space {
            AddressSpace::Uniform => limits::UNIFORM_BYTES,
            AddressSpace::Storage { .. } => limits::BUFFER_BYTES,
            _ => limits::VARIABLE_BYTES,
        };
        limit.check(size(variable.ty)).map_err(|error| (module.global_variables.get_span(handle), error))?;
    }

    for (span, ty) in ir::functions(module).flat_map(|function| local_values(module, function)) {
        limits::VARIABLE_BYTES.check(size(ty)).map_err(|error| (span, error))?;
    }
    Ok(())
}

/// The type of each variable in a function, and of each value in it that could be large.
fn local_values<'a>(module: &'a Module, function: &'a Function) -> impl Iterator<Item = (Span, Handle<Type>)> + 'a {
    let Function { local_variables, expressions, .. } = function;
    let variables = local_variables.iter().map(|(handle, variable)| (local_variables.get_span(handle), variable.ty));

    let values = expressions.iter().filter_map(|(handle, expression)| match *expression {
        Expression::ZeroValue(ty) | Expression::Compose { ty, .. } => Some((expressions.get_span(handle), ty)),
        Expression::Constant(constant) => Some((expressions.get_span(handle), module.constants[constant].ty)),
        _ => None,
    });
    variables.chain(values)
}

/// Drivers inline every call, so functions that each call the one before twice double in size.
fn check_inlined_sizes(module: &Module) -> Result<(), (Span, LimitError)> {
    let mut inlined_sizes: Vec<u64> = Vec::new();

    for function in ir::functions(module) {
        let mut size = function.expressions.len() as u64;
        let mut last_span = Span::UNDEFINED;
        ir::visit(&function.body, &mut |statement, span| {
            last_span = span;
            if let Statement::Call { function: called, .. } = statement {
                size += 1 + inlined_sizes.get(called.index()).copied().unwrap_or(0);
            }
        });

        limits::INLINED_SIZE.check(size).map_err(|error| (last_span, error))?;
        inlined_sizes.push(size);
    }
    Ok(())
}

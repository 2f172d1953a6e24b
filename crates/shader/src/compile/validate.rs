//! Validates a module against our limits and with naga, and puts its errors at the user's own lines.

use std::ops::Range;

use naga::valid::{Capabilities, ModuleInfo, ValidationError, ValidationFlags, Validator};
use naga::{AddressSpace, Expression, Function, Handle, Module, Span, Statement, Type};
use shaderkiln_base::Diagnostic;
use shaderkiln_base::diagnostic::causes;
use shaderkiln_base::limits::{self, LimitError};

use crate::ir;
use crate::source::map::MappedText;
use crate::syntax::lexer::Tokens;

/// `explain` is given naga's message and the bytes that it blames, and may know better.
pub fn validate(
    code: &MappedText,
    module: &Module,
    explain: impl Fn(&str, Range<usize>) -> Option<Diagnostic>,
) -> Result<ModuleInfo, Diagnostic> {
    check_limits(code, module)?;

    // What the adapter lacks is reported when the pipeline is made.
    Validator::new(ValidationFlags::all(), Capabilities::all()).validate(module).map_err(|error| {
        let narrowest = error.spans().filter_map(|(span, _)| span.to_range()).min_by_key(Range::len);
        if narrowest.is_none()
            && let Some(bytes) = first_abstract_value(module)
        {
            return explain("", bytes.clone()).unwrap_or_else(|| {
                Diagnostic::error("this number has no type that fits here")
                    .at(code.location(bytes))
                    .help("give it the type of the values around it, as in `1u`, `1i` or `1.0f`")
            });
        }

        let bytes = narrowest.or_else(|| name_of_faulty_function(code, error.as_inner())).unwrap_or(0..0);

        // The real cause is at the bottom of the chain. The rest only says where it is, as the place does too.
        let message = causes(error.as_inner()).pop().unwrap_or_default();
        explain(&message, bytes.clone())
            .unwrap_or_else(|| Diagnostic::error(without_handles(&message)).at(code.location(bytes)))
    })
}

/// For an error that is about a whole function, and has no span.
fn name_of_faulty_function(code: &MappedText, error: &ValidationError) -> Option<Range<usize>> {
    let (ValidationError::EntryPoint { name, .. } | ValidationError::Function { name, .. }) = error else {
        return None;
    };
    let tokens = Tokens::new(code.text.clone());
    (0..tokens.len()).find(|&at| tokens.before(at) == "fn" && tokens.word(at) == name).map(|at| tokens.bytes(at))
}

/// naga may leave a number without a concrete type in a function, and then refuses that type and names no place.
fn first_abstract_value(module: &Module) -> Option<Range<usize>> {
    let is_abstract_type =
        |ty: Handle<Type>| module.types[ty].inner.scalar().is_some_and(|scalar| scalar.is_abstract());
    let is_abstract = |expression: &Expression| match expression {
        Expression::Literal(literal) => literal.scalar().is_abstract(),
        Expression::Compose { ty, .. } | Expression::ZeroValue(ty) => is_abstract_type(*ty),
        Expression::Constant(constant) => is_abstract_type(module.constants[*constant].ty),
        _ => false,
    };

    ir::functions(module).find_map(|function| {
        let mut found = function.expressions.iter().filter(|(_, expression)| is_abstract(expression));
        found.find_map(|(handle, _)| function.expressions.get_span(handle).to_range())
    })
}

/// naga's messages hold arena indices such as `[12]`, and debug forms of types, which mean nothing to a user.
fn without_handles(message: &str) -> String {
    let is_handle = |word: &str| {
        let word = word.trim_start_matches("Some(").trim_end_matches([',', ')', ':']);
        word.strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'))
            .is_some_and(|inside| inside.parse::<u32>().is_ok())
    };
    let mut text = message.split(' ').filter(|word| !is_handle(word)).collect::<Vec<_>>().join(" ");

    for (kind, name) in [("Float", "f32"), ("Sint", "i32"), ("Uint", "u32")] {
        let scalar = format!("Scalar {{ kind: {kind}, width: 4 }}");
        text = text.replace(&format!("Scalar({scalar})"), name);
        for (size, count) in [("Bi", 2), ("Tri", 3), ("Quad", 4)] {
            text =
                text.replace(&format!("Vector {{ size: {size}, scalar: {scalar} }}"), &format!("vec{count}<{name}>"));
        }
    }
    text
}

/// Refuses a module that would keep a driver's compiler busy for minutes.
fn check_limits(code: &MappedText, module: &Module) -> Result<(), Diagnostic> {
    check_variables(code, module)?;
    check_inlined_sizes(code, module)
}

fn over_limit(code: &MappedText, span: Span, error: LimitError) -> Diagnostic {
    Diagnostic::error(error).at(code.location(span.to_range().unwrap_or(0..0)))
}

fn check_variables(code: &MappedText, module: &Module) -> Result<(), Diagnostic> {
    let size = |ty: Handle<Type>| module.types[ty].inner.try_size(module.to_ctx()).unwrap_or(u32::MAX);

    for (handle, variable) in module.global_variables.iter() {
        let limit = match variable.space {
            AddressSpace::Uniform => limits::UNIFORM_BYTES,
            AddressSpace::Storage { .. } => limits::BUFFER_BYTES,
            _ => limits::VARIABLE_BYTES,
        };
        let span = module.global_variables.get_span(handle);
        limit.check(size(variable.ty)).map_err(|error| over_limit(code, span, error))?;
    }

    for (span, ty) in ir::functions(module).flat_map(|function| local_values(module, function)) {
        limits::VARIABLE_BYTES.check(size(ty)).map_err(|error| over_limit(code, span, error))?;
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
fn check_inlined_sizes(code: &MappedText, module: &Module) -> Result<(), Diagnostic> {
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

        limits::INLINED_SIZE.check(size).map_err(|error| over_limit(code, last_span, error))?;
        inlined_sizes.push(size);
    }
    Ok(())
}

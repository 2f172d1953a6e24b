//! Validates a module with naga, and puts its errors at the user's own lines.

use std::ops::Range;

use naga::valid::{Capabilities, ModuleInfo, ValidationError, ValidationFlags, Validator};
use naga::{Expression, Handle, Module, Type};
use shaderkiln_base::Diagnostic;
use shaderkiln_base::diagnostic::causes;

use super::module_limits;
use crate::ir;
use crate::source::map::MappedText;
use crate::syntax::lexer::Tokens;

/// `explain` is given naga's message and the bytes that it blames, and may know better.
pub fn validate(
    code: &MappedText,
    module: &Module,
    explain: impl Fn(&str, Range<usize>) -> Option<Diagnostic>,
) -> Result<ModuleInfo, Diagnostic> {
    module_limits::check(code, module)?;

    // What the adapter lacks is reported when the pipeline is made.
    Validator::new(ValidationFlags::all(), Capabilities::all()).validate(module).map_err(|error| {
        let narrowest = error.spans().filter_map(|(span, _)| span.to_range()).min_by_key(Range::len);
        if narrowest.is_none()
            && let Some(bytes) = first_abstract_value(module)
        {
            let help = "give it the type of the values around it, as in `1u`, `1i` or `1.0f`";
            let untyped =
                || Diagnostic::error("this number has no type that fits here").at(code.location(bytes.clone()));
            return explain("", bytes.clone()).unwrap_or_else(|| untyped().help(help));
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

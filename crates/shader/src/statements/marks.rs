//! Puts a mark after each declaration in a function, since naga keeps no statement for most of them.
//!
//! The mark for `x` is `{ var x = x; }`. It adds no name, and hands us the value at the right moment.

use std::collections::HashSet;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, Module, TypeInner};
use shaderkiln_base::Diagnostic;

use crate::compiled::Shader;
use crate::ir;
use crate::source::map::{Edit, MappedText, insert};
use crate::syntax::lexer::Tokens;
use crate::syntax::outline::{self, Declaration};

/// A shader with marks. Its functions and globals have the handles of the plain one.
pub struct Marked {
    pub code: MappedText,
    pub module: Module,
    pub info: ModuleInfo,
}

impl Marked {
    pub fn of(shader: &Shader) -> Result<Self, Diagnostic> {
        let tokens = Tokens::new(shader.code.text.clone());
        let refusal = |cause: &dyn std::fmt::Display| {
            Diagnostic::error(format!("this shader cannot be traced: {cause}")).at(shader.location(&(0..0)))
        };
        let compile = |keywords: &[&str]| {
            let code = shader.code.edited(edits(&tokens, &shader.module, keywords));
            let module = naga::front::wgsl::parse_str(&code.text).map_err(|error| refusal(&error))?;
            let info = Validator::new(ValidationFlags::empty(), Capabilities::all()).validate(&module);
            Ok(Self { code, info: info.map_err(|error| refusal(&error))?, module })
        };

        // A `const` can hold a number that fits no variable.
        compile(&["let", "var", "const"]).or_else(|_: Diagnostic| compile(&["let", "var"]))
    }
}

/// `keywords` are those of the declarations to mark.
fn edits(tokens: &Tokens, module: &Module, keywords: &[&str]) -> Vec<Edit> {
    let functions = outline::declarations(tokens).into_iter().filter(|found| found.kind(tokens) == "fn");
    functions
        .flat_map(|function| in_function(tokens, &function, opaque_names(module, function.name(tokens)), keywords))
        .collect()
}

/// Pointers, textures and samplers, which no variable can hold.
fn opaque_names<'a>(module: &'a Module, function: &str) -> HashSet<&'a str> {
    let is_opaque =
        |ty: &TypeInner| matches!(ty, TypeInner::Pointer { .. } | TypeInner::Image { .. } | TypeInner::Sampler { .. });
    let own = ir::functions(module).filter(|found| found.name.as_deref() == Some(function));
    let parameters =
        own.flat_map(|found| &found.arguments).filter(|parameter| is_opaque(&module.types[parameter.ty].inner));
    let globals = module.global_variables.iter().filter(|(_, variable)| variable.space == AddressSpace::Handle);

    parameters
        .map(|parameter| &parameter.name)
        .chain(globals.map(|(_, variable)| &variable.name))
        .flatten()
        .map(String::as_str)
        .collect()
}

fn in_function<'a>(
    tokens: &'a Tokens,
    function: &Declaration,
    mut opaque: HashSet<&'a str>,
    keywords: &[&str],
) -> Vec<Edit> {
    let body = function.body(tokens).unwrap_or(function.tokens.end)..function.tokens.end;
    let mut edits = Vec::new();

    for at in body.clone().filter(|&at| keywords.contains(&tokens.word(at))) {
        let name = tokens.past_template(at + 1);
        let Some(end) = tokens.find(name..body.end, ";") else { continue };

        let initializer = tokens.find(name..end, "=").map_or(end..end, |equals| equals + 1..end);
        let words: Vec<&str> =
            initializer.map(|at| tokens.word(at)).filter(|word| !matches!(*word, "(" | ")")).collect();
        if words.first() == Some(&"&") || matches!(words[..], [only] if opaque.contains(only)) {
            opaque.insert(tokens.word(name));
            continue;
        }

        let mark = format!(" {{ var {0} = {0}; }} ", tokens.word(name));
        edits.push(insert(tokens.bytes(end).end, mark));

        // A loop's header has no room for it, so `for (var i = 0; …) { … }` becomes `{ var i = 0; MARK for (; …) { … } }`.
        if tokens.before(at) == "(" {
            let loop_body = tokens.past_attributes(tokens.past_brackets(at - 1));
            edits.push((tokens.span(at - 2..at), "{ ".into()));
            edits.push(insert(tokens.bytes(end).end, "for (;"));
            edits.push(insert(tokens.bytes(tokens.past_brackets(loop_body) - 1).end, " }"));
        }
    }
    edits
}

/// If a mark starts at this token, the name that it is for.
pub fn name_at(tokens: &Tokens, at: usize) -> Option<&str> {
    let name = tokens.word(at + 2);
    let words = [";", "{", "var", name, "=", name, ";", "}"];
    let is_mark = at > 0 && words.iter().zip(at - 1..).all(|(word, at)| tokens.word(at) == *word);
    if is_mark { Some(name) } else { None }
}

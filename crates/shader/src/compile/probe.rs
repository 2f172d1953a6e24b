//! Asks naga about one piece of a shader, even if the rest does not compile.
//!
//! A probe is a small module: one statement, and only those declarations that it needs.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use naga::Module;
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::value_type::ValueType;
use crate::syntax::lexer::Tokens;
use crate::syntax::outline::{Declaration, Local};

/// Each takes a fraction of a millisecond, and more if it needs much. Past this many, all answers are no.
const MAX_PROBES: u32 = 600;

/// What a probe calls the value whose type is asked for.
const VALUE: &str = "kiln_probed";

pub struct Prober<'a> {
    pub tokens: &'a Tokens,
    pub declarations: &'a [Declaration],
    globals: HashMap<&'a str, &'a Declaration>,
    probes_left: Cell<u32>,
}

/// A name that a probe uses.
struct UsedName {
    name: String,
    /// A local can be what it means only if that ends before this token.
    visible_before: usize,
}

/// The names that these tokens use and do not declare.
fn used_names(tokens: &Tokens, range: Range<usize>, visible_before: usize) -> Vec<UsedName> {
    let is_declared =
        |at: usize| tokens.word(at + 1) == ":" || matches!(tokens.before(at), "let" | "var" | "const" | "fn");
    let used = range.filter(|&at| tokens.is_free_name(at) && !is_declared(at));
    used.map(|at| UsedName { name: tokens.word(at).into(), visible_before }).collect()
}

/// What a statement needs, by where each is declared.
#[derive(Default)]
struct Needs<'a> {
    globals: BTreeMap<usize, &'a Declaration>,
    locals: BTreeMap<usize, Local>,
}

impl<'a> Prober<'a> {
    pub fn new(tokens: &'a Tokens, declarations: &'a [Declaration]) -> Self {
        let named = declarations.iter().filter(|found| found.name.is_some());
        let globals = named.map(|found| (found.name(tokens), found)).collect();
        Self { tokens, declarations, globals, probes_left: Cell::new(MAX_PROBES) }
    }

    pub fn global(&self, name: &str) -> Option<&'a Declaration> {
        self.globals.get(name).copied()
    }

    pub fn declaration_at(&self, token: usize) -> Option<&'a Declaration> {
        let index = self.declarations.partition_point(|found| found.tokens.end <= token);
        self.declarations.get(index)
    }

    pub fn function_at(&self, token: usize) -> Option<&'a Declaration> {
        self.declaration_at(token).filter(|found| found.kind(self.tokens) == "fn")
    }

    /// The parameters and locals that are in scope at this token, outermost first.
    pub fn locals_at(&self, token: usize) -> Vec<Local> {
        let Some(function) = self.function_at(token) else { return Vec::new() };
        if !function.has_in_body(self.tokens, token) {
            return Vec::new();
        }

        let mut locals = function.locals_before(self.tokens, token);
        locals.retain(|local| local.tokens.end <= token);
        locals
    }

    /// The parameter or local that `name` means at this token.
    pub fn local(&self, token: usize, name: &str) -> Option<Local> {
        self.locals_at(token).into_iter().rfind(|local| self.tokens.word(local.name) == name)
    }

    /// The type that `expression` would have if it stood at the token `at`; `None` if it would be an error.
    pub fn type_of(&self, at: usize, expression: &str) -> Option<ValueType> {
        // A texture or a sampler cannot be given another name.
        if let Some(ty) = self.global(expression).and_then(|global| self.handle_type(global))
            && self.local(at, expression).is_none()
        {
            return Some(ty);
        }
        self.value_in(at, &format!("let {VALUE} = {expression};"))
    }

    /// What the type that is written as `ty` stands for.
    pub fn named_type(&self, at: usize, ty: &str) -> Option<ValueType> {
        self.value_in(at, &format!("var kiln_variable: {ty}; let {VALUE} = kiln_variable;"))
    }

    /// The type of a texture or sampler variable, as it is written.
    pub fn handle_type(&self, global: &Declaration) -> Option<ValueType> {
        // Any other variable outside a function has an address space before its name.
        let name = global.name?;
        if self.tokens.before(name) != "var" {
            return None;
        }

        match self.tokens.slice(name + 2..global.tokens.end - 1) {
            ty @ ("sampler" | "sampler_comparison") => Some(ValueType::Sampler(ty.to_owned())),
            ty if ty.starts_with("texture_") => Some(ValueType::Other(ty.to_owned())),
            _ => None,
        }
    }

    /// Whether it has run out of probes. If so, its last answers may be wrong.
    pub fn is_spent(&self) -> bool {
        self.probes_left.get() == 0
    }

    /// Whether `statement` would compile if it stood at the token `at`.
    pub fn accepts(&self, at: usize, statement: &str) -> bool {
        self.compile(at, statement).is_some()
    }

    fn value_in(&self, at: usize, statements: &str) -> Option<ValueType> {
        let (module, info) = self.compile(at, statements)?;
        module.functions.iter().find_map(|(handle, function)| {
            let (value, _) = function.named_expressions.iter().find(|(_, name)| *name == VALUE)?;
            Some(ValueType::of(&module, &info[handle][*value].ty))
        })
    }

    fn compile(&self, at: usize, statements: &str) -> Option<(Module, ModuleInfo)> {
        self.probes_left.set(self.probes_left.get().checked_sub(1)?);

        let module = naga::front::wgsl::parse_str(&self.text(at, statements)).ok()?;
        let info = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module).ok()?;
        Some((module, info))
    }

    /// The probe for `statements`, as if they stood at the token `at`.
    pub fn text(&self, at: usize, statements: &str) -> String {
        let tokens = self.tokens;
        let needs = self.needs(at, statements);

        let directives = self.declarations.iter().take_while(|found| found.name.is_none());
        let mut text = String::new();
        for global in directives.filter(|found| found.kind(tokens) == "enable").chain(needs.globals.into_values()) {
            if global.kind(tokens) == "fn" {
                text += &self.stub(global);
            } else {
                text += tokens.slice(global.tokens.clone());
            }
            text += "\n";
        }

        // Each local gets a block of its own, so that it may shadow another.
        let (parameters, locals): (Vec<Local>, Vec<Local>) =
            needs.locals.into_values().partition(|local| local.is_parameter);
        let parameters: Vec<&str> = parameters.into_iter().map(|local| tokens.slice(local.tokens)).collect();
        let opened: String =
            locals.iter().map(|local| format!("{{ {}\n", tokens.slice(local.tokens.clone()))).collect();
        let closed = "}".repeat(locals.len());
        format!("{text}fn kiln_probe({}) {{ {opened} {{ {statements}\n}} {closed} }}", parameters.join(", "))
    }

    fn needs(&self, at: usize, statements: &str) -> Needs<'a> {
        let tokens = self.tokens;
        let locals = self.locals_at(at);
        let own = Tokens::new(statements.into());

        let mut needs = Needs::default();
        let mut unread = used_names(&own, 0..own.len(), usize::MAX);
        while let Some(UsedName { name, visible_before }) = unread.pop() {
            let is_meant = |local: &&Local| tokens.word(local.name) == name && local.tokens.end <= visible_before;

            if let Some(local) = locals.iter().rev().find(is_meant) {
                if needs.locals.insert(local.tokens.start, local.clone()).is_none() {
                    // A parameter's type cannot name another parameter.
                    let visible_before = if local.is_parameter { 0 } else { local.tokens.start };
                    unread.extend(used_names(tokens, local.tokens.clone(), visible_before));
                }
            } else if let Some(global) = self.global(&name)
                && needs.globals.insert(global.tokens.start, global).is_none()
            {
                // A function becomes a stub, which has no use for what its body needs.
                let end = match global.body(tokens) {
                    Some(body) if global.kind(tokens) == "fn" => body,
                    _ => global.tokens.end,
                };
                unread.extend(used_names(tokens, global.tokens.start..end, 0));
            }
        }
        needs
    }

    /// A function with the same signature, that does nothing.
    fn stub(&self, function: &Declaration) -> String {
        let tokens = self.tokens;
        let members = function.members(tokens);
        let parameters: Vec<String> = (0..)
            .zip(&members)
            .map(|(nth, member)| format!("p{nth}: {}", tokens.slice(member.type_tokens())))
            .collect();
        let head = format!("fn {}({})", function.name(tokens), parameters.join(", "));

        match function.result_type(tokens).map(|ty| tokens.slice(ty)) {
            Some(ty) => format!("{head} -> {ty} {{ var kiln_result: {ty}; return kiln_result; }}"),
            None => format!("{head} {{}}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::outline;

    #[test]
    fn a_type_is_known_by_what_it_is_and_not_by_its_name() {
        let text = "enable f16;
            struct texture_settings { scale: f32 }
            @group(0) @binding(0) var<uniform> settings: texture_settings;
            @group(0) @binding(1) var smoothly: sampler;
            fn f(p: ptr<function, f32>) { return; }";
        let tokens = Tokens::new(text.into());
        let declarations = outline::declarations(&tokens);
        let prober = Prober::new(&tokens, &declarations);
        let type_of = |expression: &str| prober.type_of(tokens.len() - 2, expression).unwrap();

        let settings = ValueType::Struct { name: "texture_settings".into(), members: vec!["scale".into()] };
        assert_eq!(type_of("settings"), settings);
        assert_eq!(type_of("smoothly"), ValueType::Sampler("sampler".into()));
        assert_eq!(type_of("p"), ValueType::Pointer("ptr<function, f32>".into()));
        assert_eq!(type_of("mat2x2f()"), ValueType::Matrix("mat2x2f".into()));

        let named = ["1.0", "1h", "1lf", "vec2(1u)"].map(|number| type_of(number).with_article());
        assert_eq!(named, ["an `f32`", "an `f16`", "an `f64`", "a `vec2u`"]);
    }
}

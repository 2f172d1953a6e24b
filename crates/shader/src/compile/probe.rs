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
use crate::syntax::outline::{Declaration, Member};

/// Each takes a fraction of a millisecond, and more if it needs much. Past this many, all answers are no.
const MAX_PROBES: u32 = 600;

const VALUE: &str = "kiln_probed";

pub struct Prober<'a> {
    pub tokens: &'a Tokens,
    pub declarations: &'a [Declaration],
    globals: HashMap<&'a str, &'a Declaration>,
    probes_left: Cell<u32>,
}

/// A parameter, or a declaration in a function. Positions are token indices.
#[derive(Clone)]
pub struct Local {
    pub name: usize,
    /// From its keyword to its `;`, or a parameter's name and type.
    pub tokens: Range<usize>,
    pub is_parameter: bool,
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

    /// Those that are in scope at this token, outermost first.
    pub fn locals_at(&self, token: usize) -> Vec<Local> {
        let tokens = self.tokens;
        let Some(function) = self.function_at(token) else { return Vec::new() };
        let Some(body) = function.body(tokens).filter(|&body| body < token) else { return Vec::new() };

        let parameter =
            |member: &Member| Local { name: member.name, tokens: member.name..member.tokens.end, is_parameter: true };
        // Each block with whether it is the header of a `for` loop, which ends with that loop's body.
        let mut blocks: Vec<(bool, Vec<Local>)> =
            vec![(false, function.members(tokens).iter().map(parameter).collect())];

        for at in body..token {
            match tokens.word(at) {
                opener @ ("{" | "for") => blocks.push((opener == "for", Vec::new())),
                "}" => {
                    blocks.pop();
                    blocks.pop_if(|(is_header, _)| *is_header);
                }
                "let" | "var" | "const" => {
                    let declared = tokens.find(at..token, ";").map(|end| at..end + 1);
                    let local = declared.map(|range| Local {
                        name: tokens.past_template(at + 1),
                        tokens: range,
                        is_parameter: false,
                    });
                    blocks.last_mut().into_iter().for_each(|(_, locals)| locals.extend(local.clone()));
                }
                _ => {}
            }
        }
        blocks.into_iter().flat_map(|(_, locals)| locals).collect()
    }

    /// The type that `expression` would have if it stood at the token `at`; `None` if it would be an error.
    pub fn type_of(&self, at: usize, expression: &str) -> Option<ValueType> {
        // A texture or a sampler cannot be given another name.
        let is_local = || self.locals_at(at).iter().any(|local| self.tokens.word(local.name) == expression);
        if let Some(ty) = self.global(expression).and_then(|global| self.handle_type(global)).filter(|_| !is_local()) {
            return Some(ValueType::Other(ty.to_owned()));
        }
        self.value_in(at, &format!("let {VALUE} = {expression};"))
    }

    /// What the type that is written as `ty` stands for.
    pub fn named_type(&self, at: usize, ty: &str) -> Option<ValueType> {
        self.value_in(at, &format!("var kiln_variable: {ty}; let {VALUE} = kiln_variable;"))
    }

    /// The type of a texture or sampler variable, as it is written.
    pub fn handle_type(&self, global: &Declaration) -> Option<&'a str> {
        let ty = self.tokens.slice(global.name? + 2..global.tokens.end - 1);
        (global.kind(self.tokens) == "var" && (ty.starts_with("texture_") || ty.starts_with("sampler"))).then_some(ty)
    }

    /// If so, its last answers may be wrong.
    pub fn is_spent(&self) -> bool {
        self.probes_left.get() == 0
    }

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
            text += &if global.kind(tokens) == "fn" {
                self.stub(global)
            } else {
                tokens.slice(global.tokens.clone()).into()
            };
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

        // Each name comes with the token before which a local has to end, to be the one that is meant.
        let names = |within: &'_ Tokens, range: Range<usize>, visible_before: usize| -> Vec<(String, usize)> {
            let is_used = |&at: &usize| within.is_free_name(at) && within.word(at + 1) != ":";
            let is_declared = |at: usize| matches!(within.before(at), "let" | "var" | "const" | "fn");
            range
                .filter(is_used)
                .filter(|&at| !is_declared(at))
                .map(|at| (within.word(at).into(), visible_before))
                .collect()
        };

        let mut needs = Needs::default();
        let mut unread = names(&own, 0..own.len(), usize::MAX);
        while let Some((name, visible_before)) = unread.pop() {
            let is_meant = |local: &&Local| tokens.word(local.name) == name && local.tokens.end <= visible_before;

            if let Some(local) = locals.iter().rev().find(is_meant) {
                if needs.locals.insert(local.tokens.start, local.clone()).is_none() {
                    unread.extend(names(
                        tokens,
                        local.tokens.clone(),
                        if local.is_parameter { 0 } else { local.tokens.start },
                    ));
                }
            } else if let Some(global) = self.global(&name)
                && needs.globals.insert(global.tokens.start, global).is_none()
            {
                let body = global.body(tokens).filter(|_| global.kind(tokens) == "fn");
                unread.extend(names(tokens, global.tokens.start..body.unwrap_or(global.tokens.end), 0));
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

//! Writes one function.

use std::collections::HashSet;

use spirv::Op;

use super::body::Body;
use super::expression::{Expression, Texture};
use super::lines::Kind;
use super::program::{Program, Stage, Written};
use super::types::{self, PartName};
use crate::lowered::{Declared, unescaped};
use crate::spirv::{Function, Id, Passing, Type, Usage};

pub struct WrittenFunction {
    pub text: String,
    /// The token at which the GLSL has it.
    pub position: usize,
}

pub fn write<'a>(
    program: &mut Program,
    stage: &mut Stage<'a>,
    function: &'a Function,
    usage: &Usage<'a>,
) -> Written<WrittenFunction> {
    let lowered = stage.lowered;
    let declared = declaration_of(stage, function);
    let mut comments =
        declared.as_ref().map(|found| program.sources.comments(lowered, found.tokens.clone())).unwrap_or_default();
    let name = program.sources.marked_name(lowered, declared.as_ref(), "fn ", &stage.function_names[&function.id]);

    // Which variables must be declared at the top shows only while writing. Then it is done again.
    let mut hoisted = HashSet::new();
    let used_comments = program.sources.used_comments();
    let (signature, text) = loop {
        let mut body = Body::new(program, stage, function, usage);
        body.hoisted.clone_from(&hoisted);
        let signature = body.write_all()?;

        if body.hoisted == hoisted {
            let Body { lines, added, .. } = body;
            program.additions.functions.insert(stage.function_names[&function.id].clone(), added);
            break (signature, lines.finish());
        }
        hoisted = body.hoisted;
        program.sources.restore_used_comments(&used_comments);
    };

    comments.above.retain(|comment| !comment.is_empty());
    let position = declared.map_or(usize::MAX, |found| found.name);
    Ok(WrittenFunction { text: comments.around("", &format!("{name}{signature} {{")) + &text + "}\n", position })
}

/// Its head, up to the opening brace. Overloads share a name, so it is found by the line of its last instruction.
fn declaration_of(stage: &Stage<'_>, function: &Function) -> Option<Declared> {
    let lowered = stage.lowered;
    let name = stage.module.name(function.id);
    let last_line = function.instructions().last().map_or(0, |instruction| instruction.line);

    let by_line = lowered.declaration_at(lowered.token_on(last_line));
    by_line.into_iter().chain(&lowered.declarations).find_map(|declaration| {
        let found = Declared {
            tokens: declaration.tokens.start..declaration.body? + 1,
            name: declaration.declarators.first()?.name,
        };
        if lowered.tokens.word(found.name) == name { Some(found) } else { None }
    })
}

impl Body<'_, '_> {
    /// Writes its lines, and returns what stands between its name and them.
    fn write_all(&mut self) -> Written<String> {
        let function = self.function;
        self.hideable = self.unused_top_level_names();

        let parameters: Vec<String> =
            function.parameters.iter().flat_map(|&parameter| self.parameter(parameter)).collect();
        for &variable in &function.variables {
            if self.hoisted.contains(&variable) {
                let declared = self.declare_as_zero(variable);
                self.added.prologue.insert(declared.text);
            }
        }
        self.sequence(function.blocks.first().map_or(0, |block| block.label), 0)?;

        // GLSL lets a function end with no `return`, and WGSL does not.
        let result = self.type_name(function.id);
        let last_return = self.lines.last_code().filter(|&last| self.lines[last].kind == Kind::Return);
        if result.is_empty()
            && let Some(needless) = last_return
        {
            self.lines.take(needless);
        } else if !result.is_empty() && last_return.is_none() {
            self.add_line(format!("return {result}();"));
        }

        let arrow = if result.is_empty() { "" } else { " -> " };
        Ok(format!("({}){arrow}{result}", parameters.join(", ")))
    }

    fn unused_top_level_names(&self) -> HashSet<String> {
        let calls = self.function.instructions().filter(|instruction| instruction.op == Op::FunctionCall);
        let called: HashSet<Id> = calls.map(|call| call.operands[0]).collect();

        let functions = self.stage.function_names.iter().filter(|(id, _)| !called.contains(id)).map(|(_, name)| name);
        let globals = self.stage.globals.iter().filter(|(id, _)| !self.usage.uses.contains_key(id));
        functions.chain(globals.map(|(_, global)| &global.text)).cloned().collect()
    }

    /// One of GLSL's can be several in WGSL, if it holds textures.
    fn parameter(&mut self, id: Id) -> Vec<String> {
        let (ty, type_name) = (self.ty(id), self.type_name(id));
        let (wanted, passing) = (self.stage.module.name(id), self.stage.module.passing(id));
        let mut list = Vec::new();

        let name = if ty.holds_numbers() { self.claim(id, wanted) } else { String::new() };
        let mut value = match passing {
            Passing::Out | Passing::InOut => {
                list.push(format!("{name}: ptr<function, {type_name}>"));
                if passing == Passing::Out && !self.is_set_first(id) {
                    self.add_line(format!("*{name} = {type_name}();"));
                    self.added.prologue.insert(name.clone());
                }
                Expression::dereference(id, &name)
            }
            Passing::In if !ty.holds_numbers() => Expression::default(),
            Passing::In if self.usage.change_count(id) > 0 || matches!(ty, Type::Array(..)) => {
                let given = self.claim(0, &format!("{name}_in"));
                list.push(format!("{given}: {type_name}"));
                self.add_line(format!("var {name} = {given};"));
                self.added.prologue.insert(name.clone());
                Expression::variable(id, &name)
            }
            Passing::In => {
                list.push(format!("{name}: {type_name}"));
                Expression::name(name)
            }
        };

        for (path, texture) in ty.textures() {
            let name = self.claim(0, &PartName::of(unescaped(wanted), &ty, &path).joined);
            let sampler = self.claim(0, &format!("{name}_sampler"));
            list.push(format!("{name}: {}", self.program.types.name(&Type::Texture(texture))));
            list.push(format!("{sampler}: {}", types::sampler_name(texture)));
            value.textures.push(Texture { name, sampler });
        }
        self.locals.insert(id, value);
        list
    }

    /// Whether the function sets the whole of a parameter before it does anything else with it.
    fn is_set_first(&self, parameter: Id) -> bool {
        let mut start = self.function.blocks.iter().take(1).flat_map(|block| &block.instructions);
        let first_use = start.find(|instruction| instruction.inputs().any(|input| input == parameter));
        first_use.is_some_and(|instruction| instruction.op == Op::Store && instruction.operands[0] == parameter)
    }
}

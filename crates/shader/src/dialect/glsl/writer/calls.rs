//! Writes calls of the user's functions, and the other instructions that stay within a block.

use spirv::Op;

use super::body::{Body, Written};
use super::expression::Expression;
use crate::dialect::glsl::spirv::{Instruction, Passing, Type};

impl Body<'_, '_> {
    pub fn instruction(&mut self, instruction: &Instruction) -> Written {
        match instruction.op {
            Op::Store => self.store(instruction),
            Op::FunctionCall => self.call(instruction),
            _ => {
                let value = self.operation(instruction)?;
                self.define(instruction.id, value);
                Ok(())
            }
        }
    }

    fn call(&mut self, Instruction { id, operands, .. }: &Instruction) -> Written {
        let module = self.stage.module;
        let mut effects = self.stage.effects.get(&operands[0]).cloned().unwrap_or_default();
        let parameters = module.function(operands[0]).into_iter().flat_map(|called| &called.parameters);

        let mut arguments = Vec::new();
        for (&parameter, &operand) in parameters.zip(&operands[1..]) {
            if module.passing(parameter) != Passing::In {
                let place = self.place(operand)?;
                let pointer = place.text.strip_prefix('*').map_or_else(|| format!("&{}", place.text), str::to_owned);
                arguments.push(Expression::name(pointer));
                effects.writes.insert(operand);
                continue;
            }

            let value = self.take(operand)?;
            let textures = value.textures.iter().flat_map(|texture| [&texture.name, &texture.sampler]);
            let textures: Vec<Expression> = textures.map(Expression::name).collect();
            arguments.extend(module.ty(parameter).holds_numbers().then_some(value));
            arguments.extend(textures);
        }

        let mut call = Expression::runtime_call(&self.stage.function_names[&operands[0]], &arguments);
        call.effects.add(&effects);
        call.is_costly = true;

        if self.usage.uses.contains_key(id) && module.ty(*id) != Type::Void {
            self.define(*id, call);
        } else {
            self.add_statement(format!("{};", call.text), &call.effects);
        }
        Ok(())
    }
}

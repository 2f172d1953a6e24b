//! Puts back together what glslang takes apart: arguments, constructors, and `||`.

use std::collections::{HashMap, HashSet};

use spirv::Op;

use super::module::{Function, Id, Instruction, Module, Passing, Type};
use crate::lowered::ARGUMENT_COPY;

pub fn tidy(module: &mut Module) {
    let parameters: HashMap<Id, Vec<Id>> =
        module.functions.iter().map(|function| (function.id, function.parameters.clone())).collect();

    for mut function in std::mem::take(&mut module.functions) {
        pass_arguments_directly(module, &mut function, &parameters);
        join_components(module, &mut function);
        restore_or(&mut function);

        function.blocks.iter_mut().for_each(|block| block.instructions.retain(|instruction| instruction.op != Op::Nop));
        module.functions.push(function);
    }
}

/// An `in` argument becomes its value. An `out` or `inout` one that is a whole local variable becomes that variable.
fn pass_arguments_directly(module: &mut Module, function: &mut Function, parameters: &HashMap<Id, Vec<Id>>) {
    let locals: HashSet<Id> = function.variables.iter().chain(&function.parameters).copied().collect();
    let mut code: Vec<&mut Instruction> = function.instructions_mut().collect();

    let find = |op: Op, operand: usize| -> HashMap<Id, usize> {
        let all = code.iter().enumerate().filter(|(_, instruction)| instruction.op == op);
        all.map(|(at, instruction)| (instruction.operands[operand], at)).collect()
    };
    let (store_to, store_of, load_from) = (find(Op::Store, 0), find(Op::Store, 1), find(Op::Load, 0));

    for call in 0..code.len() {
        if code[call].op != Op::FunctionCall {
            continue;
        }

        let called = code[call].operands[0];
        for (operand, &parameter) in (1..).zip(&parameters[&called]) {
            let copy = code[call].operands[operand];
            let (copy_in, copy_out) = (store_to.get(&copy).copied(), load_from.get(&copy).copied());

            let (argument, needless) = match (copy_in, copy_out) {
                _ if module.name(copy) != ARGUMENT_COPY => continue,
                (None, None) => continue,
                (Some(store), None) => (code[store].operands[1], vec![store]),
                (_, Some(load)) => {
                    module.passing.insert(parameter, if copy_in.is_some() { Passing::InOut } else { Passing::Out });
                    let Some(&store) = store_of.get(&code[load].id) else { continue };

                    let variable = code[store].operands[0];
                    if !locals.contains(&variable) || code[call].operands.contains(&variable) {
                        continue;
                    }
                    (variable, copy_in.into_iter().chain([load, store]).collect())
                }
            };
            code[call].operands[operand] = argument;
            needless.into_iter().for_each(|at| code[at].op = Op::Nop);
        }
    }
}

/// An instruction that takes one component of a vector, for one use.
#[derive(Clone, Copy)]
struct Extract {
    at: usize,
    vector: Id,
}

/// `vec4(c.x, c.y, c.z, 1)` becomes `vec4(c.xyz, 1)`, and `vec3(x, x, x)` becomes `vec3(x)`.
fn join_components(module: &mut Module, function: &mut Function) {
    let mut uses = HashMap::<Id, usize>::new();
    function.instructions().flat_map(Instruction::inputs).for_each(|id| *uses.entry(id).or_default() += 1);

    let mut code: Vec<&mut Instruction> = function.instructions_mut().collect();
    let mut extracts = HashMap::<Id, Extract>::new();

    for at in 0..code.len() {
        let Instruction { op, id, operands, .. } = code[at].clone();
        if op == Op::CompositeExtract && uses.get(&id) == Some(&1) && module.ty(operands[0]).is_vector() {
            extracts.insert(id, Extract { at, vector: operands[0] });
        }
        if op != Op::CompositeConstruct || !module.ty(id).is_vector() {
            continue;
        }
        if operands.iter().all(|&part| part == operands[0]) && module.ty(operands[0]) == module.ty(id).part(0) {
            code[at].operands.truncate(1);
            continue;
        }

        code[at].operands.clear();
        let source = |part: &Id| extracts.get(part).map(|found| found.vector);
        for run in operands.chunk_by(|a, b| source(a).is_some() && source(a) == source(b)) {
            code[at].operands.push(run[0]);
            if run.len() == 1 {
                continue;
            }

            let Extract { at: first, vector } = extracts[&run[0]];
            let mut shuffle = vec![vector, vector];
            for extract in run.iter().map(|part| extracts[part].at) {
                shuffle.push(code[extract].operands[1]);
                code[extract].op = Op::Nop;
            }
            (code[first].op, code[first].operands) = (Op::VectorShuffle, shuffle);
            if let Some(Type::Numeric(shape)) = module.types.get_mut(&run[0]) {
                shape.rows = run.len();
            }
        }
    }
}

/// glslang writes `a || b` as a branch on `!a`. This makes it a branch on `a`, with its two ways swapped.
fn restore_or(function: &mut Function) {
    let phis = function.instructions().filter(|instruction| instruction.op == Op::Phi);
    let left_sides: HashMap<Id, Id> = phis.map(|phi| (phi.operands[1], phi.operands[0])).collect();

    for block in &mut function.blocks {
        let Some(&left) = left_sides.get(&block.label) else { continue };
        if let Some(branch) = block.instructions.last_mut().filter(|branch| branch.operands[0] != left) {
            branch.operands = vec![left, branch.operands[2], branch.operands[1]];
        }
    }
}

//! What a function does with its values and variables.

use std::collections::{BTreeSet, HashMap, HashSet};

use spirv::Op;

use super::module::{Function, Id, Instruction, Module, Passing};

/// Stands for the pixel itself, which `discard` changes.
const PIXEL: Id = 0;

/// The variables that some code reads and writes.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    pub reads: BTreeSet<Id>,
    pub writes: BTreeSet<Id>,
}

impl Effects {
    pub fn add(&mut self, other: &Self) {
        self.reads.extend(&other.reads);
        self.writes.extend(&other.writes);
    }

    /// Whether it matters which of the two comes first.
    pub fn conflicts_with(&self, other: &Self) -> bool {
        !(self.writes.is_disjoint(&other.writes)
            && self.writes.is_disjoint(&other.reads)
            && self.reads.is_disjoint(&other.writes))
    }
}

/// The instructions that change one variable.
pub struct Changes<'a> {
    pub count: usize,
    pub first: &'a Instruction,
}

#[derive(Default)]
pub struct Usage<'a> {
    /// How often each value is used. An index counts once for each use of the pointer that it is part of.
    pub uses: HashMap<Id, usize>,
    pub access_chains: HashMap<Id, &'a Instruction>,
    /// By variable.
    pub changes: HashMap<Id, Changes<'a>>,
    /// By variable: the index of the last block that uses it.
    pub last_blocks: HashMap<Id, usize>,
    reads: BTreeSet<Id>,
}

impl<'a> Usage<'a> {
    pub fn of(module: &Module, function: &'a Function) -> Self {
        let chains = function.instructions().filter(|instruction| instruction.op == Op::AccessChain);
        let mut usage = Self { access_chains: chains.map(|chain| (chain.id, chain)).collect(), ..Self::default() };

        // Backwards, so that what only feeds an unused result counts as unused.
        for (index, block) in function.blocks.iter().enumerate().rev() {
            for instruction in block.instructions.iter().rev() {
                if usage.is_needed(instruction) && instruction.op != Op::AccessChain {
                    usage.note(module, instruction, index);
                }
            }
        }
        usage
    }

    pub fn is_needed(&self, instruction: &Instruction) -> bool {
        instruction.id == 0
            || matches!(instruction.op, Op::FunctionCall | Op::Phi)
            || self.uses.contains_key(&instruction.id)
    }

    fn note(&mut self, module: &Module, instruction: &'a Instruction, block: usize) {
        for input in instruction.inputs() {
            let (root, indices) = self.path(input);
            self.last_blocks.entry(root).or_insert(block);
            indices.into_iter().chain([root]).for_each(|id| *self.uses.entry(id).or_default() += 1);
        }

        let operands = &instruction.operands;
        let changed: Vec<Id> = match instruction.op {
            Op::Store => vec![operands[0]],
            Op::FunctionCall => {
                let parameters = module.function(operands[0]).into_iter().flat_map(|called| &called.parameters);
                let pairs = parameters.zip(&operands[1..]);
                pairs.filter(|&(&parameter, _)| module.passing(parameter) != Passing::In).map(|pair| *pair.1).collect()
            }
            Op::Kill => vec![PIXEL],
            _ => Vec::new(),
        };
        for pointer in changed {
            let variable = self.root(pointer);
            self.changes.insert(variable, Changes { count: self.change_count(variable) + 1, first: instruction });
        }

        if instruction.op == Op::Load {
            self.reads.insert(self.root(operands[0]));
        }
    }

    /// The variable that a pointer leads into, and the indices from there. Any other id is its own root.
    pub fn path(&self, pointer: Id) -> (Id, Vec<Id>) {
        let Some(chain) = self.access_chains.get(&pointer) else { return (pointer, Vec::new()) };
        let (root, mut indices) = self.path(chain.operands[0]);
        indices.extend(&chain.operands[1..]);
        (root, indices)
    }

    pub fn root(&self, pointer: Id) -> Id {
        self.access_chains.get(&pointer).map_or(pointer, |chain| self.root(chain.operands[0]))
    }

    pub fn change_count(&self, variable: Id) -> usize {
        self.changes.get(&variable).map_or(0, |changes| changes.count)
    }
}

/// By function: the global variables that it and those that it calls read and write.
pub fn effects_of_functions(module: &Module, usages: &[Usage<'_>]) -> HashMap<Id, Effects> {
    let shared: HashSet<Id> = module.globals.iter().copied().chain([PIXEL]).collect();
    let own = |usage: &Usage<'_>| Effects {
        reads: usage.reads.iter().copied().filter(|id| shared.contains(id)).collect(),
        writes: usage.changes.keys().copied().filter(|id| shared.contains(id)).collect(),
    };

    let mut waiting: HashMap<Id, (&Function, Effects)> =
        module.functions.iter().zip(usages).map(|(function, usage)| (function.id, (function, own(usage)))).collect();
    let mut done = HashMap::new();
    module.functions.iter().for_each(|function| complete(function.id, &mut waiting, &mut done));
    done
}

fn complete(id: Id, waiting: &mut HashMap<Id, (&Function, Effects)>, done: &mut HashMap<Id, Effects>) {
    let Some((function, mut effects)) = waiting.remove(&id) else { return };

    for call in function.instructions().filter(|instruction| instruction.op == Op::FunctionCall) {
        complete(call.operands[0], waiting, done);
        if let Some(called) = done.get(&call.operands[0]) {
            effects.add(called);
        }
    }
    done.insert(id, effects);
}

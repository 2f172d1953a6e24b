//! Finds which variables and struct members the code reads.
//!
//! A shader that only declares `time` stands still, and should not keep the window drawing.

use std::collections::HashSet;

use naga::valid::ModuleInfo;
use naga::{Expression, GlobalVariable, Handle, Module, Type, TypeInner};

use crate::ir;

#[derive(Default)]
pub struct Reads {
    pub variables: HashSet<Handle<GlobalVariable>>,
    /// Each a struct type and the index of a member, whichever value of that type it was taken from.
    pub members: HashSet<(Handle<Type>, usize)>,
}

pub fn find(module: &Module, info: &ModuleInfo) -> Reads {
    let mut reads = Reads::default();

    for (function, function_info) in ir::functions(module).zip(ir::function_infos(module, info)) {
        for (_, expression) in function.expressions.iter() {
            match *expression {
                Expression::GlobalVariable(variable) => {
                    reads.variables.insert(variable);
                }
                Expression::AccessIndex { base, index } => {
                    let base_type = &function_info[base].ty;
                    let ty = match *base_type.inner_with(&module.types) {
                        TypeInner::Pointer { base, .. } => Some(base),
                        _ => base_type.handle(),
                    };
                    reads.members.extend(ty.map(|ty| (ty, index as usize)));
                }
                _ => {}
            }
        }
    }
    reads
}

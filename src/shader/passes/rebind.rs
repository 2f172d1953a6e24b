//! Moves every resource into bind group 0, so that no group or binding number of the user's can be too large.

use naga::{AddressSpace, GlobalVariable, Handle, Module, ResourceBinding, Span, StorageAccess};

use super::added::Instrumented;
use super::wrapper::wrap_entry;

/// Variables that the pipeline does not bind are numbered from here on, out of the way.
const FIRST_SPARE_BINDING: u32 = 500;

/// How a shader gets at a uniform block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BufferAccess {
    AsDeclared,
    /// It is bound as read-only storage.
    Storage,
    /// The same, and read once on entry. The software renderer merges reads of a uniform, but never those of storage.
    CopiedFromStorage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rebinding {
    pub variable: Handle<GlobalVariable>,
    pub binding: u32,
    pub access: BufferAccess,
}

/// Added resources follow from `first_added_binding` on, each at its place in `AddedResource::ALL`.
pub fn apply(shader: &mut Instrumented, rebindings: &[Rebinding], first_added_binding: u32) {
    let module = &mut shader.module;
    let in_group_0 = |binding: u32| Some(ResourceBinding { group: 0, binding });

    for (spare, (_, variable)) in (first_added_binding + FIRST_SPARE_BINDING..).zip(module.global_variables.iter_mut())
    {
        variable.binding = variable.binding.and(in_group_0(spare));
    }
    for &(resource, variable) in &shader.added {
        module.global_variables[variable].binding = in_group_0(first_added_binding + resource as u32);
    }

    let mut copies = Vec::new();
    for &Rebinding { variable, binding, access } in rebindings {
        module.global_variables[variable].binding = in_group_0(binding);
        if access != BufferAccess::AsDeclared {
            module.global_variables[variable].space = AddressSpace::Storage { access: StorageAccess::LOAD };
        }
        if access == BufferAccess::CopiedFromStorage {
            copies.push((hand_over_binding(module, variable), variable));
        }
    }

    if !copies.is_empty() {
        wrap_entry(module, |entry| {
            for (bound, private) in copies {
                let value = entry.code.get(bound);
                entry.code.set(private, value);
            }
            entry.call()
        });
    }
}

/// Makes `variable` private, and returns a new one that has its binding.
fn hand_over_binding(module: &mut Module, variable: Handle<GlobalVariable>) -> Handle<GlobalVariable> {
    let private = &mut module.global_variables[variable];
    let bound = GlobalVariable { name: None, ..private.clone() };
    private.space = AddressSpace::Private;
    private.binding = None;
    module.global_variables.append(bound, Span::UNDEFINED)
}

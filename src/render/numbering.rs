//! Fits a module's variables to its step's layout.

use naga::StorageAccess;

use super::Gpu;
use super::layout::{ADDED, is_small, surplus_blocks};
use crate::scene::{Binding, Stage, Step};

/// What becomes of a variable besides its number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Change {
    None,
    ToStorage,
    /// Read from storage once, on entry. The software renderer merges reads of a uniform, and never those of storage.
    ToCopy,
}

/// For each variable by name, its new binding.
pub type Numbering = Vec<(String, u32, Change)>;

pub fn of_stage(gpu: &Gpu, step: &Step, stage: &Stage) -> Numbering {
    let surplus = surplus_blocks(gpu, step);
    let change = |index: usize, binding: &Binding| match surplus.contains(&index) {
        true if step.uses(stage, binding) && is_small(step.resource(binding)) => Change::ToCopy,
        true => Change::ToStorage,
        false => Change::None,
    };
    let own = step.bindings.iter().enumerate().filter(|(_, binding)| binding.shader == stage.shader);
    let added = ADDED
        .iter()
        .enumerate()
        .map(|(index, name)| ((*name).to_owned(), (step.bindings.len() + index) as u32, Change::None));
    own.map(|(index, binding)| (step.resource(binding).name.clone(), index as u32, change(index, binding)))
        .chain(added)
        .collect()
}

/// Leaves only one entry point and what it uses, renumbered. Returns which of `ADDED` it uses.
pub fn apply(module: &mut naga::Module, entry: &str, numbering: &Numbering) -> [bool; ADDED.len()] {
    module.entry_points.retain(|other| other.name == entry);
    // Compacting would drop an unused override, and a pipeline may not name one that is not there.
    if module.overrides.is_empty() {
        naga::compact::compact(module, naga::compact::KeepUnused::No);
    }
    let mut added = [false; ADDED.len()];
    let mut copied = Vec::new();
    for (spare, (handle, variable)) in module.global_variables.iter_mut().enumerate() {
        let name = variable.name.as_deref().unwrap_or("");
        if let Some(binding) = &mut variable.binding {
            let found = numbering.iter().find(|(known, ..)| known == name);
            *binding = naga::ResourceBinding { group: 0, binding: found.map_or(500 + spare as u32, |found| found.1) };
            let change = found.map_or(Change::None, |found| found.2);
            if change != Change::None {
                variable.space = naga::AddressSpace::Storage { access: StorageAccess::LOAD };
            }
            copied.extend((change == Change::ToCopy).then_some(handle));
        }
        ADDED.iter().zip(&mut added).for_each(|(known, is_used)| *is_used |= *known == name);
    }
    copied.into_iter().for_each(|variable| copy_on_entry(module, variable));
    added
}

/// Makes `variable` private, and fills it from a new one that takes over its binding.
fn copy_on_entry(module: &mut naga::Module, variable: naga::Handle<naga::GlobalVariable>) {
    use naga::{Expression, Span, Statement};
    let private = &mut module.global_variables[variable];
    let bound = naga::GlobalVariable { name: None, ..private.clone() };
    (private.space, private.binding) = (naga::AddressSpace::Private, None);
    let bound = module.global_variables.append(bound, Span::UNDEFINED);
    for function in module.entry_points.iter_mut().map(|entry| &mut entry.function) {
        let mut append = |expression: Expression| function.expressions.append(expression, Span::UNDEFINED);
        let [from, pointer] = [bound, variable].map(|variable| append(Expression::GlobalVariable(variable)));
        let value = append(Expression::Load { pointer: from });
        let copy =
            vec![Statement::Emit(naga::Range::new_from_bounds(value, value)), Statement::Store { pointer, value }];
        function.body.splice(0..0, naga::Block::from_vec(copy));
    }
}

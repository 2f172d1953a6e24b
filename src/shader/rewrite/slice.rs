//! Lets a compute entry point run as several dispatches, each of which sees its place in the whole.

use naga::{Binding, BuiltIn};

use super::{Draft, SLICE};
use crate::shader::Entry;
use crate::shader::interface::Varying;

/// What a shader reads from `SLICE`. The fourth numbers are padding.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Slice {
    pub first_group: [u32; 4],
    pub first_invocation: [u32; 4],
    pub groups: [u32; 4],
}

/// How to put right an input that tells of the dispatch.
fn correction(input: &Varying) -> Option<String> {
    match input.binding {
        Binding::BuiltIn(BuiltIn::WorkGroupId) => Some(format!("+= {SLICE}.first_group")),
        Binding::BuiltIn(BuiltIn::GlobalInvocationId) => Some(format!("+= {SLICE}.first_invocation")),
        Binding::BuiltIn(BuiltIn::NumWorkGroups) => Some(format!("= {SLICE}.groups")),
        _ => None,
    }
}

pub fn is_needed(entry: &Entry) -> bool {
    entry.inputs.iter().any(|input| correction(input).is_some())
}

pub fn add(draft: &mut Draft<'_>, entry: &Entry) {
    draft.tail += &format!(
        "struct _KilnSlice {{ first_group: vec3<u32>, first_invocation: vec3<u32>, groups: vec3<u32> }}\n\
         @group(255) @binding(4) var<storage> {SLICE}: _KilnSlice;\n"
    );
    let mut setup = String::new();
    for parameter in draft.declarations[draft.entry].members(&draft.tokens) {
        let name = draft.tokens.word(parameter.name);
        let statement = |input: &Varying| match &input.holder {
            Some((holder, _)) if holder == name => {
                Some(format!("_kiln_in_{name}.{} {};", input.name, correction(input)?))
            }
            None if input.name == name => Some(format!("_kiln_in_{name} {};", correction(input)?)),
            _ => None,
        };
        let statements: String = entry.inputs.iter().filter_map(statement).collect();
        draft.edits.push((draft.tokens.bytes(parameter.name), format!("_kiln_given_{name}")));
        setup += &format!(" var _kiln_in_{name} = _kiln_given_{name}; {statements} let {name} = _kiln_in_{name}; ");
    }
    draft.at_start_of_entry(&setup);
}

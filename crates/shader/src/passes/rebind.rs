//! Moves every resource into bind group 0, so that no group or binding number of the user's can be too large.

use naga::{AddressSpace, GlobalVariable, Handle, ResourceBinding, Span, StorageAccess};

use super::added::Instrumented;
use super::frame_header::{FrameHeader, pair_of};
use super::uniform_mask;
use super::wrapper::wrap_entry;

/// Variables that the pipeline does not bind are numbered from here on, out of the way.
const FIRST_SPARE_BINDING: u32 = 500;

/// How a shader gets at a uniform block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BufferAccess {
    AsDeclared,
    /// It is bound as declared, and what is read from it is masked, so that the driver cannot build it into the shader.
    Masked,
    /// It is copied on entry, with an index that the driver cannot know. That is slower than a mask, and the driver
    /// does not even see which block a value comes from.
    ///
    /// Storage would hide it too. But the software renderer reads storage as zero in the pixels beside a triangle that
    /// only help to find derivatives, and so would get those wrong along every edge.
    Hidden,
    /// It is bound as read-only storage.
    Storage,
}

impl BufferAccess {
    /// How much of the buffer has to be bound, for a block of this size.
    pub fn bound_bytes(self, block_bytes: u32) -> u32 {
        if self == Self::Hidden { 2 * block_bytes.next_multiple_of(16) } else { block_bytes }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rebinding {
    pub variable: Handle<GlobalVariable>,
    pub binding: u32,
    pub access: BufferAccess,
}

/// Added resources follow from `first_added_binding` on, each at its place in `AddedResource::ALL`.
pub fn apply(shader: &mut Instrumented, rebindings: &[Rebinding], first_added_binding: u32) {
    let in_group_0 = |binding: u32| Some(ResourceBinding { group: 0, binding });

    let variables = &mut shader.module.global_variables;
    for (spare, (_, variable)) in (first_added_binding + FIRST_SPARE_BINDING..).zip(variables.iter_mut()) {
        variable.binding = variable.binding.and(in_group_0(spare));
    }
    for rebinding in rebindings {
        variables[rebinding.variable].binding = in_group_0(rebinding.binding);
        if rebinding.access == BufferAccess::Storage {
            variables[rebinding.variable].space = AddressSpace::Storage { access: StorageAccess::LOAD };
        }
    }

    let blocks_with = |access: BufferAccess| -> Vec<Handle<GlobalVariable>> {
        rebindings.iter().filter(|rebinding| rebinding.access == access).map(|rebinding| rebinding.variable).collect()
    };
    uniform_mask::add(shader, &blocks_with(BufferAccess::Masked));
    hide(shader, &blocks_with(BufferAccess::Hidden));

    for &(resource, variable) in &shader.added {
        shader.module.global_variables[variable].binding = in_group_0(first_added_binding + resource as u32);
    }
}

fn hide(shader: &mut Instrumented, blocks: &[Handle<GlobalVariable>]) {
    if blocks.is_empty() {
        return;
    }

    let header = FrameHeader::of(shader);
    let pairs: Vec<_> = blocks.iter().map(|&block| hand_binding_to_pair(shader, block)).collect();

    wrap_entry(&mut shader.module, |entry| {
        for (&block, pair) in blocks.iter().zip(pairs) {
            let value = header.first_of(&mut entry.code, pair);
            entry.code.set(block, value);
        }
        entry.call()
    });
}

/// Makes `block` private, and returns the array of two such blocks that takes over its binding.
fn hand_binding_to_pair(shader: &mut Instrumented, block: Handle<GlobalVariable>) -> Handle<GlobalVariable> {
    let original = shader.module.global_variables[block].clone();
    let block_bytes = shader.module.types[original.ty].inner.size(shader.module.to_ctx());
    let ty = pair_of(shader, original.ty, BufferAccess::Hidden.bound_bytes(block_bytes) / 2);

    let variables = &mut shader.module.global_variables;
    variables[block].space = AddressSpace::Private;
    variables[block].binding = None;
    variables.append(GlobalVariable { name: None, ty, ..original }, Span::UNDEFINED)
}

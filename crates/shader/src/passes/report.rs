//! What a shader tells the renderer about a frame: the loop that ran away, and how many fragments it shaded.

use naga::{AtomicFunction, GlobalVariable, Handle, Scalar, ShaderStage, Statement, TypeInner};

use super::added::{AddedResource, Instrumented};
use super::wrapper::wrap_entry;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Report {
    /// The tag of the loop to blame, or 0.
    runaway: u32,
    pub fragments: u32,
}

/// A loop that was stopped.
#[derive(Debug, PartialEq)]
pub struct Runaway {
    pub in_vertex_stage: bool,
    /// Among the loops of that stage's shader. Its place in the text would change with the length of a number.
    pub index: usize,
    pub stopped_by: StoppedBy,
}

#[derive(Debug, PartialEq)]
pub enum StoppedBy {
    Budget,
    /// The driver has a limit of its own, and reached that first.
    Driver,
}

impl Report {
    /// The indices of the members, for a shader.
    pub(super) const RUNAWAY: u32 = 0;
    pub(super) const FRAGMENTS: u32 = 1;

    // A tag is the loop's index, above three bits: one that is always set, and these two.
    const IN_VERTEX_STAGE: u32 = 2;
    pub(super) const BY_DRIVER: u32 = 4;

    pub(super) fn tag(index: usize, stage: ShaderStage) -> u32 {
        let stage_bit = if stage == ShaderStage::Vertex { Self::IN_VERTEX_STAGE } else { 0 };
        (index as u32) << 3 | stage_bit | 1
    }

    pub fn runaway(self) -> Option<Runaway> {
        if self.runaway == 0 {
            return None;
        }
        Some(Runaway {
            in_vertex_stage: self.runaway & Self::IN_VERTEX_STAGE != 0,
            index: (self.runaway >> 3) as usize,
            stopped_by: if self.runaway & Self::BY_DRIVER == 0 { StoppedBy::Budget } else { StoppedBy::Driver },
        })
    }

    /// The shader's variable for the report.
    pub(super) fn variable(shader: &mut Instrumented) -> Handle<GlobalVariable> {
        let members = [TypeInner::Scalar(Scalar::U32), TypeInner::Atomic(Scalar::U32)].map(|ty| shader.add_type(ty));
        let ty = shader.add_struct(&members, 4);
        shader.resource(AddedResource::Report, ty)
    }
}

/// The pass that counts the fragments that are shaded.
pub fn count_fragments(shader: &mut Instrumented) {
    let report = Report::variable(shader);

    wrap_entry(&mut shader.module, |entry| {
        let report = entry.code.global(report);
        let pointer = entry.code.part(report, Report::FRAGMENTS);
        let one = entry.code.u32(1);
        entry.code.push(Statement::Atomic { pointer, fun: AtomicFunction::Add, value: one, result: None });
        entry.call()
    });
}

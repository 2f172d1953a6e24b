//! Packs every uniform block of a frame into one buffer.

use shaderkiln_base::limits::{self, LimitError};
use shaderkiln_shader::Builtin;
use shaderkiln_shader::passes::FrameHeader;

use crate::preset::Preset;
use crate::values::{self, Block, Builtins};
use crate::{Binding, Draw, Source, Step};

/// Where a step's uniform blocks are in the plan's bytes.
///
/// Each binding has a row of offsets for each object, or one for all; or none, if it is not filled from values. A row
/// has one for each part of the mesh, or one for all.
#[derive(Debug)]
pub struct BlockOffsets(Vec<Offsets>);

#[derive(Debug, Default)]
struct Offsets {
    all: Vec<u32>,
    row_length: usize,
}

impl BlockOffsets {
    pub fn get(&self, binding: usize, object: usize, part: usize) -> Option<u32> {
        let Offsets { all, row_length } = &self.0[binding];
        let part = if part < *row_length { part } else { 0 };
        all.get(object * row_length + part).or(all.get(part)).copied()
    }
}

pub struct UniformPacker<'a> {
    preset: &'a Preset,
    alignment: usize,
    bytes: Vec<u8>,
}

impl<'a> UniformPacker<'a> {
    pub fn new(preset: &'a Preset, alignment: usize) -> Self {
        Self { preset, alignment, bytes: FrameHeader::bytes() }
    }

    pub fn finish(mut self) -> Vec<u8> {
        // A buffer is written in whole words, which a block of halves need not be.
        self.push(&[]);
        self.bytes
    }

    /// Returns the block's offset.
    fn push(&mut self, block: &[u8]) -> u32 {
        let offset = self.bytes.len().next_multiple_of(self.alignment);
        self.bytes.resize(offset, 0);
        self.bytes.extend_from_slice(block);
        offset as u32
    }

    pub fn push_checked(&mut self, block: &[u8]) -> Result<u32, LimitError> {
        let offset = self.push(block);
        limits::FRAME_UNIFORM_BYTES.check(self.bytes.len()).map(|()| offset)
    }

    /// `objects` holds indices of the pass's objects, in the order of drawing.
    pub fn pack(
        &mut self,
        step: &Step,
        objects: &[usize],
        builtins: &Builtins<'_>,
    ) -> Result<BlockOffsets, LimitError> {
        let pass = &self.preset.passes[step.pass];
        let blocks = step.blocks.get_or_make([self.preset.values.clone(), pass.values.clone()], || {
            let block =
                |binding: &Binding| Block::new(&step.shaders[binding.shader], binding.resource, self.preset, pass);
            step.bindings
                .iter()
                .map(|binding| matches!(binding.source, Source::Values).then(|| block(binding)))
                .collect()
        });

        let pack = |(binding, block): (&Binding, &Option<Block>)| match block {
            Some(block) => self.pack_block(step, binding, block, objects, builtins),
            None => Ok(Offsets::default()),
        };
        step.bindings.iter().zip(&*blocks).map(pack).collect::<Result<_, _>>().map(BlockOffsets)
    }

    /// Objects share one copy of the block, except for those that need other numbers in it.
    fn pack_block(
        &mut self,
        step: &Step,
        binding: &Binding,
        block: &Block,
        objects: &[usize],
        builtins: &Builtins<'_>,
    ) -> Result<Offsets, LimitError> {
        let pass = &self.preset.passes[step.pass];
        let shader = &step.shaders[binding.shader];

        let mut shared = block.bytes(shader, builtins);
        let motions = values::motions(shader, self.preset, pass);
        for (at, motion) in &motions {
            let uniform = &shader.uniforms.list[*at];
            if let Some(offset) = uniform.offset_in(binding.resource) {
                values::write_control(uniform, &motion.at(builtins.inputs.moment()), &mut shared[offset..]);
            }
        }

        let shared_offset = self.push(&shared);
        if objects.is_empty() {
            return Ok(Offsets { all: vec![shared_offset], row_length: 1 });
        }

        let follows_object = block.has(Builtin::follows_object);
        let parts = match step.draw().and_then(Draw::indexed) {
            Some(mesh) if block.has(Builtin::follows_part) => mesh.parts.as_slice(),
            _ => &[],
        };

        let mut offsets = Vec::with_capacity(objects.len());
        let mut own = shared.clone();
        for &index in objects {
            let object = &pass.objects[index];
            let mut differs = follows_object;

            if differs {
                block.write_builtins(shader, &builtins.for_object(index, object), Builtin::follows_object, &mut own);
            }
            values::assign(&shader.uniforms, &object.values, |at, numbers| {
                let uniform = &shader.uniforms.list[at];
                let is_settled = block.is_builtin(at) || motions.iter().any(|(driven, _)| *driven == at);
                if !is_settled && let Some(offset) = uniform.offset_in(binding.resource) {
                    values::write_control(uniform, &numbers, &mut own[offset..]);
                    differs = true;
                }
            });

            for part in parts {
                let builtins = Builtins { material: part.material.as_deref(), ..*builtins };
                block.write_builtins(shader, &builtins, Builtin::follows_part, &mut own);
                offsets.push(self.push_checked(&own)?);
            }

            if parts.is_empty() {
                offsets.push(if differs { self.push_checked(&own)? } else { shared_offset });
            }
            if differs {
                own.copy_from_slice(&shared);
            }
        }
        Ok(Offsets { all: offsets, row_length: parts.len().max(1) })
    }
}

//! Packs every uniform block of a frame into one buffer.

use super::commands::{BlockOffsets, Offsets};
use crate::base::limits::{self, LimitError};
use crate::preset::Preset;
use crate::scene::values::{self, Builtins};
use crate::scene::{Binding, Draw, Source, Step};
use crate::shader::passes::FrameHeader;
use crate::shader::{Builtin, Uniform};

pub struct UniformPacker<'a> {
    preset: &'a Preset,
    alignment: usize,
    bytes: Vec<u8>,
}

impl<'a> UniformPacker<'a> {
    pub fn new(preset: &'a Preset, alignment: usize, live_literal: f32) -> Self {
        Self { preset, alignment, bytes: FrameHeader::bytes(live_literal) }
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

    /// `objects` holds indices of the pass's objects, in the order of drawing.
    pub fn pack(
        &mut self,
        step: &Step,
        objects: &[usize],
        builtins: &Builtins<'_>,
    ) -> Result<BlockOffsets, LimitError> {
        let pack = |binding: &Binding| match binding.source {
            Source::Values => self.pack_block(step, binding, objects, builtins),
            _ => Ok(Offsets::default()),
        };
        step.bindings.iter().map(pack).collect::<Result<_, _>>().map(BlockOffsets)
    }

    /// Objects share one copy of the block, except for those that need other numbers in it.
    fn pack_block(
        &mut self,
        step: &Step,
        binding: &Binding,
        objects: &[usize],
        builtins: &Builtins<'_>,
    ) -> Result<Offsets, LimitError> {
        let pass = &self.preset.passes[step.pass];
        let shader = &step.shaders[binding.shader];
        let block = binding.resource;

        let shared = values::block_bytes(shader, block, self.preset, pass, builtins);
        let shared_offset = self.push(&shared);
        if objects.is_empty() {
            return Ok(Offsets { all: vec![shared_offset], row_length: 1 });
        }

        let sources = values::sources(shader, self.preset, pass);
        let filled_by = |follows: fn(Builtin) -> bool| -> Vec<(usize, &Uniform, Builtin)> {
            let all = std::iter::zip(&shader.uniforms.list, &sources);
            all.filter_map(|(uniform, source)| {
                Some((uniform.offset_in(block)?, uniform, source.filter(|builtin| follows(*builtin))?))
            })
            .collect()
        };
        let (object_builtins, part_builtins) = (filled_by(Builtin::follows_object), filled_by(Builtin::follows_part));
        let mesh = step.draw().and_then(Draw::indexed).filter(|_| !part_builtins.is_empty());
        let parts = mesh.map_or(&[][..], |mesh| &mesh.parts);

        let mut offsets = Vec::with_capacity(objects.len());
        let mut own = shared.clone();
        for &index in objects {
            let object = &pass.objects[index];
            let mut differs = !object_builtins.is_empty();

            if differs {
                let builtins = builtins.for_object(index, object);
                for &(offset, uniform, builtin) in &object_builtins {
                    uniform.shape.write(builtins.numbers(builtin, uniform), &mut own[offset..]);
                }
            }
            values::assign(&shader.uniforms, &object.values, |at, numbers| {
                let uniform = &shader.uniforms.list[at];
                if let (Some(offset), None) = (uniform.offset_in(block), sources[at]) {
                    values::write_control(uniform, &numbers, &mut own[offset..]);
                    differs = true;
                }
            });

            for part in parts {
                let builtins = Builtins { material: part.material.as_deref(), ..*builtins };
                for &(offset, uniform, builtin) in &part_builtins {
                    uniform.shape.write(builtins.numbers(builtin, uniform), &mut own[offset..]);
                }
                offsets.push(self.push(&own));
                limits::FRAME_UNIFORM_BYTES.check(self.bytes.len())?;
            }

            if parts.is_empty() {
                offsets.push(if differs { self.push(&own) } else { shared_offset });
                limits::FRAME_UNIFORM_BYTES.check(self.bytes.len())?;
            }
            if differs {
                own.copy_from_slice(&shared);
            }
        }
        Ok(Offsets { all: offsets, row_length: parts.len().max(1) })
    }
}

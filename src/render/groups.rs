//! Bind groups, kept for as long as their step and what they point to.

use std::collections::HashMap;
use std::num::NonZeroU64;
use std::sync::{Arc, Weak};

use wgpu::{BindingResource, BindingType};

use super::Gpu;
use super::canvas::Stores;
use super::program::{Fixed, Loaded};
use super::queries::{Queries, slot};
use super::uniforms::Packed;
use crate::scene::{Source, Step};
use crate::shader::passes::DispatchOffset;

/// What tells one of a step's bind groups from another.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Choice {
    /// The offsets of the blocks that cannot be dynamic.
    pub offsets: Vec<u32>,
    pub part: usize,
    /// For depth peeling: the layer before, and this one.
    pub layers: Option<[wgpu::TextureView; 2]>,
}

#[derive(Default)]
pub struct Groups(HashMap<u64, (Weak<Loaded>, HashMap<Choice, wgpu::BindGroup>)>);

/// A step, and all that its bind groups are made of.
pub struct Binder<'a> {
    pub gpu: &'a Gpu,
    pub stores: &'a Stores,
    pub queries: &'a Queries,
    pub index: usize,
    pub step: &'a Step,
    pub loaded: &'a Arc<Loaded>,
    pub packed: &'a Packed,
}

impl Groups {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn forget_dropped_steps(&mut self) {
        self.0.retain(|_, (step, _)| step.strong_count() > 0);
    }

    pub fn get(&mut self, binder: &Binder<'_>, choice: &Choice) -> &wgpu::BindGroup {
        let (_, groups) =
            self.0.entry(binder.loaded.id).or_insert_with(|| (Arc::downgrade(binder.loaded), HashMap::new()));
        if !groups.contains_key(choice) {
            groups.insert(choice.clone(), binder.make(choice));
        }
        &groups[choice]
    }
}

impl Binder<'_> {
    /// Sorts the offsets of the `nth` object drawn into those for its bind group and those for its draw call.
    pub fn offsets(&self, nth: usize, fixed: &mut Vec<u32>, dynamic: &mut Vec<u32>) {
        fixed.clear();
        dynamic.clear();
        for (binding, entry) in self.loaded.pipelines.layout.entries.iter().take(self.step.bindings.len()).enumerate() {
            let is_dynamic = matches!(entry.ty, BindingType::Buffer { has_dynamic_offset: true, .. });
            if is_dynamic { &mut *dynamic } else { &mut *fixed }.extend(self.packed.offset(binding, nth));
        }
    }

    fn make(&self, choice: &Choice) -> wgpu::BindGroup {
        let layout = &self.loaded.pipelines.layout;
        let mut offsets = choice.offsets.iter();
        let block = |offset: u32, size: u32| {
            BindingResource::Buffer(wgpu::BufferBinding {
                buffer: &self.stores.uniforms,
                offset: offset.into(),
                size: NonZeroU64::new(size.into()),
            })
        };
        let entries = layout.entries.iter().filter_map(|entry| {
            let index = entry.binding as usize;
            let resource = match (self.step.bindings.get(index), self.loaded.fixed.get(index)) {
                (_, Some(Fixed::Textures(views))) => {
                    BindingResource::TextureView(&views[choice.part.min(views.len() - 1)])
                }
                (_, Some(Fixed::Sampler(sampler))) => BindingResource::Sampler(sampler),
                (Some(binding), _) => match &binding.source {
                    Source::Buffer(name) => self.stores.buffers.get(name)?.as_entire_binding(),
                    Source::Target { name, is_depth, is_previous } => {
                        let target = self.stores.targets.get(name)?;
                        let planes = target.previous.as_ref().filter(|_| *is_previous).unwrap_or(&target.now);
                        BindingResource::TextureView(if *is_depth { &planes.depth } else { &planes.color })
                    }
                    _ => {
                        let is_dynamic = matches!(entry.ty, BindingType::Buffer { has_dynamic_offset: true, .. });
                        block(if is_dynamic { 0 } else { *offsets.next()? }, self.step.resource(binding).size_in_bytes)
                    }
                },
                // In the order of `layout::ADDED`.
                (None, _) => match index - self.step.bindings.len() {
                    0 => self.queries.report_binding(self.index),
                    1 => block(0, 4),
                    4 => slot::<DispatchOffset>(&self.stores.slices, self.index),
                    layer => BindingResource::TextureView(&choice.layers.as_ref()?[layer - 2]),
                },
            };
            Some(wgpu::BindGroupEntry { binding: entry.binding, resource })
        });
        self.gpu.make().create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout.group,
            entries: &entries.collect::<Vec<_>>(),
        })
    }
}

//! Bind groups, kept for as long as their step and what they point to.

use std::collections::HashMap;
use std::num::NonZeroU64;
use std::sync::{Arc, Weak};

use shaderkiln_scene::plan::BlockOffsets;
use shaderkiln_scene::{Source, Step};
use shaderkiln_shader::passes::trace::TraceSlot;
use shaderkiln_shader::passes::{AddedResource, DispatchOffset, FrameHeader};
use wgpu::{BindGroupLayoutEntry, BindingResource, BindingType, TextureView};

use super::queries::{Queries, slot};
use super::stores::Stores;
use crate::Gpu;
use crate::program::{LoadedResource, LoadedStep};

/// The two depth textures that a step of depth peeling reads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PeelLayers {
    pub peeled: TextureView,
    pub current: TextureView,
}

/// What tells one of a step's bind groups from another.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct GroupKey {
    /// The offsets of the blocks that cannot be dynamic.
    offsets: Vec<u32>,
    part: usize,
    layers: Option<PeelLayers>,
}

/// By the id of the loaded step.
#[derive(Default)]
pub struct Groups(HashMap<u64, StepGroups>);

struct StepGroups {
    step: Weak<LoadedStep>,
    by_key: HashMap<GroupKey, wgpu::BindGroup>,
}

impl Groups {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn forget_dropped_steps(&mut self) {
        self.0.retain(|_, groups| groups.step.strong_count() > 0);
    }
}

/// All that bind groups are made of, apart from the program.
#[derive(Clone, Copy)]
pub struct Bindable<'a> {
    pub gpu: &'a Gpu,
    pub stores: &'a Stores,
    pub queries: &'a Queries,
}

/// Finds or makes the bind groups of one step in one frame.
pub struct Binder<'a> {
    bindable: Bindable<'a>,
    index: usize,
    step: &'a Step,
    loaded: &'a Arc<LoadedStep>,
    blocks: &'a BlockOffsets,
    key: GroupKey,
    dynamic_offsets: Vec<u32>,
}

impl<'a> Binder<'a> {
    pub fn new(
        bindable: Bindable<'a>,
        index: usize,
        step: &'a Step,
        loaded: &'a Arc<LoadedStep>,
        blocks: &'a BlockOffsets,
        layers: Option<PeelLayers>,
    ) -> Self {
        Self {
            bindable,
            index,
            step,
            loaded,
            blocks,
            key: GroupKey { layers, ..GroupKey::default() },
            dynamic_offsets: Vec::new(),
        }
    }

    /// The bind group and the dynamic offsets for one part of the mesh of one object.
    ///
    /// A `trace_slot` of 0 is the frame header, whose zeros trace nothing.
    pub fn group<'g>(
        &'g mut self,
        groups: &'g mut Groups,
        object: usize,
        part: usize,
        trace_slot: u32,
    ) -> (&'g wgpu::BindGroup, &'g [u32]) {
        self.key.part = part;
        self.key.offsets.clear();
        self.dynamic_offsets.clear();
        for (binding, entry) in self.loaded.pipelines.layout.entries.iter().take(self.step.bindings.len()).enumerate() {
            let offsets = if is_dynamic(entry) { &mut self.dynamic_offsets } else { &mut self.key.offsets };
            offsets.extend(self.blocks.get(binding, object, part));
        }

        if self.step.tracing.is_some() {
            self.dynamic_offsets.push(trace_slot);
        }

        let none_yet = || StepGroups { step: Arc::downgrade(self.loaded), by_key: HashMap::new() };
        let known = groups.0.entry(self.loaded.id).or_insert_with(none_yet);
        if !known.by_key.contains_key(&self.key) {
            known.by_key.insert(self.key.clone(), self.make(object));
        }
        (&known.by_key[&self.key], &self.dynamic_offsets)
    }

    fn make(&self, object: usize) -> wgpu::BindGroup {
        let layout = &self.loaded.pipelines.layout;
        let entry = |entry: &BindGroupLayoutEntry| {
            let resource = match (entry.binding as usize).checked_sub(self.step.bindings.len()) {
                None => self.own_resource(entry, object)?,
                Some(added) => self.added_resource(AddedResource::ALL[added])?,
            };
            Some(wgpu::BindGroupEntry { binding: entry.binding, resource })
        };

        self.bindable.gpu.make().create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some(&self.loaded.label),
            layout: &layout.group,
            entries: &layout.entries.iter().filter_map(entry).collect::<Vec<_>>(),
        })
    }

    fn own_resource(&self, entry: &BindGroupLayoutEntry, object: usize) -> Option<BindingResource<'_>> {
        let stores = self.bindable.stores;
        let index = entry.binding as usize;
        let binding = &self.step.bindings[index];
        let variable = self.step.resource(binding);

        Some(match (&self.loaded.resources[index], &binding.source) {
            (LoadedResource::Textures(views), Source::Image(..)) => {
                BindingResource::TextureView(stores.frame_textures.get(self.step, binding).unwrap_or(&views[0]))
            }
            (LoadedResource::Textures(views), _) => {
                BindingResource::TextureView(&views[self.key.part.min(views.len() - 1)])
            }
            (LoadedResource::Samplers(samplers), _) => {
                BindingResource::Sampler(&samplers[self.key.part.min(samplers.len() - 1)])
            }
            (LoadedResource::OnCanvas, Source::Buffer(name)) => stores.buffers.get(name)?.as_entire_binding(),
            (LoadedResource::OnCanvas, Source::Target { name, is_depth, is_previous }) => {
                let target = stores.targets.get(name)?;
                let planes = if *is_previous { target.previous.as_ref()? } else { &target.now };
                BindingResource::TextureView(if *is_depth { &planes.depth } else { &planes.color })
            }
            (LoadedResource::OnCanvas, _) => {
                let offset = if is_dynamic(entry) { 0 } else { self.blocks.get(index, object, self.key.part)? };
                self.uniform_bytes(offset, self.loaded.accesses[index].bound_bytes(variable.size_in_bytes))
            }
        })
    }

    fn added_resource(&self, resource: AddedResource) -> Option<BindingResource<'_>> {
        Some(match resource {
            AddedResource::Report => self.bindable.queries.report_binding(self.index),
            AddedResource::FrameHeader => self.uniform_bytes(0, FrameHeader::SIZE_IN_BYTES),
            AddedResource::Numbers => self.loaded.numbers.as_ref()?.as_entire_binding(),
            AddedResource::TraceLog => self.bindable.stores.trace_log.as_entire_binding(),
            AddedResource::TraceSlot => self.uniform_bytes(0, 2 * size_of::<TraceSlot>() as u32),
            AddedResource::PeeledDepth => BindingResource::TextureView(&self.key.layers.as_ref()?.peeled),
            AddedResource::LayerDepth => BindingResource::TextureView(&self.key.layers.as_ref()?.current),
            AddedResource::DispatchOffset => slot::<DispatchOffset>(&self.bindable.stores.dispatch_offsets, self.index),
        })
    }

    fn uniform_bytes(&self, offset: u32, size: u32) -> BindingResource<'_> {
        let buffer = &self.bindable.stores.uniforms;
        BindingResource::Buffer(wgpu::BufferBinding {
            buffer,
            offset: offset.into(),
            size: NonZeroU64::new(size.into()),
        })
    }
}

fn is_dynamic(entry: &BindGroupLayoutEntry) -> bool {
    matches!(entry.ty, BindingType::Buffer { has_dynamic_offset: true, .. })
}

//! Numbers a step's resources as other shading languages do, where each kind has its own row of slots.

use std::fmt::Write;

use naga::ImageClass;
use shaderkiln_scene::{Stage, Step};
use shaderkiln_shader::{Resource, ResourceKind};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    UniformBuffer,
    ReadBuffer,
    WriteBuffer,
    Texture,
    StorageTexture,
    Sampler,
}

impl Kind {
    fn of(resource: &Resource) -> Self {
        match resource.kind {
            ResourceKind::Uniform | ResourceKind::Unsupported => Self::UniformBuffer,
            ResourceKind::Storage { is_writable: false, .. } => Self::ReadBuffer,
            ResourceKind::Storage { is_writable: true, .. } => Self::WriteBuffer,
            ResourceKind::Texture { class: ImageClass::Storage { .. }, .. } => Self::StorageTexture,
            ResourceKind::Texture { .. } => Self::Texture,
            ResourceKind::Sampler { .. } => Self::Sampler,
        }
    }
}

pub struct Slot<'a> {
    pub resource: &'a Resource,
    pub kind: Kind,
    pub row: &'static str,
    pub number: u32,
}

impl Slot<'_> {
    pub fn binding(&self) -> naga::ResourceBinding {
        naga::ResourceBinding { group: self.resource.group, binding: self.resource.binding }
    }
}

pub struct Slots<'a> {
    /// Those that one stage uses. A resource has the same slot in every stage of its step.
    pub used: Vec<Slot<'a>>,
    /// The row and the name of every resource of the step.
    taken: Vec<(&'static str, &'a str)>,
}

impl<'a> Slots<'a> {
    /// `row_of` names the row that each kind goes into.
    pub fn new(step: &'a Step, stage: &Stage, row_of: fn(Kind) -> &'static str) -> Self {
        let mut bindings: Vec<_> = step.bindings.iter().collect();
        bindings.sort_by_key(|binding| (step.resource(binding).group, step.resource(binding).binding));

        let mut slots = Self { used: Vec::new(), taken: Vec::new() };
        for binding in bindings {
            let resource = step.resource(binding);
            let kind = Kind::of(resource);
            let (row, name) = (row_of(kind), resource.name.as_str());

            if !slots.taken.contains(&(row, name)) {
                slots.taken.push((row, name));
            }
            let earlier = slots.taken.iter().take_while(|&&other| other != (row, name));
            let number = earlier.filter(|(other, _)| *other == row).count() as u32;
            slots.used.extend(step.uses(stage, binding).then_some(Slot { resource, kind, row, number }));
        }
        slots
    }

    pub fn first_free(&self, row: &str) -> u32 {
        self.taken.iter().filter(|(other, _)| *other == row).count() as u32
    }

    /// A line of comment for each, with its place as `spell` gives it.
    pub fn listed(&self, spell: impl Fn(&Slot<'_>) -> String) -> String {
        self.used.iter().fold(String::new(), |mut lines, slot| {
            let _ = writeln!(lines, "// - {:?}: {}", slot.resource.name, spell(slot));
            lines
        })
    }
}

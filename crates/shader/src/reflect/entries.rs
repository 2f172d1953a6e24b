//! A module's entry points, with their inputs and outputs.

use std::ops::Range;

use naga::{Binding, GlobalVariable, Handle, Module, ShaderStage, Type, TypeInner};

use super::resources::Resource;
use crate::compile::cost::{self, Cost};
use crate::dialect::Translation;
use crate::hints::Hints;
use crate::shape::Shape;

/// An input or output of a stage.
#[derive(Clone, Debug)]
pub struct Varying {
    pub name: String,
    /// The struct that it is a member of.
    pub struct_name: Option<String>,
    pub shape: Option<Shape>,
    pub binding: Binding,
}

impl Varying {
    /// Its `@location` and type, unless it is a `@builtin`.
    pub fn location(&self) -> Option<(u32, Shape)> {
        match self.binding {
            Binding::Location { location, .. } => Some((location, self.shape?)),
            Binding::BuiltIn(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// As the user wrote it.
    pub name: String,
    /// As the module and the exported WGSL have it.
    pub linked_name: String,
    /// Among the module's entry points.
    pub index: usize,
    pub stage: ShaderStage,
    pub inputs: Vec<Varying>,
    pub outputs: Vec<Varying>,
    pub workgroup_size: [u32; 3],
    /// For a vertex stage: the length of an array that it indexes by `vertex_index`.
    pub vertex_count: Option<u32>,
    /// How much work it is to compile.
    pub cost: Cost,
    /// Indices of the resources that it uses.
    pub resources: Vec<usize>,
    /// Pairs of a sampler and a texture that it samples.
    pub samplings: Vec<(usize, usize)>,
    pub hints: Hints,
    /// The bytes of its name in the shader's code.
    pub site: Range<usize>,
}

impl Entry {
    pub fn color_output(&self) -> Option<&Varying> {
        self.outputs.iter().find(|output| is_first_color(&output.binding))
    }

    /// Whether it writes the second colour of dual-source blending.
    pub fn has_second_source(&self) -> bool {
        self.outputs.iter().any(|output| matches!(output.binding, Binding::Location { blend_src: Some(1), .. }))
    }
}

/// Whether a fragment stage's output is the colour for its first target.
pub fn is_first_color(binding: &Binding) -> bool {
    matches!(binding, Binding::Location { location: 0, blend_src: None | Some(0), .. })
}

/// In the order of the text.
pub fn entries(translation: &Translation, resources: &[Resource]) -> Vec<Entry> {
    let Translation { module, info, .. } = translation;
    let resource_index = |handle: Handle<GlobalVariable>| resources.iter().position(|found| found.handle == handle);
    let mut entries = Vec::new();

    for (index, (entry, cost)) in module.entry_points.iter().zip(cost::of_entries(module, info)).enumerate() {
        let usage = info.get_entry_point(index);
        let pairs = usage.sampling_set.iter();
        let mut samplings: Vec<(usize, usize)> =
            pairs.filter_map(|pair| Some((resource_index(pair.sampler)?, resource_index(pair.image)?))).collect();
        samplings.sort_unstable();

        let arguments = entry.function.arguments.iter();
        let inputs = arguments.flat_map(|input| varyings(module, input.name.as_deref(), input.ty, &input.binding));
        let outputs =
            entry.function.result.iter().flat_map(|output| varyings(module, None, output.ty, &output.binding));

        let site = translation.sites.get(&entry.name).cloned().unwrap_or_default();
        entries.push(Entry {
            name: translation.public_name(&entry.name),
            linked_name: entry.name.clone(),
            index,
            stage: entry.stage,
            inputs: inputs.collect(),
            outputs: outputs.collect(),
            workgroup_size: entry.workgroup_size,
            vertex_count: super::vertex_count::from_arrays(module, info, index),
            cost,
            resources: (0..resources.len()).filter(|&at| !usage[resources[at].handle].is_empty()).collect(),
            samplings,
            hints: site.hints,
            site: site.name,
        });
    }

    entries.sort_by_key(|entry| entry.site.start);
    entries
}

/// An argument or a result is one varying, or a struct of them.
fn varyings(module: &Module, name: Option<&str>, ty: Handle<Type>, binding: &Option<Binding>) -> Vec<Varying> {
    let ty = &module.types[ty];
    match (binding, &ty.inner) {
        (Some(binding), inner) => {
            let name = name.unwrap_or("").to_owned();
            vec![Varying { name, struct_name: None, shape: Shape::of(inner), binding: binding.clone() }]
        }
        (None, TypeInner::Struct { members, .. }) => members
            .iter()
            .flat_map(|member| varyings(module, member.name.as_deref(), member.ty, &member.binding))
            .map(|varying| Varying { struct_name: ty.name.clone(), ..varying })
            .collect(),
        _ => Vec::new(),
    }
}

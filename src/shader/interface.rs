//! What a checked module asks of the outside: resources, uniforms and entry points.

use std::ops::Range;

use naga::valid::ModuleInfo;
use naga::{AddressSpace, Binding, Expression, Handle, ImageClass, ImageDimension, Module, ShaderStage, TypeInner};

use super::hints::{At, Hints};
use super::lexer::{Kind, Tokens};
use super::shape::Shape;
use super::sites::Sites;
use super::uniforms::{Flattener, Uniforms};

/// A read-only storage buffer up to this size can be filled from controls, like a uniform.
const MAX_CONTROLLED_STORAGE_BYTES: u32 = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ResourceKind {
    Uniform,
    /// `stride` is that of an array without a length at its end.
    Storage {
        is_writable: bool,
        stride: Option<u32>,
    },
    Texture {
        dimension: ImageDimension,
        is_array: bool,
        class: ImageClass,
    },
    Sampler {
        compares: bool,
    },
    Unsupported,
}

#[derive(Clone, Debug)]
pub struct Resource {
    pub name: String,
    pub handle: Handle<naga::GlobalVariable>,
    pub group: u32,
    pub binding: u32,
    pub kind: ResourceKind,
    /// Of a buffer, counting one element of an array without a length.
    pub size_in_bytes: u32,
    pub hints: Hints,
    pub site: Range<usize>,
}

/// An input or output of a stage.
#[derive(Clone, Debug)]
pub struct Varying {
    pub name: String,
    /// The parameter and struct that it is a member of.
    pub holder: Option<(String, String)>,
    pub shape: Option<Shape>,
    pub binding: Binding,
}

impl Varying {
    pub fn location(&self) -> Option<(u32, Shape)> {
        match self.binding {
            Binding::Location { location, .. } => Some((location, self.shape?)),
            Binding::BuiltIn(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub stage: ShaderStage,
    pub inputs: Vec<Varying>,
    pub outputs: Vec<Varying>,
    pub workgroup_size: [u32; 3],
    /// How much work it is to compile; see `weight`.
    pub weight: u64,
    /// With every call inlined.
    pub loops: u64,
    /// Indices of the resources that it uses.
    pub resources: Vec<usize>,
    /// Pairs of a sampler and a texture that it samples.
    pub samplings: Vec<(usize, usize)>,
    pub hints: Hints,
    pub site: Range<usize>,
}

impl Entry {
    pub fn color_output(&self) -> Option<&Varying> {
        let is_color = |output: &&Varying| {
            matches!(output.binding, Binding::Location { location: 0, blend_src: None | Some(0), .. })
        };
        self.outputs.iter().find(is_color)
    }

    pub fn has_second_source(&self) -> bool {
        self.outputs.iter().any(|output| matches!(output.binding, Binding::Location { blend_src: Some(1), .. }))
    }
}

pub fn resources(module: &Module, sites: &Sites) -> Vec<Resource> {
    let describe = |(handle, variable): (Handle<naga::GlobalVariable>, &naga::GlobalVariable)| {
        let (binding, inner) = (variable.binding?, &module.types[variable.ty].inner);
        let kind = match (variable.space, inner) {
            (_, TypeInner::BindingArray { .. }) => ResourceKind::Unsupported,
            (AddressSpace::Uniform, _) => ResourceKind::Uniform,
            (AddressSpace::Storage { access }, _) => {
                let is_writable = access.contains(naga::StorageAccess::STORE);
                ResourceKind::Storage { is_writable, stride: open_stride(module, inner) }
            }
            (_, &TypeInner::Image { dim, arrayed, class }) => {
                ResourceKind::Texture { dimension: dim, is_array: arrayed, class }
            }
            (_, &TypeInner::Sampler { comparison }) => ResourceKind::Sampler { compares: comparison },
            _ => ResourceKind::Unsupported,
        };
        let name = variable.name.clone()?;
        let site = sites.get(&name).cloned().unwrap_or_default();
        let size_in_bytes = inner.size(module.to_ctx());
        Some(Resource {
            name,
            handle,
            group: binding.group,
            binding: binding.binding,
            kind,
            size_in_bytes,
            hints: site.hints,
            site: site.name,
        })
    };
    let mut resources: Vec<Resource> = module.global_variables.iter().filter_map(describe).collect();
    resources.sort_by_key(|resource| resource.site.start);
    resources
}

fn open_stride(module: &Module, ty: &TypeInner) -> Option<u32> {
    match ty {
        TypeInner::Array { size: naga::ArraySize::Dynamic, stride, .. } => Some(*stride),
        TypeInner::Struct { members, .. } => open_stride(module, &module.types[members.last()?.ty].inner),
        _ => None,
    }
}

/// The uniforms, and what is wrong with their hints.
pub fn uniforms(
    module: &Module,
    info: &ModuleInfo,
    tokens: &Tokens,
    sites: &Sites,
    resources: &[Resource],
) -> (Uniforms, Vec<At<String>>) {
    let mut mentions = std::collections::HashMap::new();
    for at in (0..tokens.len()).filter(|&at| tokens.is(at, Kind::Word)) {
        *mentions.entry(tokens.word(at)).or_default() += 1;
    }
    let mut flattener = Flattener { module, sites, mentions, found: Vec::new(), wrong: Vec::new() };
    for (index, resource) in resources.iter().enumerate() {
        let is_small_input = matches!(resource.kind, ResourceKind::Storage { is_writable: false, .. })
            && resource.size_in_bytes <= MAX_CONTROLLED_STORAGE_BYTES;
        if resource.kind == ResourceKind::Uniform || is_small_input {
            flattener.add_block(&resource.name, module.global_variables[resource.handle].ty, index);
        } else if let Some(site) = sites.get(&resource.name) {
            flattener.wrong.extend(site.wrong.clone());
        }
    }
    for (_, constant) in module.overrides.iter() {
        let own = constant.init.and_then(|init| literal(module, init));
        let is_derived = constant.init.is_some() && own.is_none();
        let initial = if is_derived { derived_value(module, info, constant) } else { own };
        flattener.add_override(constant, initial, is_derived);
    }
    (Uniforms::new(flattener.found), flattener.wrong)
}

fn literal(module: &Module, expression: Handle<Expression>) -> Option<f64> {
    number(module, &module.global_expressions[expression])
}

pub fn number(module: &Module, expression: &Expression) -> Option<f64> {
    match *expression {
        Expression::Literal(naga::Literal::F32(number)) => number.to_string().parse().ok(),
        Expression::Literal(naga::Literal::F16(number)) => Some(number.into()),
        Expression::Literal(naga::Literal::I32(number)) => Some(number.into()),
        Expression::Literal(naga::Literal::U32(number)) => Some(number.into()),
        Expression::Literal(naga::Literal::Bool(on)) => Some(on.into()),
        Expression::ZeroValue(_) => Some(0.0),
        Expression::Constant(constant) => literal(module, module.constants[constant].init),
        _ => None,
    }
}

fn derived_value(module: &Module, info: &ModuleInfo, wanted: &naga::Override) -> Option<f64> {
    let (folded, _) =
        naga::back::pipeline_constants::process_overrides(module, info, None, &Default::default()).ok()?;
    let (_, constant) = folded.constants.iter().find(|(_, constant)| constant.name == wanted.name)?;
    literal(&folded, constant.init)
}

/// In the order of the text.
pub fn entries(module: &Module, info: &ModuleInfo, sites: &Sites, resources: &[Resource]) -> Vec<Entry> {
    let sizes = super::weight::of_entries(module, info);
    let describe = |(index, entry): (usize, &naga::EntryPoint)| {
        let (function, usage) = (&entry.function, info.get_entry_point(index));
        let resource = |handle: Handle<naga::GlobalVariable>| resources.iter().position(|found| found.handle == handle);
        let pairs = usage.sampling_set.iter().filter_map(|pair| Some((resource(pair.sampler)?, resource(pair.image)?)));
        let mut samplings: Vec<(usize, usize)> = pairs.collect();
        samplings.sort_unstable();
        let inputs =
            function.arguments.iter().map(|input| (input.name.as_deref().unwrap_or(""), input.ty, &input.binding));
        let outputs = function.result.iter().map(|output| ("", output.ty, &output.binding));
        let site = sites.get(&entry.name).cloned().unwrap_or_default();
        Entry {
            name: entry.name.clone(),
            stage: entry.stage,
            inputs: inputs.flat_map(|input| varyings(module, input)).collect(),
            outputs: outputs.flat_map(|output| varyings(module, output)).collect(),
            workgroup_size: entry.workgroup_size,
            weight: sizes[index].weight,
            loops: sizes[index].loops,
            resources: (0..resources.len()).filter(|&at| !usage[resources[at].handle].is_empty()).collect(),
            samplings,
            hints: site.hints,
            site: site.name,
        }
    };
    let mut entries: Vec<Entry> = module.entry_points.iter().enumerate().map(describe).collect();
    entries.sort_by_key(|entry| entry.site.start);
    entries
}

fn varyings(module: &Module, (name, ty, binding): (&str, Handle<naga::Type>, &Option<Binding>)) -> Vec<Varying> {
    let ty = &module.types[ty];
    match (binding, &ty.inner) {
        (Some(binding), inner) => {
            vec![Varying { name: name.into(), holder: None, shape: Shape::of(inner), binding: binding.clone() }]
        }
        (None, TypeInner::Struct { members, .. }) => {
            let holder = Some((name.to_owned(), ty.name.clone().unwrap_or_default()));
            let each = members.iter().flat_map(|member| {
                varyings(module, (member.name.as_deref().unwrap_or(""), member.ty, &member.binding))
            });
            each.map(|varying| Varying { holder: holder.clone(), ..varying }).collect()
        }
        _ => Vec::new(),
    }
}

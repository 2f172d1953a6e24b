//! One stage in GLSL, HLSL or Metal's language, with real bindings and a comment that lists them.

use std::collections::HashMap;

use naga::back::{glsl, hlsl, msl, pipeline_constants};
use naga::valid::ModuleInfo;
use naga::{BuiltIn, ImageClass, Module, ShaderStage};
use shaderkiln_base::Diagnostic;
use shaderkiln_scene::{Stage, Step};
use shaderkiln_shader::{Entry, Resource, ResourceKind, Shader};

use super::quoting::quoted_in_comment;

/// naga keeps the number of a slot in a byte.
const MAX_SLOTS: u32 = u8::MAX as u32;

pub fn refused(error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("this shader cannot be translated: {error}"))
}

/// Other languages have no overrides, so the tuned values are written in.
pub fn with_overrides_folded(
    shader: &Shader,
    entry: Option<(ShaderStage, &str)>,
    constants: &[(String, f64)],
) -> Result<(Module, ModuleInfo), Diagnostic> {
    let constants = constants.iter().cloned().collect();
    let (module, info) =
        pipeline_constants::process_overrides(&shader.module, &shader.info, entry, &constants).map_err(refused)?;
    Ok((module.into_owned(), info.into_owned()))
}

pub struct Translator<'a> {
    step: &'a Step,
    stage: &'a Stage,
    entry: &'a Entry,
    module: Module,
    info: ModuleInfo,
}

impl<'a> Translator<'a> {
    pub fn new(step: &'a Step, stage: &'a Stage) -> Result<Self, Diagnostic> {
        if step.bindings.len() >= MAX_SLOTS as usize {
            return Err(refused(format!("it binds more than {MAX_SLOTS} resources")));
        }

        let entry = step.entry(stage);
        let (module, info) =
            with_overrides_folded(step.shader(stage), Some((entry.stage, &entry.linked_name)), &stage.constants)?;
        Ok(Self { step, stage, entry, module, info })
    }

    fn entry_point(&self) -> Option<(ShaderStage, String)> {
        Some((self.entry.stage, self.entry.linked_name.clone()))
    }

    /// `supplied` has a line of comment for each thing that the engine has to bind.
    fn heading(&self, supplied: &str) -> String {
        let stage = match self.entry.stage {
            ShaderStage::Vertex => "vertex",
            ShaderStage::Fragment => "fragment",
            _ => "compute",
        };
        let introduction = if supplied.is_empty() { "" } else { "// The engine binds:\n" };
        format!("// The {stage} stage, `{}`: a file of its own.\n{introduction}{supplied}", self.entry.name)
    }

    pub fn glsl(&self) -> Result<String, Diagnostic> {
        let slots = Slots::new(self.step, self.stage, |kind| match kind {
            Kind::UniformBuffer => "uniform block",
            Kind::ReadBuffer | Kind::WriteBuffer => "storage block",
            Kind::Texture => "texture unit",
            Kind::StorageTexture => "image unit",
            Kind::Sampler => "sampler",
        });
        let options = glsl::Options {
            version: glsl::Version::Desktop(450),
            writer_flags: glsl::WriterFlags::empty(),
            binding_map: slots.used.iter().map(|slot| (slot.binding(), slot.number as u8)).collect(),
            ..Default::default()
        };
        let pipeline = glsl::PipelineOptions {
            shader_stage: self.entry.stage,
            entry_point: self.entry.linked_name.clone(),
            multiview: None,
        };

        let mut text = String::new();
        let writer = glsl::Writer::new(&mut text, &self.module, &self.info, &options, &pipeline, Default::default());
        writer.and_then(|mut writer| writer.write()).map_err(refused)?;

        let supplied = slots.listed(|slot| match slot.kind {
            Kind::Sampler => "on the unit of each texture that it samples".to_owned(),
            _ => format!("{} {}", slot.row, slot.number),
        });
        // The first line has to be the version.
        let (version, rest) = text.split_once('\n').unwrap_or_default();
        Ok(format!("{version}\n{}{rest}", self.heading(&supplied)))
    }

    pub fn hlsl(&self) -> Result<String, Diagnostic> {
        let slots = Slots::new(self.step, self.stage, |kind| match kind {
            Kind::UniformBuffer => "b",
            Kind::ReadBuffer | Kind::Texture => "t",
            Kind::WriteBuffer | Kind::StorageTexture => "u",
            Kind::Sampler => "s",
        });
        let register = |register: u32| hlsl::BindTarget { register, ..Default::default() };
        let mut supplied = slots.listed(|slot| format!("register {}{}", slot.row, slot.number));

        // HLSL has no input that holds the count of workgroups.
        let counts_workgroups =
            self.entry.inputs.iter().any(|input| input.binding == naga::Binding::BuiltIn(BuiltIn::NumWorkGroups));
        let counts_register = if counts_workgroups { Some(slots.first_free("b")) } else { None };
        if let Some(number) = counts_register {
            supplied += &format!("// - the three counts of workgroups, as 32-bit integers: register b{number}\n");
        }

        let options = hlsl::Options {
            binding_map: slots.used.iter().map(|slot| (slot.binding(), register(slot.number))).collect(),
            special_constants_binding: counts_register.map(register),
            ..Default::default()
        };
        let pipeline = hlsl::PipelineOptions { entry_point: self.entry_point() };
        let mut text = String::new();
        hlsl::Writer::new(&mut text, &options, &pipeline).write(&self.module, &self.info, None).map_err(refused)?;

        Ok(self.heading(&supplied) + &text.lines().filter_map(with_plain_samplers).collect::<String>())
    }

    pub fn msl(&self) -> Result<String, Diagnostic> {
        let slots = Slots::new(self.step, self.stage, |kind| match kind {
            Kind::UniformBuffer | Kind::ReadBuffer | Kind::WriteBuffer => "buffer",
            Kind::Texture | Kind::StorageTexture => "texture",
            Kind::Sampler => "sampler",
        });
        let target = |slot: &Slot<'_>| {
            let in_row = |row: &str| if slot.row == row { Some(slot.number as u8) } else { None };
            msl::BindTarget {
                buffer: in_row("buffer"),
                texture: in_row("texture"),
                sampler: in_row("sampler").map(msl::BindSamplerTarget::Resource),
                external_texture: None,
                mutable: slot.resource.is_writable(),
            }
        };
        let mut supplied = slots.listed(|slot| format!("{}({})", slot.row, slot.number));

        let sizes_slot = slots.first_free("buffer");
        if slots.used.iter().any(|slot| matches!(slot.resource.kind, ResourceKind::Storage { stride: Some(_), .. })) {
            supplied += &format!(
                "// - `_mslBufferSizes`, the size in bytes of each buffer that ends in an array: buffer({sizes_slot})\n"
            );
        }
        if self.entry.stage == ShaderStage::Vertex && self.entry.inputs.iter().any(|input| input.location().is_some()) {
            supplied += &format!("// - the vertices, through a vertex descriptor: buffer({}) and up\n", sizes_slot + 1);
        }

        let resources = msl::EntryPointResources {
            resources: slots.used.iter().map(|slot| (slot.binding(), target(slot))).collect(),
            immediates_buffer: None,
            sizes_buffer: Some(sizes_slot as u8),
        };
        let options = msl::Options {
            lang_version: (2, 4),
            per_entry_point_map: [(self.entry.linked_name.clone(), resources)].into(),
            fake_missing_bindings: false,
            ..Default::default()
        };
        let pipeline = msl::PipelineOptions { entry_point: self.entry_point(), ..Default::default() };

        let (text, written) = msl::write_string(&self.module, &self.info, &options, &pipeline).map_err(refused)?;
        written.entry_point_names.into_iter().try_for_each(|name| name.map(drop)).map_err(refused)?;
        Ok(self.heading(&supplied) + &text)
    }
}

/// naga takes each sampler from a heap that only wgpu fills. This drops the heap, and gives each a register.
///
/// Such a line is `static const SamplerState name = nagaSamplerHeap[nagaGroup0SamplerIndexArray[2]];`.
fn with_plain_samplers(line: &str) -> Option<String> {
    let is_of_heap = |word: &str| {
        matches!(word, "nagaSamplerHeap" | "nagaComparisonSamplerHeap")
            || (word.starts_with("nagaGroup") && word.ends_with("SamplerIndexArray"))
    };
    if !line.split([' ', '[']).any(is_of_heap) {
        return Some(format!("{line}\n"));
    }

    let (declaration, place) = line.strip_prefix("static const ")?.split_once(" = ")?;
    let register = place.rsplit_once('[')?.1.trim_end_matches([']', ';']);
    Some(format!("{declaration} : register(s{register});\n"))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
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

struct Slot<'a> {
    resource: &'a Resource,
    kind: Kind,
    row: &'static str,
    number: u32,
}

impl Slot<'_> {
    fn binding(&self) -> naga::ResourceBinding {
        naga::ResourceBinding { group: self.resource.group, binding: self.resource.binding }
    }
}

/// A step's resources, numbered as other shading languages do it: each kind has its own row of slots.
struct Slots<'a> {
    /// Those that one stage uses. A resource has the same slot in every stage of its step.
    used: Vec<Slot<'a>>,
    /// For each row, what its slots hold.
    rows: HashMap<&'static str, Vec<SlotKey<'a>>>,
}

/// The two shaders of a step share a resource by its name. Within one shader, `@name` can give a name twice.
#[derive(Clone, Copy, PartialEq)]
struct SlotKey<'a> {
    name: &'a str,
    earlier_namesakes: usize,
}

impl<'a> Slots<'a> {
    /// `row_of` names the row that each kind goes into.
    fn new(step: &'a Step, stage: &Stage, row_of: fn(Kind) -> &'static str) -> Self {
        let mut bindings: Vec<_> = step.bindings.iter().collect();
        bindings.sort_by_key(|binding| (step.resource(binding).group, step.resource(binding).binding));

        let mut slots = Self { used: Vec::new(), rows: HashMap::new() };
        for binding in bindings {
            let resource = step.resource(binding);
            let kind = Kind::of(resource);
            let row = row_of(kind);

            let earlier = &step.shaders[binding.shader].resources[..binding.resource];
            let earlier_namesakes = earlier.iter().filter(|other| other.name == resource.name).count();
            let key = SlotKey { name: &resource.name, earlier_namesakes };

            let keys = slots.rows.entry(row).or_default();
            let number = keys.iter().position(|other| *other == key).unwrap_or(keys.len());
            if number == keys.len() {
                keys.push(key);
            }
            if step.uses(stage, binding) {
                slots.used.push(Slot { resource, kind, row, number: number as u32 });
            }
        }
        slots
    }

    fn first_free(&self, row: &str) -> u32 {
        self.rows.get(row).map_or(0, Vec::len) as u32
    }

    /// A line of comment for each, with its place as `spell` gives it.
    fn listed(&self, spell: impl Fn(&Slot<'_>) -> String) -> String {
        let line = |slot: &Slot<'_>| format!("// - {}: {}\n", quoted_in_comment(&slot.resource.name), spell(slot));
        self.used.iter().map(line).collect()
    }
}

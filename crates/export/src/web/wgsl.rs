//! WGSL that a browser accepts, written from a module.

use naga::back::pipeline_constants::process_overrides;
use naga::back::wgsl::{WriterFlags, write_string};
use naga::compact::{KeepUnused, compact};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{ArraySize, Expression, Handle, Module, Type, TypeInner};
use shaderkiln_base::Diagnostic;
use shaderkiln_shader::{Shader, ir};

use super::needs::{self, Feature};
use super::verdict::native_only;

pub const UNIFORMITY_OFF: &str = "diagnostic(off, derivative_uniformity);\n";
const SUBGROUPS_ON: &str = "enable subgroups;\ndiagnostic(off, subgroup_uniformity);\n";

/// A module with one entry point, as text.
pub struct StageText {
    pub code: String,
    pub features: Vec<Feature>,
    /// The overrides that are left in it: the key of each in the shader, and its `@id` here.
    pub overrides: Vec<(String, u16)>,
    /// The keys of those whose values had to be written into the code.
    pub folded: Vec<String>,
}

impl StageText {
    /// A pipeline's constants for this text, from those for the shader.
    pub fn constants(&self, constants: &[(String, f64)]) -> serde_json::Value {
        let value_of = |key: &String| constants.iter().find(|(known, _)| known == key).map(|(_, value)| *value);
        self.overrides.iter().filter_map(|(key, id)| Some((id.to_string(), value_of(key)?))).collect()
    }
}

/// `module` is one of `shader`'s, cut down to one entry point. `constants` has the values of the shader's overrides.
pub fn write(shader: &Shader, mut module: Module, constants: &[(String, f64)]) -> Result<StageText, Diagnostic> {
    // It only makes drawing quicker, and browsers do not know it.
    module.entry_points.iter_mut().for_each(|entry| entry.early_depth_test = None);
    if let Some(error) = native_only(shader, &module) {
        return Err(error);
    }

    let key = |found: &naga::Override| found.id.map(|id| id.to_string()).or(found.name.clone()).unwrap_or_default();
    let mut folded: Vec<String> = Vec::new();
    if !can_keep_overrides(&module) {
        folded = module.overrides.iter().map(|(_, found)| key(found)).collect();
        let used = constants.iter().filter(|(name, _)| folded.contains(name)).cloned().collect();
        module = process_overrides(&module, &validated(&module)?, None, &used).map_err(refused)?.0.into_owned();
        compact(&mut module, KeepUnused::No);
    }

    // naga's writer changes some names, but no ids.
    let mut overrides = Vec::new();
    for (id, (_, found)) in (0..).zip(module.overrides.iter_mut()) {
        if folded.is_empty() {
            overrides.push((key(found), id));
        }
        found.id = Some(id);
    }

    let text = write_string(&module, &validated(&module)?, WriterFlags::empty()).map_err(refused)?;
    let features = needs::features_of_module(&module);
    let subgroups = if features.contains(&Feature::Subgroups) { SUBGROUPS_ON } else { "" };
    Ok(StageText {
        code: [subgroups, UNIFORMITY_OFF, &with_member_sizes(&module, &text)].concat(),
        features,
        overrides,
        folded,
    })
}

fn refused(error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("this shader cannot be written for a browser: {error}"))
}

fn validated(module: &Module) -> Result<ModuleInfo, Diagnostic> {
    Validator::new(ValidationFlags::all(), Capabilities::all()).validate(module).map_err(refused)
}

/// naga's writer cannot write an override that is worked out from others, or that gives a size.
fn can_keep_overrides(module: &Module) -> bool {
    use Expression::{Compose, Constant, Literal, Override, Splat, ZeroValue};

    let is_plain = |expression: &Expression| {
        matches!(expression, Literal(_) | Constant(_) | ZeroValue(_) | Compose { .. } | Splat { .. } | Override(_))
    };
    let has_pending_size = |ty: &Type| matches!(ty.inner, TypeInner::Array { size: ArraySize::Pending(_), .. });

    module.global_expressions.iter().all(|(_, expression)| is_plain(expression))
        && module.entry_points.iter().all(|entry| entry.workgroup_size_overrides.is_none())
        && !module.types.iter().any(|(_, ty)| has_pending_size(ty))
}

/// naga's writer leaves out `@size` and `@align`, which would move the members of a buffer.
///
/// It writes the structs in their order, and each member on a line of its own.
fn with_member_sizes(module: &Module, text: &str) -> String {
    let is_predeclared =
        |handle: Handle<Type>| module.special_types.predeclared_types.values().any(|&own| own == handle);
    let structs = module
        .types
        .iter()
        .filter(|(handle, ty)| matches!(ty.inner, TypeInner::Struct { .. }) && !is_predeclared(*handle));
    let mut sizes_of_structs = structs.map(|(_, ty)| padded_sizes(module, &ty.inner));

    let mut sizes = Vec::new().into_iter();
    let mut out = String::new();
    for line in text.lines() {
        match sizes.next().flatten() {
            Some(size) => out += &format!("    @size({size}) {}\n", line.trim_start()),
            None => out += &format!("{line}\n"),
        }
        if line.starts_with("struct ") {
            sizes = sizes_of_structs.next().unwrap_or_default().into_iter();
        }
    }
    out
}

/// For each member of a struct in a buffer, the room that it takes, if that is more than its own size.
fn padded_sizes(module: &Module, ty: &TypeInner) -> Vec<Option<u32>> {
    let TypeInner::Struct { members, span } = ty else { return Vec::new() };
    let mut buffers = module.global_variables.iter().filter(|(_, variable)| variable.binding.is_some());
    if !buffers.any(|(_, variable)| ir::holds_type(module, variable.ty, &|inner| inner == ty)) {
        return Vec::new();
    }

    let ends = members.iter().skip(1).map(|member| member.offset).chain([*span]);
    let size = |(member, end): (&naga::StructMember, u32)| {
        let inner = &module.types[member.ty].inner;
        let room = end - member.offset;
        let is_padded = room > inner.size(module.to_ctx()) && !inner.is_dynamically_sized(&module.types);
        if is_padded { Some(room) } else { None }
    };
    members.iter().zip(ends).map(size).collect()
}

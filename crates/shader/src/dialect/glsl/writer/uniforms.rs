//! Gathers the loose uniforms into one buffer, with their hints, and writes the textures and the structs.

use spirv::Dim;

use super::body::Written;
use super::constants;
use super::expression::{Expression, Texture};
use super::program::{Program, Shared};
use super::sources::Remarks;
use super::stage::CompiledStage;
use super::types::{self, NamedStruct};
use crate::dialect::glsl::lowered::{Lowered, unescaped};
use crate::dialect::glsl::spirv::{Id, Type};
use crate::dialect::glsl::starting_values;
use crate::shape::Scalar;

pub const BUFFER: &str = "uniforms";
pub const BUFFER_TYPE: &str = "Uniforms";

/// Returns the way to read it.
pub fn declare(program: &mut Program, stage: &CompiledStage, id: Id, initializer: Option<Id>) -> Written<Expression> {
    let CompiledStage { lowered, module } = stage;
    let (key, ty) = (module.name(id), module.ty(id));
    let name = unescaped(key);

    if let Some(known) = program.uniforms.iter().find(|known| known.name == name) {
        let message = format!("the other stage has a uniform `{name}` of another type");
        return if known.ty == ty { Ok(known.value.clone()) } else { Err(lowered.error_about(key, message)) };
    }

    let mut value = Expression::default();
    if ty.holds_numbers() {
        let numbers = initializer.map(|initializer| constants::scalars(module, initializer)).unwrap_or_default();
        let member = Member { key, wgsl_name: program.member_names.claim_member(name), ty: &ty, starts_struct: false };

        let text = member.write(program, lowered, &numbers);
        program.uniform_members += &text;
        value = Expression::name(BUFFER).member(&member.wgsl_name);
    }

    for (path, texture) in ty.textures() {
        let (joined, written) = types::path_names(name, &ty, &path);
        let texture_name = program.names.claim(&joined);
        let sampler = program.names.claim(&format!("{texture_name}_sampler"));
        let binding = program.next_binding;
        program.next_binding += 2;

        let declared = lowered.declared(key);
        let remarks = program.sources.hints(lowered, declared);
        let starting = starting_values::texture_hints(&written, texture.dimension == Dim::DimCube)
            .filter(|_| !remarks.has_hints());
        let renaming = (texture_name != written).then(|| format!("@name({written})"));
        let hints = hint_comment(renaming.into_iter().chain(starting.map(str::to_owned)).collect());
        let head = program.sources.marked_name(
            lowered,
            declared,
            &format!("{hints}@group(0) @binding({binding}) var "),
            &texture_name,
        );

        program.textures += &remarks.around("", &format!("{head}: {};", program.types.name(&Type::Texture(texture))));
        let head = program.sources.marked_name(
            lowered,
            declared,
            &format!("@group(0) @binding({}) var ", binding + 1),
            &sampler,
        );
        program.textures += &format!("{head}: {};\n", types::sampler_name(texture));
        value.textures.push(Texture { name: texture_name, sampler });
    }

    program.uniforms.push(Shared { name: name.to_owned(), ty, value: value.clone() });
    Ok(value)
}

fn hint_comment(hints: Vec<String>) -> String {
    if hints.is_empty() { String::new() } else { format!("/* {} */ ", hints.join(" ")) }
}

/// A member of a struct that lies in the buffer.
struct Member<'a> {
    /// `name` or `Struct.member`, as glslang had it.
    key: &'a str,
    wgsl_name: String,
    ty: &'a Type,
    starts_struct: bool,
}

impl Member<'_> {
    fn write(&self, program: &mut Program, lowered: &Lowered, initializer: &[(Scalar, u32)]) -> String {
        let declared = lowered.declared(self.key);
        let remarks = program.sources.hints(lowered, declared);

        // In a uniform buffer, a struct or an array has to start and end at a multiple of 16 bytes.
        let is_aligned = self.starts_struct || self.ty.shape().is_none();
        let before = hint_comment(self.hints(&remarks, initializer)) + if is_aligned { "@align(16) " } else { "" };
        let head = program.sources.marked_name(lowered, declared, &before, &self.wgsl_name);
        remarks.around("    ", &format!("{head}: {},", program.types.stored_name(self.ty)))
    }

    /// What WGSL has to say in hints, beside those that the user wrote.
    fn hints(&self, remarks: &Remarks, initializer: &[(Scalar, u32)]) -> Vec<String> {
        let (owner, name) = self.key.split_once('.').unwrap_or(("", self.key));
        let mut hints =
            Vec::from_iter((self.wgsl_name != unescaped(name)).then(|| format!("@name({})", unescaped(name))));

        let mut element = self.ty.clone();
        while let Type::Array(..) = element {
            element = element.part(0);
        }
        let shape = element.shape();

        let is_finite = |&(scalar, bits): &(Scalar, u32)| !scalar.is_float() || f32::from_bits(bits).is_finite();
        if !initializer.is_empty() && initializer.iter().all(is_finite) {
            let numbers: Vec<String> = initializer.iter().map(|&(scalar, bits)| number(scalar, bits)).collect();
            hints.push(format!("@default({})", numbers.join(", ")));
        } else if let Some(shape) = shape.filter(|_| !remarks.has_hints()) {
            hints.extend(starting_values::hints(unescaped(owner), unescaped(name), shape).map(str::to_owned));
        }

        if shape.is_some_and(|shape| shape.scalar == Scalar::Bool && shape.rows == 1) {
            hints.push("@toggle".into());
        }
        hints
    }
}

fn number(scalar: Scalar, bits: u32) -> String {
    match scalar {
        Scalar::F32 | Scalar::F16 => f32::from_bits(bits).to_string(),
        Scalar::I32 => bits.cast_signed().to_string(),
        Scalar::U32 | Scalar::Bool => bits.to_string(),
    }
}

/// The definition of each struct.
pub fn structs(program: &mut Program, stages: &[CompiledStage]) -> Vec<String> {
    let mut definitions = Vec::new();
    for (shape, name) in &program.types.padded {
        let element = program.types.stored_name(&Type::Numeric(*shape));
        definitions.push(format!("struct {name} {{\n    @align(16) value: {element}, // @inline\n}}\n"));
    }

    for index in 0..program.types.structs.len() {
        let NamedStruct { definition, name, members, stored_as } = program.types.structs[index].clone();
        if name.is_empty() || !Type::Struct(definition.clone()).holds_numbers() {
            continue;
        }

        let has_it = |stage: &&CompiledStage| stage.lowered.declared(&definition.name).is_some();
        let lowered = &stages.iter().find(has_it).unwrap_or(&stages[0]).lowered;
        let kept = || definition.members.iter().zip(&members).filter(|((_, ty), _)| ty.holds_numbers());
        let head = |program: &Program, name: &str| {
            program.sources.marked_name(lowered, lowered.declared(&definition.name), "struct ", name)
        };

        if stored_as.as_ref() != Some(&name) {
            let mut text = format!("{} {{\n", head(program, &name));
            for ((member, ty), wgsl_name) in kept() {
                let remarks =
                    program.sources.hints(lowered, lowered.declared(&format!("{}.{member}", definition.name)));
                text += &remarks.around("    ", &format!("{wgsl_name}: {},", program.types.name(ty)));
            }
            definitions.push(text + "}\n");
        }

        if let Some(stored_as) = &stored_as {
            let mut text = format!("{} {{\n", head(program, stored_as));
            for (index, ((member, ty), wgsl_name)) in kept().enumerate() {
                let key = format!("{}.{member}", definition.name);
                text += &Member { key: &key, wgsl_name: wgsl_name.clone(), ty, starts_struct: index == 0 }.write(
                    program,
                    lowered,
                    &[],
                );
            }
            definitions.push(text + "}\n");
        }
    }
    definitions
}

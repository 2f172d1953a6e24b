//! Gathers the loose uniforms into one buffer, with their hints, and writes the textures and the structs.

use shaderkiln_shader::Scalar;
use spirv::Dim;

use super::expression::{Expression, Texture};
use super::program::{CompiledStage, Program, Shared, Written};
use super::sources::Comments;
use super::types::{self, NamedStruct, Padded, PartName};
use crate::lowered::{Lowered, unescaped};
use crate::spirv::{Number, Type, Uniform};
use crate::starting_values;

pub const BUFFER: &str = "uniforms";
pub const BUFFER_TYPE: &str = "Uniforms";

/// Returns the way to read it.
pub fn declare(
    program: &mut Program,
    stage: &CompiledStage,
    Uniform { id, initializer }: Uniform,
) -> Written<Expression> {
    let CompiledStage { lowered, module } = stage;
    let (key, ty) = (module.name(id), module.ty(id));
    let name = unescaped(key);

    if let Some(known) = program.uniforms.iter().find(|known| known.name == name) {
        let message = format!("the other stage has a uniform `{name}` of another type");
        return if known.ty == ty { Ok(known.value.clone()) } else { Err(lowered.error_about(key, message)) };
    }

    let mut value = Expression::default();
    if ty.holds_numbers() {
        let numbers = initializer.map(|initializer| module.numbers(initializer)).unwrap_or_default();
        let member = Member { key, wgsl_name: program.member_names.claim_member(name), ty: &ty, starts_struct: false };

        let text = member.write(program, lowered, &numbers);
        program.uniform_members += &text;
        value = Expression::name(BUFFER).member(&member.wgsl_name);
    }

    for (path, texture) in ty.textures() {
        let PartName { joined, written } = PartName::of(name, &ty, &path);
        let texture_name = program.names.claim(&joined);
        let sampler = program.names.claim(&format!("{texture_name}_sampler"));
        let binding = program.next_binding;
        program.next_binding += 2;

        let declared = lowered.declared(key);
        let comments = program.sources.hints(lowered, declared);
        let mut hints = Vec::new();
        if texture_name != written {
            hints.push(format!("@name({written})"));
        }
        if !comments.has_hints() {
            hints
                .extend(starting_values::texture_hints(&written, texture.dimension == Dim::DimCube).map(str::to_owned));
        }

        let hints = hint_comment(hints);
        let head = program.sources.marked_name(
            lowered,
            declared,
            &format!("{hints}@group(0) @binding({binding}) var "),
            &texture_name,
        );

        program.textures += &comments.around("", &format!("{head}: {};", program.types.name(&Type::Texture(texture))));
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
    fn write(&self, program: &mut Program, lowered: &Lowered, initializer: &[Number]) -> String {
        let declared = lowered.declared(self.key);
        let comments = program.sources.hints(lowered, declared);

        // In a uniform buffer, a struct or an array has to start and end at a multiple of 16 bytes.
        let is_aligned = self.starts_struct || self.ty.shape().is_none();
        let before = hint_comment(self.hints(&comments, initializer)) + if is_aligned { "@align(16) " } else { "" };
        let head = program.sources.marked_name(lowered, declared, &before, &self.wgsl_name);
        comments.around("    ", &format!("{head}: {},", program.types.stored_name(self.ty)))
    }

    /// What WGSL has to say in hints, beside those that the user wrote.
    fn hints(&self, comments: &Comments, initializer: &[Number]) -> Vec<String> {
        let (owner, name) = self.key.split_once('.').unwrap_or(("", self.key));
        let mut hints = Vec::new();
        if self.wgsl_name != unescaped(name) {
            hints.push(format!("@name({})", unescaped(name)));
        }

        let mut element = self.ty.clone();
        while let Type::Array(..) = element {
            element = element.part(0);
        }
        let shape = element.shape();

        let is_finite = |number: &Number| !number.scalar.is_float() || f32::from_bits(number.bits).is_finite();
        if !initializer.is_empty() && initializer.iter().all(is_finite) {
            let numbers: Vec<String> = initializer.iter().map(text_in_hint).collect();
            hints.push(format!("@default({})", numbers.join(", ")));
        } else if !comments.has_hints()
            && let Some(shape) = shape
        {
            hints.extend(starting_values::hints(unescaped(owner), unescaped(name), shape).map(str::to_owned));
        }

        if shape.is_some_and(|shape| shape.scalar == Scalar::Bool && shape.rows == 1) {
            hints.push("@toggle".into());
        }
        hints
    }
}

fn text_in_hint(&Number { scalar, bits }: &Number) -> String {
    match scalar {
        Scalar::F32 | Scalar::F16 => f32::from_bits(bits).to_string(),
        Scalar::I32 => bits.cast_signed().to_string(),
        Scalar::U32 | Scalar::Bool => bits.to_string(),
    }
}

/// The definition of each struct.
pub fn structs(program: &mut Program, stages: &[CompiledStage]) -> Vec<String> {
    let mut definitions = Vec::new();
    for Padded { element, name } in &program.types.padded {
        let element = program.types.stored_name(&Type::Numeric(*element));
        definitions.push(format!("struct {name} {{\n    @align(16) value: {element}, // @inline\n}}\n"));
    }

    for index in 0..program.types.structs.len() {
        let NamedStruct { definition, name, members, stored_as } = program.types.structs[index].clone();
        if name.is_empty() || !Type::Struct(definition.clone()).holds_numbers() {
            continue;
        }

        let has_it = |stage: &&CompiledStage| stage.lowered.declared(&definition.name).is_some();
        let lowered = &stages.iter().find(has_it).unwrap_or(&stages[0]).lowered;
        let kept = || definition.members.iter().zip(&members).filter(|(member, _)| member.ty.holds_numbers());
        let head = |program: &Program, name: &str| {
            program.sources.marked_name(lowered, lowered.declared(&definition.name), "struct ", name)
        };

        if stored_as.as_ref() != Some(&name) {
            let mut text = format!("{} {{\n", head(program, &name));
            for (member, wgsl_name) in kept() {
                let comments =
                    program.sources.hints(lowered, lowered.declared(&format!("{}.{}", definition.name, member.name)));
                text += &comments.around("    ", &format!("{wgsl_name}: {},", program.types.name(&member.ty)));
            }
            definitions.push(text + "}\n");
        }

        if let Some(stored_as) = &stored_as {
            let mut text = format!("{} {{\n", head(program, stored_as));
            for (index, (member, wgsl_name)) in kept().enumerate() {
                let key = format!("{}.{}", definition.name, member.name);
                let stored =
                    Member { key: &key, wgsl_name: wgsl_name.clone(), ty: &member.ty, starts_struct: index == 0 };
                text += &stored.write(program, lowered, &[]);
            }
            definitions.push(text + "}\n");
        }
    }
    definitions
}

//! The WGSL for each of GLSL's types, as a value and in a uniform buffer.

use std::rc::Rc;

use shaderkiln_shader::{Scalar, Shape};
use spirv::Dim;

use super::expression::Expression;
use super::names::Names;
use crate::lowered::unescaped;
use crate::spirv::{Struct, TextureType, Type};

#[derive(Clone)]
pub struct NamedStruct {
    pub definition: Rc<Struct>,
    pub name: String,
    pub members: Vec<String>,
    /// The struct that holds it in a uniform buffer, if a uniform has it. That can be itself.
    pub stored_as: Option<String>,
}

#[derive(Default)]
pub struct Types {
    pub structs: Vec<NamedStruct>,
    pub padded: Vec<Padded>,
}

/// The struct that pads the elements of a uniform array.
pub struct Padded {
    pub element: Shape,
    pub name: String,
}

impl Types {
    /// Names the structs in a type.
    pub fn add(&mut self, ty: &Type, names: &mut Names) {
        match ty {
            Type::Array(element, _) => self.add(element, names),
            Type::Struct(definition) if self.find(definition).is_none() => {
                definition.members.iter().for_each(|member| self.add(&member.ty, names));

                let mut member_names = Names::default();
                let members = definition.members.iter().map(|member| member_names.claim_member(&member.name)).collect();
                let name = if definition.name.is_empty() { String::new() } else { names.claim(&definition.name) };
                self.structs.push(NamedStruct { definition: definition.clone(), name, members, stored_as: None });
            }
            _ => {}
        }
    }

    /// Names the structs that a type needs in a uniform buffer.
    pub fn add_stored(&mut self, ty: &Type, names: &mut Names) {
        self.add(ty, names);
        match ty {
            Type::Array(element, _) => match padded_shape(element) {
                Some(shape) if self.padded.iter().all(|known| known.element != shape) => {
                    let name = names.claim(&format!("Padded_{}", shape.to_string().replace(['<', '>'], "")));
                    self.padded.push(Padded { element: shape, name });
                }
                _ => self.add_stored(element, names),
            },
            Type::Struct(definition) => {
                definition.members.iter().for_each(|member| self.add_stored(&member.ty, names));

                let named = self.structs.iter_mut().find(|named| named.definition == *definition);
                if let Some(named) = named.filter(|named| named.stored_as.is_none()) {
                    let name = &named.name;
                    named.stored_as =
                        Some(if is_stored_as_is(ty) { name.clone() } else { names.claim(&format!("{name}Uniform")) });
                }
            }
            _ => {}
        }
    }

    fn find(&self, definition: &Rc<Struct>) -> Option<&NamedStruct> {
        self.structs.iter().find(|named| Rc::ptr_eq(&named.definition, definition) || named.definition == *definition)
    }

    pub fn name(&self, ty: &Type) -> String {
        match ty {
            Type::Void => String::new(),
            Type::Numeric(shape) => shape.to_string(),
            Type::Array(element, length) => format!("array<{}, {length}>", self.name(element)),
            Type::Struct(definition) => self.find(definition).map_or_else(String::new, |named| named.name.clone()),
            Type::Texture(texture) => texture_name(*texture),
        }
    }

    pub fn stored_name(&self, ty: &Type) -> String {
        match ty {
            Type::Numeric(shape) if shape.scalar == Scalar::Bool => Shape { scalar: Scalar::U32, ..*shape }.to_string(),
            Type::Array(element, length) => {
                let padded = self.padded.iter().find(|padded| Some(padded.element) == padded_shape(element));
                format!(
                    "array<{}, {length}>",
                    padded.map_or_else(|| self.stored_name(element), |found| found.name.clone())
                )
            }
            Type::Struct(definition) => {
                self.find(definition).and_then(|named| named.stored_as.clone()).unwrap_or_default()
            }
            _ => self.name(ty),
        }
    }

    /// A member, an element, a column or a component of `whole`.
    pub fn part(&self, whole: &Expression, ty: &Type, index: usize) -> Expression {
        let mut part = match ty {
            Type::Struct(definition) => whole.member(self.find(definition).map_or("", |named| &named.members[index])),
            _ if ty.is_vector() => whole.component(index),
            _ => whole.index(&Expression::literal(index.to_string())),
        };

        if ty.holds_textures() {
            for (texture, (path, _)) in whole.textures.iter().zip(ty.textures()) {
                if path.first() == Some(&index) {
                    part.textures.push(texture.clone());
                }
            }
        }
        part
    }

    /// The plain value of something that lies in a uniform buffer.
    pub fn unpack(&self, stored: Expression, ty: &Type) -> Expression {
        let count = match ty {
            _ if is_stored_as_is(ty) => return stored,
            Type::Array(_, length) => *length,
            Type::Struct(definition) => definition.members.len(),
            _ => return Expression::call(&self.name(ty), &[stored]),
        };

        let part = |index: usize| self.unpack(unpadded(self.part(&stored, ty, index), ty), &ty.part(index));
        let parts: Vec<Expression> = (0..count).filter(|&index| ty.part(index).holds_numbers()).map(part).collect();
        Expression { textures: stored.textures, ..Expression::call(&self.name(ty), &parts) }
    }
}

/// A part of a uniform of type `whole`, without the struct that pads it.
pub fn unpadded(part: Expression, whole: &Type) -> Expression {
    match whole {
        Type::Array(element, _) if padded_shape(element).is_some() => part.member("value"),
        _ => part,
    }
}

/// The elements of a uniform array must start at multiples of 16 bytes.
fn padded_shape(element: &Type) -> Option<Shape> {
    element.shape().filter(|shape| shape.rows < 3)
}

fn is_stored_as_is(ty: &Type) -> bool {
    match ty {
        Type::Numeric(shape) => shape.scalar != Scalar::Bool,
        Type::Array(element, _) => padded_shape(element).is_none() && is_stored_as_is(element),
        Type::Struct(definition) => definition.members.iter().all(|member| is_stored_as_is(&member.ty)),
        Type::Void | Type::Texture(_) => true,
    }
}

/// One-dimensional and rectangle textures are plain 2D ones here.
fn texture_name(texture: TextureType) -> String {
    let dimension = match texture.dimension {
        Dim::Dim3D => "3d",
        Dim::DimCube => "cube",
        _ => "2d",
    };
    let array = if texture.is_array { "_array" } else { "" };

    if texture.is_depth {
        format!("texture_depth_{dimension}{array}")
    } else {
        format!("texture_{dimension}{array}<{}>", texture.scalar.name())
    }
}

pub fn sampler_name(texture: TextureType) -> &'static str {
    if texture.is_depth { "sampler_comparison" } else { "sampler" }
}

/// The names of a part of a variable.
pub struct PartName {
    /// As one word, such as `lights_0_color`.
    pub joined: String,
    /// As GLSL has it, such as `lights[0].color`.
    pub written: String,
}

impl PartName {
    /// `path` has the indices that lead to the part.
    pub fn of(variable: &str, ty: &Type, path: &[usize]) -> Self {
        let mut name = Self { joined: variable.to_owned(), written: variable.to_owned() };
        let mut ty = ty.clone();
        for &index in path {
            if let Type::Struct(definition) = &ty {
                let member = unescaped(&definition.members[index].name);
                name.joined += &format!("_{member}");
                name.written += &format!(".{member}");
            } else {
                name.joined += &format!("_{index}");
                name.written += &format!("[{index}]");
            }
            ty = ty.part(index);
        }
        name
    }
}

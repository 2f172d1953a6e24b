//! GLSL's types. They compare by what they are, so two stages can share them.

use std::rc::Rc;

use spirv::Dim;

use crate::shape::{Scalar, Shape};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Type {
    #[default]
    Void,
    Numeric(Shape),
    Array(Rc<Type>, usize),
    Struct(Rc<Struct>),
    Texture(TextureType),
}

#[derive(Debug, PartialEq)]
pub struct Struct {
    pub name: String,
    pub members: Vec<(String, Type)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureType {
    pub dimension: Dim,
    pub scalar: Scalar,
    pub is_array: bool,
    pub is_depth: bool,
    pub is_multisampled: bool,
}

impl Type {
    pub fn shape(&self) -> Option<Shape> {
        if let Self::Numeric(shape) = self { Some(*shape) } else { None }
    }

    /// Whether it is a scalar or a vector.
    pub fn is_vector(&self) -> bool {
        self.shape().is_some_and(|shape| shape.columns == 1)
    }

    /// Of a member, an element, a column or a component.
    pub fn part(&self, index: usize) -> Self {
        match self {
            Self::Numeric(shape) if shape.columns > 1 => Self::Numeric(Shape { columns: 1, ..*shape }),
            Self::Numeric(shape) => Self::Numeric(Shape { rows: 1, ..*shape }),
            Self::Array(element, _) => (**element).clone(),
            Self::Struct(definition) => definition.members[index].1.clone(),
            Self::Void | Self::Texture(_) => Self::Void,
        }
    }

    /// Whether it has anything but textures in it. In WGSL those cannot be part of a value.
    pub fn holds_numbers(&self) -> bool {
        match self {
            Self::Numeric(_) => true,
            Self::Array(element, _) => element.holds_numbers(),
            Self::Struct(definition) => definition.members.iter().any(|(_, ty)| ty.holds_numbers()),
            Self::Void | Self::Texture(_) => false,
        }
    }

    pub fn holds_textures(&self) -> bool {
        match self {
            Self::Texture(_) => true,
            Self::Array(element, _) => element.holds_textures(),
            Self::Struct(definition) => definition.members.iter().any(|(_, ty)| ty.holds_textures()),
            Self::Void | Self::Numeric(_) => false,
        }
    }

    /// Each texture in it, with the indices that lead there.
    pub fn textures(&self) -> Vec<(Vec<usize>, TextureType)> {
        let count = match self {
            Self::Texture(texture) => return vec![(Vec::new(), *texture)],
            Self::Array(element, length) if element.holds_textures() => *length,
            Self::Struct(definition) => definition.members.len(),
            _ => 0,
        };

        let within = |index: usize| {
            let inner = self.part(index).textures().into_iter();
            inner.map(move |(path, texture)| ([vec![index], path].concat(), texture))
        };
        (0..count).flat_map(within).collect()
    }
}

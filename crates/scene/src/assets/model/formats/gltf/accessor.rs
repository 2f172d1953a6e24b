//! Reads the numbers of an accessor, whatever type they are stored as.

use std::collections::BTreeMap;

use shaderkiln_base::limits;

use super::container::Container;
use super::schema::{Accessor, SparsePart, item};
use crate::assets::error::MeshError;

/// Elements of `width` numbers each.
#[derive(Clone, Debug, Default)]
pub struct Numbers<T = f32> {
    pub values: Vec<T>,
    pub width: usize,
}

impl Numbers {
    pub fn count(&self) -> usize {
        self.values.len() / self.width.max(1)
    }

    /// Each element, with `usual` for the numbers that it is short of.
    pub fn elements<const N: usize>(&self, usual: [f32; N]) -> impl Iterator<Item = [f32; N]> + '_ {
        let widen = move |element: &[f32]| std::array::from_fn(|at| element.get(at).copied().unwrap_or(usual[at]));
        self.values.chunks_exact(self.width.max(1)).map(widen)
    }
}

/// What Draco has given of a primitive. The rest is read from its accessors.
#[derive(Default)]
pub struct Unpacked {
    pub attributes: BTreeMap<String, Numbers>,
    pub triangles: Option<Vec<u32>>,
}

/// How one number is stored.
#[derive(Clone, Copy)]
struct Component {
    bytes: usize,
    read: fn(&[u8]) -> f64,
    /// What stands for 1, if it is normalized.
    full: f64,
}

impl Component {
    fn of(code: u32) -> Option<Self> {
        use bytemuck::pod_read_unaligned as read;
        Some(match code {
            5120 => Self { bytes: 1, read: |bytes| read::<i8>(bytes).into(), full: 127.0 },
            5121 => Self { bytes: 1, read: |bytes| read::<u8>(bytes).into(), full: 255.0 },
            5122 => Self { bytes: 2, read: |bytes| read::<i16>(bytes).into(), full: 32767.0 },
            5123 => Self { bytes: 2, read: |bytes| read::<u16>(bytes).into(), full: 65535.0 },
            5125 => Self { bytes: 4, read: |bytes| read::<u32>(bytes).into(), full: u32::MAX.into() },
            5126 => Self { bytes: 4, read: |bytes| read::<f32>(bytes).into(), full: 1.0 },
            _ => return None,
        })
    }
}

/// Where elements lie in a buffer view, and how they are stored.
#[derive(Clone, Copy)]
struct Elements {
    view: usize,
    byte_offset: usize,
    count: usize,
    component: Component,
    width: usize,
}

fn damaged(accessor: usize, what: &str) -> MeshError {
    MeshError::Damaged(format!("accessor {accessor} {what}"))
}

impl Accessor {
    pub fn width(&self) -> Option<usize> {
        match self.r#type.as_str() {
            "SCALAR" => Some(1),
            "VEC2" => Some(2),
            "VEC3" => Some(3),
            "VEC4" => Some(4),
            "MAT4" => Some(16),
            _ => None,
        }
    }

    /// A function from a stored number to the one that it stands for.
    pub fn denormalizer(&self) -> impl Fn(f64) -> f32 + use<> {
        let full = match Component::of(self.component_type) {
            Some(component) if self.normalized => component.full,
            _ => 1.0,
        };
        move |number| if full > 1.0 { (number / full).max(-1.0) as f32 } else { number as f32 }
    }
}

impl Container<'_> {
    pub fn floats(&mut self, index: usize) -> Result<Numbers, MeshError> {
        let denormalize = item(&self.root.accessors, index, "accessor")?.denormalizer();
        self.numbers(index, denormalize)
    }

    /// With no accessor, there are no numbers.
    pub fn optional_floats(&mut self, index: Option<usize>) -> Result<Numbers, MeshError> {
        index.map_or(Ok(Numbers::default()), |index| self.floats(index))
    }

    pub fn indices(&mut self, index: usize) -> Result<Vec<u32>, MeshError> {
        Ok(self.numbers(index, |number| number as u32)?.values)
    }

    /// An accessor with no buffer view is all zeros, apart from its sparse elements.
    fn numbers<T: Copy + Default>(
        &mut self,
        index: usize,
        convert: impl Fn(f64) -> T,
    ) -> Result<Numbers<T>, MeshError> {
        let accessor = item(&self.root.accessors, index, "accessor")?;
        let component_of =
            |code: u32| Component::of(code).ok_or_else(|| damaged(index, "has a type of number that glTF lacks"));

        let component = component_of(accessor.component_type)?;
        let width = accessor.width().ok_or_else(|| damaged(index, "has an unusable type"))?;
        limits::TRIANGLES.check(accessor.count / 3)?;
        self.reserve(accessor.count * width * size_of::<T>())?;

        let mut values = Vec::new();
        if let Some(view) = accessor.buffer_view {
            let all = Elements { view, byte_offset: accessor.byte_offset, count: accessor.count, component, width };
            values = self.read(index, all, &convert)?;
        }
        values.resize(accessor.count * width, T::default());

        if let Some(sparse) = &accessor.sparse {
            let count = sparse.count.min(accessor.count);
            let elements_in = |part: &SparsePart, component: Component, width: usize| Elements {
                view: part.buffer_view,
                byte_offset: part.byte_offset,
                count,
                component,
                width,
            };
            let places = elements_in(&sparse.indices, component_of(sparse.indices.component_type)?, 1);
            let places = self.read(index, places, |place| place as u32 as usize)?;
            let replacements = self.read(index, elements_in(&sparse.values, component, width), &convert)?;

            for (place, element) in places.into_iter().zip(replacements.chunks_exact(width)) {
                let replaced = values.get_mut(place * width..(place + 1) * width);
                replaced.ok_or_else(|| damaged(index, "replaces an element that it lacks"))?.copy_from_slice(element);
            }
        }
        Ok(Numbers { values, width })
    }

    /// The numbers of all the elements, one after another. `accessor` is named in an error.
    fn read<T>(
        &mut self,
        accessor: usize,
        elements: Elements,
        convert: impl Fn(f64) -> T,
    ) -> Result<Vec<T>, MeshError> {
        let Elements { view, byte_offset, count, component, width } = elements;
        let bytes = self.view(view)?;
        let size = component.bytes * width;
        let stride = match self.root.buffer_views[view].byte_stride {
            0 => size,
            stride => stride,
        };

        let mut numbers = Vec::new();
        for index in 0..count {
            let start = index.saturating_mul(stride).saturating_add(byte_offset);
            let element = bytes.get(start..start.saturating_add(size));
            let element = element.ok_or_else(|| damaged(accessor, "reaches outside its buffer"))?;
            numbers.extend(element.chunks_exact(component.bytes).map(|bytes| convert((component.read)(bytes))));
        }
        Ok(numbers)
    }
}

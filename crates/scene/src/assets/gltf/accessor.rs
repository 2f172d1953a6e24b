//! Reads the numbers of an accessor, whatever type they are stored as.

use shaderkiln_base::limits;

use super::container::Container;
use super::schema::{Accessor, item};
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

impl Accessor {
    pub fn width(&self) -> Option<usize> {
        let widths = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        widths.into_iter().find(|(name, _)| *name == self.r#type).map(|(_, width)| width)
    }

    /// What a stored number stands for.
    pub fn meaning(&self) -> impl Fn(f64) -> f32 + use<> {
        let full = Component::of(self.component_type)
            .map(|component| component.full)
            .filter(|full| self.normalized && *full > 1.0);
        move |number| full.map_or(number, |full| (number / full).max(-1.0)) as f32
    }
}

impl Container<'_> {
    pub fn floats(&mut self, index: usize) -> Result<Numbers, MeshError> {
        let meaning = item(&self.root.accessors, index, "accessor")?.meaning();
        self.numbers(index, meaning)
    }

    pub fn indices(&mut self, index: usize) -> Result<Vec<u32>, MeshError> {
        Ok(self.numbers(index, |number| number as u32)?.values)
    }

    /// One with no buffer view is all zeros, apart from its sparse elements.
    fn numbers<T: Copy + Default>(
        &mut self,
        index: usize,
        convert: impl Fn(f64) -> T,
    ) -> Result<Numbers<T>, MeshError> {
        let accessor = item(&self.root.accessors, index, "accessor")?;
        let fault = |what: &str| MeshError::Damaged(format!("accessor {index} {what}"));
        let component_of = |code: u32| Component::of(code).ok_or_else(|| fault("has a type of number that glTF lacks"));

        let (component, width) =
            (component_of(accessor.component_type)?, accessor.width().ok_or_else(|| fault("has an unusable type"))?);
        limits::TRIANGLES.check(accessor.count / 3)?;
        self.allow(accessor.count * width * size_of::<T>())?;

        let mut read = |view: usize,
                        offset: usize,
                        count: usize,
                        (component, width): (Component, usize),
                        put: &mut dyn FnMut(f64)| {
            let (bytes, size) = (self.view(view)?, component.bytes * width);
            let stride = Some(self.root.buffer_views[view].byte_stride).filter(|stride| *stride > 0).unwrap_or(size);

            for element in 0..count {
                let start = element.saturating_mul(stride).saturating_add(offset);
                let element =
                    bytes.get(start..start.saturating_add(size)).ok_or_else(|| fault("reaches outside its buffer"))?;
                element.chunks_exact(component.bytes).for_each(|bytes| put((component.read)(bytes)));
            }
            Ok::<(), MeshError>(())
        };

        let mut values = Vec::new();
        if let Some(view) = accessor.buffer_view {
            read(view, accessor.byte_offset, accessor.count, (component, width), &mut |number| {
                values.push(convert(number))
            })?;
        }
        values.resize(accessor.count * width, T::default());

        if let Some(sparse) = &accessor.sparse {
            let (mut places, mut new, count) = (Vec::new(), Vec::new(), sparse.count.min(accessor.count));
            let of_index = (component_of(sparse.indices.component_type)?, 1);
            read(sparse.indices.buffer_view, sparse.indices.byte_offset, count, of_index, &mut |place| {
                places.push(place as u32 as usize)
            })?;
            read(sparse.values.buffer_view, sparse.values.byte_offset, count, (component, width), &mut |number| {
                new.push(convert(number))
            })?;

            for (place, element) in places.into_iter().zip(new.chunks_exact(width)) {
                values
                    .get_mut(place * width..(place + 1) * width)
                    .ok_or_else(|| fault("replaces an element that it lacks"))?
                    .copy_from_slice(element);
            }
        }
        Ok(Numbers { values, width })
    }
}

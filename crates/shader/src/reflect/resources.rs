//! The buffers, textures and samplers that a module declares.

use std::ops::Range;

use naga::{AddressSpace, GlobalVariable, Handle, ImageClass, ImageDimension, Module, StorageAccess, TypeInner};

use crate::dialect::Translation;
use crate::hints::Hints;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    pub handle: Handle<GlobalVariable>,
    pub group: u32,
    pub binding: u32,
    pub kind: ResourceKind,
    /// Of a buffer, counting one element of an array without a length.
    pub size_in_bytes: u32,
    pub hints: Hints,
    /// The bytes of its name in the shader's code.
    pub site: Range<usize>,
}

impl Resource {
    /// What a shader may do with it, if it is a storage texture.
    pub fn storage_texture_access(&self) -> Option<StorageAccess> {
        match self.kind {
            ResourceKind::Texture { class: ImageClass::Storage { access, .. }, .. } => Some(access),
            _ => None,
        }
    }

    pub fn is_writable(&self) -> bool {
        matches!(self.kind, ResourceKind::Storage { is_writable: true, .. })
            || self.storage_texture_access().is_some_and(|access| access.contains(StorageAccess::STORE))
    }
}

/// In the order of the text.
pub fn resources(translation: &Translation) -> Vec<Resource> {
    let module = &translation.module;
    let mut resources = Vec::new();

    for (handle, variable) in module.global_variables.iter() {
        let (Some(binding), Some(name)) = (variable.binding, &variable.name) else { continue };
        let site = translation.sites.get(name).cloned().unwrap_or_default();
        resources.push(Resource {
            name: site.hints.name().map_or_else(|| translation.public_name(name), str::to_owned),
            handle,
            group: binding.group,
            binding: binding.binding,
            kind: kind(module, variable),
            size_in_bytes: module.types[variable.ty].inner.size(module.to_ctx()),
            hints: site.hints,
            site: site.name,
        });
    }

    resources.sort_by_key(|resource| resource.site.start);
    resources
}

fn kind(module: &Module, variable: &GlobalVariable) -> ResourceKind {
    let ty = &module.types[variable.ty].inner;
    match (variable.space, ty) {
        (_, TypeInner::BindingArray { .. }) => ResourceKind::Unsupported,
        (AddressSpace::Uniform, _) => ResourceKind::Uniform,
        (AddressSpace::Storage { access }, _) => ResourceKind::Storage {
            is_writable: access.contains(StorageAccess::STORE),
            stride: open_stride(module, ty),
        },
        (_, &TypeInner::Image { dim, arrayed, class }) => {
            ResourceKind::Texture { dimension: dim, is_array: arrayed, class }
        }
        (_, &TypeInner::Sampler { comparison }) => ResourceKind::Sampler { compares: comparison },
        _ => ResourceKind::Unsupported,
    }
}

fn open_stride(module: &Module, ty: &TypeInner) -> Option<u32> {
    match ty {
        TypeInner::Array { size: naga::ArraySize::Dynamic, stride, .. } => Some(*stride),
        TypeInner::Struct { members, .. } => open_stride(module, &module.types[members.last()?.ty].inner),
        _ => None,
    }
}

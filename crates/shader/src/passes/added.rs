//! The resources that passes add to a shader, and that the renderer has to bind.

use naga::{AddressSpace, GlobalVariable, Handle, Module, Span, StorageAccess, StructMember, Type, TypeInner};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AddedResource {
    /// A writable buffer that holds a `Report`.
    Report,
    /// A uniform buffer that holds the `FrameHeader`.
    FrameHeader,
    /// A depth texture with the layer that was peeled last.
    PeeledDepth,
    /// A depth texture with the layer that is being drawn.
    LayerDepth,
    /// A buffer that holds a `DispatchOffset`.
    DispatchOffset,
    /// A uniform buffer with the numbers of a step's general form.
    Numbers,
    /// The writable buffer of a trace, and a uniform buffer with a `TraceSlot`.
    TraceLog,
    TraceSlot,
}

impl AddedResource {
    /// In the order of their bindings, which follow those of the shader's own resources.
    pub const ALL: [Self; 8] = [
        Self::Report,
        Self::FrameHeader,
        Self::PeeledDepth,
        Self::LayerDepth,
        Self::DispatchOffset,
        Self::Numbers,
        Self::TraceLog,
        Self::TraceSlot,
    ];
}

/// A module with one entry point, which passes are working on.
pub struct Instrumented {
    pub module: Module,
    pub added: Vec<(AddedResource, Handle<GlobalVariable>)>,
}

impl Instrumented {
    pub fn add_type(&mut self, inner: TypeInner) -> Handle<Type> {
        self.module.types.insert(Type { name: None, inner }, Span::UNDEFINED)
    }

    /// A struct whose members all lie `stride` bytes apart.
    pub fn add_struct(&mut self, members: &[Handle<Type>], stride: u32) -> Handle<Type> {
        let member =
            |(index, &ty): (u32, &Handle<Type>)| StructMember { name: None, ty, binding: None, offset: index * stride };
        let members: Vec<StructMember> = (0..).zip(members).map(member).collect();
        self.add_type(TypeInner::Struct { span: stride * members.len() as u32, members })
    }

    /// A private variable, which starts at zero in each invocation.
    pub fn add_private(&mut self, inner: TypeInner) -> Handle<GlobalVariable> {
        let ty = self.add_type(inner);
        self.add_variable(AddressSpace::Private, ty)
    }

    /// The variable of an added resource. It is made the first time, and gets its binding in the last pass.
    pub fn resource(&mut self, resource: AddedResource, ty: Handle<Type>) -> Handle<GlobalVariable> {
        if let Some(&(_, variable)) = self.added.iter().find(|(known, _)| *known == resource) {
            return variable;
        }

        let space = match resource {
            AddedResource::Report | AddedResource::TraceLog => {
                AddressSpace::Storage { access: StorageAccess::LOAD | StorageAccess::STORE }
            }
            AddedResource::PeeledDepth | AddedResource::LayerDepth => AddressSpace::Handle,
            AddedResource::FrameHeader | AddedResource::Numbers | AddedResource::TraceSlot => AddressSpace::Uniform,
            AddedResource::DispatchOffset => AddressSpace::Storage { access: StorageAccess::LOAD },
        };
        let variable = self.add_variable(space, ty);
        self.added.push((resource, variable));
        variable
    }

    fn add_variable(&mut self, space: AddressSpace, ty: Handle<Type>) -> Handle<GlobalVariable> {
        let memory_decorations = naga::MemoryDecorations::empty();
        let variable = GlobalVariable { name: None, space, binding: None, ty, init: None, memory_decorations };
        self.module.global_variables.append(variable, Span::UNDEFINED)
    }
}

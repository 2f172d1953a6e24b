//! Uniform blocks as `#[repr(C)]` Rust structs, with every byte of padding spelled out.

use std::collections::HashSet;
use std::fmt::Write;

use naga::{ArraySize, Handle, Type, TypeInner};
use shaderkiln_base::words;
use shaderkiln_shader::{Resource, Scalar, Shape};

use super::quoting::{indent, rust_identifier};
use super::steps::Block;

/// What the rest of an exported module means by these names, a struct must not hide.
const NAMES_IN_USE: [&str; 12] =
    ["Default", "bool", "bytemuck", "core", "f32", "i32", "str", "u16", "u32", "u8", "usize", "wgpu"];

/// The blocks of one Rust module: the structs that they need, and a constant with the tuned values of each.
#[derive(Default)]
pub struct RustBlocks {
    structs: Vec<Struct>,
    constant_names: Vec<String>,
    constants: String,
}

struct Struct {
    name: String,
    fields: String,
}

/// A Rust type, and an expression of it.
struct Typed {
    ty: String,
    value: String,
}

impl RustBlocks {
    pub fn write(blocks: &[Block<'_>]) -> String {
        const ATTRIBUTES: &str = "#[repr(C)]\n#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]";

        let mut module = Self::default();
        for block in blocks {
            module.add_constant(block);
        }

        let definition =
            |Struct { name, fields }: &Struct| format!("{ATTRIBUTES}\npub struct {name} {{\n{fields}}}\n\n");
        module.structs.iter().map(definition).collect::<String>() + &module.constants
    }

    fn add_constant(&mut self, block: &Block<'_>) {
        let Resource { name, handle, group, binding, .. } = block.resource;
        let Typed { ty, value } = self.typed(block, block.shader.module.global_variables[*handle].ty, 0);

        let wanted = format!("{}_VALUES", words::split(name).join("_").to_uppercase());
        let name = rust_identifier(&wanted, |name| self.constant_names.iter().any(|other| other == name));
        let _ = writeln!(self.constants, "/// Group {group}, binding {binding}.\npub const {name}: {ty} = {value};\n");
        self.constant_names.push(name);
    }

    fn typed(&mut self, block: &Block<'_>, ty: Handle<Type>, offset: usize) -> Typed {
        let module = &block.shader.module;
        let size = |ty: Handle<Type>| module.types[ty].inner.size(module.to_ctx()) as usize;

        match module.types[ty].inner {
            TypeInner::Struct { ref members, span } => {
                let mut fields = Fields::default();
                for member in members {
                    let start = member.offset as usize;
                    fields.pad_to(start);

                    // A struct starts at the same offset as its first member.
                    let is_leaf = Shape::of(&module.types[member.ty].inner).is_some();
                    let remark = match block.builtins.get(&(offset + start)) {
                        Some(builtin) if is_leaf => format!(" // built-in: {builtin}"),
                        _ => String::new(),
                    };
                    let typed = self.typed(block, member.ty, offset + start);
                    fields.add(member.name.as_deref().unwrap_or(""), &typed, &remark);
                    fields.end = start + size(member.ty);
                }
                fields.pad_to(span as usize);

                let name = self.define(module.types[ty].name.as_deref().unwrap_or("Block"), fields.declarations);
                Typed { value: format!("{name} {{\n{}}}", indent(&fields.values)), ty: name }
            }
            TypeInner::Array { base, size: ArraySize::Constant(count), stride } => {
                let element = |index: usize| {
                    let at = offset + index * stride as usize;
                    match Shape::of(&module.types[base].inner) {
                        // An element that is shorter than its stride, as a `vec3f` is, gets a fourth number.
                        Some(shape) if shape.columns == 1 => {
                            numbers(block, Shape { rows: stride as usize / shape.scalar.size_in_bytes(), ..shape }, at)
                        }
                        _ => self.typed(block, base, at),
                    }
                };
                let elements: Vec<Typed> = (0..count.get() as usize).map(element).collect();
                let values: String = elements.iter().map(|element| format!("{},\n", element.value)).collect();
                Typed { ty: format!("[{}; {count}]", elements[0].ty), value: format!("[\n{}]", indent(&values)) }
            }
            ref inner => match Shape::of(inner) {
                Some(shape) => numbers(block, shape, offset),
                None => Typed { ty: format!("[u8; {}]", size(ty)), value: format!("[0; {}]", size(ty)) },
            },
        }
    }

    /// Returns the struct's name. One that is there already with the same fields is used again.
    fn define(&mut self, wanted: &str, fields: String) -> String {
        let name = rust_identifier(wanted, |name| {
            NAMES_IN_USE.contains(&name)
                || self.structs.iter().any(|other| other.name == name && other.fields != fields)
        });
        if self.structs.iter().all(|other| other.name != name) {
            self.structs.push(Struct { name: name.clone(), fields });
        }
        name
    }
}

/// The fields of a struct so far.
#[derive(Default)]
struct Fields {
    names: HashSet<String>,
    declarations: String,
    values: String,
    /// In bytes.
    end: usize,
}

impl Fields {
    fn add(&mut self, wanted: &str, Typed { ty, value }: &Typed, remark: &str) {
        let name = rust_identifier(wanted, |name| self.names.contains(name));
        let _ = writeln!(self.declarations, "    pub {name}: {ty},");
        let _ = writeln!(self.values, "{name}: {value},{remark}");
        self.names.insert(name);
    }

    fn pad_to(&mut self, offset: usize) {
        if offset > self.end {
            let length = offset - self.end;
            let padding = Typed { ty: format!("[u8; {length}]"), value: format!("[0; {length}]") };
            self.add(&format!("_padding_at_{}", self.end), &padding, "");
        }
    }
}

/// One number of a block, as both Rust and JavaScript write it. A half is given as its bits.
pub fn number(block: &Block<'_>, scalar: Scalar, offset: usize) -> String {
    let bytes = &block.bytes[offset..offset + scalar.size_in_bytes()];
    match scalar {
        Scalar::F32 => format!("{:?}", bytemuck::pod_read_unaligned::<f32>(bytes).clamp(f32::MIN, f32::MAX) + 0.0),
        Scalar::F16 => format!("{:#06x}", bytemuck::pod_read_unaligned::<u16>(bytes)),
        Scalar::I32 => bytemuck::pod_read_unaligned::<i32>(bytes).to_string(),
        Scalar::U32 | Scalar::Bool => bytemuck::pod_read_unaligned::<u32>(bytes).to_string(),
    }
}

fn numbers(block: &Block<'_>, shape: Shape, offset: usize) -> Typed {
    let rows = shape.padded_rows();
    let width = shape.scalar.size_in_bytes();
    let scalar = if shape.scalar == Scalar::F16 { "u16" } else { shape.scalar.name() };
    let list = |items: Vec<String>| if items.len() == 1 { items.concat() } else { format!("[{}]", items.join(", ")) };
    let array = |ty: String, count: usize| if count == 1 { ty } else { format!("[{ty}; {count}]") };
    let column = |column: usize| {
        list((0..rows).map(|row| number(block, shape.scalar, offset + (column * rows + row) * width)).collect())
    };
    Typed {
        ty: array(array(scalar.into(), rows), shape.columns),
        value: list((0..shape.columns).map(column).collect()),
    }
}

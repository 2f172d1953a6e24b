//! Uniform blocks as `#[repr(C)]` Rust structs, with every byte of padding spelled out.

use std::fmt::Write;

use naga::{ArraySize, Handle, Type, TypeInner};
use shaderkiln_base::words;
use shaderkiln_shader::{Scalar, Shape};

use super::steps::Block;

/// The structs of one Rust module: each name with its definition.
#[derive(Default)]
pub struct Structs(pub Vec<(String, String)>);

/// A Rust type, and an expression of it.
struct Typed {
    ty: String,
    value: String,
}

/// Rust's keywords that WGSL allows as names.
fn field_name(name: &str) -> String {
    if ["in", "box", "dyn", "gen"].contains(&name) { format!("r#{name}") } else { name.to_owned() }
}

impl Structs {
    /// A constant that holds the block's tuned values.
    pub fn constant(&mut self, block: &Block<'_>) -> String {
        let Typed { ty, value } = self.typed(block, block.shader.module.global_variables[block.resource.handle].ty, 0);
        let group = block.resource.group;
        let binding = block.resource.binding;
        let name = words::split(&block.resource.name).join("_").to_uppercase();
        format!("/// Group {group}, binding {binding}.\npub const {name}_VALUES: {ty} = {value};\n")
    }

    fn typed(&mut self, block: &Block<'_>, ty: Handle<Type>, offset: usize) -> Typed {
        let module = &block.shader.module;
        let size = |ty: Handle<Type>| module.types[ty].inner.size(module.to_ctx()) as usize;
        match module.types[ty].inner {
            TypeInner::Struct { ref members, span } => {
                let mut fields = String::new();
                let mut values = String::new();
                let mut end = 0;
                for member in members.iter().map(Some).chain([None]) {
                    let start = member.map_or(span, |member| member.offset) as usize;
                    if start > end {
                        let _ = writeln!(fields, "    pub _padding_at_{end}: [u8; {}],", start - end);
                        let _ = writeln!(values, "_padding_at_{end}: [0; {}],", start - end);
                    }
                    let Some(member) = member else { break };
                    let name = field_name(member.name.as_deref().unwrap_or(""));
                    let typed = self.typed(block, member.ty, offset + start);
                    let is_leaf = Shape::of(&module.types[member.ty].inner).is_some();
                    let remark = block
                        .builtins
                        .get(&(offset + start))
                        .filter(|_| is_leaf)
                        .map_or(String::new(), |word| format!(" // built-in: {word}"));
                    let _ = writeln!(fields, "    pub {name}: {},", typed.ty);
                    let _ = writeln!(values, "{name}: {},{remark}", typed.value);
                    end = start + size(member.ty);
                }
                let name = self.name_for(module.types[ty].name.as_deref().unwrap_or("Block"), fields);
                Typed { value: format!("{name} {{\n{}}}", indent(&values)), ty: name }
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

    fn name_for(&mut self, wanted: &str, fields: String) -> String {
        let name = words::unused_name(wanted, '_', |name| {
            self.0.iter().any(|(other, known)| other == name && *known != fields)
        });
        if self.0.iter().all(|(other, _)| *other != name) {
            self.0.push((name.clone(), fields));
        }
        name
    }

    pub fn definitions(&self) -> String {
        let derive = "#[repr(C)]\n#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]";
        self.0.iter().map(|(name, fields)| format!("{derive}\npub struct {name} {{\n{fields}}}\n\n")).collect()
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

pub fn indent(text: &str) -> String {
    text.lines().map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") }).collect()
}

//! Gives each uniform its value, down to the bytes of its block. An object's value wins over its pass's, that over the
//! preset's, and that over `@default`.

use std::borrow::Cow;
use std::collections::BTreeSet;

use shaderkiln_base::words::{self, Keyword, UnknownWord};
use shaderkiln_shader::hints::ValueError;
use shaderkiln_shader::{Builtin, Shader, Shape, Uniform, UniformStorage, Uniforms, Widget};

use crate::preset::{Kind, Node, Pass, Preset, Values};

/// What `sources` says to make a uniform a control.
pub const CONTROL: &str = "control";

/// Calls `each` with the uniforms that a name means, and their value. A list or table may fill an array or struct.
pub fn expand<'a>(uniforms: &Uniforms, name: &str, value: &'a Node, each: &mut impl FnMut(&[usize], &'a Node)) {
    match (uniforms.find(name), &value.kind) {
        ([], Kind::List(items)) if !items.is_empty() => {
            items
                .iter()
                .enumerate()
                .for_each(|(index, item)| expand(uniforms, &format!("{name}[{index}]"), item, each));
        }
        ([], Kind::Table(entries)) => {
            entries.iter().for_each(|(key, item)| expand(uniforms, &format!("{name}.{key}"), item, each))
        }
        (found, _) => each(found, value),
    }
}

/// Calls `each` with every value that suits its uniform. `audit` reports the others.
pub fn assign(uniforms: &Uniforms, values: &Values, mut each: impl FnMut(usize, Vec<f64>)) {
    for (name, value) in values.iter() {
        expand(uniforms, name, value, &mut |found, value| {
            if let &[index] = found
                && let Ok(numbers) = numbers(&uniforms.list[index], value)
            {
                each(index, numbers);
            }
        });
    }
}

pub fn numbers(uniform: &Uniform, value: &Node) -> Result<Vec<f64>, ValueError> {
    fn gather(uniform: &Uniform, value: &Node, out: &mut Vec<f64>) -> Result<(), ValueError> {
        match &value.kind {
            Kind::Number(number) => out.push(*number),
            Kind::Bool(on) => out.push(f64::from(*on)),
            Kind::Text(word) if matches!(uniform.control.widget, Widget::Enum(_)) => {
                out.push(uniform.control.number_for(word)?)
            }
            Kind::List(items) => items.iter().try_for_each(|item| gather(uniform, item, out))?,
            _ => return Err(ValueError::WrongKind { shape: uniform.shape, found: value.describe() }),
        }
        Ok(())
    }

    let mut numbers = Vec::new();
    gather(uniform, value, &mut numbers)?;

    // One bare number fills a vector, but a list of one is a mistake.
    if matches!(value.kind, Kind::List(_)) && numbers.len() == 1 && uniform.shape.count() > 1 {
        return Err(ValueError::WrongCount { shape: uniform.shape, given: 1 });
    }
    uniform.control.complete(uniform.shape, numbers)
}

/// A uniform's numbers as a preset writes them.
pub fn node(uniform: &Uniform, numbers: &[f64]) -> Node {
    match (&uniform.control.widget, numbers) {
        (Widget::Enum(choices), &[index]) if index.fract() == 0.0 && (0.0..choices.len() as f64).contains(&index) => {
            Node::text(&choices[index as usize])
        }
        (Widget::Toggle, &[on]) if on == 0.0 || on == 1.0 => Kind::Bool(on == 1.0).into(),
        (Widget::Matrix, _) => Kind::List(numbers.chunks(uniform.shape.rows).map(Node::numbers).collect()).into(),
        _ => Node::numbers(numbers),
    }
}

/// The numbers of each uniform, with later layers over earlier ones. They are `Owned` where a layer sets them.
pub fn resolve<'a>(shader: &'a Shader, layers: &[&Values]) -> Vec<Cow<'a, [f64]>> {
    let mut resolved: Vec<Cow<'_, [f64]>> =
        shader.uniforms.list.iter().map(|uniform| Cow::from(&uniform.control.default)).collect();
    for values in layers {
        assign(&shader.uniforms, values, |index, numbers| resolved[index] = numbers.into());
    }
    resolved
}

#[derive(Debug, thiserror::Error)]
pub enum SourceError {
    #[error("expected \"{CONTROL}\" or a built-in's name, found {0}")]
    NotAName(String),
    #[error(transparent)]
    Unknown(#[from] UnknownWord),
    #[error("the built-in `{}` does not suit this {shape}", builtin.word())]
    Unsuitable { builtin: Builtin, shape: Shape },
}

/// What a `sources` entry asks for: a built-in, or `None` for a control.
pub fn source(uniform: &Uniform, value: &Node) -> Result<Option<Builtin>, SourceError> {
    let Kind::Text(word) = &value.kind else {
        return Err(SourceError::NotAName(value.describe()));
    };
    if words::squash(word) == CONTROL {
        return Ok(None);
    }

    let builtin = Builtin::parse(word)?;
    if builtin.fits(uniform.shape) && !uniform.is_override() {
        return Ok(Some(builtin));
    }
    Err(SourceError::Unsuitable { builtin, shape: uniform.shape })
}

/// The built-in that feeds each uniform, if one does.
pub fn sources(shader: &Shader, preset: &Preset, pass: &Pass) -> Vec<Option<Builtin>> {
    let mut sources: Vec<Option<Builtin>> = shader.uniforms.list.iter().map(|uniform| uniform.builtin).collect();
    for (name, value) in preset.sources.iter().chain(pass.sources.iter()) {
        if let &[index] = shader.uniforms.find(name) {
            sources[index] = source(&shader.uniforms.list[index], value).unwrap_or(sources[index]);
        }
    }
    sources
}

/// The values of a shader's overrides, as a pipeline takes them.
pub fn constants(shader: &Shader, preset: &Preset, pass: &Pass) -> Vec<(String, f64)> {
    if shader.module.overrides.is_empty() {
        return Vec::new();
    }

    let resolved = resolve(shader, &[&preset.values, &pass.values]);
    let constant = |(uniform, numbers): (&Uniform, Cow<'_, [f64]>)| match &uniform.storage {
        UniformStorage::Override { key, is_derived } if !is_derived || matches!(numbers, Cow::Owned(_)) => {
            Some((key.clone(), uniform.control.sent(numbers[0])))
        }
        _ => None,
    };
    shader.uniforms.list.iter().zip(resolved).filter_map(constant).collect()
}

/// The name under which `values` sets a uniform directly.
pub fn key_in<'a>(values: &'a Values, uniforms: &Uniforms, index: usize) -> Option<&'a str> {
    values.iter().rev().map(|(name, _)| name).find(|name| uniforms.find(name) == [index])
}

#[derive(Debug, thiserror::Error)]
#[error("no shader declares a uniform `{name}`{advice}")]
pub struct UnknownUniform {
    name: String,
    advice: String,
}

impl UnknownUniform {
    pub fn new<'a>(name: &str, shaders: impl Iterator<Item = &'a Shader>) -> Self {
        // A name may be any tail of a path, so it is compared with the tails of its own length.
        let dots = name.matches('.').count();
        let tail = |path: &'a str| path.rmatch_indices('.').nth(dots).map_or(path, |(dot, _)| &path[dot + 1..]);

        let controls = shaders.flat_map(|shader| &shader.uniforms.list).filter(|uniform| uniform.builtin.is_none());
        let known: BTreeSet<&str> = controls.map(|uniform| tail(&uniform.name)).collect();
        Self { name: name.to_owned(), advice: words::suggest(name, known) }
    }
}

/// A uniform block with its controls filled in.
#[derive(Debug)]
pub struct Block {
    pub(super) bytes: Vec<u8>,
    pub(super) builtins: Vec<BuiltinSlot>,
}

/// The place in a block that a built-in fills anew for each draw.
#[derive(Debug)]
pub(super) struct BuiltinSlot {
    pub builtin: Builtin,
    /// Its index among the shader's uniforms.
    pub uniform: usize,
    pub byte_offset: usize,
}

impl Block {
    /// The block that has this index among the shader's resources, with a pass's values.
    pub fn new(shader: &Shader, block: usize, preset: &Preset, pass: &Pass) -> Self {
        let values = resolve(shader, &[&preset.values, &pass.values]);
        let sources = sources(shader, preset, pass);
        let mut bytes = vec![0; shader.resources[block].size_in_bytes as usize];
        let mut builtins = Vec::new();

        for (index, uniform) in shader.uniforms.list.iter().enumerate() {
            let Some(offset) = uniform.offset_in(block) else { continue };
            match sources[index] {
                Some(builtin) => builtins.push(BuiltinSlot { builtin, uniform: index, byte_offset: offset }),
                None => write_control(uniform, &values[index], &mut bytes[offset..]),
            }
        }
        Self { bytes, builtins }
    }

    pub fn has(&self, is_wanted: fn(Builtin) -> bool) -> bool {
        self.builtins.iter().any(|slot| is_wanted(slot.builtin))
    }

    pub fn is_builtin(&self, uniform: usize) -> bool {
        self.builtins.iter().any(|slot| slot.uniform == uniform)
    }
}

/// Writes a control's numbers at the start of `bytes`, as the shader is to get them.
pub fn write_control(uniform: &Uniform, numbers: &[f64], bytes: &mut [u8]) {
    uniform.shape.write(numbers.iter().map(|&number| uniform.control.sent(number)), bytes);
}

//! Flattens uniform blocks and `override`s into one entry for each scalar, vector or matrix.

use std::collections::HashMap;
use std::ops::Range;

use naga::{ArraySize, Handle, Module, Type, TypeInner};

use super::builtin::Builtin;
use super::control::Control;
use super::hints::{At, Hint, Hints};
use super::shape::Shape;
use super::sites::{Site, Sites};
use crate::base::words::Keyword;

#[derive(Clone, Debug, PartialEq)]
pub enum UniformStorage {
    /// `resource` indexes the shader's resources.
    Block { resource: usize, offset: usize },
    /// `key` is what a pipeline calls it. `is_derived`: left alone, it follows other overrides.
    Override { key: String, is_derived: bool },
}

#[derive(Clone, Debug)]
pub struct Uniform {
    /// Its path: `material.tint`, `lights[1].color`.
    pub name: String,
    pub shape: Shape,
    pub storage: UniformStorage,
    pub builtin: Option<Builtin>,
    pub control: Control,
    pub section: Option<String>,
    pub tooltip: String,
    /// The uniform that decides whether this one is shown, and the values that show it.
    pub when: Option<(String, Vec<String>)>,
    /// Whether this member says if its array element is in use.
    pub is_slot_switch: bool,
    /// False when the code never names it, as with a `time` member that is only declared.
    pub is_read: bool,
    /// Bytes of the declaration, and of its `@default`, in the shader's code.
    pub site: Range<usize>,
    pub default_site: Option<Range<usize>>,
}

/// The uniforms of a shader, found by path or by any tail of it.
#[derive(Debug, Default)]
pub struct Uniforms {
    pub list: Vec<Uniform>,
    by_tail: HashMap<String, Vec<usize>>,
}

impl Uniforms {
    pub fn new(list: Vec<Uniform>) -> Self {
        let mut by_tail = HashMap::<String, Vec<usize>>::new();
        for (index, uniform) in list.iter().enumerate() {
            for (dot, _) in uniform.name.match_indices('.') {
                by_tail.entry(uniform.name[dot + 1..].to_owned()).or_default().push(index);
            }
        }
        // A whole path is never ambiguous.
        by_tail.extend(list.iter().enumerate().map(|(index, uniform)| (uniform.name.clone(), vec![index])));
        Self { list, by_tail }
    }

    /// More than one index means that the name is ambiguous.
    pub fn find(&self, name: &str) -> &[usize] {
        self.by_tail.get(name).map_or(&[], Vec::as_slice)
    }
}

pub struct Flattener<'a> {
    pub module: &'a Module,
    pub sites: &'a Sites,
    /// How often each word stands in the code.
    pub mentions: HashMap<&'a str, usize>,
    pub found: Vec<Uniform>,
    pub wrong: Vec<At<String>>,
}

/// What a member takes over from the declarations around it.
#[derive(Clone, Default)]
struct Context {
    hints: Hints,
    site: Range<usize>,
    /// The switch member's name, and whether this element starts out unused.
    slot: Option<(String, bool)>,
}

impl Flattener<'_> {
    pub fn add_block(&mut self, name: &str, ty: Handle<Type>, resource: usize) {
        let context = self.enter(&Context::default(), name);
        self.walk(name.to_owned(), ty, (resource, 0), &context);
    }

    pub fn add_override(&mut self, constant: &naga::Override, initial: Option<f64>, is_derived: bool) {
        let (Some(name), Some(shape)) = (&constant.name, Shape::of(&self.module.types[constant.ty].inner)) else {
            return;
        };
        let context = self.enter(&Context::default(), name);
        let key = constant.id.map_or_else(|| name.clone(), |id| id.to_string());
        let is_derived = is_derived && default_site(&context.hints).is_none();
        self.add(name.clone(), shape, UniformStorage::Override { key, is_derived }, &context, initial);
    }

    fn enter(&mut self, outer: &Context, key: &str) -> Context {
        let Site { hints, whole, wrong, .. } = self.sites.get(key).cloned().unwrap_or_default();
        self.wrong.extend(wrong);
        let passed_on = outer.hints.list.iter().filter(|(hint, _)| !matches!(hint, Hint::Slots(_) | Hint::Default(_)));
        let list = passed_on.cloned().chain(hints.list).collect();
        Context { hints: Hints { list, tooltip: hints.tooltip }, site: whole, slot: outer.slot.clone() }
    }

    fn walk(&mut self, path: String, ty: Handle<Type>, (resource, offset): (usize, usize), context: &Context) {
        let ty = &self.module.types[ty];
        match ty.inner {
            TypeInner::Struct { ref members, .. } => {
                let mut outer = context.clone();
                for member in members {
                    let name = member.name.as_deref().unwrap_or("");
                    let inner = self.enter(&outer, &format!("{}.{name}", ty.name.as_deref().unwrap_or("")));
                    // A section runs on until the next one.
                    if let Some((section, bytes)) =
                        inner.hints.find(|hint| matches!(hint, Hint::Section(_)).then_some(hint))
                    {
                        outer.hints.list.retain(|(hint, _)| !matches!(hint, Hint::Section(_)));
                        outer.hints.list.push((section.clone(), bytes));
                    }
                    self.walk(format!("{path}.{name}"), member.ty, (resource, offset + member.offset as usize), &inner);
                }
            }
            TypeInner::Array { base, size, stride } => {
                let count = if let ArraySize::Constant(count) = size { count.get() as usize } else { 1 };
                let switch =
                    context.hints.find(|hint| if let Hint::Slots(member) = hint { Some(member) } else { None });
                for index in 0..count {
                    let slot = switch.as_ref().map(|(member, _)| (format!("{path}[{index}].{member}"), index > 0));
                    let inner = Context { slot, ..context.clone() };
                    self.walk(format!("{path}[{index}]"), base, (resource, offset + index * stride as usize), &inner);
                }
            }
            ref inner => {
                if let Some(shape) = Shape::of(inner) {
                    self.add(path, shape, UniformStorage::Block { resource, offset }, context, None);
                }
            }
        }
    }

    fn add(&mut self, name: String, shape: Shape, storage: UniformStorage, context: &Context, initial: Option<f64>) {
        let hints = &context.hints;
        let mut control = Control::new(&name, shape, hints, initial, &mut self.wrong);
        let slot = context.slot.as_ref().filter(|(switch, _)| *switch == name);
        if slot.is_some_and(|&(_, starts_unused)| starts_unused) {
            control.default.fill(0.0);
        }
        let sibling =
            |member: &str| name.rsplit_once('.').map_or(member.to_owned(), |(parent, _)| format!("{parent}.{member}"));
        let when = hints.find(|hint| {
            if let Hint::When(member, values) = hint { Some((sibling(member), values.clone())) } else { None }
        });
        let section = hints.find(|hint| if let Hint::Section(title) = hint { Some(title.clone()) } else { None });
        let builtin =
            matches!(storage, UniformStorage::Block { .. }).then(|| self.builtin_for(&name, shape, hints)).flatten();
        self.found.push(Uniform {
            shape,
            storage,
            builtin,
            control,
            section: section.map(|found| found.0),
            tooltip: hints.tooltip.clone(),
            when: when.map(|found| found.0),
            is_slot_switch: slot.is_some(),
            is_read: name.rsplit('.').next().and_then(|last| self.mentions.get(last)).is_none_or(|&count| count > 1),
            site: context.site.clone(),
            default_site: default_site(hints),
            name,
        });
    }

    fn builtin_for(&mut self, name: &str, shape: Shape, hints: &Hints) -> Option<Builtin> {
        if hints.has(&Hint::Manual) {
            return None;
        }
        let recognised = Builtin::recognise(name, shape);
        match hints.find(|hint| if let Hint::Auto(builtin) = hint { Some(*builtin) } else { None }) {
            Some((Some(builtin), _)) if builtin.fits(shape) => return Some(builtin),
            Some((Some(builtin), bytes)) => {
                self.wrong.push((format!("`{}` does not suit the type {shape}", builtin.word()), bytes))
            }
            Some((None, bytes)) if recognised.is_none() => {
                self.wrong.push((format!("`{name}` is not the name of a built-in; write `@auto(time)`, say"), bytes));
            }
            _ => {}
        }
        recognised
    }
}

fn default_site(hints: &Hints) -> Option<Range<usize>> {
    hints.find(|hint| matches!(hint, Hint::Default(_)).then_some(())).map(|found| found.1)
}

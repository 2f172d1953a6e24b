//! Flattens uniform blocks and `override`s into one `Uniform` for each scalar, vector or matrix.

use std::collections::HashSet;
use std::ops::Range;

use naga::back::pipeline_constants::process_overrides;
use naga::valid::ModuleInfo;
use naga::{ArraySize, Expression, GlobalVariable, Handle, Module, Override, StructMember, Type, TypeInner};

use super::resources::{Resource, ResourceKind};
use super::uniforms::{Uniform, UniformStorage, Uniforms};
use crate::builtin::Builtin;
use crate::dialect::Translation;
use crate::hints::sites::Site;
use crate::hints::{self, Control, Hint, HintError, Hints, Spanned};
use crate::ir;
use crate::shape::Shape;

/// A read-only storage buffer up to this size can be filled from controls, like a uniform.
const MAX_CONTROLLED_STORAGE_BYTES: u32 = 4096;

/// The uniforms, and what is wrong with their hints.
pub fn uniforms(translation: &Translation, resources: &[Resource]) -> (Uniforms, Vec<Spanned<HintError>>) {
    let module = &translation.module;
    let reads = find_reads(module, &translation.info);
    let mut flattener = Flattener { translation, reads, found: Vec::new(), errors: Vec::new() };

    for (index, resource) in resources.iter().enumerate() {
        let variable = &module.global_variables[resource.handle];
        let mut context = flattener.enter(&Context::default(), variable.name.as_deref().unwrap_or(""));
        context.is_read = flattener.reads.variables.contains(&resource.handle);

        let is_small_input = matches!(resource.kind, ResourceKind::Storage { is_writable: false, .. })
            && resource.size_in_bytes <= MAX_CONTROLLED_STORAGE_BYTES;
        if resource.kind == ResourceKind::Uniform || is_small_input {
            let path = if resource.hints.has(&Hint::Inline) { String::new() } else { resource.name.clone() };
            flattener.add_value(path, variable.ty, BlockOffset { resource: index, offset: 0 }, &context);
        }
    }

    for (_, constant) in module.overrides.iter() {
        flattener.add_override(constant);
    }
    (Uniforms::new(flattener.found), flattener.errors)
}

struct Flattener<'a> {
    translation: &'a Translation,
    reads: Reads,
    found: Vec<Uniform>,
    errors: Vec<Spanned<HintError>>,
}

#[derive(Clone, Copy)]
struct BlockOffset {
    resource: usize,
    offset: usize,
}

impl BlockOffset {
    fn plus(self, bytes: usize) -> Self {
        Self { offset: self.offset + bytes, ..self }
    }
}

/// What a member takes over from the declarations around it.
#[derive(Clone, Default)]
struct Context {
    hints: Hints,
    site: Range<usize>,
    is_read: bool,
    slot: Option<Slot>,
}

/// An element of an array that has the `@slots` hint.
#[derive(Clone)]
struct Slot {
    /// The path of the member that says whether the element is in use.
    switch: String,
    starts_unused: bool,
}

impl Flattener<'_> {
    /// The context inside the declaration that has this key among the sites.
    fn enter(&mut self, outer: &Context, key: &str) -> Context {
        let Site { hints, whole, errors, .. } = self.translation.sites.get(key).cloned().unwrap_or_default();
        self.errors.extend(errors);

        let is_own = |hint: &Hint| matches!(hint, Hint::Slots(_) | Hint::Default(_) | Hint::Name(_) | Hint::Inline);
        let inherited = outer.hints.list.iter().filter(|(hint, _)| !is_own(hint));
        let list = inherited.cloned().chain(hints.list).collect();
        Context { hints: Hints { list, tooltip: hints.tooltip }, site: whole, is_read: true, slot: outer.slot.clone() }
    }

    fn add_override(&mut self, constant: &Override) {
        let module = &self.translation.module;
        let (Some(name), Some(shape)) = (&constant.name, Shape::of(&module.types[constant.ty].inner)) else { return };
        let context = self.enter(&Context::default(), name);

        let own_value = constant.init.and_then(|init| ir::number(module, &module.global_expressions[init]));
        let reads_others = constant.init.is_some() && own_value.is_none();
        let initial = if reads_others { self.derived_value(constant) } else { own_value };

        let storage = UniformStorage::Override {
            key: constant.id.map_or_else(|| name.clone(), |id| id.to_string()),
            is_derived: reads_others && context.hints.default_words().is_none(),
        };
        self.add(self.translation.public_name(name), shape, storage, &context, initial);
    }

    /// The value of an override that reads others, when all of those are left alone.
    fn derived_value(&self, wanted: &Override) -> Option<f64> {
        let Translation { module, info, .. } = self.translation;
        let (folded, _) = process_overrides(module, info, None, &Default::default()).ok()?;
        let (_, constant) = folded.constants.iter().find(|(_, constant)| constant.name == wanted.name)?;
        ir::number(&folded, &folded.global_expressions[constant.init])
    }

    /// A `@default` with all the numbers of an array or a struct is shared out among its parts.
    fn add_value(&mut self, path: String, ty: Handle<Type>, at: BlockOffset, context: &Context) {
        let first = self.found.len();
        let errors_before = self.errors.len();
        self.add_parts(path, ty, at, context);

        let Some((words, bytes)) = context.hints.default_words() else { return };
        let numbers: Vec<f64> = words.iter().filter_map(|word| hints::number(word)).collect();
        let parts = &mut self.found[first..];
        if parts.len() < 2 || numbers.len() != parts.iter().map(|part| part.shape.count()).sum::<usize>() {
            return;
        }

        let mut rest = &numbers[..];
        for part in parts {
            let own = rest.split_off(..part.shape.count()).unwrap_or_default();
            part.control.start_at(part.shape, own);
            part.default_site = None;
        }

        // Each part has found fault with the hint, for having too many numbers.
        let others = self.errors.split_off(errors_before).into_iter().filter(|(_, place)| *place != bytes);
        self.errors.extend(others);
    }

    fn add_parts(&mut self, path: String, ty: Handle<Type>, at: BlockOffset, context: &Context) {
        match self.translation.module.types[ty].inner {
            TypeInner::Struct { ref members, .. } => self.add_members(&path, ty, members, at, context),
            TypeInner::Array { base, size, stride } => {
                let count = if let ArraySize::Constant(count) = size { count.get() as usize } else { 1 };
                let switch =
                    context.hints.find(|hint| if let Hint::Slots(member) = hint { Some(member) } else { None });

                for index in 0..count {
                    let element = format!("{path}[{index}]");
                    let slot = switch
                        .as_ref()
                        .map(|(member, _)| Slot { switch: format!("{element}.{member}"), starts_unused: index > 0 });
                    self.add_value(
                        element,
                        base,
                        at.plus(index * stride as usize),
                        &Context { slot, ..context.clone() },
                    );
                }
            }
            ref inner => {
                if let Some(shape) = Shape::of(inner) {
                    let storage = UniformStorage::Block { resource: at.resource, offset: at.offset };
                    self.add(path, shape, storage, context, None);
                }
            }
        }
    }

    fn add_members(
        &mut self,
        path: &str,
        ty: Handle<Type>,
        members: &[StructMember],
        at: BlockOffset,
        context: &Context,
    ) {
        let struct_name = self.translation.module.types[ty].name.as_deref().unwrap_or("");
        let mut outer = context.clone();

        for (index, member) in members.iter().enumerate() {
            let name = member.name.as_deref().unwrap_or("");
            let mut inner = self.enter(&outer, &format!("{struct_name}.{name}"));
            inner.is_read = self.reads.members.contains(&(ty, index));

            // A section runs on until the next one.
            let is_section = |(hint, _): &Spanned<Hint>| matches!(hint, Hint::Section(_));
            if let Some(section) = inner.hints.list.iter().rfind(|hint| is_section(hint)) {
                outer.hints.list.retain(|hint| !is_section(hint));
                outer.hints.list.push(section.clone());
            }

            let at = at.plus(member.offset as usize);
            if inner.hints.has(&Hint::Inline) {
                self.add_value(path.to_owned(), member.ty, at, &Context { is_read: inner.is_read, ..outer.clone() });
            } else {
                let name = inner.hints.name().unwrap_or(name);
                let path = if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") };
                self.add_value(path, member.ty, at, &inner);
            }
        }
    }

    fn add(&mut self, name: String, shape: Shape, storage: UniformStorage, context: &Context, initial: Option<f64>) {
        let hints = &context.hints;
        let mut control = Control::new(&name, shape, hints, initial, &mut self.errors);

        let slot = context.slot.as_ref().filter(|slot| slot.switch == name);
        if slot.is_some_and(|slot| slot.starts_unused) {
            control.default.fill(0.0);
        }

        let sibling =
            |member: &str| name.rsplit_once('.').map_or(member.to_owned(), |(parent, _)| format!("{parent}.{member}"));
        let when = hints.find(|hint| match hint {
            Hint::When(member, values) => Some((sibling(member), values.clone())),
            _ => None,
        });
        let section = hints.find(|hint| if let Hint::Section(title) = hint { Some(title.clone()) } else { None });
        let builtin = match storage {
            UniformStorage::Block { .. } => self.builtin_for(&name, shape, hints),
            UniformStorage::Override { .. } => None,
        };

        self.found.push(Uniform {
            name,
            shape,
            storage,
            builtin,
            control,
            section: section.map(|(title, _)| title),
            tooltip: hints.tooltip.clone(),
            when: when.map(|(condition, _)| condition),
            is_slot_switch: slot.is_some(),
            is_read: context.is_read,
            is_opengl: hints.has(&Hint::Opengl),
            site: context.site.clone(),
            default_site: hints.default_words().map(|(_, bytes)| bytes),
        });
    }

    fn builtin_for(&mut self, name: &str, shape: Shape, hints: &Hints) -> Option<Builtin> {
        if hints.has(&Hint::Manual) {
            return None;
        }

        let recognised = Builtin::recognise(name, shape);
        match hints.find(|hint| if let Hint::Auto(builtin) = hint { Some(*builtin) } else { None }) {
            Some((Some(builtin), _)) if builtin.fits(shape) => return Some(builtin),
            Some((Some(builtin), bytes)) => self.errors.push((HintError::UnsuitableBuiltin { builtin, shape }, bytes)),
            Some((None, bytes)) if recognised.is_none() => {
                self.errors.push((HintError::NotABuiltin(name.into()), bytes))
            }
            _ => {}
        }
        recognised
    }
}

/// What the code reads. A shader that only declares `time` stands still, and should not keep the window drawing.
#[derive(Default)]
struct Reads {
    variables: HashSet<Handle<GlobalVariable>>,
    /// Each a struct type and the index of a member, whichever value of that type it was taken from.
    members: HashSet<(Handle<Type>, usize)>,
}

fn find_reads(module: &Module, info: &ModuleInfo) -> Reads {
    let mut reads = Reads::default();

    for (function, function_info) in ir::functions(module).zip(ir::function_infos(module, info)) {
        for (_, expression) in function.expressions.iter() {
            match *expression {
                Expression::GlobalVariable(variable) => {
                    reads.variables.insert(variable);
                }
                Expression::AccessIndex { base, index } => {
                    let base_type = &function_info[base].ty;
                    let ty = match *base_type.inner_with(&module.types) {
                        TypeInner::Pointer { base, .. } => Some(base),
                        _ => base_type.handle(),
                    };
                    reads.members.extend(ty.map(|ty| (ty, index as usize)));
                }
                _ => {}
            }
        }
    }
    reads
}

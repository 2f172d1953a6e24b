//! Makes the general form of a stage, which reads its numbers from a buffer.
//!
//! It starts from the IR of the edited text, with all constants checked and folded as in any build. So each error is
//! found, each number is the one that a driver would have been given, and the dialect does not matter. Two texts that
//! differ only in numbers then have one general form, and need one pipeline.

use std::collections::HashSet;
use std::num::NonZeroU32;
use std::sync::Arc;

use naga::back::pipeline_constants::process_overrides;
use naga::compact::{KeepUnused, compact};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{
    ArraySize, BinaryOperator, Expression, GlobalVariable, Handle, Literal, Module, ResourceBinding, Scalar, Span,
    Statement, Type, TypeInner, VectorSize,
};
use shaderkiln_base::embedded;

use super::added::{AddedResource, Instrumented};
use super::builder::{Builder, Value, add_unary_functions, rebuild_functions};
use super::number_sites::{Finder, Place, Site, SiteType};
use super::run::StageModule;
use super::wrapper::wrap_entry;
use super::{constants, pinned_numbers, skeleton};
use crate::ir;
use crate::source::map::MappedText;

const VEC4U: TypeInner = TypeInner::Vector { size: VectorSize::Quad, scalar: Scalar::U32 };

/// Where a stage's numbers lie in the buffer, which is an array of `vec4u`. All stages of a step share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NumberBlock {
    pub first_vector: u32,
    /// Numbers that find no room stay in the code.
    pub max_vectors: u32,
    pub binding: u32,
    /// Whether to read them in a way that a driver cannot see through, as `BufferAccess::Hidden` does.
    pub is_hidden: bool,
}

impl NumberBlock {
    /// The buffer begins with this many vectors of zeros.
    pub const ZERO_VECTORS: u32 = 1;
}

pub struct GeneralStage {
    pub stage: StageModule,
    /// Whole vectors.
    pub numbers: Vec<u32>,
    /// Two stages with equal skeletons are the same code.
    pub skeleton: Arc<str>,
}

/// `overrides` become numbers like any other. `None` if they do not suit the stage, which its pipeline will report.
pub fn generalize(
    code: &MappedText,
    folded: &StageModule,
    overrides: &[(String, f64)],
    block: NumberBlock,
) -> Option<GeneralStage> {
    let info = Validator::new(ValidationFlags::empty(), Capabilities::all()).validate(&folded.module).ok()?;
    let (module, info) = process_overrides(&folded.module, &info, None, &overrides.iter().cloned().collect()).ok()?;

    let is_editable = |span: Span| {
        let origin = code.origin_of_span(span);
        origin.is_some_and(|(file, _)| file.is_own() && !file.path.starts_with(embedded::LIBRARY))
    };
    let words_left = 4 * block.max_vectors.saturating_sub(block.first_vector) as usize;
    let mut finder =
        Finder { module: &module, is_editable: &is_editable, pinned: pinned_numbers::find(&module), words_left };

    let mut sites: Vec<Vec<Site>> = std::iter::zip(ir::functions(&module), ir::function_infos(&module, &info))
        .enumerate()
        .map(|(index, (function, info))| finder.in_function(index, function, info))
        .collect();
    sites.push(finder.in_globals());

    let mut numbers: Vec<u32> = sites.iter().flatten().flat_map(|site| site.words.iter().copied()).collect();
    numbers.resize(numbers.len().next_multiple_of(4), 0);

    let mut general = Instrumented { module: module.into_owned(), added: Vec::new() };
    let mut added = folded.added.clone();
    if !numbers.is_empty() {
        let reader = Reader::new(&mut general, block, numbers.len() as u32 / 4);
        read_sites(&mut general.module, &sites, reader);
        added.push(AddedResource::Numbers);
    }

    let mut module = general.module;
    // What has a name would be kept, though nothing uses it now.
    module.constants.iter_mut().for_each(|(_, constant)| constant.name = None);
    ir::functions_mut(&mut module).for_each(|function| function.named_expressions.clear());
    compact(&mut module, KeepUnused::No);

    let skeleton = skeleton::of(&module).into();
    Some(GeneralStage { stage: StageModule { module, added, is_guarded: folded.is_guarded }, numbers, skeleton })
}

/// Reads one word of the buffer after another.
struct Reader {
    buffer: Handle<GlobalVariable>,
    first_vector: u32,
    /// If the block is hidden, a private copy of each vector.
    copies: Vec<Handle<GlobalVariable>>,
    next_word: u32,
}

impl Reader {
    fn new(shader: &mut Instrumented, block: NumberBlock, vectors: u32) -> Self {
        let base = shader.add_type(VEC4U);
        let size = ArraySize::Constant(NonZeroU32::new(block.first_vector + vectors).unwrap_or(NonZeroU32::MIN));
        let ty = shader.add_type(TypeInner::Array { base, size, stride: 16 });

        let buffer = shader.resource(AddedResource::Numbers, ty);
        shader.module.global_variables[buffer].binding = Some(ResourceBinding { group: 0, binding: block.binding });

        let copied_vectors = if block.is_hidden { vectors } else { 0 };
        let copies = (0..copied_vectors).map(|_| shader.add_private(VEC4U)).collect();
        Self { buffer, first_vector: block.first_vector, copies, next_word: 0 }
    }

    fn fill_copies(&self, code: &mut Builder<'_>) {
        let base = code.global(self.buffer);
        let zeros = code.part(base, 0);
        let zero = code.part(zeros, 0);
        let zero = code.load(zero);

        for (vector, &copy) in (self.first_vector..).zip(&self.copies) {
            let index = code.binary_with(zero, BinaryOperator::Add, Literal::U32(vector));
            let pointer = code.value(Expression::Access { base, index });
            let value = code.load(pointer);
            code.set(copy, value);
        }
    }

    fn value(&mut self, code: &mut Builder<'_>, ty: Handle<Type>) -> Value {
        constants::assemble(code, ty, &mut |code| {
            let (vector, component) = (self.next_word / 4, self.next_word % 4);
            self.next_word += 1;

            let vector = match self.copies.get(vector as usize) {
                Some(&copy) => code.global(copy),
                None => {
                    let buffer = code.global(self.buffer);
                    code.part(buffer, self.first_vector + vector)
                }
            };
            let word = code.part(vector, component);
            code.load(word)
        })
    }
}

/// `sites` has a list for each function, and then one for the globals. Each is read at the start of its function.
fn read_sites(module: &mut Module, sites: &[Vec<Site>], mut reader: Reader) {
    let expressions = sites.iter().flatten().filter(|site| matches!(site.place, Place::Expression(_)));
    let types: Vec<Handle<Type>> = expressions.map(|site| type_of(&mut module.types, site)).collect();
    let identities = add_unary_functions(module, &types, |_, value, _| value);

    rebuild_functions(module, |code, index, body| {
        let own = index.checked_sub(identities.len()).map_or(&[][..], |index| &sites[index]);
        let mut replaced = HashSet::new();

        for site in own {
            let ty = type_of(code.types, site);
            let value = reader.value(code, ty);
            match site.place {
                Place::Expression(constant) => {
                    code.replace_with_call(constant, identities[&ty], value);
                    replaced.insert(constant);
                }
                Place::Local(variable) => {
                    code.function.local_variables[variable].init = None;
                    let pointer = code.value(Expression::LocalVariable(variable));
                    code.store(pointer, value);
                }
                Place::Global(_) => {}
            }
        }

        code.rewrite(body, &mut |code, statement, span| match statement {
            Statement::Emit(range) => {
                range.filter(|value| !replaced.contains(value)).for_each(|value| code.emit(value))
            }
            other => code.keep(other, span),
        });
    });

    let globals = sites.last().into_iter().flatten().filter_map(|site| match site.place {
        Place::Global(variable) => Some((variable, module.global_variables[variable].ty)),
        _ => None,
    });
    let globals: Vec<_> = globals.collect();
    globals.iter().for_each(|&(variable, _)| module.global_variables[variable].init = None);

    wrap_entry(module, |entry| {
        reader.fill_copies(&mut entry.code);
        for (variable, ty) in globals {
            let value = reader.value(&mut entry.code, ty);
            entry.code.set(variable, value);
        }
        entry.call()
    });
}

fn type_of(types: &mut naga::UniqueArena<Type>, site: &Site) -> Handle<Type> {
    let inner = site.ty.inner_with(types).clone();
    match (&site.ty, &inner) {
        (SiteType::Handle(ty), TypeInner::Struct { .. } | TypeInner::Array { .. }) => *ty,
        _ => types.insert(Type { name: None, inner }, Span::UNDEFINED),
    }
}

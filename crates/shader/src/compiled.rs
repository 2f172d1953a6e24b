//! A shader that naga accepts, with all that is known about it. Nothing here depends on its dialect.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use naga::back::pipeline_constants::process_overrides;
use naga::proc::Layouter;
use naga::valid::ModuleInfo;
use naga::{Module, ShaderStage, TypeInner, VectorSize};
use shaderkiln_base::{Diagnostic, SourceFile, SourceLocation, cache, embedded, paths};

use super::dialect::{Additions, Gathered, PresetDefaults};
use super::hints::Hint;
use super::ir;
use super::reflect::{self, Entry, Resource, Uniforms};
use super::source::UsedDefines;
use super::source::map::MappedText;
use super::syntax::lexer;
use super::syntax::symbols::Symbols;

/// More than this many wrong hints in one shader would only bury the first.
const MAX_HINT_WARNINGS: usize = 50;

#[derive(Debug)]
pub struct Shader {
    pub id: u64,
    pub module: Module,
    pub info: ModuleInfo,
    /// The text that the module's spans point into, and the way back from there to the user's files.
    pub code: MappedText,
    /// Set if a translator wrote `code`, whose map then leads back to whole statements only.
    pub additions: Option<Additions>,
    /// The whole shader as one plain WGSL text, for exports.
    pub wgsl: Result<Arc<str>, Diagnostic>,
    pub defaults: PresetDefaults,
    pub used_defines: UsedDefines,
    pub resources: Vec<Resource>,
    pub uniforms: Uniforms,
    pub entries: Vec<Entry>,
    /// Whether it has a loop outside the `kiln` library, whose loops are all short.
    pub has_own_loops: bool,
    /// Where in `code` each loop starts, in order.
    pub loops: Vec<usize>,
    pub symbols: Symbols,
    pub warnings: Vec<Diagnostic>,
}

impl Shader {
    pub fn compile(gathered: Gathered) -> Result<Self, Diagnostic> {
        let used_defines = gathered.used_defines().clone();
        let defaults = gathered.defaults;
        let translation = gathered.translate()?;
        let resources = reflect::resources(&translation);
        let entries = reflect::entries(&translation, &resources);
        let (uniforms, mut hint_errors) = reflect::uniforms(&translation, &resources);

        // The elements of an array share one declaration, and so would repeat its errors.
        hint_errors.sort_by_key(|(_, bytes)| bytes.start);
        hint_errors.dedup_by_key(|(_, bytes)| bytes.start);
        let mut warnings = translation.warnings;
        for (error, bytes) in hint_errors.into_iter().take(MAX_HINT_WARNINGS) {
            warnings.push(Diagnostic::warning(error).at(translation.code.location(bytes)));
        }

        let loops = ir::loop_starts(&translation.module);
        let is_own = |&start: &usize| {
            translation.code.origin(start..start).is_none_or(|(file, _)| !file.path.starts_with(embedded::LIBRARY))
        };

        Ok(Self {
            id: cache::unique_id(),
            has_own_loops: loops.iter().any(is_own),
            loops,
            module: translation.module,
            info: translation.info,
            code: translation.code,
            wgsl: translation.wgsl,
            additions: translation.additions,
            defaults,
            symbols: translation.symbols,
            used_defines,
            resources,
            uniforms,
            entries,
            warnings,
        })
    }

    /// Whether `code` was written by a translator, and so is not in the author's words.
    pub fn is_translated(&self) -> bool {
        self.additions.is_some()
    }

    /// Where these bytes of `code` are in the user's files.
    pub fn location(&self, bytes: &Range<usize>) -> Option<SourceLocation> {
        self.code.location(bytes.clone())
    }

    /// The first place where the user's files have this word, for what a dialect has declared.
    pub fn location_in_own_files(&self, word: &str) -> Option<SourceLocation> {
        let find = |file: &SourceFile| {
            let token = lexer::scan(&file.text).find(|token| file.text[token.bytes.clone()] == *word)?;
            Some(file.location(token.bytes))
        };
        let own = self.code.files.iter().filter(|file| file.is_own()).find_map(find);
        own.or_else(|| Some(self.code.files.first()?.location(0..0)))
    }

    /// The image that a `@file` hint names, which is relative to the file that has the hint.
    pub fn hinted_file(&self, resource: &Resource) -> Option<PathBuf> {
        let (file, bytes) = resource.hints.find(|hint| if let Hint::File(file) = hint { Some(file) } else { None })?;
        Some(paths::resolve(paths::folder(&self.location(&bytes)?.path), file))
    }

    pub fn has_two_row_matrix(&self, resource: &Resource) -> bool {
        let ty = self.module.global_variables[resource.handle].ty;
        ir::holds_type(&self.module, ty, &|inner| matches!(inner, TypeInner::Matrix { rows: VectorSize::Bi, .. }))
    }

    /// Whether `@size` or `@align` has moved one of its fields.
    pub fn has_own_padding(&self, resource: &Resource) -> bool {
        let mut layouter = Layouter::default();
        let is_laid_out = layouter.update(self.module.to_ctx()).is_ok();

        let is_padded = |inner: &TypeInner| {
            let TypeInner::Struct { members, .. } = inner else { return false };
            members.windows(2).any(|pair| {
                let end = pair[0].offset + layouter[pair[0].ty].size;
                layouter[pair[1].ty].alignment.round_up(end) != pair[1].offset
            })
        };
        is_laid_out && ir::holds_type(&self.module, self.module.global_variables[resource.handle].ty, &is_padded)
    }

    /// Of the root file.
    pub fn path(&self) -> &Path {
        &self.code.files[0].path
    }

    pub fn uses_file(&self, path: &Path) -> bool {
        self.code.file(path).is_some()
    }

    pub fn entries_of(&self, stage: ShaderStage) -> impl Iterator<Item = (usize, &Entry)> {
        self.entries.iter().enumerate().filter(move |(_, entry)| entry.stage == stage)
    }

    /// With any overrides in `@workgroup_size` given their values.
    pub fn workgroup_size(&self, entry: &Entry, constants: &[(String, f64)]) -> [u32; 3] {
        let with_overrides = || {
            self.module.entry_points[entry.index].workgroup_size_overrides?;
            let entry_point = Some((entry.stage, entry.linked_name.as_str()));
            let constants = constants.iter().cloned().collect();
            let (module, _) = process_overrides(&self.module, &self.info, entry_point, &constants).ok()?;
            Some(module.entry_points.first()?.workgroup_size)
        };
        with_overrides().unwrap_or(entry.workgroup_size).map(|side| side.max(1))
    }
}

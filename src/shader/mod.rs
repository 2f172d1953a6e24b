//! Text → imports → a checked naga module → uniforms, hints and diagnostics; and rewrites of that text.

pub mod attributes;
mod builtin;
mod check;
mod control;
mod dialect;
pub mod hints;
mod imports;
mod interface;
pub mod language;
pub mod lexer;
mod link;
mod mapped;
mod measure;
mod modules;
pub mod outline;
pub mod refactor;
pub mod rewrite;
mod shadertoy;
mod shape;
pub mod sites;
pub mod supply;
pub mod symbols;
#[cfg(test)]
mod tests;
mod uniforms;
mod weight;

use std::ops::Range;
use std::path::Path;

pub use builtin::Builtin;
pub use control::Widget;
pub use interface::{Entry, Resource, ResourceKind};
pub use mapped::MappedText;
pub use shape::{Scalar, Shape};
pub use uniforms::{Uniform, UniformStorage, Uniforms};
pub use weight::HEAVY;

use crate::base::paths::FileKind;
use crate::base::{Diagnostic, Files, SourceLocation, embedded};

/// More than this many wrong hints in one shader would only bury the first.
const MAX_WARNINGS: usize = 50;

/// A shader that naga accepts.
#[derive(Debug)]
pub struct Shader {
    pub id: u64,
    /// Plain WGSL, with imports resolved.
    pub code: MappedText,
    pub module: naga::Module,
    pub info: naga::valid::ModuleInfo,
    pub resources: Vec<Resource>,
    pub uniforms: Uniforms,
    pub entries: Vec<Entry>,
    pub has_loops: bool,
    /// Leaving out the `kiln` library's, which are all short.
    pub has_own_loops: bool,
    pub symbols: symbols::Symbols,
    pub warnings: Vec<Diagnostic>,
}

/// Reads one shader, or several that are to become one file, and everything that they import.
pub fn gather(files: &mut Files, roots: &[&Path]) -> Result<MappedText, Diagnostic> {
    match roots.iter().find(|root| FileKind::of(root) == FileKind::Glsl) {
        Some(glsl) => shadertoy::to_wgsl(&files.text(glsl)?),
        None => link::link(files, roots),
    }
}

impl Shader {
    pub fn compile(gathered: MappedText) -> Result<Self, Diagnostic> {
        let mut tokens = lexer::Tokens::new(gathered.text.clone());
        let code = dialect::to_plain_wgsl(gathered, &tokens);
        if code.text != tokens.text {
            tokens = lexer::Tokens::new(code.text.clone());
        }
        let declarations = outline::declarations(&tokens);
        measure::check_parts(&code, &tokens, &declarations)?;
        let (module, info) = check::compile(&code)?;
        let sites = sites::collect(&tokens, &declarations);
        let resources = interface::resources(&module, &sites);
        let (uniforms, mut wrong) = interface::uniforms(&module, &info, &tokens, &sites, &resources);
        wrong.sort_by_key(|(_, bytes)| bytes.start);
        wrong.dedup_by_key(|(_, bytes)| bytes.start);
        wrong.truncate(MAX_WARNINGS);
        let loops = || (0..tokens.len()).filter(|&at| rewrite::is_loop(tokens.word(at)));
        Ok(Self {
            id: crate::base::cache::unique_id(),
            entries: interface::entries(&module, &info, &sites, &resources),
            has_loops: loops().next().is_some(),
            has_own_loops: loops().any(|at| {
                code.origin(tokens.bytes(at)).is_some_and(|(file, _)| !file.path.starts_with(embedded::LIBRARY))
            }),
            symbols: symbols::Symbols::new(&tokens, &declarations),
            warnings: wrong
                .into_iter()
                .map(|(error, bytes)| Diagnostic::warning(error).at(code.location(bytes)))
                .collect(),
            code,
            module,
            info,
            resources,
            uniforms,
        })
    }

    pub fn location(&self, bytes: &Range<usize>) -> Option<SourceLocation> {
        self.code.location(bytes.clone())
    }

    pub fn entries_of(&self, stage: naga::ShaderStage) -> impl Iterator<Item = (usize, &Entry)> {
        self.entries.iter().enumerate().filter(move |(_, entry)| entry.stage == stage)
    }

    /// With any overrides in `@workgroup_size` given their values.
    pub fn workgroup_size(&self, entry: &Entry, constants: &[(String, f64)]) -> [u32; 3] {
        let depends = self
            .module
            .entry_points
            .iter()
            .any(|found| found.name == entry.name && found.workgroup_size_overrides.is_some());
        let folded = depends.then(|| {
            let (entry_point, constants) =
                (Some((entry.stage, entry.name.as_str())), constants.iter().cloned().collect());
            let folded =
                naga::back::pipeline_constants::process_overrides(&self.module, &self.info, entry_point, &constants);
            Some(folded.ok()?.0.entry_points.first()?.workgroup_size)
        });
        folded.flatten().unwrap_or(entry.workgroup_size).map(|side| side.max(1))
    }

    pub fn is_glsl(&self) -> bool {
        self.code.files.first().is_some_and(|file| FileKind::of(&file.path) == FileKind::Glsl)
    }
}

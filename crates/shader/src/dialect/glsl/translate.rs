//! From GLSL text to a translation.

use std::collections::HashSet;

use shaderkiln_base::Diagnostic;

use super::compile::compile;
use super::text::GlslText;
use super::writer::{self, CompiledStage, Constants};
use crate::compile::text_limits;
use crate::dialect::language::Language;
use crate::dialect::translation::{PresetDefaults, Translation};
use crate::dialect::wgsl;
use crate::source::Linked;
use crate::syntax::glsl::symbols;
use crate::syntax::lexer::Tokens;
use crate::syntax::symbols::Symbols;

/// OpenGL reads the numbers in an image as they are.
const DEFAULTS: PresetDefaults =
    PresetDefaults { language: Language::Glsl, images_are_srgb: false, fills_screen: false };

impl GlslText {
    pub fn translate(&self) -> Result<Translation, Diagnostic> {
        let stages = self.stages.iter().map(|stage| compile(self, stage)).collect::<Result<Vec<_>, _>>()?;
        let translation = self.write(&stages, Constants::Const).or_else(|_| self.write(&stages, Constants::Variable));

        // A stage that is left out is the likely cause of a fault in linking the others.
        let translation = translation.map_err(|error| match self.warnings.first() {
            Some(left_out) => error.help(&left_out.message),
            None => error,
        })?;

        Ok(Translation { defaults: DEFAULTS, symbols: self.symbols(), warnings: self.warnings.clone(), ..translation })
    }

    /// From the files as they are, since the WGSL has other types and lacks what is not used.
    fn symbols(&self) -> Symbols {
        let mut all = Symbols::default();
        let files = self.stages.iter().rev().flat_map(|stage| stage.code.files.iter().chain(&stage.host.preludes));

        for file in files {
            let Symbols { globals, members } = symbols::globals(file);
            all.globals.extend(globals.into_iter().filter(|symbol| !symbol.name.starts_with("kiln")));
            all.members.extend(members);
        }

        let mut seen = HashSet::new();
        all.globals.retain(|symbol| seen.insert(symbol.name.clone()));
        all
    }

    fn write(&self, stages: &[CompiledStage], constants: Constants) -> Result<Translation, Diagnostic> {
        let code = writer::write(&self.root, stages, constants)?;
        text_limits::check_text(&code, &Tokens::new(code.text.clone()))?;
        wgsl::translate(Linked::plain(code))
    }
}

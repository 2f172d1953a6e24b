//! Turns a number into a variable, so that it can be dragged with no new build.

use naga::Module;

use super::text::GlslText;
use crate::base::SourceFile;
use crate::shader::dialect::translation::{LiteralSite, LiveLiteral};
use crate::shader::source::map::Edit;
use crate::shader::syntax::glsl::lexer;
use crate::shader::syntax::lexer::Kind;

const VARIABLE: &str = "kiln_live_literal";

impl GlslText {
    /// `None` if the code has no such number. One that has to be a constant makes the result fail to compile.
    pub fn with_live_literal(&self, literal: &LiteralSite) -> Option<Self> {
        let mut text = self.clone();
        let mut is_found = false;

        for stage in &mut text.stages {
            // A number in a macro is in the text once for each use.
            let tokens = lexer::tokens(stage.code.text.clone());
            let is_literal = |&at: &usize| {
                let origin = stage.code.origin(tokens.bytes(at)).filter(|_| tokens.is(at, Kind::Number));
                origin.is_some_and(|(file, bytes)| *file.path == literal.path && bytes.end == literal.bytes.end)
            };
            let sign = |at: usize| {
                let has_sign =
                    stage.code.origin(tokens.bytes(at)).is_some_and(|(_, bytes)| bytes.start > literal.bytes.start);
                if has_sign { "-" } else { "" }
            };

            // The variable holds the number with its sign, and the text keeps that too.
            let replace = |at: usize| {
                (tokens.bytes(at), format!("{}({}{VARIABLE})", lexer::type_of_number(tokens.word(at)), sign(at)))
            };
            let edits: Vec<Edit> = (0..tokens.len()).filter(is_literal).map(replace).collect();

            is_found |= !edits.is_empty();
            stage.code = stage.code.edited(edits);
            stage.host.preludes.push(SourceFile::new("(dragged number)", format!("float {VARIABLE};")));
        }
        is_found.then_some(text)
    }
}

pub fn find_in(module: &Module) -> Option<LiveLiteral> {
    let (variable, _) =
        module.global_variables.iter().find(|(_, variable)| variable.name.as_deref() == Some(VARIABLE))?;
    Some(LiveLiteral { variable, update: None })
}

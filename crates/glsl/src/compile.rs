//! Takes a shader through the steps from GLSL to WGSL, and puts glslang's complaints at the user's own tokens.

use std::collections::BTreeSet;

use shaderkiln_base::{Diagnostic, Files, SourceFile, words};
use shaderkiln_shader::dialect::glsl::{GlslCompiler, GlslText, StageText};
use shaderkiln_shader::dialect::{self, Translation};
use shaderkiln_shader::source::map::MappedText;
use shaderkiln_shader::source::{ReadOptions, UsedDefines};
use shaderkiln_shader::syntax::glsl::{language, lexer};
use shaderkiln_shader::syntax::lexer::Kind;

use crate::assemble::assemble;
use crate::channels::Channels;
use crate::glslang::{self, Complaint};
use crate::lower::lower;
use crate::lowered::{ESCAPE, Lowered, unescaped};
use crate::preprocess::Preprocessor;
use crate::spirv;
use crate::writer::{self, CompiledStage, Constants};

/// What the front end takes in order to read GLSL.
pub const COMPILER: &dyn GlslCompiler = &Compiler;

/// How far from the token at which glslang notices an error the name that it is about can be.
const SUBJECT_DISTANCE: usize = 2000;

#[derive(Debug)]
struct Compiler;

impl GlslCompiler for Compiler {
    fn preprocess(
        &self,
        files: &mut Files,
        parts: &[SourceFile],
        options: ReadOptions<'_>,
        used_defines: &mut UsedDefines,
    ) -> Result<MappedText, Diagnostic> {
        let mut preprocessor = Preprocessor::new(files, options);
        for file in parts {
            preprocessor.add(file)?;
        }

        let preprocessed = preprocessor.finish()?;
        used_defines.flags.extend(preprocessed.used_defines.flags);
        used_defines.constants.extend(preprocessed.used_defines.constants);
        Ok(preprocessed.code)
    }

    fn translate(&self, text: &GlslText) -> Result<Translation, Diagnostic> {
        let stages = text.stages.iter().map(|stage| compile(text, stage)).collect::<Result<Vec<_>, _>>()?;
        let write = |constants: Constants| {
            let (code, additions) = writer::write(&text.root, &stages, constants)?;
            dialect::parse_translated(code, additions)
        };

        write(Constants::Const).or_else(|_| write(Constants::Variable)).map_err(|error| match text.stage_left_out() {
            Some(cause) => error.help(cause),
            None => error,
        })
    }
}

/// The text that glslang was given, and its SPIR-V or else what it has said.
struct Attempt {
    lowered: Lowered,
    outcome: Result<Vec<u32>, Complaint>,
}

impl Attempt {
    fn gets_further_than(&self, other: &Complaint) -> bool {
        match &self.outcome {
            Ok(_) => true,
            Err(own) => own.lines_read() > other.lines_read(),
        }
    }
}

fn compile(text: &GlslText, stage: &StageText) -> Result<CompiledStage, Diagnostic> {
    let tokens = lexer::tokens(stage.code.text.clone());
    let attempt = |channels: Channels| -> Result<Attempt, Diagnostic> {
        let extra = if stage.host.main.is_some() { vec![channels.declarations()] } else { Vec::new() };

        // A stage of a kind that cannot run may have no `main` either, and the first fault says more.
        let assembled = assemble(stage, &tokens, &text.root, &extra)
            .map_err(|error| lower(stage.kind, &stage.code).err().unwrap_or(error))?;
        let lowered = lower(stage.kind, &assembled)?;
        let outcome = glslang::compile(stage.kind, &lowered.code.text).map_err(|log| Complaint::read(&log));
        Ok(Attempt { lowered, outcome })
    };

    let mut channels = Channels::of(&tokens, &text.volumes);
    let mut best = attempt(channels)?;
    loop {
        let Attempt { lowered, outcome } = best;
        let complaint = match outcome {
            Ok(words) => {
                let module =
                    spirv::read(&words).map_err(|error| Diagnostic::error(error).at(text.root.location(0..0)))?;
                return Ok(CompiledStage { lowered, module });
            }
            Err(complaint) => complaint,
        };

        // Another type for a channel in the faulty statement is right if glslang then gets further.
        let statement = lowered.statement_at(lowered.token_on(complaint.lines_read()));
        let words: Vec<&str> = statement.map(|at| lowered.tokens.word(at)).collect();
        let mut better = None;
        for other in channels.alternatives(&words) {
            let tried = attempt(other)?;
            if tried.gets_further_than(&complaint) {
                better = Some((other, tried));
                break;
            }
        }
        (channels, best) = better.ok_or_else(|| explain(&lowered, &complaint).at(text.root.location(0..0)))?;
    }
}

fn explain(lowered: &Lowered, complaint: &Complaint) -> Diagnostic {
    let tokens = &lowered.tokens;
    let subject = complaint.subject.as_str();

    // glslang reports the place that it has read up to, which can be well past the name that it is about.
    let token = match complaint.line.map(|line| lowered.token_on(line)) {
        Some(noticed) => {
            let start =
                lowered.statement_at(noticed.saturating_sub(1)).start.max(noticed.saturating_sub(SUBJECT_DISTANCE));
            Some(find_subject(lowered, start, noticed, subject).unwrap_or(noticed))
        }
        None => lowered.declared(subject).map(|declared| declared.name),
    };

    let name = unescaped(subject);
    let message = match complaint.message.replace(ESCAPE, "") {
        message if message.starts_with("undeclared identifier") => {
            format!("`{name}` is not declared{}", suggestion(lowered, name))
        }
        message if message.starts_with("no matching overloaded function") => {
            if is_known_function(lowered, subject) {
                format!("no function `{name}` takes arguments of these types")
            } else {
                format!("there is no function `{name}`{}", suggestion(lowered, name))
            }
        }
        message if name.is_empty() || complaint.line.is_none() => message,
        message => format!("`{name}`: {message}"),
    };
    Diagnostic::error(message).at(token.and_then(|token| lowered.code.location(tokens.bytes(token))))
}

/// The nearest token before `noticed` that is the subject. A function's is the one whose call ends there.
fn find_subject(lowered: &Lowered, start: usize, noticed: usize, subject: &str) -> Option<usize> {
    let tokens = &lowered.tokens;
    let mut candidates = (start..=noticed).rev().filter(|&at| tokens.word(at) == subject);
    let ends_here = |&at: &usize| tokens.word(at + 1) == "(" && tokens.past_brackets(at + 1) >= noticed;
    let follows = Some(noticed + 1).filter(|&at| tokens.word(at) == subject);
    candidates.clone().find(ends_here).or(follows).or_else(|| candidates.next())
}

fn is_known_function(lowered: &Lowered, name: &str) -> bool {
    lowered.declared(name).is_some() || language::functions().any(|(known, _)| known == name)
}

fn suggestion(lowered: &Lowered, unknown: &str) -> String {
    let tokens = &lowered.tokens;
    let own = (0..tokens.len()).filter(|&at| tokens.is(at, Kind::Word)).map(|at| unescaped(tokens.word(at)));
    let built_in = language::functions().map(|(name, _)| name).chain(language::HOST_NAMES);

    let known: BTreeSet<&str> =
        own.chain(built_in).filter(|name| *name != unknown && !name.starts_with("kiln_")).collect();
    words::suggest(unknown, known)
}

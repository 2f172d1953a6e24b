//! Has glslang compile one stage, and puts its complaints at the user's own tokens.

use std::collections::BTreeSet;

use shaderkiln_base::{Diagnostic, words};

use super::assemble::assemble;
use super::channels::Channels;
use super::glslang::{self, Complaint};
use super::lower::lower;
use super::lowered::{ESCAPE, Lowered, unescaped};
use super::spirv;
use super::text::{GlslText, StageText};
use super::writer::CompiledStage;
use crate::syntax::glsl::{language, lexer};
use crate::syntax::lexer::Kind;

/// How far from the token at which glslang notices an error the name that it is about can be.
const SUBJECT_DISTANCE: usize = 2000;

struct Refusal {
    lowered: Lowered,
    complaint: Complaint,
}

/// The text that glslang was given and its SPIR-V, or else what it has said.
type Outcome = Result<(Lowered, Vec<u32>), Box<Refusal>>;

impl Refusal {
    fn line(&self) -> usize {
        self.complaint.line.unwrap_or(usize::MAX)
    }
}

pub fn compile(text: &GlslText, stage: &StageText) -> Result<CompiledStage, Diagnostic> {
    let tokens = lexer::tokens(stage.code.text.clone());
    let attempt = |channels: Channels| -> Result<Outcome, Diagnostic> {
        let extra = Vec::from_iter(stage.host.main.is_some().then(|| channels.declarations()));

        // A stage of a kind that cannot run may have no `main` either, and the first says more.
        let assembled = assemble(stage, &tokens, &text.root, &extra);
        let lowered =
            lower(stage.kind, &assembled.map_err(|error| lower(stage.kind, &stage.code).err().unwrap_or(error))?)?;

        Ok(match glslang::compile(stage.kind, &lowered.code.text) {
            Ok(words) => Ok((lowered, words)),
            Err(log) => Err(Box::new(Refusal { lowered, complaint: Complaint::read(&log) })),
        })
    };

    let mut channels = Channels::of(&tokens, &text.volumes);
    let mut outcome = attempt(channels)?;
    while let Err(refusal) = &outcome {
        let statement = refusal.lowered.statement_at(refusal.lowered.token_on(refusal.line()));
        let words: Vec<&str> = statement.map(|at| refusal.lowered.tokens.word(at)).collect();

        // Another type for a channel is right if glslang then gets further.
        let mut better = None;
        for other in channels.alternatives(&words) {
            let tried = attempt(other)?;
            if !tried.as_ref().is_err_and(|other| other.line() <= refusal.line()) {
                better = Some((other, tried));
                break;
            }
        }
        (channels, outcome) = better.ok_or_else(|| explain(refusal).at(text.root.location(0..0)))?;
    }

    let (lowered, words) = outcome.map_err(|refusal| explain(&refusal))?;
    let module = spirv::read(&words).map_err(|error| Diagnostic::error(error).at(text.root.location(0..0)))?;
    Ok(CompiledStage { lowered, module })
}

fn explain(Refusal { lowered, complaint }: &Refusal) -> Diagnostic {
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
            match is_known_function(lowered, subject) {
                true => format!("no function `{name}` takes arguments of these types"),
                false => format!("there is no function `{name}`{}", suggestion(lowered, name)),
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

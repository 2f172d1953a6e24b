//! Finds the calls that a browser would refuse, and says why and what to do.

use naga::Span;
use shaderkiln_base::{Diagnostic, SourceLocation, embedded, paths};

use super::analysis::analyse;
use super::summary::{Cause, CauseKind, Demand, Rule, Summary};
use crate::compiled::Shader;

pub struct Violation {
    pub rule: Rule,
    pub error: Diagnostic,
}

/// In all of a shader's functions, since a browser looks at those that are never called too.
pub fn violations(shader: &Shader) -> Vec<Violation> {
    let module = &shader.module;
    let helpers = module.functions.iter().map(|(_, function)| (function, None));
    let entries = module.entry_points.iter().map(|entry| (&entry.function, Some(entry.stage)));

    let mut summaries: Vec<Summary> = Vec::new();
    let mut found: Vec<Violation> = Vec::new();
    for (function, stage) in helpers.chain(entries) {
        let (summary, unmet) = analyse(module, function, stage, &summaries);
        summaries.push(summary);

        for (demand, cause) in unmet {
            let error = explain(shader, demand, &cause);
            if found.iter().all(|known| known.error.location != error.location) {
                found.push(Violation { rule: demand.rule, error });
            }
        }
    }
    found
}

fn explain(shader: &Shader, demand: Demand, cause: &Cause) -> Diagnostic {
    let locate = |span: Span| shader.location(&span.to_range()?);
    let is_users = |at: &SourceLocation| {
        !at.path.starts_with(embedded::LIBRARY) && shader.code.file(&at.path).is_some_and(|file| file.is_own())
    };

    let (own, through) = (locate(demand.span), demand.through.and_then(locate));
    let location = own.clone().filter(is_users).or(through.clone()).or(own.clone());
    let place = |at: &SourceLocation| match &location {
        Some(main) if main.path == at.path => format!("line {}", at.line),
        _ => format!("{}:{}", paths::file_name(&at.path), at.line),
    };

    let mut story = String::new();
    if let Some(call) = through.filter(|call| Some(call) != location.as_ref()) {
        story += &format!("it is reached through the call on {}. ", place(&call));
    }
    story += &match demand.condition.and_then(locate) {
        Some(at) => format!("the branch on {} depends on ", place(&at)),
        None => "it depends on ".to_owned(),
    };

    let read_at = locate(cause.span).map_or(String::new(), |at| format!(" ({})", place(&at)));
    let (name, others) = (&cause.name, if demand.rule == Rule::Barrier { "invocations" } else { "pixels" });
    story += &match cause.kind {
        CauseKind::StageInput => format!("the input `{name}`{read_at}, which differs between {others}"),
        CauseKind::Variable => format!("`{name}`{read_at}, which can be written and so may differ between {others}"),
        CauseKind::Result => {
            format!("what `{}` gives{read_at}, which differs between {others}", callee(shader, cause.span))
        }
    };

    let message =
        format!("a browser refuses `{}` here, since only some {others} may get to it", callee(shader, demand.span));
    Diagnostic::error(message).at(location).help(format!("{}. {}", sentences(&story), cure(demand.rule, cause.kind)))
}

/// Each sentence but the first starts with a capital.
fn sentences(story: &str) -> String {
    story.replace(". the ", ". The ").replace(". it ", ". It ")
}

/// The name of the function whose call starts at `span`.
fn callee(shader: &Shader, span: Span) -> &str {
    let text = span.to_range().and_then(|bytes| shader.code.text.get(bytes)).unwrap_or_default();
    text.split('(').next().unwrap_or_default().trim()
}

fn cure(rule: Rule, cause: CauseKind) -> &'static str {
    match (rule, cause) {
        (Rule::Sample, _) => {
            "Sample before the branch, or use `textureSampleLevel` or `textureSampleGrad`; or put \
             `diagnostic(off, derivative_uniformity);` at the top of the file"
        }
        (Rule::Derivative, _) => {
            "Take the derivative before the branch; or put `diagnostic(off, derivative_uniformity);` at the top of the file"
        }
        (Rule::Barrier, CauseKind::Variable) => {
            "Move the barrier out of the branch, or read a workgroup variable with `workgroupUniformLoad`"
        }
        (Rule::Barrier, _) => {
            "Let every invocation get to the barrier: put the work inside an `if`, and do not return early"
        }
    }
}

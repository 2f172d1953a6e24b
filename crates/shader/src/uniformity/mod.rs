//! WGSL's uniformity analysis, which browsers enforce and naga does not.
//!
//! A derivative or a barrier needs all its neighbours to get there together. So no branch on the way to it may depend
//! on a value that can differ between them. As in the specification, each function becomes a graph of what depends on
//! what, and callers see only a summary of that.

mod analysis;
mod graph;
mod summary;

use naga::Span;
use shaderkiln_base::{Diagnostic, SourceLocation, embedded, paths};

use self::analysis::{Unmet, analyse};
pub use self::summary::Rule;
use self::summary::{Cause, CauseKind, Demand, Summary};
use crate::compiled::Shader;

pub struct Violation {
    pub rule: Rule,
    pub error: Diagnostic,
}

/// The calls that a browser would refuse, each with the reason and a cure. Functions that are never called count too.
pub fn violations(shader: &Shader) -> Vec<Violation> {
    let module = &shader.module;
    let helpers = module.functions.iter().map(|(_, function)| (function, None));
    let entries = module.entry_points.iter().map(|entry| (&entry.function, Some(entry.stage)));

    let mut summaries: Vec<Summary> = Vec::new();
    let mut found: Vec<Violation> = Vec::new();
    for (function, stage) in helpers.chain(entries) {
        let (summary, unmet) = analyse(module, function, stage, &summaries);
        summaries.push(summary);

        for Unmet { demand, cause } in unmet {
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

    // A fault inside our own library is shown at the user's call of it.
    let own = locate(demand.span);
    let through = demand.through.and_then(locate);
    let location = if own.as_ref().is_some_and(is_users) { own } else { through.clone().or(own) };
    let place = |at: &SourceLocation| match &location {
        Some(main) if main.path == at.path => format!("line {}", at.line),
        _ => format!("{}:{}", paths::file_name(&at.path), at.line),
    };

    let branch = demand.condition.and_then(locate).map(|at| place(&at));
    let call = through.filter(|call| Some(call) != location.as_ref()).map(|at| place(&at));
    let subject = match (call, branch) {
        (Some(call), Some(branch)) => format!("it is reached through the call on {call}. The branch on {branch}"),
        (Some(call), None) => format!("it is reached through the call on {call}. It"),
        (None, Some(branch)) => format!("the branch on {branch}"),
        (None, None) => "it".to_owned(),
    };

    let read_at = locate(cause.span).map_or(String::new(), |at| format!(" ({})", place(&at)));
    let name = &cause.name;
    let others = if demand.rule == Rule::Barrier { "invocations" } else { "pixels" };
    let source = match cause.kind {
        CauseKind::StageInput => format!("the input `{name}`{read_at}, which differs between {others}"),
        CauseKind::Variable => format!("`{name}`{read_at}, which can be written and so may differ between {others}"),
        CauseKind::Result => {
            format!("what `{}` gives{read_at}, which differs between {others}", callee(shader, cause.span))
        }
    };

    let message =
        format!("a browser refuses `{}` here, since only some {others} may get to it", callee(shader, demand.span));
    Diagnostic::error(message)
        .at(location)
        .help(format!("{subject} depends on {source}. {}", cure(demand.rule, cause.kind)))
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

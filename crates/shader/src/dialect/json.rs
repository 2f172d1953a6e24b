//! Errors in the JSON files that come with some dialects.

use shaderkiln_base::{Diagnostic, SourceFile};

/// A fault in a JSON file, at its place there.
pub fn diagnostic(error: &serde_json::Error, file: &SourceFile) -> Diagnostic {
    let line_start: usize = file.text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = line_start + error.column().saturating_sub(1);

    let message = error.to_string();
    let cause = message.rsplit_once(" at line").map_or(message.as_str(), |(cause, _)| cause);
    Diagnostic::error(format!("this JSON cannot be read: {cause}")).at(file.location(at..at))
}

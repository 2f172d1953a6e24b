//! One kind of message for the terminal and the editor.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::embedded;

/// A decoded text file, with `\n` line ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SourceFile {
    pub path: Arc<Path>,
    pub text: Arc<str>,
}

impl SourceFile {
    pub fn new(path: impl AsRef<Path>, text: impl Into<Arc<str>>) -> Self {
        Self { path: path.as_ref().into(), text: text.into() }
    }

    /// False for what a dialect supplies, and for text that the program wrote, whose name stands in parentheses.
    pub fn is_own(&self) -> bool {
        let is_generated = self.path.to_str().is_some_and(|name| name.starts_with('(') && name.ends_with(')'));
        !is_generated && !self.path.starts_with(embedded::DIALECTS)
    }

    pub fn location(&self, bytes: Range<usize>) -> SourceLocation {
        let text = &*self.text;
        let start = text.floor_char_boundary(bytes.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(bytes.end.clamp(start, line_end));

        SourceLocation {
            path: self.path.to_path_buf(),
            line: text[..start].bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: text[line_start..start].chars().count() + 1,
            width: text[start..end].chars().count().max(1),
            source_line: text[line_start..line_end].to_owned(),
        }
    }
}

/// Lines and columns count from 1; columns and widths are in characters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SourceLocation {
    pub path: PathBuf,
    pub line: usize,
    pub column: usize,
    pub width: usize,
    pub source_line: String,
}

impl SourceLocation {
    /// The source line, cut down if it is very long, and the carets that go under it.
    pub fn excerpt(&self) -> (String, String) {
        const MAX_WIDTH: usize = 160;
        let indent = self.source_line.chars().take_while(|c| c.is_whitespace()).count();
        let skip = indent.min(self.column - 1).max((self.column - 1).saturating_sub(MAX_WIDTH / 2));
        let line = self.source_line.chars().skip(skip).take(MAX_WIDTH).map(|c| if c.is_control() { ' ' } else { c });
        (line.collect(), " ".repeat(self.column - 1 - skip) + &"^".repeat(self.width.min(MAX_WIDTH / 2)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub help: Option<String>,
    pub location: Option<Box<SourceLocation>>,
    /// There is one only if it is certain.
    pub cure: Option<Box<Cure>>,
}

/// The change to a file that its diagnostic's help describes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cure {
    /// With the text that the edits are for.
    pub file: SourceFile,
    /// Bytes, and what takes their place. They do not overlap.
    pub edits: Vec<(Range<usize>, String)>,
}

impl Cure {
    pub fn applied(&self) -> String {
        let mut from_the_end = self.edits.clone();
        from_the_end.sort_by_key(|(bytes, _)| std::cmp::Reverse(bytes.start));

        let mut text = self.file.text.to_string();
        from_the_end.into_iter().for_each(|(bytes, new)| text.replace_range(bytes, &new));
        text
    }
}

impl Diagnostic {
    pub fn error(message: impl fmt::Display) -> Self {
        Self { severity: Severity::Error, message: message.to_string(), help: None, location: None, cure: None }
    }

    pub fn warning(message: impl fmt::Display) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// A fault in a JSON file, at its place there.
    pub fn of_json(error: &serde_json::Error, file: &SourceFile) -> Self {
        let line_start: usize =
            file.text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = line_start + error.column().saturating_sub(1);

        let message = error.to_string();
        let cause = message.rsplit_once(" at line").map_or(message.as_str(), |(cause, _)| cause);
        Self::error(format!("this JSON cannot be read: {cause}")).at(file.location(at..at))
    }

    /// Sets the place, unless a more exact one is there already.
    pub fn at(mut self, location: impl Into<Option<SourceLocation>>) -> Self {
        self.location = self.location.or_else(|| location.into().map(Box::new));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into()).filter(|help| !help.is_empty());
        self
    }

    pub fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Any typed error can be shown. `Diagnostic` is no `Error` itself, since that would clash with this.
impl<E: std::error::Error> From<E> for Diagnostic {
    fn from(error: E) -> Self {
        Self::error(error)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(out, "{}:{}:{}: ", location.path.display(), location.line, location.column)?;
        }

        write!(out, "{}: {}", if self.is_error() { "error" } else { "warning" }, self.message)?;
        if let Some(location) = self.location.as_ref().filter(|location| !location.source_line.is_empty()) {
            let (line, carets) = location.excerpt();
            write!(out, "\n{:>5} | {line}\n      | {carets}", location.line)?;
        }

        match &self.help {
            Some(help) => write!(out, "\n      = {help}"),
            None => Ok(()),
        }
    }
}

/// An error and everything down its `source()` chain, outermost first.
pub fn causes(error: &dyn std::error::Error) -> Vec<String> {
    std::iter::successors(Some(error), |error| error.source()).map(ToString::to_string).collect()
}

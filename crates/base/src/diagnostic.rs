//! One kind of message for the terminal and the editor, and the escaping that makes a user's text safe to print.

use std::borrow::Cow;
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
        let line = self.source_line.chars().skip(skip).take(MAX_WIDTH).map(|c| if is_unprintable(c) { ' ' } else { c });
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

    /// Sets the place, unless a more exact one is there already.
    pub fn at(mut self, location: impl Into<Option<SourceLocation>>) -> Self {
        self.location = self.location.or_else(|| location.into().map(Box::new));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        let help = help.into();
        self.help = if help.is_empty() { None } else { Some(help) };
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

/// As a terminal shows it. Any part may quote the user, so the only line breaks are those between the parts.
impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(out, "{}:{}:{}: ", printable(&location.path.to_string_lossy()), location.line, location.column)?;
        }

        write!(out, "{}: {}", if self.is_error() { "error" } else { "warning" }, printable(&self.message))?;
        if let Some(location) = self.location.as_ref().filter(|location| !location.source_line.is_empty()) {
            let (line, carets) = location.excerpt();
            write!(out, "\n{:>5} | {line}\n      | {carets}", location.line)?;
        }

        match &self.help {
            Some(help) => write!(out, "\n      = {}", printable(help)),
            None => Ok(()),
        }
    }
}

/// An error and everything down its `source()` chain, outermost first.
pub fn causes(error: &dyn std::error::Error) -> Vec<String> {
    std::iter::successors(Some(error), |error| error.source()).map(ToString::to_string).collect()
}

/// Whether a terminal or an editor would obey it: a control character, a line separator, or a mark of direction.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with an escape such as `\u001b` for each unprintable character.
///
/// TOML, JSON and JavaScript all read these escapes, so a string in one of those keeps its meaning.
pub fn printable(text: &str) -> Cow<'_, str> {
    escape(text, is_unprintable)
}

/// As `printable`, for a text that keeps its lines and tabs.
pub fn printable_lines(text: &str) -> Cow<'_, str> {
    escape(text, |c| is_unprintable(c) && !matches!(c, '\n' | '\t'))
}

fn escape(text: &str, needs_escape: fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(needs_escape) {
        return Cow::Borrowed(text);
    }

    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            _ if !needs_escape(c) => escaped.push(c),
            '\n' => escaped += "\\n",
            '\t' => escaped += "\\t",
            _ => escaped += &format!("\\u{:04x}", u32::from(c)),
        }
    }
    Cow::Owned(escaped)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaping_leaves_nothing_unprintable_and_keeps_the_meaning_of_json() {
        let text: String = ('\0'..'\u{3000}').collect();
        let escaped = printable(&serde_json::to_string(&text).unwrap()).into_owned();

        assert!(!escaped.contains(is_unprintable) && escaped.contains("éêë"));
        assert_eq!(serde_json::from_str::<String>(&escaped).unwrap(), text);
    }

    #[test]
    fn no_part_of_a_diagnostic_can_start_a_line_or_move_the_carets() {
        let file = SourceFile::new("a\n\x1b.toml", "\u{202e}k\u{9b} = 1");
        let diagnostic = Diagnostic::error("no `k\r`\nerror: b").at(file.location(3..4)).help("try\u{2066}\x07");
        assert_eq!(
            diagnostic.to_string(),
            "a\\n\\u001b.toml:1:2: error: no `k\\u000d`\\nerror: b\n    1 |  k  = 1\n      |  ^\n      = try\\u2066\\u0007"
        );
    }
}

//! The way back from the WGSL to the user's files, and the comments that come along from there.
//!
//! While the text is put together, a mark in it says which bytes of which file the text after it stands for.

use std::collections::HashSet;
use std::ops::Range;

use shaderkiln_base::SourceFile;
use shaderkiln_shader::hints::sites::comments_of;
use shaderkiln_shader::source::map::{MappedText, TextBuilder};
use shaderkiln_shader::syntax::glsl::lexer;
use shaderkiln_shader::syntax::lexer::{Token, Tokens};

use crate::lowered::{Declared, Lowered};

const MARK_START: char = '\u{1}';
const MARK_END: char = '\u{2}';

/// The comments around some code, with their marks.
#[derive(Default)]
pub struct Comments {
    /// One for each comment above it. An empty one is a blank line.
    pub above: Vec<String>,
    /// What follows it on its line, with a space first.
    pub after: String,
}

impl Comments {
    pub fn has_hints(&self) -> bool {
        self.above.iter().chain([&self.after]).any(|comment| comment.contains('@'))
    }

    /// The comments and `code`, as whole lines.
    pub fn around(&self, indent: &str, code: &str) -> String {
        let line = |comment: &String| if comment.is_empty() { "\n".to_owned() } else { format!("{indent}{comment}\n") };
        format!("{}{indent}{code}{}\n", self.above.iter().map(line).collect::<String>(), self.after)
    }
}

pub struct Sources {
    files: Vec<(SourceFile, Tokens)>,
    /// The file and the first byte of each comment that has been handed out.
    used_comments: HashSet<(usize, usize)>,
}

impl Sources {
    /// The first file is the one that the user opened.
    pub fn new<'a>(files: impl IntoIterator<Item = &'a SourceFile>) -> Self {
        let mut seen = HashSet::new();
        let files = files.into_iter().filter(|file| seen.insert(file.path.clone()));
        Self {
            files: files.map(|file| (file.clone(), lexer::tokens(file.text.clone()))).collect(),
            used_comments: HashSet::new(),
        }
    }

    fn origin(&self, lowered: &Lowered, tokens: Range<usize>) -> Option<(usize, Range<usize>)> {
        let (file, bytes) = lowered.code.origin(lowered.tokens.span(tokens))?;
        Some((self.files.iter().position(|(known, _)| known.path == file.path)?, bytes))
    }

    /// For text that stands for nothing in particular.
    pub fn mark_of_start() -> String {
        mark(0, &(0..0))
    }

    pub fn used_comments(&self) -> HashSet<(usize, usize)> {
        self.used_comments.clone()
    }

    pub fn restore_used_comments(&mut self, used: &HashSet<(usize, usize)>) {
        self.used_comments.clone_from(used);
    }

    pub fn mark(&self, lowered: &Lowered, tokens: Range<usize>) -> String {
        self.origin(lowered, tokens).map_or_else(String::new, |(file, bytes)| mark(file, &bytes))
    }

    /// `before`, `name` and what follows stand for the declaration, but the name alone stands for its name.
    pub fn marked_name(&self, lowered: &Lowered, declared: Option<&Declared>, before: &str, name: &str) -> String {
        let Some(declared) = declared else { return format!("{}{before}{name}", Self::mark_of_start()) };
        let whole = self.mark(lowered, declared.tokens.clone());
        format!("{whole}{before}{}{name}{whole}", self.mark(lowered, declared.name..declared.name + 1))
    }

    /// The comments that can hold a declaration's hints. Each name that it declares gets them all.
    pub fn hints(&mut self, lowered: &Lowered, declared: Option<&Declared>) -> Comments {
        let Some((file, bytes)) = declared.and_then(|declared| self.origin(lowered, declared.tokens.clone())) else {
            return Comments::default();
        };
        let tokens = &self.files[file].1;
        let first = tokens.index_at(bytes.start);

        let mut comments = Comments::default();
        for comment in comments_of(tokens, first..tokens.index_at(bytes.end).max(first + 1)) {
            self.used_comments.insert((file, comment.bytes.start));
            match marked_comment(file, tokens, comment) {
                text if comment.bytes.start < bytes.end => comments.above.push(text),
                text => comments.after += &format!(" {text}"),
            }
        }
        comments
    }

    /// The comments between these tokens and the code before them, and those that end their last line. None is
    /// given twice.
    pub fn comments(&mut self, lowered: &Lowered, tokens: Range<usize>) -> Comments {
        let Some((file, bytes)) = self.origin(lowered, tokens) else { return Comments::default() };
        let tokens = &self.files[file].1;
        let newlines = |between: Range<usize>| tokens.text.get(between).unwrap_or("").matches('\n').count();
        let within = |bytes: Range<usize>| {
            let first = tokens.comments.partition_point(|comment| comment.bytes.start < bytes.start);
            tokens.comments[first..].iter().take_while(move |comment| comment.bytes.start < bytes.end)
        };

        let mut comments = Comments::default();
        let mut end = tokens.index_at(bytes.start).checked_sub(1).map_or(0, |before| tokens.bytes(before).end);
        for comment in within(end..bytes.start) {
            if self.used_comments.insert((file, comment.bytes.start)) {
                if newlines(end..comment.bytes.start) > 1 {
                    comments.above.push(String::new());
                }
                comments.above.push(marked_comment(file, tokens, comment));
            }
            end = comment.bytes.end;
        }
        if newlines(end..bytes.start) > 1 && self.used_comments.insert((file, bytes.start)) {
            comments.above.push(String::new());
        }

        let next = tokens.bytes(tokens.index_at(bytes.end)).start;
        for comment in within(bytes.end..next).take_while(|comment| newlines(bytes.end..comment.bytes.start) == 0) {
            if self.used_comments.insert((file, comment.bytes.start)) {
                comments.after += &format!(" {}", marked_comment(file, tokens, comment));
            }
        }
        comments
    }

    /// The comments that the user's file starts with, which often name its author and its licence.
    pub fn heading(&mut self) -> String {
        let Some((_, tokens)) = self.files.first() else { return String::new() };
        let leading = tokens.comments.iter().take_while(|comment| comment.bytes.start < tokens.bytes(0).start);
        let unused = leading.filter(|comment| self.used_comments.insert((0, comment.bytes.start)));
        unused.map(|comment| marked_comment(0, tokens, comment) + "\n").collect()
    }

    /// Takes the marks out of the finished text.
    pub fn resolve(&self, marked: &str) -> MappedText {
        let mut builder = TextBuilder::default();
        self.files.iter().for_each(|(file, _)| builder.mention(file));

        for part in marked.split(MARK_START) {
            let (place, text) = part.split_once(MARK_END).unwrap_or(("0,0,0", part));
            let numbers: Vec<usize> = place.split(',').filter_map(|number| number.parse().ok()).collect();
            builder.push_for(&self.files[numbers[0]].0, numbers[1]..numbers[2], text);
        }
        builder.finish()
    }
}

fn mark(file: usize, bytes: &Range<usize>) -> String {
    format!("{MARK_START}{file},{},{}{MARK_END}", bytes.start, bytes.end)
}

/// A GLSL comment that is still one comment by WGSL's rules, in which more characters end a line and `/*` nests.
fn marked_comment(file: usize, tokens: &Tokens, comment: &Token) -> String {
    let is_odd = |c: char| c.is_control() && !matches!(c, '\n' | '\t') || matches!(c, '\u{2028}' | '\u{2029}');
    let text = tokens.text[comment.bytes.clone()].replace(is_odd, " ");

    let text = match text.strip_prefix("/*") {
        Some(inside) => {
            let inside = inside.strip_suffix("*/").unwrap_or(inside).replace("/*", "/ *");
            format!("/*{inside}{}*/", if inside.ends_with('/') { " " } else { "" })
        }
        None => text.replace('\n', "\n//"),
    };
    let end = comment.bytes.end;
    format!("{}{text}{}", mark(file, &comment.bytes), mark(file, &(end..end)))
}

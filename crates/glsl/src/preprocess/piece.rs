//! A token on its way through the preprocessor.

use std::ops::Range;
use std::rc::Rc;

use shaderkiln_shader::syntax::glsl::lexer;
use shaderkiln_shader::syntax::lexer::Kind;

#[derive(Clone, Debug)]
pub struct Piece {
    pub text: Rc<str>,
    pub kind: Kind,
    /// Where a message about it points: an index among the files that were read, and bytes there.
    pub file: usize,
    pub bytes: Range<usize>,
    /// It named a macro inside that macro's own expansion, and so is never expanded.
    pub is_final: bool,
    /// For a number: the macro that stands for it alone.
    pub constant: Option<Rc<str>>,
}

impl Piece {
    pub fn is(&self, text: &str) -> bool {
        &*self.text == text
    }

    /// The tokens of `text`, all placed where this one is.
    pub fn standing_for(&self, text: &str) -> Vec<Self> {
        let placed = |piece: Self| Self { file: self.file, bytes: self.bytes.clone(), ..piece };
        lines(text, 0).into_iter().flatten().map(placed).collect()
    }
}

/// A file's tokens without its comments, line by line. A comment or a backslash can carry a line on.
pub fn lines(text: &str, file: usize) -> Vec<Vec<Piece>> {
    let mut lines = vec![Vec::new()];
    let mut previous_end = 0;

    for token in lexer::scan(text) {
        let gap = &text[previous_end..token.bytes.start];
        previous_end = token.bytes.end;
        if lexer::line_length(gap) < gap.len() {
            lines.push(Vec::new());
        }

        if token.kind != Kind::Comment
            && let Some(line) = lines.last_mut()
        {
            let text = text[token.bytes.clone()].into();
            line.push(Piece { text, kind: token.kind, file, bytes: token.bytes, is_final: false, constant: None });
        }
    }
    lines.retain(|line| !line.is_empty());
    lines
}

/// What is wrong, and the token that it is about.
pub struct Fault {
    pub piece: Piece,
    pub message: String,
}

impl Fault {
    pub fn new(piece: &Piece, message: impl ToString) -> Self {
        Self { piece: piece.clone(), message: message.to_string() }
    }
}

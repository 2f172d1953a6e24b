//! The languages that the dialects are forms of, each with a table of what an editor has to know of it.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use shaderkiln_base::{SourceFile, paths};

use crate::FileKind;
use crate::source::scope;
use crate::syntax::lexer::{self, Token, Tokens};
use crate::syntax::symbols::{self, Symbol};
use crate::syntax::{glsl, language, outline};

/// Code outside the front end asks a language what it needs to know, and never which one it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Default)]
pub enum Language {
    #[default]
    Wgsl,
    Glsl,
}

/// A language's words and forms. `Language` has a method for each of the functions.
pub struct Syntax {
    /// The endings of its files, the usual one first.
    pub extensions: &'static [&'static str],
    /// The types that completion offers.
    pub types: &'static [&'static str],
    /// Whether each file has names of its own and can stand alone, with no entry point, for others to import.
    pub has_modules: bool,
    /// Whether one declaration can have several names, as `float a, b;` has. Its hints then hold for them all.
    pub has_name_lists: bool,
    /// The word that the declaration of an entry point has before its name.
    function_word: &'static str,

    scan: fn(&str) -> Vec<Token>,
    tokens: fn(Arc<str>) -> Tokens,
    block_comment_length: fn(&str) -> usize,
    keywords: fn() -> Vec<&'static str>,
    is_keyword: fn(&str) -> bool,
    is_type: fn(&str) -> bool,
    is_reserved: fn(&str) -> bool,
    built_in_functions: fn() -> Vec<(&'static str, &'static str)>,
    declares: fn(&SourceFile, &str) -> bool,
    functions_at: fn(&Tokens, &Range<usize>) -> Vec<Function>,
    locals: fn(&str, usize) -> Vec<Symbol>,
    binding: fn(&Tokens, usize) -> Option<Binding>,
}

const WGSL: Syntax = Syntax {
    extensions: &["wgsl", "wesl"],
    types: &language::TYPES,
    has_modules: true,
    has_name_lists: false,
    function_word: "fn",

    scan: |text| lexer::scan(text).collect(),
    tokens: Tokens::new,
    block_comment_length: lexer::block_comment_length,
    keywords: || language::KEYWORDS.to_vec(),
    is_keyword: |word| language::KEYWORDS.contains(&word),
    is_type: language::is_type,
    is_reserved: |word| naga::front::wgsl::parse_str(&format!("const {word} = 1;")).is_err(),
    built_in_functions: || language::functions().collect(),
    declares: declares_in_wgsl,
    functions_at: functions_in_wgsl,
    locals: symbols::locals,
    binding: binding_in_wgsl,
};

const GLSL: Syntax = Syntax {
    extensions: &[
        "glsl",
        "frag",
        "fs",
        "fsh",
        "vert",
        "vs",
        "vsh",
        "shadertoy",
        "json",
        "geom",
        "gs",
        "tcs",
        "tes",
        "tesc",
        "tese",
        "comp",
    ],
    types: &glsl::language::TYPES,
    has_modules: false,
    has_name_lists: true,
    function_word: "void",

    scan: |text| glsl::lexer::scan(text).collect(),
    tokens: glsl::lexer::tokens,
    block_comment_length: glsl::lexer::block_comment_length,
    keywords: || glsl::language::keywords().collect(),
    is_keyword: glsl::language::is_keyword,
    is_type: glsl::language::is_type,
    is_reserved: |word| glsl::language::is_keyword(word) || glsl::language::is_type(word),
    built_in_functions: || glsl::language::functions().collect(),
    declares: |file, name| glsl::symbols::globals(file).globals.iter().any(|symbol| symbol.name == name),
    functions_at: functions_in_glsl,
    locals: glsl::symbols::locals,
    binding: binding_in_glsl,
};

/// A function in a file. All positions are token indices.
pub struct Function {
    pub tokens: Range<usize>,
    /// Its opening brace.
    pub body: Option<usize>,
    /// The names of its parameters and variables, where they are declared.
    pub locals: Vec<usize>,
}

/// Where a name is declared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binding {
    /// In a function, at this byte.
    Local(usize),
    Global,
}

impl Language {
    const ALL: [Self; 2] = [Self::Wgsl, Self::Glsl];

    pub fn syntax(self) -> &'static Syntax {
        match self {
            Self::Wgsl => &WGSL,
            Self::Glsl => &GLSL,
        }
    }

    /// As far as the name tells.
    pub fn of(path: &Path) -> Self {
        let extension = paths::extension(path);
        let has_it = |language: &Self| language.syntax().extensions.contains(&extension.as_str());
        Self::ALL.into_iter().find(has_it).unwrap_or_default()
    }

    /// The same, or `None` if the name is that of a preset, a mesh or some other file that holds no shader.
    pub fn of_shader(path: &Path) -> Option<Self> {
        if FileKind::of(path) == FileKind::Shader { Some(Self::of(path)) } else { None }
    }

    /// For a text that has no name. `None` if it declares no function in any language.
    pub fn of_text(text: &str) -> Option<Self> {
        let tokens = glsl::lexer::tokens(text.into());
        Self::ALL.into_iter().find(|language| {
            (0..tokens.len()).any(|at| tokens.word(at) == language.syntax().function_word && tokens.word(at + 2) == "(")
        })
    }

    /// Whether the editor's tools may write WGSL into this file.
    pub fn takes_wgsl_edits(path: &Path) -> bool {
        Self::of_shader(path) == Some(Self::Wgsl)
    }

    /// All tokens in order, comments included.
    pub fn scan(self, text: &str) -> Vec<Token> {
        (self.syntax().scan)(text)
    }

    pub fn tokens(self, text: Arc<str>) -> Tokens {
        (self.syntax().tokens)(text)
    }

    /// The length of the `/* */` comment that `text` starts with. An open one runs to the end.
    pub fn block_comment_length(self, text: &str) -> usize {
        (self.syntax().block_comment_length)(text)
    }

    pub fn keywords(self) -> Vec<&'static str> {
        (self.syntax().keywords)()
    }

    pub fn is_keyword(self, word: &str) -> bool {
        (self.syntax().is_keyword)(word)
    }

    pub fn is_type(self, word: &str) -> bool {
        (self.syntax().is_type)(word)
    }

    /// Whether nothing can be declared with this word as its name.
    pub fn is_reserved(self, word: &str) -> bool {
        (self.syntax().is_reserved)(word)
    }

    /// The name and the signature of each.
    pub fn built_in_functions(self) -> Vec<(&'static str, &'static str)> {
        (self.syntax().built_in_functions)()
    }

    /// Whether the file declares this name at its top level.
    pub fn declares(self, file: &SourceFile, name: &str) -> bool {
        (self.syntax().declares)(file, name)
    }

    /// The functions that some token of `range` is part of.
    pub fn functions_at(self, tokens: &Tokens, range: &Range<usize>) -> Vec<Function> {
        (self.syntax().functions_at)(tokens, range)
    }

    /// The parameters and variables in scope at `offset`, outermost first.
    pub fn locals(self, text: &str, offset: usize) -> Vec<Symbol> {
        (self.syntax().locals)(text, offset)
    }

    /// What a word that follows no `.` refers to. `None` if it is no name, as a word in an attribute is not.
    pub fn binding(self, tokens: &Tokens, at: usize) -> Option<Binding> {
        (self.syntax().binding)(tokens, at)
    }
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

fn declares_in_wgsl(file: &SourceFile, name: &str) -> bool {
    let tokens = Tokens::new(file.text.clone());
    outline::declarations(&tokens).iter().any(|declaration| declaration.name(&tokens) == name)
}

fn functions_in_wgsl(tokens: &Tokens, range: &Range<usize>) -> Vec<Function> {
    let mut functions = Vec::new();
    for found in outline::declarations(tokens) {
        if found.kind(tokens) == "fn" && overlap(&found.tokens, range) {
            let locals = scope::resolve(tokens, &found).locals;
            functions.push(Function { body: found.body(tokens), locals, tokens: found.tokens });
        }
    }
    functions
}

fn functions_in_glsl(tokens: &Tokens, range: &Range<usize>) -> Vec<Function> {
    let mut functions = Vec::new();
    for found in glsl::outline::declarations(tokens) {
        if found.body.is_some() && overlap(&found.tokens, range) {
            let parameters = found.named_parameters(tokens).into_iter().map(|parameter| parameter.name);
            let locals = parameters.chain(found.locals(tokens).iter().flat_map(|local| local.names(tokens))).collect();
            functions.push(Function { body: found.body, locals, tokens: found.tokens });
        }
    }
    functions
}

fn binding_in_wgsl(tokens: &Tokens, at: usize) -> Option<Binding> {
    let declaration = outline::declarations(tokens).into_iter().find(|found| found.tokens.contains(&at))?;
    let names = scope::resolve(tokens, &declaration);
    let local = |token: usize| Binding::Local(tokens.bytes(token).start);

    match names.references.iter().find(|reference| reference.tokens.end == at + 1) {
        Some(reference) => Some(reference.local.map_or(Binding::Global, local)),
        None if names.locals.contains(&at) => Some(local(at)),
        None if declaration.name == Some(at) => Some(Binding::Global),
        None if declaration.kind(tokens) == "import" && tokens.word(at + 1) != "::" => Some(Binding::Global),
        None => None,
    }
}

fn binding_in_glsl(tokens: &Tokens, at: usize) -> Option<Binding> {
    // A declaration counts once it is whole, so the text is read to the end of the statement.
    let start = tokens.bytes(at).start;
    let last = (at..tokens.len()).find(|&end| matches!(tokens.word(end), ";" | "{"));
    let locals = glsl::symbols::locals(&tokens.text, last.map_or(start, |last| tokens.bytes(last).end));

    let local = locals.iter().rev().find(|local| local.name == tokens.word(at) && local.bytes.start <= start);
    Some(local.map_or(Binding::Global, |local| Binding::Local(local.bytes.start)))
}

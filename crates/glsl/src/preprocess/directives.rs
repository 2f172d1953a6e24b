//! Goes through a file line by line, and carries out its directives.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use shaderkiln_base::arithmetic::{self, Division};
use shaderkiln_base::{Diagnostic, Files, SourceFile, limits, paths};
use shaderkiln_shader::source::conditional::Conditionals;
use shaderkiln_shader::source::map::{MappedText, TextBuilder};
use shaderkiln_shader::source::{Define, ReadOptions, UsedDefines};
use shaderkiln_shader::syntax::glsl::{language, lexer};
use shaderkiln_shader::syntax::lexer::Kind;

use super::macros::{Macro, Macros};
use super::piece::{self, Fault, Piece};

/// The signs that can reach the compiler.
const SIGNS: &str = "(){}[],;.?:+-*/%<>=!~&|^";

pub struct Preprocessed {
    /// One token on each line.
    pub code: MappedText,
    pub used_defines: UsedDefines,
}

pub struct Preprocessor<'a> {
    files: &'a mut Files,
    options: ReadOptions<'a>,
    read: Vec<SourceFile>,
    macros: Macros,
    /// How often each macro has been defined, by a file or by the host.
    definitions: HashMap<Rc<str>, usize>,
    used: UsedDefines,
    /// Tokens that have been read and not yet expanded. A macro's arguments may run over several lines.
    unexpanded: Vec<Piece>,
    output: Vec<Piece>,
}

impl<'a> Preprocessor<'a> {
    /// Each of the preset's defines counts from where a file first tests or defines its name.
    pub fn new(files: &'a mut Files, options: ReadOptions<'a>) -> Self {
        Self {
            files,
            options,
            read: Vec::new(),
            macros: Macros::default(),
            definitions: HashMap::new(),
            used: UsedDefines::default(),
            unexpanded: Vec::new(),
            output: Vec::new(),
        }
    }

    /// Reads a file, unless it has been read already.
    pub fn add(&mut self, file: &SourceFile) -> Result<(), Diagnostic> {
        self.add_at_depth(file, 0)
    }

    pub fn finish(mut self) -> Result<Preprocessed, Diagnostic> {
        self.expand().map_err(|fault| self.explain(fault))?;

        // A flag that a file or the host has settled is no checkbox, though a preset may name it.
        for name in self.definitions.keys() {
            self.used.constants.extend(self.used.flags.take(&**name));
        }
        Ok(Preprocessed { code: self.write(), used_defines: self.used })
    }

    fn explain(&self, Fault { piece, message }: Fault) -> Diagnostic {
        Diagnostic::error(message).at(self.read[piece.file].location(piece.bytes))
    }

    fn add_at_depth(&mut self, file: &SourceFile, depth: usize) -> Result<(), Diagnostic> {
        if self.read.iter().any(|known| known.path == file.path) {
            return Ok(());
        }
        let file = &self.options.patched(file);
        self.read.push(file.clone());
        let size_check = limits::SHADER_BYTES.check(self.read.iter().map(|file| file.text.len()).sum::<usize>());
        size_check.map_err(|error| Diagnostic::error(error).at(file.location(0..0)))?;

        let mut conditionals = Conditionals::default();
        for line in piece::lines(&file.text, self.read.len() - 1) {
            match line.as_slice() {
                [sign, name, rest @ ..] if sign.is("#") && name.is("include") && conditionals.is_active() => {
                    self.include(name, rest, depth + 1)?;
                }
                [sign, name, rest @ ..] if sign.is("#") => {
                    self.directive(name, rest, &mut conditionals).map_err(|fault| self.explain(fault))?;
                }
                [sign] if sign.is("#") => {}
                _ if conditionals.is_active() => self.unexpanded.extend(line),
                _ => {}
            }
        }
        conditionals.finish().map_err(|(opening, error)| self.explain(Fault::new(&opening, error)))
    }

    fn expand(&mut self) -> Result<(), Fault> {
        for piece in self.macros.expand(std::mem::take(&mut self.unexpanded))? {
            let is_foreign = piece.kind == Kind::Sign && !piece.text.chars().all(|c| SIGNS.contains(c));
            if is_foreign || piece.kind == Kind::Quoted {
                let first = piece.text.chars().next().unwrap_or_default().escape_debug();
                return Err(Fault::new(&piece, format!("`{first}` has no meaning here in GLSL")));
            }
            self.output.push(piece);
        }
        Ok(())
    }

    fn directive(&mut self, name: &Piece, rest: &[Piece], conditionals: &mut Conditionals<Piece>) -> Result<(), Fault> {
        let macro_name = || {
            let word = rest.first().filter(|piece| piece.kind == Kind::Word);
            word.ok_or_else(|| Fault::new(name, format!("expected a name after `#{}`", name.text)))
        };
        let misplaced = |error| Fault::new(name, error);

        match &*name.text {
            "if" => conditionals.open(name.clone(), conditionals.is_active() && self.condition(name, rest)?),
            "ifdef" => conditionals.open(name.clone(), conditionals.is_active() && self.test(macro_name()?)),
            "ifndef" => conditionals.open(name.clone(), conditionals.is_active() && !self.test(macro_name()?)),
            "elif" => {
                let holds = conditionals.is_undecided() && self.condition(name, rest)?;
                conditionals.next_branch(holds).map_err(misplaced)?;
            }
            "else" => conditionals.last_branch().map_err(misplaced)?,
            "endif" => conditionals.close().map_err(misplaced)?,

            _ if !conditionals.is_active() => {}
            "define" => self.define(macro_name()?, &rest[1..])?,
            "undef" => {
                self.expand()?;
                self.macros.table.remove(&macro_name()?.text);
            }
            "version" => self.set_version(rest),
            "error" => {
                let words: Vec<&str> = rest.iter().map(|piece| &*piece.text).collect();
                return Err(Fault::new(name, format!("#error {}", words.join(" "))));
            }
            // All that extensions add is there already, or is reported where it is used.
            "extension" | "pragma" | "line" => {}
            other => return Err(Fault::new(name, format!("GLSL has no directive `#{other}`"))),
        }
        Ok(())
    }

    fn define(&mut self, name: &Piece, rest: &[Piece]) -> Result<(), Fault> {
        self.expand()?;
        let mut defined = Macro::parse(name, rest)?;
        *self.definitions.entry(name.text.clone()).or_default() += 1;

        if defined.parameters.is_none() {
            self.used.constants.insert(name.text.to_string());
            let is_boolean = matches!(rest, [only] if only.is("true") || only.is("false"));

            match self.options.defines.get(&*name.text) {
                None => {}
                Some(Define::Flag(false)) if rest.is_empty() => return Ok(()),
                Some(Define::Flag(true)) if rest.is_empty() => {}
                Some(Define::Flag(is_on)) if !is_boolean => {
                    defined.body = name.standing_for(if *is_on { "1" } else { "0" })
                }
                Some(given) => defined.body = name.standing_for(&given.to_string()),
            }
        }
        self.macros.table.insert(name.text.clone(), defined.into());
        Ok(())
    }

    fn set_version(&mut self, rest: &[Piece]) {
        let Some(number) = rest.first() else { return };
        let mut set = |name: &str, body: Vec<Piece>| {
            self.macros.table.insert(name.into(), Macro { parameters: None, body }.into());
        };

        set("__VERSION__", vec![number.clone()]);
        if number.is("100") || rest.get(1).is_some_and(|profile| profile.is("es")) {
            set("GL_ES", number.standing_for("1"));
        }
    }

    /// Whether a macro of this name is defined.
    fn test(&mut self, name: &Piece) -> bool {
        let is_glsls_own = name.text.starts_with("GL_") || name.text.starts_with("__");
        let is_first_mention = !is_glsls_own
            && self.used.flags.insert(name.text.to_string())
            && !self.definitions.contains_key(&name.text);

        if is_first_mention
            && let Some(given) = self.options.defines.get(&*name.text)
            && given.is_on()
        {
            let value = if *given == Define::Flag(true) { "1".to_owned() } else { given.to_string() };
            self.macros
                .table
                .insert(name.text.clone(), Macro { parameters: None, body: name.standing_for(&value) }.into());
        }
        self.macros.table.contains_key(&name.text)
    }

    fn condition(&mut self, directive: &Piece, mut rest: &[Piece]) -> Result<bool, Fault> {
        let mut settled = Vec::new();
        while let [first, others @ ..] = rest {
            let (name, after) = match others {
                [open, name, close, after @ ..] if first.is("defined") && open.is("(") && close.is(")") => {
                    (name, after)
                }
                [name, after @ ..] if first.is("defined") => (name, after),
                _ => {
                    if first.kind == Kind::Word && !first.is("true") && !first.is("false") {
                        self.test(first);
                    }
                    settled.push(first.clone());
                    rest = others;
                    continue;
                }
            };
            settled.extend(first.standing_for(if self.test(name) { "1" } else { "0" }));
            rest = after;
        }

        let expanded = self.macros.expand(settled)?;
        let words: Vec<&str> = expanded.iter().map(|piece| &*piece.text).collect();
        let value = arithmetic::evaluate(&words.join(" "), Division::Whole, &|name| Some(f64::from(name == "true")));
        value.map(|value| value != 0.0).map_err(|error| Fault::new(directive, format!("in this condition, {error}")))
    }

    fn include(&mut self, directive: &Piece, rest: &[Piece], depth: usize) -> Result<(), Diagnostic> {
        let from = self.read[directive.file].clone();
        let bytes = rest.first().zip(rest.last()).map_or(directive.bytes.clone(), |(a, b)| a.bytes.start..b.bytes.end);
        let fail = |error: Diagnostic| error.at(from.location(bytes.clone()));

        let name = from.text[bytes.clone()].strip_prefix(['"', '<']).and_then(|name| name.strip_suffix(['"', '>']));
        let name = name.ok_or_else(|| fail(Diagnostic::error("expected a file name in double quotes")))?;
        limits::IMPORT_DEPTH.check(depth).map_err(|error| fail(error.into()))?;

        let path = self.find(&from.path, name);
        let file = self.files.text(&path).map_err(|error| fail(error.into()))?;
        self.add_at_depth(&file, depth)
    }

    /// Beside the file that names it, or else in the nearest folder above, where a library often lies.
    fn find(&mut self, from: &Path, name: &str) -> PathBuf {
        let beside = paths::resolve(paths::folder(from), name);
        if self.files.exists(&beside) {
            return beside;
        }
        paths::folders_above(from)
            .map(|folder| paths::resolve(&folder, name))
            .find(|path| self.files.system().is_file(path))
            .unwrap_or(beside)
    }

    /// A macro that stands for one number becomes a constant, so that its name lasts into the WGSL.
    fn write(&self) -> MappedText {
        let words: HashSet<&str> = self.output.iter().map(|piece| &*piece.text).collect();
        let is_reserved = |name: &str| {
            name.starts_with("__") || name.starts_with("GL_") || language::is_keyword(name) || language::is_type(name)
        };
        let constant_of = |piece: &Piece| {
            piece
                .constant
                .clone()
                .filter(|name| self.definitions.get(name) == Some(&1) && !words.contains(&**name) && !is_reserved(name))
        };

        let mut out = TextBuilder::default();
        self.read.iter().for_each(|file| out.mention(file));
        let mut put = |piece: &Piece, text: &str| {
            out.push_for(&self.read[piece.file], piece.bytes.clone(), text);
            out.push("\n");
        };

        let mut declared = HashSet::new();
        for piece in &self.output {
            if let Some(name) = constant_of(piece).filter(|name| declared.insert(name.clone())) {
                put(piece, &format!("const {} {name} =", lexer::type_of_number(&piece.text)));
                put(piece, &piece.text);
                put(piece, ";");
            }
        }
        for piece in &self.output {
            put(piece, &constant_of(piece).unwrap_or_else(|| piece.text.clone()));
        }
        out.finish()
    }
}

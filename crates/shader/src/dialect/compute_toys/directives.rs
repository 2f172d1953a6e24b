//! Carries out the directives. Each stands on a line of its own, and a macro is one word that stands for others.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::path::PathBuf;

use shaderkiln_base::arithmetic::{self, Division};
use shaderkiln_base::{Diagnostic, Files, SourceFile, embedded, limits, paths};

use crate::source::conditional::Conditionals;
use crate::source::map::{self, Edit, MappedText, TextBuilder};
use crate::source::{Define, ReadOptions, UsedDefines};
use crate::syntax::lexer::{Kind, Tokens};

/// The bindings of group 0 from here on are for `#storage`.
const FIRST_STORAGE_BINDING: usize = 20;
const STRING_LENGTH: usize = 20;

/// How one entry point is run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dispatches {
    /// Unless set, enough to cover the screen.
    pub workgroups: Option<[u32; 3]>,
    pub count: Option<u32>,
    pub is_once: bool,
}

pub struct Preprocessor<'a> {
    files: &'a mut Files,
    options: ReadOptions<'a>,
    pub macros: HashMap<String, String>,
    seen: HashSet<PathBuf>,
    pub out: TextBuilder,
    pub used: UsedDefines,
    pub dispatches: BTreeMap<String, Dispatches>,
    pub storage: Vec<String>,
    pub data: BTreeMap<String, Vec<u32>>,
    pub warnings: Vec<Diagnostic>,
}

/// One directive.
struct Line<'a> {
    tokens: &'a Tokens,
    /// Its name, without the `#`.
    word: &'a str,
    /// The tokens after that.
    rest: Range<usize>,
    bytes: Range<usize>,
    file: &'a SourceFile,
    /// How many includes lie between the shader and that file.
    depth: usize,
}

impl Line<'_> {
    fn name(&self) -> Result<&str, Diagnostic> {
        let is_name = !self.rest.is_empty() && self.tokens.is(self.rest.start, Kind::Word);
        if is_name {
            Ok(self.tokens.word(self.rest.start))
        } else {
            Err(Diagnostic::error("expected a name after this directive"))
        }
    }

    fn after_name(&self) -> Range<usize> {
        self.rest.start + 1..self.rest.end
    }
}

impl<'a> Preprocessor<'a> {
    pub fn new(files: &'a mut Files, options: ReadOptions<'a>) -> Self {
        Self {
            files,
            options,
            macros: HashMap::from([("STRING_MAX_LEN".to_owned(), STRING_LENGTH.to_string())]),
            seen: HashSet::new(),
            out: TextBuilder::default(),
            used: UsedDefines::default(),
            dispatches: BTreeMap::new(),
            storage: Vec::new(),
            data: BTreeMap::new(),
            warnings: Vec::new(),
        }
    }

    pub fn paste(&mut self, file: &SourceFile, depth: usize) -> Result<(), Diagnostic> {
        if !self.seen.insert(file.path.to_path_buf()) {
            return Ok(());
        }

        let code = MappedText::whole(file).edited(self.options.patch_of(file));
        let tokens = Tokens::new(code.text.clone());
        let mut conditionals = Conditionals::default();
        let (mut at, mut copied) = (0, 0);

        loop {
            let directive = tokens.find(at..tokens.len(), "#").unwrap_or(tokens.len());
            let start = tokens.bytes(directive).start;
            if conditionals.is_active() {
                let edits =
                    self.expansions(&tokens, at..directive).map_err(|error| error.at(code.location(copied..copied)))?;
                self.out.copy_edited(&code, copied..start, edits);
            }
            if directive == tokens.len() {
                break;
            }

            at = tokens.index_at(tokens.line_end(start)).max(directive + 1);
            let bytes = tokens.span(directive..at);
            let word = if at > directive + 1 { tokens.word(directive + 1) } else { "" };
            let line =
                Line { tokens: &tokens, word, rest: (directive + 2).min(at)..at, bytes: bytes.clone(), file, depth };

            let outcome = self.directive(&line, &mut conditionals);
            let replacement = outcome.map_err(|error| error.at(code.location(bytes.clone())))?;
            self.out.copy_edited(&code, bytes.clone(), vec![(bytes.clone(), replacement)]);
            copied = bytes.end;
        }

        self.out.push("\n");
        conditionals.finish().map_err(|(bytes, error)| Diagnostic::error(error).at(code.location(bytes)))
    }

    /// The edits that put macros and strings among these tokens in WGSL's terms.
    fn expansions(&mut self, tokens: &Tokens, range: Range<usize>) -> Result<Vec<Edit>, Diagnostic> {
        let mut edits = Vec::new();
        let mut size = self.out.len() + tokens.span(range.clone()).len();

        for at in range {
            let text = match self.macros.get(tokens.word(at)) {
                Some(body) => body.clone(),
                None if tokens.is(at, Kind::Quoted) => string(tokens.word(at))?,
                None => continue,
            };
            if tokens.word(at).starts_with("SCREEN_") {
                self.used.constants.insert(tokens.word(at).to_owned());
            }

            size += text.len();
            limits::SHADER_BYTES.check(size)?;
            edits.push((tokens.bytes(at), text));
        }
        limits::SHADER_BYTES.check(size)?;
        Ok(edits)
    }

    fn expanded(&mut self, tokens: &Tokens, range: Range<usize>) -> Result<String, Diagnostic> {
        if range.is_empty() {
            return Ok(String::new());
        }
        let start = tokens.span(range.clone()).start;
        let shifted = |(bytes, text): Edit| (bytes.start - start..bytes.end - start, text);
        let edits = self.expansions(tokens, range.clone())?.into_iter().map(shifted).collect();
        Ok(map::apply(tokens.slice(range), edits))
    }

    fn evaluate(&mut self, tokens: &Tokens, range: Range<usize>) -> Result<f64, Diagnostic> {
        let text = self.expanded(tokens, range)?.replace("Math.", "");
        let truth = |name: &str| name.parse().ok().map(|is_true: bool| f64::from(is_true));
        Ok(arithmetic::evaluate(&text, Division::Exact, &truth)?)
    }

    /// The whole numbers that follow the name, with blanks or commas between them.
    fn numbers(&mut self, tokens: &Tokens, range: Range<usize>) -> Result<Vec<u32>, Diagnostic> {
        let mut numbers = Vec::new();
        for at in range.filter(|&at| tokens.word(at) != ",") {
            let number = self.evaluate(tokens, at..at + 1)?;
            if !(0.0..=f64::from(u32::MAX)).contains(&number) {
                return Err(Diagnostic::error(format!("expected a whole number that is not negative, found {number}")));
            }
            numbers.push(number as u32);
        }
        Ok(numbers)
    }

    fn is_defined(&mut self, name: &str) -> bool {
        if self.macros.contains_key(name) {
            return true;
        }
        self.used.flags.insert(name.to_owned());
        self.options.defines.get(name).is_some_and(Define::is_on)
    }

    /// Returns the WGSL that takes its place.
    fn directive(
        &mut self,
        line: &Line<'_>,
        conditionals: &mut Conditionals<Range<usize>>,
    ) -> Result<String, Diagnostic> {
        let Line { tokens, word, .. } = *line;
        let is_active = conditionals.is_active();

        match word {
            "if" => {
                conditionals.open(line.bytes.clone(), is_active && self.evaluate(tokens, line.rest.clone())? != 0.0)
            }
            "ifdef" | "ifndef" => {
                conditionals.open(line.bytes.clone(), is_active && self.is_defined(line.name()?) == (word == "ifdef"))
            }
            "elif" => conditionals
                .next_branch(conditionals.is_undecided() && self.evaluate(tokens, line.rest.clone())? != 0.0)?,
            "else" => conditionals.last_branch()?,
            "endif" => conditionals.close()?,

            _ if !is_active => {}
            "define" | "calcdefine" => self.define(line)?,
            "include" => self.include(line)?,
            "workgroup_count" | "dispatch_count" | "dispatch_once" => self.set_dispatches(line)?,
            "storage" => {
                let binding = FIRST_STORAGE_BINDING + self.storage.len();
                let (name, ty) = (line.name()?, self.expanded(tokens, line.after_name())?);
                self.storage.push(name.to_owned());
                return Ok(format!(
                    "@group(0) @binding({binding}) var<storage, read_write> {name}: {};",
                    ty.trim_end_matches(';')
                ));
            }
            "assert" => return Ok(format!("assert(0, {});", self.expanded(tokens, line.rest.clone())?)),
            "data" if tokens.word(line.rest.start + 1) == "u32" => {
                let numbers = self.numbers(tokens, line.rest.start + 2..line.rest.end)?;
                self.data.entry(line.name()?.to_owned()).or_default().extend(numbers);
            }
            "data" => return Err(Diagnostic::error("expected `#data NAME u32` and then the numbers")),
            other => return Err(Diagnostic::error(format!("compute.toys has no directive `#{other}`"))),
        }
        Ok(String::new())
    }

    fn define(&mut self, line: &Line<'_>) -> Result<(), Diagnostic> {
        let name = line.name()?;
        let body = match self.options.defines.get(name) {
            Some(Define::Flag(false)) if line.after_name().is_empty() => None,
            Some(given) if !line.after_name().is_empty() => Some(given.to_string()),
            _ if line.word == "calcdefine" => Some(self.evaluate(line.tokens, line.after_name())?.to_string()),
            _ => Some(self.expanded(line.tokens, line.after_name())?),
        };

        self.used.flags.remove(name);
        self.used.constants.insert(name.to_owned());
        self.macros.extend(body.map(|body| (name.to_owned(), body)));
        Ok(())
    }

    fn set_dispatches(&mut self, line: &Line<'_>) -> Result<(), Diagnostic> {
        let numbers = self.numbers(line.tokens, line.after_name())?;
        let dispatches = self.dispatches.entry(line.name()?.to_owned()).or_default();

        match (line.word, &numbers[..]) {
            ("workgroup_count", &[x, y, z]) if numbers.iter().all(|count| *count <= 65_535) => {
                dispatches.workgroups = Some([x, y, z])
            }
            ("workgroup_count", _) => {
                return Err(Diagnostic::error("expected an entry point and three counts, each up to 65535"));
            }
            ("dispatch_count", &[count]) => dispatches.count = limits::REPEATS.check(count).map(|()| Some(count))?,
            ("dispatch_count", _) => return Err(Diagnostic::error("expected an entry point and one count")),
            _ => dispatches.is_once = true,
        }
        Ok(())
    }

    /// A file beside the shader comes first, and then one of our stand-ins for the site's library.
    fn include(&mut self, line: &Line<'_>) -> Result<(), Diagnostic> {
        let written = line.tokens.slice(line.rest.clone());
        let in_brackets =
            written.strip_prefix('<').and_then(|name| name.strip_suffix('>')).map(|name| format!("std/{name}"));
        let in_quotes = || written.strip_prefix('"').and_then(|name| name.strip_suffix('"')).map(str::to_owned);
        let name = in_brackets
            .or_else(in_quotes)
            .ok_or_else(|| Diagnostic::error("expected a name in double quotes or in `<>`"))?;
        limits::IMPORT_DEPTH.check(line.depth + 1)?;

        let stand_ins = PathBuf::from(format!("{}/compute-toys/include", embedded::DIALECTS));
        let beside = paths::folder(&line.file.path);
        let folders = [beside.to_owned(), beside.join("include"), stand_ins];
        let mut candidates = folders
            .iter()
            .flat_map(|folder| [paths::resolve(folder, &name), paths::resolve(folder, &format!("{name}.wgsl"))]);

        let help = format!("save it from the site's library as `{name}.wgsl` beside this file");
        let path = candidates.find(|path| self.files.exists(path));
        let path = path.ok_or_else(|| Diagnostic::error(format!("cannot find the include `{name}`")).help(&help))?;

        if embedded::contains(&path) && !name.starts_with("std/") {
            let message = format!(
                "functions of our own stand in for `{name}`; they are of the same kind, but give other numbers"
            );
            self.warnings.push(Diagnostic::warning(message).at(line.file.location(line.bytes.clone())).help(help));
        }
        let file = self.files.text(&path)?;
        self.paste(&file, line.depth + 1)
    }
}

/// A string literal, as the struct that `<string>` declares.
fn string(quoted: &str) -> Result<String, Diagnostic> {
    let inside = quoted.trim_matches('"').replace("\\n", "\n").replace("\\t", "\t").replace("\\\\", "\\");
    let mut codes: Vec<String> = inside.chars().map(|c| u32::from(c).to_string()).collect();
    if codes.len() > STRING_LENGTH {
        return Err(Diagnostic::error(format!("a string can have at most {STRING_LENGTH} characters")));
    }

    let length = codes.len();
    codes.resize(STRING_LENGTH, "0".to_owned());
    Ok(format!("String({length}, array<u32, {STRING_LENGTH}>({}))", codes.join(", ")))
}

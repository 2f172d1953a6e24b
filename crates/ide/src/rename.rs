//! Gives a variable, a function, a type or a field another name, wherever it is meant.

use std::ops::Range;
use std::path::{Path, PathBuf};

use shaderkiln_base::{SourceFile, embedded};
use shaderkiln_shader::source::map;
use shaderkiln_shader::syntax::lexer::{self, Kind};
use shaderkiln_shader::{Builtin, Semantic, Shader};

use super::meaning::{Meaning, occurrences};

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum RenameError {
    #[error("put the cursor on a name in a shader that has no errors first")]
    NoName,
    #[error("`{0}` is not declared in your own files")]
    NotOwn(String),
    #[error("`{0}` cannot be a name")]
    Invalid(String),
    #[error("the name `{0}` is taken")]
    Taken(String),
    #[error("what `{0}` is fed goes by its name, so it would get other values as `{1}`")]
    IsFedByName(String, String),
    #[error("several structs have a field `{0}`, and it is not clear which one line {1} means")]
    Unclear(String, usize),
}

pub struct Renamed {
    pub old: String,
    pub texts: Vec<(PathBuf, String)>,
    /// If not, a preset may know it too.
    pub is_local: bool,
}

/// `shaders` are those of the document. The one with the file at `path` has to be built from its present text.
pub fn rename(shaders: &[&Shader], path: &Path, offset: usize, new: &str) -> Result<Renamed, RenameError> {
    let shader = *shaders.iter().find(|shader| shader.uses_file(path)).ok_or(RenameError::NoName)?;
    let file = shader.code.file(path).ok_or(RenameError::NoName)?;
    let tokens = shader.defaults.language.tokens(file.text.clone());
    let at = [offset, offset.saturating_sub(1)]
        .map(|offset| tokens.index_at(offset))
        .into_iter()
        .find(|&at| tokens.is(at, Kind::Word));
    let word = tokens.bytes(at.ok_or(RenameError::NoName)?);
    let old = &file.text[word.clone()];

    let meaning = occurrences(shader, file, old)
        .into_iter()
        .find(|(bytes, _)| *bytes == word)
        .map_or(Meaning::Nothing, |found| found.1);
    let files = files_to_change(shaders, (shader, file), old, &meaning)?;
    check_new_name(shader, &files, (old, new), &meaning)?;

    let mut texts = Vec::new();
    for (shader, file) in files {
        let mut edits = Vec::new();
        for (bytes, found) in occurrences(shader, file, old) {
            if found == Meaning::Field(None) && matches!(meaning, Meaning::Field(_)) {
                return Err(RenameError::Unclear(old.into(), file.location(bytes).line));
            }
            edits.extend((found == meaning).then(|| (bytes, new.to_owned())));
        }

        let is_known_to_hints = !matches!(meaning, Meaning::Local(_));
        let conditions = file
            .text
            .match_indices(&format!("@when({old},"))
            .map(|(at, _)| at + 6..at + 6 + old.len())
            .collect::<Vec<_>>();
        edits.extend(conditions.into_iter().filter(|_| is_known_to_hints).map(|bytes| (bytes, new.to_owned())));
        texts.push((file.path.to_path_buf(), map::apply(&file.text, edits)));
    }
    Ok(Renamed { old: old.into(), texts, is_local: matches!(meaning, Meaning::Local(_)) })
}

type FileOf<'a> = (&'a Shader, &'a SourceFile);

fn is_editable(file: &SourceFile) -> bool {
    file.is_own() && !file.path.starts_with(embedded::LIBRARY)
}

/// The file that declares it, and those that could use it.
fn files_to_change<'a>(
    shaders: &[&'a Shader],
    here: FileOf<'a>,
    old: &str,
    meaning: &Meaning,
) -> Result<Vec<FileOf<'a>>, RenameError> {
    let not_own = || RenameError::NotOwn(old.into());
    let name = match meaning {
        Meaning::Local(_) if is_editable(here.1) => return Ok(vec![here]),
        Meaning::Global => old,
        Meaning::Field(Some(owner)) => owner,
        _ => return Err(not_own()),
    };

    let declares = |file: &SourceFile| here.0.defaults.language.declares(file, name);
    let home = std::iter::once(here.1)
        .chain(&here.0.code.files)
        .find(|file| declares(file))
        .filter(|file| is_editable(file))
        .ok_or_else(not_own)?;

    let mut files: Vec<FileOf<'a>> = Vec::new();
    for &shader in shaders.iter().filter(|shader| shader.uses_file(&home.path)) {
        // A module that declares the same name means its own. Files that are no modules share theirs.
        let has_modules = shader.defaults.language.syntax().has_modules;
        let means_it = |file: &SourceFile| file.path == home.path || !has_modules || !declares(file);
        for file in shader.code.files.iter().filter(|file| is_editable(file) && means_it(file)) {
            if files.iter().all(|(_, known)| known.path != file.path) {
                files.push((shader, file));
            }
        }
    }
    Ok(files)
}

fn check_new_name(
    shader: &Shader,
    files: &[FileOf<'_>],
    (old, new): (&str, &str),
    meaning: &Meaning,
) -> Result<(), RenameError> {
    let language = shader.defaults.language;
    if !new.starts_with(lexer::is_word_start) || !new.chars().all(lexer::is_word_char) || language.is_reserved(new) {
        return Err(RenameError::Invalid(new.into()));
    }

    let clashes = |&(shader, file): &FileOf<'_>| {
        let is_rival = |(bytes, other): &(Range<usize>, Meaning)| match (meaning, other) {
            (Meaning::Field(_), _) | (_, Meaning::Field(_) | Meaning::Nothing) => other == meaning,
            (Meaning::Local(declared), _) => is_in_same_function(shader, file, [*declared, bytes.start]),
            _ => true,
        };
        occurrences(shader, file, new).iter().any(is_rival)
    };
    let is_built_in =
        language.syntax().types.contains(&new) || language.built_in_functions().iter().any(|(name, _)| *name == new);
    if is_built_in && *meaning == Meaning::Global || files.iter().any(clashes) {
        return Err(RenameError::Taken(new.into()));
    }

    let is_uniform = !matches!(meaning, Meaning::Local(_)) && !shader.uniforms.find(old).is_empty();
    let has_other_source = is_uniform && Builtin::named(old) != Builtin::named(new);
    let inputs = shader
        .entries
        .iter()
        .flat_map(|entry| &entry.inputs)
        .filter(|input| input.name == old && matches!(input.binding, naga::Binding::Location { .. }));
    let is_made_here = shader.entries.iter().flat_map(|entry| &entry.outputs).any(|output| output.name == old);
    let has_other_input = !is_made_here
        && inputs.filter_map(|input| input.shape).any(|shape| Semantic::of(old, shape) != Semantic::of(new, shape));
    if has_other_source || has_other_input { Err(RenameError::IsFedByName(old.into(), new.into())) } else { Ok(()) }
}

fn is_in_same_function(shader: &Shader, file: &SourceFile, offsets: [usize; 2]) -> bool {
    let language = shader.defaults.language;
    let tokens = language.tokens(file.text.clone());
    let [first, second] = offsets.map(|offset| tokens.index_at(offset));
    language.functions_at(&tokens, &(first..first + 1)).iter().any(|function| function.tokens.contains(&second))
}

#[cfg(test)]
mod tests {
    use shaderkiln_shader::dialect::{Gathered, Setting};

    use super::*;

    #[test]
    fn the_built_in_names_that_are_taken_are_those_of_the_files_language() {
        let (path, text) =
            (Path::new("never/a.frag"), "float f() { return 1.; } void main() { gl_FragColor = vec4(f()); }");
        let mut files = shaderkiln_testing::files().with_unsaved([(path.to_owned(), text.into())].into());
        let compiler = Some(shaderkiln_glsl::COMPILER);
        let gathered = Gathered::read_for(&mut files, &[path], Default::default(), &Setting::default(), compiler);
        let shader = Shader::compile(gathered.unwrap()).unwrap();

        let rename_to = |new: &str| rename(&[&shader], path, 6, new).map(|renamed| renamed.texts[0].1.clone());
        assert_eq!(rename_to("saturate"), Ok(text.replace("f()", "saturate()")));
        assert_eq!(rename_to("mod"), Err(RenameError::Taken("mod".into())));
    }
}

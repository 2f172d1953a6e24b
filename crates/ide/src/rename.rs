//! Gives a variable, a function, a type or a field another name, wherever it is meant.

use std::ops::Range;
use std::path::{Path, PathBuf};

use shaderkiln_base::{SourceFile, embedded};
use shaderkiln_shader::hints::{Hint, Hints};
use shaderkiln_shader::source::map;
use shaderkiln_shader::syntax::lexer::{self, Kind};
use shaderkiln_shader::{Builtin, Semantic, Shader};

use super::meaning::{Meaning, Occurrence, occurrences};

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
    // The cursor may stand just after the name.
    let mut touched = [offset, offset.saturating_sub(1)].into_iter().filter_map(|offset| tokens.holding(offset));
    let word = tokens.bytes(touched.find(|&at| tokens.is(at, Kind::Word)).ok_or(RenameError::NoName)?);
    let old = &file.text[word.clone()];

    let here = occurrences(shader, file, old).into_iter().find(|found| found.bytes == word);
    let meaning = here.map_or(Meaning::Nothing, |found| found.meaning);
    let is_local = matches!(meaning, Meaning::Local(_));
    let files = files_to_change(shaders, ShaderFile { shader, file }, old, &meaning)?;
    check_new_name(shader, &files, new, &meaning)?;
    check_same_values(shader, old, new, is_local)?;

    let mut texts = Vec::new();
    for ShaderFile { shader, file } in files {
        let mut places = Vec::new();
        for found in occurrences(shader, file, old) {
            if found.meaning == Meaning::Field(None) && matches!(meaning, Meaning::Field(_)) {
                return Err(RenameError::Unclear(old.into(), file.location(found.bytes).line));
            }
            if found.meaning == meaning {
                places.push(found.bytes);
            }
        }
        if !is_local {
            places.extend(mentions_in_hints(shader, file, old, &meaning));
        }

        let edits = places.into_iter().map(|bytes| (bytes, new.to_owned())).collect();
        texts.push((file.path.to_path_buf(), map::apply(&file.text, edits)));
    }
    Ok(Renamed { old: old.into(), texts, is_local })
}

/// The bytes of the name wherever a `@when` or a `@slots` has it as its first argument.
fn mentions_in_hints(shader: &Shader, file: &SourceFile, name: &str, meaning: &Meaning) -> Vec<Range<usize>> {
    let mut hints = Hints::default();
    for comment in shader.defaults.language.tokens(file.text.clone()).comments {
        hints.read(&file.text[comment.bytes.clone()], comment.bytes.start, &mut Vec::new());
    }

    let mut mentions = Vec::new();
    for (hint, bytes) in hints.list {
        let names_it = match hint {
            Hint::When(member, _) => member == name,
            Hint::Slots(member) => member == name && is_slot_switch(shader, name, meaning),
            _ => false,
        };
        if names_it
            && let Some((_, arguments)) = file.text[bytes.clone()].split_once('(')
            && let Some(at) = arguments.find(name)
        {
            let start = bytes.end - arguments.len() + at;
            mentions.push(start..start + name.len());
        }
    }
    mentions
}

/// Whether it is the field that a `@slots` hint names, and not one of the same name in another struct.
fn is_slot_switch(shader: &Shader, name: &str, meaning: &Meaning) -> bool {
    let switches = shader.uniforms.list.iter().filter(|uniform| uniform.is_slot_switch);
    switches.filter_map(|switch| shader.code.origin(switch.site.clone())).any(|(file, declaration)| {
        let is_declared_there =
            |found: &Occurrence| found.meaning == *meaning && declaration.contains(&found.bytes.start);
        occurrences(shader, file, name).iter().any(is_declared_there)
    })
}

/// A file, with a shader that was built from it.
#[derive(Clone, Copy)]
struct ShaderFile<'a> {
    shader: &'a Shader,
    file: &'a SourceFile,
}

fn is_editable(file: &SourceFile) -> bool {
    file.is_own() && !file.path.starts_with(embedded::LIBRARY)
}

/// The file that declares it, and those that could use it.
fn files_to_change<'a>(
    shaders: &[&'a Shader],
    here: ShaderFile<'a>,
    old: &str,
    meaning: &Meaning,
) -> Result<Vec<ShaderFile<'a>>, RenameError> {
    let not_own = || RenameError::NotOwn(old.into());
    let name = match meaning {
        Meaning::Local(_) if is_editable(here.file) => return Ok(vec![here]),
        Meaning::Global => old,
        Meaning::Field(Some(owner)) => owner,
        _ => return Err(not_own()),
    };

    let declares = |file: &SourceFile| here.shader.defaults.language.declares(file, name);
    let home = std::iter::once(here.file)
        .chain(&here.shader.code.files)
        .find(|file| declares(file))
        .filter(|file| is_editable(file))
        .ok_or_else(not_own)?;

    let mut files: Vec<ShaderFile<'a>> = Vec::new();
    for &shader in shaders.iter().filter(|shader| shader.uses_file(&home.path)) {
        // A module that declares the same name means its own. Files that are no modules share theirs.
        let has_modules = shader.defaults.language.syntax().has_modules;
        let means_it = |file: &SourceFile| file.path == home.path || !has_modules || !declares(file);
        for file in shader.code.files.iter().filter(|file| is_editable(file) && means_it(file)) {
            if files.iter().all(|known| known.file.path != file.path) {
                files.push(ShaderFile { shader, file });
            }
        }
    }
    Ok(files)
}

fn check_new_name(shader: &Shader, files: &[ShaderFile<'_>], new: &str, meaning: &Meaning) -> Result<(), RenameError> {
    let language = shader.defaults.language;
    if !new.starts_with(lexer::is_word_start) || !new.chars().all(lexer::is_word_char) || language.is_reserved(new) {
        return Err(RenameError::Invalid(new.into()));
    }

    let clashes = |&ShaderFile { shader, file }: &ShaderFile<'_>| {
        let is_rival = |Occurrence { bytes, meaning: other }: &Occurrence| match (meaning, other) {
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
    Ok(())
}

/// Refuses a name under which a uniform or a stage's input would be fed something else.
fn check_same_values(shader: &Shader, old: &str, new: &str, is_local: bool) -> Result<(), RenameError> {
    let is_uniform = !is_local && !shader.uniforms.find(old).is_empty();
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

//! The one place that reads a shader of any dialect.
//!
//! A shader comes in in two steps. Gathering reads its files, which is quick and gives the key for a cache.
//! Translating makes the module.

use std::collections::BTreeSet;
use std::path::Path;

use shaderkiln_base::{Diagnostic, Files, SourceFile};

use super::definition::{Request, Text};
use super::glsl::GlslCompiler;
use super::language::Language;
use super::table::Dialect;
use super::translation::{PresetDefaults, Translation};
use super::{pair, wgsl};
use crate::source::map::MappedText;
use crate::source::{Linked, ReadOptions, UsedDefines};

/// What a pass says about its shader that changes the code.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setting {
    /// Unless set, it is found from the file.
    pub dialect: Option<Dialect>,
    /// The textures that are bound to volumes.
    pub volumes: BTreeSet<String>,
    /// Whether it draws into a target, and not into the picture.
    pub draws_to_target: bool,
}

impl Setting {
    /// Whether a vertex stage in this other file becomes part of the same shader, as OpenGL links a program.
    pub fn links(&self, shader: &Path, vertex_shader: &Path) -> bool {
        let language = self.dialect.unwrap_or_else(|| Dialect::by_name(shader)).defaults().language;
        language == Language::Glsl && (Language::of(vertex_shader) == language || Language::of(shader) != language)
    }
}

/// All the text of a shader. Two that are equal give the same module.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Gathered {
    text: Text,
    pub defaults: PresetDefaults,
}

impl Gathered {
    /// Reads one shader in WGSL, or several that are to become one, and everything that they import.
    pub fn read(files: &mut Files, paths: &[&Path], options: ReadOptions<'_>) -> Result<Self, Diagnostic> {
        Self::read_for(files, paths, options, &Setting::default(), None)
    }

    /// Reads a shader in any dialect. With no `compiler`, one in GLSL gets an error.
    pub fn read_for(
        files: &mut Files,
        paths: &[&Path],
        options: ReadOptions<'_>,
        setting: &Setting,
        compiler: Option<&'static dyn GlslCompiler>,
    ) -> Result<Self, Diagnostic> {
        let Root { dialect, file: root, vertex } = Root::find(files, paths, setting.dialect)?;
        let Setting { ref volumes, draws_to_target, .. } = *setting;

        let definition = dialect.definition();
        let mut request = Request { files, paths, root, vertex, options, volumes, draws_to_target, compiler };
        let text = (definition.gather)(&mut request)?;

        let mut defaults = definition.defaults;
        if let Text::Wgsl(linked) = &text {
            defaults.fills_screen |=
                definition.screen_modules.iter().any(|path| linked.code.file(path.as_ref()).is_some());
        }
        Ok(Self { text, defaults })
    }

    /// For plain WGSL that the program wrote itself.
    pub fn generated(file: &SourceFile) -> Self {
        Self { text: Text::Wgsl(Linked::plain(MappedText::whole(file))), defaults: PresetDefaults::WEBGPU }
    }

    pub fn used_defines(&self) -> &UsedDefines {
        match &self.text {
            Text::Wgsl(linked) => &linked.used_defines,
            Text::Glsl(text) => &text.used_defines,
        }
    }

    pub fn translate(self) -> Result<Translation, Diagnostic> {
        match self.text {
            Text::Wgsl(linked) => wgsl::parse(linked),
            Text::Glsl(text) => text.translate(),
        }
    }
}

/// The file that tells a shader's dialect.
pub struct Root {
    pub dialect: Dialect,
    pub file: SourceFile,
    /// The other file that was named, or the one that stood for a pair.
    vertex: Option<SourceFile>,
}

impl Root {
    /// `paths` has the shader, and then its vertex shader if one is named.
    pub fn find(files: &mut Files, paths: &[&Path], chosen: Option<Dialect>) -> Result<Self, Diagnostic> {
        let dialect_of = |file: &SourceFile| chosen.unwrap_or_else(|| Dialect::of(file));
        let file = files.text(paths[0])?;
        let dialect = dialect_of(&file);
        let vertex = paths.get(1).map(|path| files.text(path)).transpose()?;

        // A vertex stage that is opened stands for the pair, and the fragment stage tells its dialect.
        if dialect.defaults().language == Language::Glsl
            && vertex.is_none()
            && let Some(fragment) = pair::fragment_beside(files, &file)?
        {
            return Ok(Self { dialect: dialect_of(&fragment), file: fragment, vertex: Some(file) });
        }
        Ok(Self { dialect, file, vertex })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_no_compiler_each_dialect_of_glsl_gets_an_error_that_names_the_feature() {
        for (name, text) in [
            ("never/a.frag", "void main() {}"),
            ("never/a.glsl", "void mainImage(out vec4 c, vec2 p) {}"),
            ("never/a.fs", "/*{}*/ void main() {}"),
        ] {
            let mut files = shaderkiln_testing::files().with_unsaved([(name.into(), text.into())].into());
            let error = Gathered::read(&mut files, &[Path::new(name)], ReadOptions::default()).unwrap_err();
            assert!(error.to_string().starts_with(&format!("{name}:1:1")), "{error}");
            assert!(error.message.contains("`glsl` feature"), "{error}");
        }
    }
}

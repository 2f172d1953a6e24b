//! Finds the names and values in a preset that do not fit its shaders, so that none is silently ignored.

use shaderkiln_base::{Diagnostic, words};
use shaderkiln_shader::hints::ValueError;
use shaderkiln_shader::source::Defines;
use shaderkiln_shader::{ResourceKind, Shader};

use super::resolve::{self, CONTROL, SourceError};
use super::unknown::UnknownUniform;
use crate::Scene;
use crate::preset::{Node, Origin, Pass, Preset, Values};

const MAX_REPORTED: usize = 50;

/// The shaders that a table of the preset applies to, each with its pass.
type Readers<'a> = [(&'a Pass, &'a Shader)];

/// The kinds of table whose keys name uniforms.
#[derive(Clone, Copy, PartialEq)]
enum Table {
    Values,
    ObjectValues,
    Sources,
}

/// The kinds of table whose keys name resources.
#[derive(Clone, Copy)]
enum ResourceTable {
    Textures,
    Buffers,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum SetError {
    #[error("it could mean `{0}` or `{1}`; write more of its path")]
    Ambiguous(String, String),
    #[error("an override is the same for a whole pass")]
    OverrideForObject,
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error(transparent)]
    Source(#[from] SourceError),
}

impl Scene {
    /// Errors for values of the wrong shape and for files that do not play, and warnings for names that no shader declares.
    ///
    /// A frame ignores both and the preset keeps both, so the editor shows all of these as warnings.
    pub fn audit(&self, preset: &Preset) -> Vec<Diagnostic> {
        let mut audit = Audit { preset, found: Vec::new() };
        let by_pass: Vec<Vec<(&Pass, &Shader)>> = std::iter::zip(&preset.passes, &self.shaders)
            .map(|(pass, shaders)| shaders.iter().map(|shader| (pass, &**shader)).collect())
            .collect();

        // A name that no shader has may belong to a pass that is broken and switched off.
        if self.shaders.iter().all(|shaders| !shaders.is_empty()) {
            let all = by_pass.concat();
            audit.defines(&preset.defines, &preset.origin, &all);
            audit.uniforms(&preset.values, Table::Values, &all);
            audit.uniforms(&preset.sources, Table::Sources, &all);
            audit.resources(preset.textures.keys(), ResourceTable::Textures, &preset.origin, &all);
            audit.resources(preset.buffers.keys(), ResourceTable::Buffers, &preset.origin, &all);
        }

        for (pass, readers) in preset.passes.iter().zip(&by_pass).filter(|(_, readers)| !readers.is_empty()) {
            audit.defines(&pass.defines, &pass.origin, readers);
            audit.uniforms(&pass.values, Table::Values, readers);
            audit.uniforms(&pass.sources, Table::Sources, readers);
            audit.resources(pass.textures.keys(), ResourceTable::Textures, &pass.origin, readers);
            for object in pass.objects.iter() {
                audit.uniforms(&object.values, Table::ObjectValues, readers);
            }
        }
        [self.unplayable.clone(), audit.found, self.audit_drives(preset)].concat()
    }
}

struct Audit<'a> {
    preset: &'a Preset,
    found: Vec<Diagnostic>,
}

impl Audit<'_> {
    /// The message is made only while there is room for it, since thousands of objects may repeat one mistake.
    fn report(&mut self, node: &Node, diagnostic: impl FnOnce() -> Diagnostic) {
        if self.found.len() < MAX_REPORTED {
            let diagnostic = diagnostic().at(self.preset.origin.location_of(node));
            if !self.found.contains(&diagnostic) {
                self.found.push(diagnostic);
            }
        }
    }

    fn uniforms(&mut self, values: &Values, table: Table, readers: &Readers<'_>) {
        for (name, value) in values.iter() {
            let mut is_declared = false;
            // A part of a list or table for which the uniform has no element or member.
            let mut left_over = None;

            for &(pass, shader) in readers {
                let mut has_match = false;
                let mut first_miss = None;
                resolve::expand(&shader.uniforms, name, value, &mut |found, node| {
                    if found.is_empty() {
                        first_miss = first_miss.or(Some(node));
                    } else {
                        has_match = true;
                        self.value((pass, shader), found, (name, node), table);
                    }
                });
                is_declared |= has_match;
                left_over = left_over.or(first_miss.filter(|_| has_match));
            }

            if let Some(node) = left_over {
                self.report(node, || Diagnostic::warning(format!("`{name}` has no element or member for this value")));
            } else if !is_declared {
                let shaders = readers.iter().map(|&(_, shader)| shader);
                self.report(value, || Diagnostic::warning(UnknownUniform::new(name, shaders)));
            }
        }
    }

    /// `found` holds the uniforms that the name could mean.
    fn value(&mut self, (pass, shader): (&Pass, &Shader), found: &[usize], (name, node): (&str, &Node), table: Table) {
        if let Err(error) = check_value(shader, found, node, table) {
            return self.report(node, || Diagnostic::error(format!("cannot set `{name}`: {error}")));
        }

        let builtin = shader.uniforms.list[found[0]].builtin;
        if table != Table::Sources
            && builtin.is_some()
            && resolve::sources(shader, self.preset, pass)[found[0]] == builtin
        {
            self.report(node, || {
                Diagnostic::warning(format!("`{name}` is a built-in, so this value is not used"))
                    .help(format!("to set it, add \"{name}\" = \"{CONTROL}\" under [sources]"))
            });
        }
    }

    /// One that is off changes nothing, and may belong to a file that a flag leaves out just now.
    fn defines(&mut self, defines: &Defines, origin: &Origin, readers: &Readers<'_>) {
        let used: Vec<&String> = readers.iter().flat_map(|(_, shader)| shader.used_defines.names()).collect();
        let unused = defines.iter().filter(|(name, define)| define.is_on() && !used.contains(name));

        for (name, _) in unused.take(MAX_REPORTED) {
            let message = format!("no shader uses the define `{name}`{}", words::suggest(name, &used));
            self.found.push(Diagnostic::warning(message).at(origin.location(&["defines", name])));
        }
    }

    fn resources<'a>(
        &mut self,
        names: impl Iterator<Item = &'a String>,
        table: ResourceTable,
        origin: &Origin,
        readers: &Readers<'_>,
    ) {
        let (key, what) = match table {
            ResourceTable::Textures => ("textures", "texture"),
            ResourceTable::Buffers => ("buffer", "storage buffer"),
        };
        let resources = readers.iter().flat_map(|(_, shader)| &shader.resources).filter(|resource| match table {
            ResourceTable::Textures => matches!(resource.kind, ResourceKind::Texture { .. }),
            ResourceTable::Buffers => matches!(resource.kind, ResourceKind::Storage { .. }),
        });
        let declared: Vec<&String> = resources.map(|resource| &resource.name).collect();

        for name in names.filter(|name| !declared.contains(name)).take(MAX_REPORTED) {
            let message = format!("no shader declares a {what} `{name}`{}", words::suggest(name, &declared));
            self.found.push(Diagnostic::warning(message).at(origin.location(&[key, name])));
        }
    }
}

fn check_value(shader: &Shader, found: &[usize], node: &Node, table: Table) -> Result<(), SetError> {
    let uniform = &shader.uniforms.list[found[0]];
    if let Some(&other) = found.get(1) {
        return Err(SetError::Ambiguous(uniform.name.clone(), shader.uniforms.list[other].name.clone()));
    }

    match table {
        Table::Sources => Ok(resolve::source(uniform, node).map(drop)?),
        Table::ObjectValues if uniform.is_override() => Err(SetError::OverrideForObject),
        Table::Values | Table::ObjectValues => Ok(resolve::numbers(uniform, node).map(drop)?),
    }
}

//! Finds the names, values and drives in a preset that do not fit its shaders, so that none is silently ignored.

use shaderkiln_base::{Diagnostic, words};
use shaderkiln_shader::hints::ValueError;
use shaderkiln_shader::source::Defines;
use shaderkiln_shader::{ResourceKind, Shader};

use super::Scene;
use super::feeder::HOW_TO_CHOOSE_SOUND;
use super::values::{self, CONTROL, DriveError, Driven, SourceError, UnknownUniform};
use crate::preset::{Drive, DriveOwner, Node, Origin, Pass, Preset, Values};

const MAX_REPORTED: usize = 50;

/// A shader that a table of the preset applies to, with its pass.
#[derive(Clone, Copy)]
struct Reader<'a> {
    pass: &'a Pass,
    shader: &'a Shader,
}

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
enum SetError {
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
        let by_pass: Vec<Vec<Reader<'_>>> = std::iter::zip(&preset.passes, &self.shaders)
            .map(|(pass, shaders)| shaders.iter().map(|shader| Reader { pass, shader }).collect())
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
        for (owner, name, drive) in preset.all_drives() {
            let readers = owner.map_or(&by_pass[..], |pass| by_pass.get(pass..=pass).unwrap_or_default());
            if let Err(fault) = check_drive(self, preset, owner, name, drive, readers) {
                let origin = owner.map_or(&preset.origin, |pass| &preset.passes[pass].origin);
                audit.found.push(fault.at(origin.location(&["drive", name])));
            }
        }
        [self.unplayable.clone(), audit.found].concat()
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

    fn uniforms(&mut self, values: &Values, table: Table, readers: &[Reader<'_>]) {
        for (name, value) in values.iter() {
            let mut is_declared = false;
            // A part of a list or table for which the uniform has no element or member.
            let mut left_over = None;

            for &reader in readers {
                let mut has_match = false;
                let mut first_miss = None;
                values::expand(&reader.shader.uniforms, name, value, &mut |found, node| {
                    if found.is_empty() {
                        first_miss = first_miss.or(Some(node));
                    } else {
                        has_match = true;
                        self.value(reader, found, name, node, table);
                    }
                });
                is_declared |= has_match;
                if has_match {
                    left_over = left_over.or(first_miss);
                }
            }

            if let Some(node) = left_over {
                self.report(node, || Diagnostic::warning(format!("`{name}` has no element or member for this value")));
            } else if !is_declared {
                let shaders = readers.iter().map(|reader| reader.shader);
                self.report(value, || Diagnostic::warning(UnknownUniform::new(name, shaders)));
            }
        }
    }

    /// `found` holds the uniforms that the name could mean.
    fn value(&mut self, Reader { pass, shader }: Reader<'_>, found: &[usize], name: &str, node: &Node, table: Table) {
        if let Err(error) = check_value(shader, found, node, table) {
            return self.report(node, || Diagnostic::error(format!("cannot set `{name}`: {error}")));
        }

        let builtin = shader.uniforms.list[found[0]].builtin;
        if table != Table::Sources
            && builtin.is_some()
            && values::sources(shader, self.preset, pass)[found[0]] == builtin
        {
            self.report(node, || {
                Diagnostic::warning(format!("`{name}` is a built-in, so this value is not used"))
                    .help(format!("to set it, add \"{name}\" = \"{CONTROL}\" under [sources]"))
            });
        }
    }

    /// A define that is off is not reported: it changes nothing, and may belong to a file that a flag leaves out.
    fn defines(&mut self, defines: &Defines, origin: &Origin, readers: &[Reader<'_>]) {
        let used: Vec<&String> = readers.iter().flat_map(|reader| reader.shader.used_defines.names()).collect();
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
        readers: &[Reader<'_>],
    ) {
        let (key, what) = match table {
            ResourceTable::Textures => ("textures", "texture"),
            ResourceTable::Buffers => ("buffer", "storage buffer"),
        };
        let resources = readers.iter().flat_map(|reader| &reader.shader.resources).filter(|resource| match table {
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
        Table::Sources => Ok(values::source(uniform, node).map(drop)?),
        Table::ObjectValues if uniform.is_override() => Err(SetError::OverrideForObject),
        Table::Values | Table::ObjectValues => Ok(values::numbers(uniform, node).map(drop)?),
    }
}

/// Checks that a drive fits what it drives. `by_pass` has the shaders of each pass that it applies to.
fn check_drive(
    scene: &Scene,
    preset: &Preset,
    owner: DriveOwner,
    name: &str,
    drive: &Drive,
    by_pass: &[Vec<Reader<'_>>],
) -> Result<(), Diagnostic> {
    let all_driven = match scene.camera_part(preset, name) {
        Some(part) if owner.is_none() => vec![Driven::Camera(part)],
        _ => driven_controls(preset, name, &by_pass.concat())?,
    };

    // A name that no shader has may belong to a pass that is broken and switched off.
    if all_driven.is_empty() && by_pass.iter().all(|readers| !readers.is_empty()) {
        let shaders = by_pass.iter().flatten().map(|reader| reader.shader);
        return Err(Diagnostic::warning(UnknownUniform::new(name, shaders)));
    }
    for driven in all_driven {
        check_drive_values(preset, name, drive, driven)?;
    }

    if matches!(drive, Drive::Audio(..)) && preset.audio.is_none() {
        let message = format!("`{name}` follows the sound, and none is chosen");
        return Err(Diagnostic::warning(message).help(HOW_TO_CHOOSE_SOUND));
    }
    if drive.follows_clock() && scene.size_inputs.iter().any(|(_, sizing)| sizing == name) {
        return Err(Diagnostic::warning(format!("`{name}` also sets a target's size, which does not move with it")));
    }
    Ok(())
}

fn driven_controls<'a>(preset: &Preset, name: &str, readers: &[Reader<'a>]) -> Result<Vec<Driven<'a>>, Diagnostic> {
    let mut driven = Vec::new();
    for &Reader { pass, shader } in readers {
        let uniforms = &shader.uniforms.list;
        match *shader.uniforms.find(name) {
            [] => {}
            [index] if values::sources(shader, preset, pass)[index].is_some() => {
                return Err(Diagnostic::warning(format!("`{name}` is a built-in, so it is not driven"))
                    .help(format!("add \"{name}\" = \"{CONTROL}\" under [sources]")));
            }
            [index] => driven.push(Driven::Control(&uniforms[index])),
            [first, second, ..] => {
                let cause = SetError::Ambiguous(uniforms[first].name.clone(), uniforms[second].name.clone());
                return Err(Diagnostic::error(format!("cannot drive `{name}`: {cause}")));
            }
        }
    }
    Ok(driven)
}

fn check_drive_values(preset: &Preset, name: &str, drive: &Drive, driven: Driven<'_>) -> Result<(), Diagnostic> {
    let unfit = |error: DriveError| Diagnostic::error(format!("cannot drive `{name}`: {error}"));
    let check = |value: &Node| driven.numbers(value).map_err(|error| unfit(error).at(preset.origin.location_of(value)));
    drive.values().into_iter().try_for_each(|value| check(value).map(drop))?;

    match drive {
        Drive::Keys(_) => Ok(()),
        Drive::Midi(..) if matches!(driven, Driven::Camera(_)) => Err(unfit(DriveError::NoControl)),
        Drive::Audio(_, ends) | Drive::Midi(_, ends) => driven.ends(ends).map(drop).map_err(unfit),
    }
}

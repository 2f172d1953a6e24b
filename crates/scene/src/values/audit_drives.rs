//! Finds the drives that do not fit what they drive.

use shaderkiln_base::Diagnostic;

use super::audit::SetError;
use super::motion::{DriveError, Driven};
use super::resolve;
use super::unknown::UnknownUniform;
use crate::Scene;
use crate::media::HOW_TO_CHOOSE_SOUND;
use crate::preset::{Drive, DriveOwner, Node, Preset};

impl Scene {
    pub(super) fn audit_drives(&self, preset: &Preset) -> Vec<Diagnostic> {
        let audit = |(owner, name, drive): (DriveOwner, &str, &Drive)| {
            let origin = owner.map_or(&preset.origin, |pass| &preset.passes[pass].origin);
            let fault = self.fault_of_drive(preset, owner, name, drive).err()?;
            Some(fault.at(origin.location(&["drive", name])))
        };
        preset.all_drives().filter_map(audit).collect()
    }

    fn fault_of_drive(&self, preset: &Preset, owner: DriveOwner, name: &str, drive: &Drive) -> Result<(), Diagnostic> {
        let mut readers = std::iter::zip(&preset.passes, &self.shaders).enumerate().collect::<Vec<_>>();
        readers.retain(|(index, _)| owner.is_none_or(|pass| pass == *index));
        let mut driven: Vec<Driven<'_>> = Vec::new();
        driven.extend(self.camera_part(preset, name).filter(|_| owner.is_none()).map(Driven::Camera));
        let is_camera = !driven.is_empty();

        for &(_, (pass, shaders)) in readers.iter().filter(|_| !is_camera) {
            for shader in shaders {
                let uniforms = &shader.uniforms.list;
                match *shader.uniforms.find(name) {
                    [] => {}
                    [index] if resolve::sources(shader, preset, pass)[index].is_some() => {
                        return Err(Diagnostic::warning(format!("`{name}` is a built-in, so it is not driven"))
                            .help(format!("add \"{name}\" = \"{}\" under [sources]", resolve::CONTROL)));
                    }
                    [index] => driven.push(Driven::Control(&uniforms[index])),
                    [first, second, ..] => {
                        let cause = SetError::Ambiguous(uniforms[first].name.clone(), uniforms[second].name.clone());
                        return Err(Diagnostic::error(format!("cannot drive `{name}`: {cause}")));
                    }
                }
            }
        }

        // A name that no shader has may belong to a pass that is broken and switched off.
        if driven.is_empty() && readers.iter().all(|(_, (_, shaders))| !shaders.is_empty()) {
            let shaders = readers.iter().flat_map(|(_, (_, shaders))| shaders.iter()).map(|shader| &**shader);
            return Err(Diagnostic::warning(UnknownUniform::new(name, shaders)));
        }
        driven.into_iter().try_for_each(|driven| check_values(preset, name, drive, driven))?;

        match drive {
            Drive::Audio(..) if preset.audio.is_none() => {
                Err(Diagnostic::warning(format!("`{name}` follows the sound, and none is chosen"))
                    .help(HOW_TO_CHOOSE_SOUND))
            }
            _ if drive.follows_clock() && self.size_inputs.iter().any(|(_, sizing)| sizing == name) => {
                Err(Diagnostic::warning(format!("`{name}` also sets a target's size, which does not move with it")))
            }
            _ => Ok(()),
        }
    }
}

fn check_values(preset: &Preset, name: &str, drive: &Drive, driven: Driven<'_>) -> Result<(), Diagnostic> {
    let unfit = |error: DriveError| Diagnostic::error(format!("cannot drive `{name}`: {error}"));
    let check = |value: &Node| driven.numbers(value).map_err(|error| unfit(error).at(preset.origin.location_of(value)));
    drive.values().into_iter().try_for_each(|value| check(value).map(drop))?;

    match drive {
        Drive::Keys(_) => Ok(()),
        Drive::Midi(..) if matches!(driven, Driven::Camera(_)) => Err(unfit(DriveError::NoControl)),
        Drive::Audio(_, ends) | Drive::Midi(_, ends) => driven.ends(ends).map(drop).map_err(unfit),
    }
}

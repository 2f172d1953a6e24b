//! Sets controls as a controller asks. Nothing else in a preset can be reached from here.

use super::{ControlItem, Scene, Scope};
use crate::preset::{Drive, Kind, Node, Preset};
use crate::values::{self, DriveError};

#[derive(Debug, thiserror::Error)]
pub enum RemoteError {
    #[error("there is no such control")]
    Unknown,
    #[error("it follows {0}")]
    Driven(String),
    #[error(transparent)]
    Value(#[from] DriveError),
}

impl Scene {
    /// Moves the sliders that a MIDI controller drives. `position` is from 0 to 1.
    pub fn turn_knob(&self, preset: &mut Preset, controller: u8, position: f64) {
        for item in self.controls(preset, Scope::Preset).iter().filter(|item| item.source.is_none()) {
            let ends = match item.drive(preset) {
                Some(Drive::Midi(own, ends)) if *own == controller => item.driven().ends(ends),
                _ => continue,
            };
            if let Ok([low, high]) = ends {
                let numbers = item.driven().between([&low, &high], position);
                item.set(preset, &item.driven().shortened(numbers));
            }
        }
    }

    /// Moves the sliders of this name, or of this tail of a name.
    pub fn set_by_name(&self, preset: &mut Preset, name: &str, value: &Node) -> Result<(), RemoteError> {
        // Under a flood of other names this is all that runs.
        if self.shaders.iter().flatten().all(|shader| shader.uniforms.find(name).len() != 1) {
            return Err(RemoteError::Unknown);
        }

        let items = self.controls(preset, Scope::Preset);
        let is_named = |item: &&ControlItem| item.source.is_none() && item.shader.uniforms.find(name) == [item.index];
        let mut result = Err(RemoteError::Unknown);

        for item in items.iter().filter(is_named) {
            let set = set_control(item, preset, value);
            result = if result.is_ok() { result } else { set };
        }
        result
    }
}

fn set_control(item: &ControlItem, preset: &mut Preset, value: &Node) -> Result<(), RemoteError> {
    if let Some(drive) = item.drive(preset).filter(|drive| drive.follows_clock()) {
        return Err(RemoteError::Driven(values::describe(drive)));
    }

    // Most senders have only floats.
    let mut value = value.clone();
    value.visit(&mut |node| match &mut node.kind {
        Kind::Number(number) if item.driven().is_whole() => *number = number.round(),
        _ => {}
    });
    item.set(preset, &item.driven().numbers(&value)?);
    Ok(())
}

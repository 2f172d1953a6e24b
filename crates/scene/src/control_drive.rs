//! How one control is driven, and changes to that.

use super::control_item::{ControlItem, Scope};
use super::values::{self, Driven, Motion};
use crate::inputs::Moment;
use crate::preset::{Drive, DriveOwner, Keys, Preset};

impl ControlItem {
    pub fn drive<'a>(&self, preset: &'a Preset) -> Option<&'a Drive> {
        values::drive_of(&self.shader, self.index, preset, self.pass).map(|(_, _, drive)| drive)
    }

    pub fn keys<'a>(&self, preset: &'a Preset) -> Option<&'a Keys> {
        self.drive(preset)?.keys()
    }

    pub fn driven(&self) -> Driven<'_> {
        Driven::Control(self.uniform())
    }

    pub fn motion(&self, preset: &Preset) -> Option<Motion> {
        Motion::new(self.drive(preset)?, self.driven())
    }

    /// The numbers that the shader gets, before any turning of degrees into radians.
    pub fn numbers_at(&self, preset: &Preset, moment: Moment) -> Vec<f64> {
        self.motion(preset).map_or_else(|| self.numbers.clone(), |motion| motion.at(moment))
    }

    /// Where its drive stands, or would. An object has none of its own, and goes with its pass.
    fn place_of_drive(&self, preset: &Preset) -> (DriveOwner, String) {
        match (values::drive_of(&self.shader, self.index, preset, self.pass), self.scope) {
            (Some((owner, name, _)), _) => (owner, name.to_owned()),
            (None, Scope::Preset) => (None, self.uniform().name.clone()),
            (None, Scope::Pass(pass) | Scope::Object(pass, _)) => (Some(pass), self.uniform().name.clone()),
        }
    }

    pub fn set_drive(&self, preset: &mut Preset, drive: Option<Drive>) {
        let (owner, name) = self.place_of_drive(preset);
        let Some(drives) = preset.drives_mut(owner) else { return };
        match drive {
            Some(drive) => drives.set(&name, drive),
            None => drives.retain(|other| other != name),
        }
    }

    pub fn set_key(&self, preset: &mut Preset, seconds: f64, numbers: &[f64]) {
        self.change_keys(preset, |keys| keys.set(seconds, values::node(self.uniform(), numbers)));
    }

    pub fn change_keys(&self, preset: &mut Preset, change: impl FnOnce(&mut Keys)) {
        let (owner, name) = self.place_of_drive(preset);
        if let Some(drives) = preset.drives_mut(owner) {
            drives.change_keys(&name, change);
        }
    }
}

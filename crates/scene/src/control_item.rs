//! One control: its value, its drive, and where in the preset those are written.

use std::sync::Arc;

use shaderkiln_base::words::Keyword;
use shaderkiln_shader::{Builtin, Shader, Uniform};

use super::values::{self, Driven, Motion};
use crate::inputs::Moment;
use crate::preset::{Drive, DriveOwner, Keys, Node, Preset, Values};

/// A level at which values are set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Scope {
    #[default]
    Preset,
    Pass(usize),
    /// A pass, and one of its objects.
    Object(usize, usize),
}

impl Scope {
    pub(super) fn covers(self, pass: usize) -> bool {
        match self {
            Self::Preset => true,
            Self::Pass(own) | Self::Object(own, _) => own == pass,
        }
    }

    fn values(self, preset: &mut Preset) -> Option<&mut Values> {
        match self {
            Self::Preset => Some(&mut preset.values),
            Self::Pass(pass) => Some(&mut preset.passes.get_mut(pass)?.values),
            Self::Object(pass, object) => Some(&mut preset.passes.get_mut(pass)?.objects.get_mut(object)?.values),
        }
    }
}

/// A uniform with its present value.
#[derive(Clone, Debug)]
pub struct ControlItem {
    pub shader: Arc<Shader>,
    /// Its index among the shader's uniforms.
    pub index: usize,
    pub pass: usize,
    /// Where a change is written.
    pub scope: Scope,
    pub numbers: Vec<f64>,
    /// The built-in that feeds it, which leaves nothing to edit.
    pub source: Option<Builtin>,
    /// False if `@when` hides it, or if it belongs to an empty slot.
    pub is_shown: bool,
}

impl ControlItem {
    pub fn uniform(&self) -> &Uniform {
        &self.shader.uniforms.list[self.index]
    }

    /// The path of the struct that it is a member of.
    pub fn parent(&self) -> &str {
        self.uniform().name.rsplit_once('.').map_or("", |(parent, _)| parent)
    }

    pub fn is_empty_slot(&self) -> bool {
        self.uniform().is_slot_switch && self.numbers == [0.0]
    }

    /// The nearest numbers that its type can hold.
    pub fn fitted(&self, numbers: &[f64]) -> Vec<f64> {
        let scalar = self.uniform().shape.scalar;
        let (least, greatest) = scalar.bounds();
        numbers
            .iter()
            .map(|&number| if scalar.is_float() { number } else { number.round() }.clamp(least, greatest))
            .collect()
    }

    pub fn set(&self, preset: &mut Preset, numbers: &[f64]) {
        let Some(table) = self.scope.values(preset) else { return };
        let key = values::key_in(table, &self.shader.uniforms, self.index).unwrap_or(&self.uniform().name).to_owned();
        table.set(&key, values::node(self.uniform(), numbers));

        // A list for the whole array may stand further down, and the last entry wins.
        if values::resolve(&self.shader, &[table])[self.index] != numbers {
            table.push(&key, values::node(self.uniform(), numbers));
        }
    }

    pub fn reset(&self, preset: &mut Preset) {
        let Some(table) = self.scope.values(preset) else { return };
        table.retain(|name| !self.is_named(name));

        if values::resolve(&self.shader, &[table])[self.index] != self.uniform().control.default {
            self.set(preset, &self.uniform().control.default);
        }
    }

    /// Feeds the uniform from a built-in, or with `None` makes it a control.
    pub fn rewire(&self, preset: &mut Preset, source: Option<Builtin>) {
        preset.passes[self.pass].sources.retain(|name| !self.is_named(name));
        preset.sources.retain(|name| !self.is_named(name));

        if source != self.uniform().builtin {
            let sources =
                if self.scope == Scope::Preset { &mut preset.sources } else { &mut preset.passes[self.pass].sources };
            sources.push(&self.uniform().name, Node::text(source.map_or(values::CONTROL, Keyword::word)));
        }
    }

    fn is_named(&self, name: &str) -> bool {
        self.shader.uniforms.find(name) == [self.index]
    }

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

    /// The table and the name that its drive has, or would get. An object has no drives of its own, and uses its pass's.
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

//! One control, and where in the preset its value lives.

use std::sync::Arc;

use shaderkiln_base::words::Keyword;
use shaderkiln_shader::{Builtin, Shader, Uniform};

use super::values;
use crate::preset::{Node, Preset, Values};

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
    /// Among the shader's uniforms.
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
}

//! Values that MIDI or OSC have set. They stand outside the history, so each step to undo carries them along.

use std::collections::BTreeMap;

use shaderkiln_scene::preset::{Preset, Values};

#[derive(Default)]
pub struct ControlledValues {
    of_preset: Values,
    /// By the pass's label.
    of_passes: BTreeMap<String, Values>,
}

impl ControlledValues {
    /// Those that make `after` of `before`, or `None` if the two differ in more than that.
    pub fn between(before: &Preset, after: &Preset) -> Option<Self> {
        let mut found = Self { of_preset: changed(&before.values, &after.values), ..Self::default() };
        for (old, new) in before.passes.iter().zip(&after.passes).filter(|(old, new)| old.values != new.values) {
            found.of_passes.insert(new.label(), changed(&old.values, &new.values));
        }

        let mut replayed = before.clone();
        found.set_in(&mut replayed);
        (replayed == *after).then_some(found)
    }

    pub fn is_empty(&self) -> bool {
        self.of_preset.is_empty() && self.of_passes.is_empty()
    }

    pub fn add(&mut self, later: &Self) {
        set_all(&mut self.of_preset, &later.of_preset);
        for (label, values) in &later.of_passes {
            set_all(self.of_passes.entry(label.clone()).or_default(), values);
        }
    }

    pub fn set_in(&self, preset: &mut Preset) {
        set_all(&mut preset.values, &self.of_preset);
        for pass in &mut preset.passes {
            if let Some(values) = self.of_passes.get(&pass.label()) {
                set_all(&mut pass.values, values);
            }
        }
    }
}

fn changed(before: &Values, after: &Values) -> Values {
    let mut changed = after.clone();
    changed.retain(|name| before.get(name) != after.get(name));
    changed
}

fn set_all(table: &mut Values, values: &Values) {
    for (name, value) in values.iter() {
        table.set(name, value.clone());
    }
}

//! The flags that a scene's shaders test, and where in the preset each one is set.

use shaderkiln_shader::source::Define;

use super::control_item::Scope;
use super::model::Scene;
use crate::preset::Preset;

pub struct FlagItem<'a> {
    pub name: &'a str,
    /// The pass whose own defines a change goes into; `None` for the preset's.
    pub pass: Option<usize>,
    pub define: Define,
}

impl FlagItem<'_> {
    pub fn set(&self, preset: &mut Preset, is_on: bool) {
        let defines = match self.pass {
            Some(pass) => &mut preset.passes[pass].defines,
            None => &mut preset.defines,
        };
        defines.insert(self.name.to_owned(), Define::Flag(is_on));
    }
}

impl Scene {
    /// With `Scope::Preset`, a flag that passes share is listed once, and one that a pass sets for itself again.
    pub fn flags(&self, edited: &Preset, wanted: Scope) -> Vec<FlagItem<'_>> {
        let mut items: Vec<FlagItem<'_>> = Vec::new();

        for (index, pass) in
            edited.passes.iter().enumerate().filter(|(index, pass)| pass.enabled && wanted.covers(*index))
        {
            let Some(built) = self.built_pass(edited, index) else { continue };
            let defines = edited.defines_for(pass);

            for name in self.shaders[built].iter().flat_map(|shader| &shader.used_defines.flags) {
                let owner = (wanted != Scope::Preset || pass.defines.contains_key(name)).then_some(index);
                if !items.iter().any(|item| item.name == name && item.pass == owner) {
                    items.push(FlagItem { name, pass: owner, define: defines.get(name).cloned().unwrap_or_default() });
                }
            }
        }
        items
    }
}

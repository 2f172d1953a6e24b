//! Which controls and flags a scene has, and setting them by name, as a controller or the command line does.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use shaderkiln_shader::source::Define;
use shaderkiln_shader::{Shader, Uniform, UniformStorage};

use super::control_item::{ControlItem, Scope};
use super::model::Scene;
use super::values::{self, DriveError, UnknownUniform};
use crate::preset::{Drive, Kind, Node, Preset};

/// A flag that a shader tests, and where in the preset it is set.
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
    /// The index here of one of `edited`'s passes. The two differ while a build is under way or broken.
    pub fn built_pass(&self, edited: &Preset, index: usize) -> Option<usize> {
        let label = edited.passes.get(index)?.label();
        if self.preset.passes.get(index).is_some_and(|pass| pass.label() == label) {
            return Some(index);
        }
        self.preset.passes.iter().position(|pass| pass.label() == label)
    }

    /// The controls to show for a scope. With `Scope::Preset`, a control that passes share is listed once, and one
    /// that a pass sets for itself is listed under that pass.
    pub fn controls(&self, edited: &Preset, wanted: Scope) -> Arc<[ControlItem]> {
        self.listed_controls
            .get_or_make((edited.without_camera(), wanted), || self.list_controls(edited, wanted).into())
    }

    fn list_controls(&self, edited: &Preset, wanted: Scope) -> Vec<ControlItem> {
        let mut items = Vec::new();
        let mut listed = HashSet::new();
        let mut first_shapes = HashMap::new();

        for pass in (0..edited.passes.len()).filter(|&pass| edited.passes[pass].enabled && wanted.covers(pass)) {
            for mut item in self.controls_of_pass(edited, pass, wanted) {
                // One value cannot serve two uniforms that share a name and not a type.
                let name = item.uniform().name.clone();
                let clashes = *first_shapes.entry(name.clone()).or_insert(item.uniform().shape) != item.uniform().shape;
                if clashes && item.scope == Scope::Preset {
                    item.scope = Scope::Pass(pass);
                }

                if listed.insert((name, item.scope)) {
                    items.push(item);
                }
            }
        }

        let empty_slots: HashSet<String> =
            items.iter().filter(|item| item.is_empty_slot()).map(|item| item.parent().to_owned()).collect();
        for item in &mut items {
            item.is_shown &= !empty_slots.contains(item.parent());
        }
        items
    }

    fn controls_of_pass(&self, edited: &Preset, pass_index: usize, wanted: Scope) -> Vec<ControlItem> {
        let Some(built) = self.built_pass(edited, pass_index) else { return Vec::new() };
        let pass = &edited.passes[pass_index];

        let mut layers = vec![&edited.values, &pass.values];
        if let Scope::Object(_, object) = wanted {
            layers.extend(pass.objects.get(object).map(|object| &object.values));
        }

        let mut items = Vec::new();
        for shader in &self.shaders[built] {
            let resolved = values::resolve(shader, &layers);
            let set_by_pass = values::resolve(shader, &[&pass.values]);
            let sources = values::sources(shader, edited, pass);
            let left_out = self.blocks_of_other_passes(built, shader);

            for (index, uniform) in shader.uniforms.list.iter().enumerate() {
                let is_left_out =
                    matches!(uniform.storage, UniformStorage::Block { resource, .. } if left_out.contains(&resource));
                if is_left_out || uniform.control.is_hidden || self.is_buffered(shader, uniform) {
                    continue;
                }

                let is_driven_by_pass = pass.drives.iter().any(|(name, _)| shader.uniforms.find(name) == [index]);
                let scope = match wanted {
                    // An override is built into the pipeline, which all objects share.
                    Scope::Object(..) if uniform.is_override() => Scope::Pass(pass_index),
                    Scope::Preset if is_driven_by_pass || matches!(set_by_pass[index], Cow::Owned(_)) => {
                        Scope::Pass(pass_index)
                    }
                    scope => scope,
                };
                items.push(ControlItem {
                    shader: shader.clone(),
                    index,
                    pass: pass_index,
                    scope,
                    numbers: resolved[index].to_vec(),
                    source: sources[index],
                    is_shown: meets_condition(shader, uniform, &resolved),
                });
            }
        }
        items
    }

    /// The resources that only the file's other entry points use.
    fn blocks_of_other_passes(&self, pass: usize, shader: &Shader) -> Vec<usize> {
        // The value view compiles a file anew, so its shader is known by its path and its entry point by its name.
        let mut used = Vec::new();
        for step in self.steps.iter().filter(|step| step.pass == pass) {
            for stage in step.stages().filter(|stage| step.shader(stage).path() == shader.path()) {
                let entry = shader.entries.iter().find(|entry| entry.name == step.entry(stage).name);
                used.extend(entry.iter().flat_map(|entry| &entry.resources));
            }
        }
        if used.is_empty() {
            return Vec::new();
        }

        let of_any_entry = shader.entries.iter().flat_map(|entry| entry.resources.iter().copied());
        of_any_entry.filter(|resource| !used.contains(resource)).collect()
    }

    /// The flags that the shaders test. With `Scope::Preset`, a flag that passes share is listed once, and one that a
    /// pass sets for itself is listed again for that pass.
    pub fn flags(&self, edited: &Preset, wanted: Scope) -> Vec<FlagItem<'_>> {
        let mut items: Vec<FlagItem<'_>> = Vec::new();

        for (index, pass) in
            edited.passes.iter().enumerate().filter(|(index, pass)| pass.enabled && wanted.covers(*index))
        {
            let Some(built) = self.built_pass(edited, index) else { continue };
            let defines = edited.defines_for(pass);

            for name in self.shaders[built].iter().flat_map(|shader| &shader.used_defines.flags) {
                let is_own = wanted != Scope::Preset || pass.defines.contains_key(name);
                let owner = if is_own { Some(index) } else { None };
                if !items.iter().any(|item| item.name == name && item.pass == owner) {
                    items.push(FlagItem { name, pass: owner, define: defines.get(name).cloned().unwrap_or_default() });
                }
            }
        }
        items
    }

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

    /// Moves the sliders of this name, or of this tail of a name, as a controller asks. Nothing else in a preset can
    /// be reached in this way.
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
            if result.is_err() {
                result = set;
            }
        }
        result
    }

    /// Sets a value over whatever the preset, a pass, an object, a drive or a built-in would give.
    pub fn force(&self, preset: &mut Preset, name: &str, value: &Node) -> Result<(), UnknownUniform> {
        let mut is_declared = false;

        for (pass, shaders) in preset.passes.iter_mut().zip(&self.shaders) {
            let mut named: Vec<&Uniform> = Vec::new();
            for shader in shaders {
                values::expand(&shader.uniforms, name, value, &mut |found, _| {
                    named.extend(found.iter().map(|&index| &shader.uniforms.list[index]));
                });
            }
            if named.is_empty() {
                continue;
            }
            is_declared = true;

            for uniform in &named {
                pass.sources.push(&uniform.name, Node::text(values::CONTROL));
            }
            pass.values.push(name, value.clone());

            let is_another = |driven: &str| {
                let mut uniforms = shaders
                    .iter()
                    .flat_map(|shader| shader.uniforms.find(driven).iter().map(|&index| &shader.uniforms.list[index]));
                !uniforms.any(|uniform| named.iter().any(|set| set.name == uniform.name))
            };
            pass.drives.retain(is_another);
            preset.drives.retain(is_another);

            // An object's own values win over the pass's, but cannot set an override.
            if !named.iter().any(|uniform| uniform.is_override()) {
                for object in pass.objects.iter_mut().filter(|object| !object.values.is_empty()) {
                    object.values.push(name, value.clone());
                }
            }
        }

        let shaders = self.shaders.iter().flatten().map(|shader| &**shader);
        if is_declared { Ok(()) } else { Err(UnknownUniform::new(name, shaders)) }
    }
}

/// Whether the sibling that the uniform's `@when` names has one of the values that it lists.
fn meets_condition(shader: &Shader, uniform: &Uniform, resolved: &[Cow<'_, [f64]>]) -> bool {
    let Some((sibling, choices)) = &uniform.when else { return true };
    let Some(&sibling) = shader.uniforms.find(sibling).first() else { return true };

    let control = &shader.uniforms.list[sibling].control;
    choices.iter().any(|choice| control.number_for(choice) == Ok(resolved[sibling][0]))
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

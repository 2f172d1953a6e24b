//! Which controls a scene has.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use shaderkiln_shader::{Shader, Uniform, UniformStorage};

use super::control_item::{ControlItem, Scope};
use super::model::Scene;
use super::values;
use crate::preset::Preset;

impl Scene {
    /// The index here of one of `edited`'s passes. The two differ while a build is under way or broken.
    pub fn built_pass(&self, edited: &Preset, index: usize) -> Option<usize> {
        let label = edited.passes.get(index)?.label();
        if self.preset.passes.get(index).is_some_and(|pass| pass.label() == label) {
            return Some(index);
        }
        self.preset.passes.iter().position(|pass| pass.label() == label)
    }

    /// With `Scope::Preset`, a control that passes share is listed once, and one that a pass sets for itself
    /// under that pass.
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
}

/// Whether the sibling that the uniform's `@when` names has one of the values that it lists.
fn meets_condition(shader: &Shader, uniform: &Uniform, resolved: &[Cow<'_, [f64]>]) -> bool {
    let Some((sibling, choices)) = &uniform.when else { return true };
    let Some(&sibling) = shader.uniforms.find(sibling).first() else { return true };

    let control = &shader.uniforms.list[sibling].control;
    choices.iter().any(|choice| control.number_for(choice) == Ok(resolved[sibling][0]))
}

//! The controls of a scene, and the names by which an address sets them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde_json::{Value, json};
use shaderkiln_base::words::Keyword;
use shaderkiln_base::{Diagnostic, words};
use shaderkiln_scene::inputs::Moment;
use shaderkiln_scene::preset::CameraPart;
use shaderkiln_scene::{ControlItem, Scene, Scope, Step, values};
use shaderkiln_shader::{Uniform, Widget};

use super::motion;

/// Each control is known by its index among the items.
pub struct Controls {
    items: Arc<[ControlItem]>,
    indices: HashMap<(String, Scope), usize>,
}

impl Controls {
    pub fn new(scene: &Scene) -> Self {
        let items = scene.controls(&scene.preset, Scope::Preset);
        let tunable = items.iter().enumerate().filter(|(_, item)| item.source.is_none());
        let indices = tunable.map(|(index, item)| ((item.uniform().name.clone(), item.scope), index)).collect();
        Self { items, indices }
    }

    /// The control that sets a uniform of one of a step's shaders.
    pub fn index_of(&self, step: &Step, uniform: &Uniform) -> Option<usize> {
        self.find(step.pass, &uniform.name).filter(|&index| self.items[index].uniform().shape == uniform.shape)
    }

    fn find(&self, pass: usize, name: &str) -> Option<usize> {
        [Scope::Pass(pass), Scope::Preset]
            .into_iter()
            .find_map(|scope| self.indices.get(&(name.to_owned(), scope)))
            .copied()
    }

    /// It has `null` for those that a page has no control for. The values of `fixed` are written into the code.
    pub fn describe(&self, scene: &Scene, fixed: &[usize], warnings: &mut Vec<Diagnostic>) -> Value {
        let sizing = scene.size_inputs.iter().filter_map(|(pass, name)| {
            self.items.iter().position(|item| item.pass == *pass && item.shader.uniforms.find(name) == [item.index])
        });
        let fixed: HashSet<usize> = sizing.chain(fixed.iter().copied()).collect();
        let shared = self.names_with_several_values(scene);

        let mut described = Vec::new();
        for (index, item) in self.items.iter().enumerate() {
            let uniform = item.uniform();
            if fixed.contains(&index) {
                let message = format!("the page has no control for `{}`, whose value has to be built in", uniform.name);
                warnings.push(Diagnostic::warning(message).at(item.shader.location(&uniform.site)));
            }

            if item.source.is_none() && !fixed.contains(&index) {
                described.push(self.control(scene, item, shared.contains(&uniform.name)));
            } else {
                described.push(Value::Null);
            }
        }
        described.into()
    }

    /// Those that a pass or an object sets apart from the rest.
    fn names_with_several_values(&self, scene: &Scene) -> HashSet<String> {
        let mut seen = HashSet::new();
        let mut names: HashSet<String> =
            self.items.iter().map(|item| &item.uniform().name).filter(|name| !seen.insert(*name)).cloned().collect();

        for (pass, shaders) in scene.preset.passes.iter().zip(&scene.shaders) {
            for (shader, object) in
                shaders.iter().flat_map(|shader| pass.objects.iter().map(move |object| (shader, object)))
            {
                values::assign(&shader.uniforms, &object.values, |at, _| {
                    names.insert(shader.uniforms.list[at].name.clone());
                });
            }
        }
        names
    }

    fn control(&self, scene: &Scene, item: &ControlItem, has_several_values: bool) -> Value {
        let Uniform { name, shape, control, .. } = item.uniform();
        let mut section = Vec::new();

        // As with `--set`, a bare name sets the uniform everywhere. In an address, the camera has the right to its names.
        let key = if has_several_values && item.scope != Scope::Preset {
            let pass = scene.preset.passes[item.pass].label();
            section.push(pass.clone());
            format!("pass.{pass}.values.{name}")
        } else if has_several_values || CameraPart::ALL.iter().any(|part| part.word() == name) {
            format!("values.{name}")
        } else {
            name.clone()
        };

        section.push(item.uniform().section.clone().unwrap_or_else(|| words::label_of_path(item.parent())));
        section.retain(|title| !title.is_empty());

        json!({
            "name": name,
            "key": key,
            "label": words::label_of_path(name),
            "section": section.join(" › "),
            "tooltip": item.uniform().tooltip,
            "widget": control.widget.name(),
            "choices": if let Widget::Enum(choices) = &control.widget { &choices[..] } else { &[] },
            "range": [control.min, control.max],
            "step": control.step,
            "isLog": control.is_log,
            "isWhole": !shape.scalar.is_float(),
            "bounds": <[f64; 2]>::from(shape.scalar.bounds()),
            "rows": shape.rows,
            "numbers": item.numbers_at(&scene.preset, Moment::default()),
            "follows": item.drive(&scene.preset).filter(|drive| drive.follows_clock()).map(values::describe),
            "motion": item.motion(&scene.preset).map(|course| motion::describe(&course, |number| number)),
            "conditions": self.conditions(item),
        })
    }

    /// What other controls have to hold for this one to be shown: for its `@when`, and for the switch of its slot.
    fn conditions(&self, item: &ControlItem) -> Vec<Value> {
        let uniforms = &item.shader.uniforms;
        let mut conditions = Vec::new();

        if let Some((sibling, choices)) = &item.uniform().when
            && let Some(sibling) = uniforms.find(sibling).first().map(|&index| &uniforms.list[index])
            && let Some(control) = self.find(item.pass, &sibling.name)
        {
            let numbers: Vec<f64> =
                choices.iter().filter_map(|choice| sibling.control.number_for(choice).ok()).collect();
            conditions.push(json!({ "control": control, "numbers": numbers, "isAmong": true }));
        }

        let is_its_switch = |other: &&Uniform| {
            other.is_slot_switch
                && other.name != item.uniform().name
                && other.name.rsplit_once('.').map(|(parent, _)| parent) == Some(item.parent())
        };
        if let Some(control) =
            uniforms.list.iter().find(is_its_switch).and_then(|switch| self.find(item.pass, &switch.name))
        {
            conditions.push(json!({ "control": control, "numbers": [0], "isAmong": false }));
        }
        conditions
    }
}

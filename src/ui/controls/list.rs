//! Which controls there are, and where in the preset each one's value lives.

use std::collections::{HashMap, HashSet};

use crate::preset::{Node, Preset, Values};
use crate::scene::values;
use crate::shader::{Builtin, Shader, Uniform, UniformStorage};
use crate::ui::Cx;

/// A level at which values are set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Scope {
    #[default]
    Preset,
    Pass(usize),
    Object(usize, usize),
}

pub struct Item<'a> {
    pub shader: &'a Shader,
    pub index: usize,
    pub uniform: &'a Uniform,
    pub pass: usize,
    /// Where a change is written.
    pub scope: Scope,
    pub numbers: Vec<f64>,
    pub source: Option<Builtin>,
    pub is_shown: bool,
}

fn table(preset: &mut Preset, scope: Scope) -> Option<&mut Values> {
    match scope {
        Scope::Preset => Some(&mut preset.values),
        Scope::Pass(pass) => Some(&mut preset.passes.get_mut(pass)?.values),
        Scope::Object(pass, object) => Some(&mut preset.passes.get_mut(pass)?.objects.get_mut(object)?.values),
    }
}

impl Item<'_> {
    pub fn set(&self, preset: &mut Preset, numbers: &[f64]) {
        let Some(table) = table(preset, self.scope) else { return };
        let key = values::key_in(table, &self.shader.uniforms, self.index).unwrap_or(&self.uniform.name).to_owned();
        table.set(&key, values::node(self.uniform, numbers));
        // A list for the whole array may stand further down.
        if values::resolve(self.shader, &[table])[self.index] != numbers {
            table.push(&key, values::node(self.uniform, numbers));
        }
    }

    pub fn reset(&self, preset: &mut Preset) {
        let Some(table) = table(preset, self.scope) else { return };
        table.retain(|name| self.shader.uniforms.find(name) != [self.index]);
        if values::resolve(self.shader, &[table])[self.index] != self.uniform.control.default {
            self.set(preset, &self.uniform.control.default);
        }
    }

    pub fn rewire(&self, preset: &mut Preset, source: Option<Builtin>) {
        use crate::base::words::Keyword;
        let names_it = |name: &str| self.shader.uniforms.find(name) == [self.index];
        preset.passes[self.pass].sources.retain(|name| !names_it(name));
        preset.sources.retain(|name| !names_it(name));
        if source != self.uniform.builtin {
            let sources =
                if self.scope == Scope::Preset { &mut preset.sources } else { &mut preset.passes[self.pass].sources };
            sources.push(&self.uniform.name, Node::text(source.map_or(values::CONTROL, Keyword::word)));
        }
    }
}

/// With `Scope::Preset`, a control that passes share is listed once, and one that a pass sets for itself under that pass.
pub(in crate::ui) fn items<'a>(cx: &Cx<'a>, wanted: Scope) -> Vec<Item<'a>> {
    let (Some(scene), preset) = (cx.scene(), &cx.state.draft) else { return Vec::new() };
    let (mut items, mut listed, mut shapes) = (Vec::new(), HashSet::new(), HashMap::new());
    let is_wanted = |index: usize| !matches!(wanted, Scope::Pass(pass) | Scope::Object(pass, _) if pass != index);
    for (index, pass) in preset.passes.iter().enumerate().filter(|&(index, pass)| pass.enabled && is_wanted(index)) {
        let Some(built) = cx.built_pass(index) else { continue };
        let object = if let Scope::Object(_, object) = wanted { pass.objects.get(object) } else { None };
        let layers: Vec<&Values> =
            [&preset.values, &pass.values].into_iter().chain(object.map(|object| &object.values)).collect();
        for shader in &scene.shaders[built] {
            let (resolved, sources) = (values::resolve(shader, &layers), values::sources(shader, preset, pass));
            let own = values::resolve(shader, &[&pass.values]);
            let stages = scene
                .steps
                .iter()
                .filter(|step| step.pass == built)
                .flat_map(|step| step.stages().map(move |stage| (step, stage)));
            let used: Vec<usize> = stages
                .filter(|(step, stage)| step.shaders[stage.shader].id == shader.id)
                .flat_map(|(step, stage)| step.entry(stage).resources.clone())
                .collect();
            for (at, uniform) in shader
                .uniforms
                .list
                .iter()
                .enumerate()
                .filter(|(_, uniform)| !uniform.control.is_hidden && !scene.is_buffered(shader, uniform))
            {
                // What only the file's other entry points use belongs to other passes.
                if let UniformStorage::Block { resource, .. } = uniform.storage
                    && !used.is_empty()
                    && !used.contains(&resource)
                    && shader.entries.iter().any(|entry| entry.resources.contains(&resource))
                {
                    continue;
                }
                let clashes = *shapes.entry(uniform.name.as_str()).or_insert(uniform.shape) != uniform.shape;
                let is_own = clashes || matches!(own[at], std::borrow::Cow::Owned(_));
                let scope = match wanted {
                    Scope::Object(..) if matches!(uniform.storage, UniformStorage::Override { .. }) => {
                        Scope::Pass(index)
                    }
                    Scope::Preset if is_own => Scope::Pass(index),
                    scope => scope,
                };
                let is_shown = uniform.when.as_ref().is_none_or(|(sibling, choices)| {
                    shader.uniforms.find(sibling).first().is_none_or(|&other| {
                        choices.iter().any(|choice| {
                            shader.uniforms.list[other].control.number_for(choice) == Ok(resolved[other][0])
                        })
                    })
                });
                if listed.insert((uniform.name.as_str(), scope)) {
                    items.push(Item {
                        shader,
                        index: at,
                        uniform,
                        pass: index,
                        scope,
                        numbers: resolved[at].to_vec(),
                        source: sources[at],
                        is_shown,
                    });
                }
            }
        }
    }
    let unused: HashSet<&str> = items
        .iter()
        .filter(|item| item.uniform.is_slot_switch && item.numbers == [0.0])
        .map(|item| parent(&item.uniform.name))
        .collect();
    items.iter_mut().for_each(|item| item.is_shown &= !unused.contains(parent(&item.uniform.name)));
    items
}

pub fn parent(path: &str) -> &str {
    path.rsplit_once('.').map_or("", |(parent, _)| parent)
}

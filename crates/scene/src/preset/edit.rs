//! Changes that reach across a preset: to its passes, to its targets, and to a name from a shader.

use std::path::Path;

use shaderkiln_base::words;

use super::{CameraPart, Kind, MeshSource, Node, Object, Origin, Pass, Preset, Texture, Values};

/// The tables whose keys are names from a shader.
const TABLES_OF_NAMES: [&str; 5] = ["values", "drive", "sources", "textures", "buffer"];

/// The keys whose values are names from a shader.
const KEYS_FOR_NAMES: [&str; 5] = ["vertex", "fragment", "compute", "controls", "show"];

/// What is read of a target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plane {
    Color,
    Depth,
}

impl Preset {
    fn unused_pass_name(&self, wanted: &str) -> String {
        words::unused_name(wanted, '-', |name| self.passes.iter().any(|pass| pass.label() == name))
    }

    /// Inserts a pass under a name that no other has.
    pub fn insert_pass(&mut self, index: usize, mut pass: Pass) {
        pass.name = self.unused_pass_name(&pass.label());
        self.passes.insert(index, pass);
    }

    /// Appends a pass of another preset, with the values, targets and buffers that it relies on.
    ///
    /// A pass that goes over the mesh of the one before it, as an outline does, goes over that of `onto` here.
    pub fn borrow_pass(&mut self, donor: &Self, index: usize, onto: usize, its_mesh: Option<MeshSource>) {
        let mut pass = donor.passes[index].clone();
        let follows =
            donor.passes[..index].iter().any(|other| other.mesh == pass.mesh && other.objects == pass.objects);

        if follows
            && its_mesh.as_ref().is_some_and(|mesh| *mesh != MeshSource::SCREEN)
            && let Some(onto) = self.passes.get(onto)
        {
            let without_values = |object: &Object| Object { values: Values::default(), ..object.clone() };
            pass.mesh = its_mesh;
            pass.objects = onto.objects.iter().map(without_values).collect::<Vec<_>>().into();
        }

        for (name, texture) in &donor.textures {
            pass.textures.entry(name.clone()).or_insert_with(|| texture.clone());
        }

        let read = pass.textures.values().filter_map(|texture| texture.target.as_ref());
        for (name, target) in
            read.chain(pass.drawn_targets()).chain(&pass.covers).filter_map(|name| donor.targets.get_key_value(name))
        {
            self.targets.entry(name.clone()).or_insert_with(|| target.clone());
        }

        for (name, buffer) in &donor.buffers {
            self.buffers.entry(name.clone()).or_insert_with(|| buffer.clone());
        }

        pass.enabled = true;
        pass.origin = Origin::default();
        self.insert_pass(self.passes.len(), pass);
    }

    /// The settings of a pass's texture variable: the preset's if it relies on those, and else its own.
    pub fn texture_mut(&mut self, pass: usize, name: &str) -> &mut Texture {
        let textures = match self.passes.get_mut(pass) {
            Some(pass) if pass.textures.contains_key(name) || !self.textures.contains_key(name) => &mut pass.textures,
            _ => &mut self.textures,
        };
        textures.entry(name.to_owned()).or_default()
    }

    pub fn remove_pass(&mut self, index: usize) {
        let name = self.passes.remove(index).label();
        self.follow_pass_name(&name, None);
    }

    /// Does nothing if the name is empty or taken.
    pub fn rename_pass(&mut self, index: usize, name: &str) {
        if !name.is_empty() && self.unused_pass_name(name) == name {
            let old = self.passes[index].label();
            self.passes[index].name = name.to_owned();
            self.follow_pass_name(&old, Some(name));
        }
    }

    /// Has the variants and the lesson follow a pass to its new name, or with `None` forget it.
    fn follow_pass_name(&mut self, old: &str, new: Option<&str>) {
        let is_gone = self.passes.iter().all(|pass| pass.label() != old);
        for step in self.lesson.iter_mut().filter(|step| is_gone && step.pass.as_deref() == Some(old)) {
            step.pass = new.map(str::to_owned);
        }

        let of_steps = self.lesson.iter_mut().filter_map(|step| step.set.0.as_mut());
        let all = self.variants.0.iter_mut().map(|(_, variant)| variant).chain(of_steps);
        for passes in all.filter_map(|overrides| overrides.get_mut("pass")) {
            let overrides = passes.get(old).cloned();
            if is_gone {
                passes.put(old, None);
            }
            if let Some(new) = new {
                passes.put(new, overrides);
            }
        }
    }

    /// Has a pass's texture read a target, or with `None` go back to its default source. Its sampling stays.
    pub fn wire(&mut self, pass: usize, texture: &str, target: Option<(&str, Plane)>) {
        let plain = self.texture(&self.passes[pass], texture).map(Texture::without_source).unwrap_or_default();
        let depth = target.is_some_and(|(_, plane)| plane == Plane::Depth);
        let wired = Texture { target: target.map(|(name, _)| name.to_owned()), depth, ..plain };
        self.passes[pass].textures.insert(texture.to_owned(), wired);
    }

    pub fn move_pass(&mut self, from: usize, to: usize) {
        let pass = self.passes.remove(from);
        self.passes.insert(to.min(self.passes.len()), pass);
    }

    /// Removes a target, and sends whatever used it back to the default.
    pub fn remove_target(&mut self, name: &str) {
        self.targets.remove(name);
        self.textures.retain(|_, texture| texture.target.as_deref() != Some(name));
        for pass in &mut self.passes {
            for named in [&mut pass.target, &mut pass.covers] {
                if named.as_deref() == Some(name) {
                    *named = None;
                }
            }
            pass.targets.retain(|target| target != name);
            pass.textures.retain(|_, texture| texture.target.as_deref() != Some(name));
        }
    }

    /// This preset with `new` wherever a uniform, a field, a texture, a buffer or an entry point is called `old`.
    pub fn with_name_changed(&self, old: &str, new: &str) -> Self {
        let change = |name: &mut String| {
            let parts = name.split_inclusive(['.', '[']).map(|part| match part.strip_prefix(old) {
                Some(rest @ ("" | "." | "[")) => format!("{new}{rest}"),
                _ => part.to_owned(),
            });
            *name = parts.collect();
        };

        let mut root = self.to_node();
        root.visit(&mut |node| {
            let Kind::Table(entries) = &mut node.kind else { return };
            for (key, value) in entries {
                if TABLES_OF_NAMES.contains(&key.as_str())
                    && let Kind::Table(named) = &mut value.kind
                {
                    let is_the_shaders = |name: &str| key != "drive" || CameraPart::named(name).is_none();
                    named.iter_mut().filter(|(name, _)| is_the_shaders(name)).for_each(|(name, _)| change(name));
                } else if KEYS_FOR_NAMES.contains(&key.as_str()) {
                    value.visit(&mut |inner: &mut Node| {
                        if let Kind::Text(name) = &mut inner.kind {
                            change(name);
                        }
                    });
                }
            }
        });

        match Self::from_node(&root, Path::new("")) {
            Ok(changed) if changed != *self => Self { origin: self.origin.clone(), ..changed },
            _ => self.clone(),
        }
    }
}

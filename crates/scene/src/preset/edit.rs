//! Changes to the list of passes, which variants and targets have to follow.

use shaderkiln_base::words;

use super::{MeshSource, Pass, Preset, Texture};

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

        if let Some(onto) = self
            .passes
            .get(onto)
            .filter(|_| follows && its_mesh.as_ref().is_some_and(|mesh| *mesh != MeshSource::SCREEN))
        {
            pass.mesh = its_mesh;
            pass.objects = onto
                .objects
                .iter()
                .map(|object| super::Object { values: super::Values::default(), ..object.clone() })
                .collect::<Vec<_>>()
                .into();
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
        pass.origin = super::Origin::default();
        self.insert_pass(self.passes.len(), pass);
    }

    /// The settings of a pass's texture variable: the preset's if it relies on those, and else its own.
    pub fn texture_mut(&mut self, pass: usize, name: &str) -> &mut Texture {
        let own = self
            .passes
            .get_mut(pass)
            .filter(|pass| pass.textures.contains_key(name) || !self.textures.contains_key(name));
        own.map_or(&mut self.textures, |pass| &mut pass.textures).entry(name.to_owned()).or_default()
    }

    pub fn remove_pass(&mut self, index: usize) {
        let name = self.passes.remove(index).label();
        self.readdress_variants(&name, None);
    }

    /// Does nothing if the name is empty or taken.
    pub fn rename_pass(&mut self, index: usize, name: &str) {
        if !name.is_empty() && self.unused_pass_name(name) == name {
            let old = self.passes[index].label();
            self.passes[index].name = name.to_owned();
            self.readdress_variants(&old, Some(name));
        }
    }

    fn readdress_variants(&mut self, old: &str, new: Option<&str>) {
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

    /// Has a pass's texture read a target, or with `None` whatever it would by itself. Its sampling stays.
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
            pass.target.take_if(|target| target == name);
            pass.covers.take_if(|target| target == name);
            pass.targets.retain(|target| target != name);
            pass.textures.retain(|_, texture| texture.target.as_deref() != Some(name));
        }
    }
}

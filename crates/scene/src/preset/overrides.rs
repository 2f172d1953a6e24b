//! Applies a variant's overrides to a preset, and takes them out again.

use std::path::Path;

use shaderkiln_base::words;

use super::field::{self, Field, Problem};
use super::texture::SOURCE_KEYS;
use super::variants::BASE;
use super::{Kind, LessonStep, Node, Pass, Preset, drive, values};

/// What a variant can override.
const KEYS: [&str; 10] =
    ["duration", "audio", "output", "camera", "defines", "values", "drive", "sources", "textures", "pass"];

impl Preset {
    /// Checks each variant and each step of the lesson, and spells it as `settings` would, so that equal variants
    /// compare equal.
    pub(super) fn normalize_variants(&mut self, folder: &Path) -> Result<(), Problem> {
        let mut variants = std::mem::take(&mut self.variants);
        let mut lesson = std::mem::take(&mut self.lesson);

        let of_steps = lesson.iter_mut().filter_map(|step| step.set.0.as_mut());
        for overrides in variants.0.iter_mut().map(|(_, variant)| variant).chain(of_steps) {
            let mut varied = self.clone();
            varied.read_overrides(overrides, folder)?;
            *overrides = pick(&varied.settings(), overrides, "");
        }

        self.variants = variants;
        self.lesson = lesson;
        Ok(())
    }

    fn read_overrides(&mut self, overrides: &Node, folder: &Path) -> Result<(), Problem> {
        for (key, value) in field::entries(overrides)? {
            match key.as_str() {
                "pass" => {
                    field::entries(value)?.iter().try_for_each(|(name, keys)| self.override_pass(name, keys, folder))?
                }
                known if KEYS.contains(&known) => self.read(&Node::table([(key.clone(), value.clone())]), folder)?,
                _ => return field::unknown_key(key, value, &KEYS),
            }
        }
        Ok(())
    }

    fn override_pass(&mut self, name: &str, keys: &Node, folder: &Path) -> Result<(), Problem> {
        if let Some(rename) = keys.get("name") {
            return field::problem(rename, "a variant cannot rename a pass");
        }

        self.find_pass(name).map_err(|unknown| Problem::new(keys.key_bytes.clone(), unknown.message))?;

        for pass in self.passes.iter_mut().filter(|pass| pass.label() == name) {
            pass.read(keys, folder)?;
            if pass.label() != name {
                pass.name = name.to_owned();
            }
        }
        Ok(())
    }

    /// Applies overrides written as in a variant, as `--set pass.panes.order="listed"` gives them.
    pub fn apply_overrides(&mut self, overrides: &Node) -> Result<(), Problem> {
        self.read_overrides(overrides, Path::new(""))
    }

    pub fn with_variant(&self, name: &str) -> Result<Self, Problem> {
        let Some(variant) = self.variants.get(name) else {
            let none = if self.variants.0.is_empty() { "; this preset has none" } else { "" };
            let advice = words::suggest(name, self.variants.names());
            return Err(Problem::new(0..0, format!("unknown variant `{name}`{none}{advice}")));
        };
        let mut varied = self.clone();
        varied.apply_overrides(variant).map(|()| varied)
    }

    /// What a lesson's `compare` names: a variant, or failing that with `base` the preset itself.
    pub fn to_compare(&self, name: &str) -> Result<Self, Problem> {
        match self.with_variant(name) {
            Err(_) if name == BASE => Ok(self.clone()),
            varied => varied,
        }
    }

    /// As this step of its lesson shows it.
    pub fn with_step(&self, step: &LessonStep) -> Result<Self, Problem> {
        let mut varied = match &step.variant {
            Some(name) => self.with_variant(name)?,
            None => self.clone(),
        };
        if let Some(overrides) = &step.set.0 {
            varied.apply_overrides(overrides)?;
        }
        Ok(varied)
    }

    /// Everything that a variant can override, in a variant's shape.
    fn settings(&self) -> Node {
        let all = self.to_node();
        let nameless = |pass: &Pass| {
            let mut node = pass.to_node();
            node.put("name", None);
            (pass.label(), node)
        };

        let mut settings = Node::table(KEYS.iter().filter_map(|&key| Some((key.to_owned(), all.get(key)?.clone()))));
        settings.put("pass", Some(Node::table(self.passes.iter().map(nameless))));
        settings
    }

    /// This preset, with the keys that `overrides` sets put back as they are in `base`.
    fn without(&self, overrides: &Node, base: &Self) -> Self {
        let mut all = self.to_node();
        let base_settings = base.settings();
        for (key, shape) in overrides.entries() {
            match (all.get_mut(key), base_settings.get(key)) {
                (Some(Node { kind: Kind::List(passes), .. }), Some(base_passes)) => {
                    for (node, pass) in passes.iter_mut().zip(&self.passes) {
                        if let Some((shape, before)) = shape.get(&pass.label()).zip(base_passes.get(&pass.label())) {
                            restore(node, shape, before, key);
                        }
                    }
                }
                (Some(node), Some(before)) if shape.is_table() && key != "audio" => restore(node, shape, before, key),
                (_, before) => all.put(key, before.cloned()),
            }
        }

        let restored = Self::from_node(&all, Path::new(""));
        restored.map_or_else(|_| self.clone(), |preset| Self { origin: self.origin.clone(), ..preset })
    }

    /// The base that results when a view of it through a variant is edited; `None` if the edit goes against the
    /// variant.
    pub fn edited_through(&self, variant: &str, edited: &Self) -> Option<Self> {
        let overrides = edited.variants.get(variant)?;
        if edited.with_variant(variant).ok()? != *edited {
            return None;
        }
        Some(edited.without(overrides, self))
    }

    /// Moves whatever differs from `base` into a variant, so that both looks are kept.
    pub fn storing_variant(&self, name: &str, base: &Self) -> Self {
        let settings = self.settings();
        let mut changes = difference(&settings, &base.settings(), "").unwrap_or_else(|| Node::table([]));

        // A pass that the base lacks is part of the scene, and no override.
        if let Some(passes) = changes.get_mut("pass") {
            for label in self.passes.iter().map(Pass::label) {
                if base.passes.iter().all(|old| old.label() != label) {
                    passes.put(&label, None);
                }
            }
            if passes.entries().is_empty() {
                changes.put("pass", None);
            }
        }

        let mut stored = self.without(&changes, base);
        stored.variants.remove(name);
        stored.variants.0.push((name.to_owned(), pick(&settings, &changes, "")));
        stored
    }
}

/// The parts of `all` that `shape` names. Both stand under `key`.
fn pick(all: &Node, shape: &Node, key: &str) -> Node {
    let shape = match key {
        "drive" => &Node::table(drive::flatten(shape)),
        "values" | "sources" => &Node::table(values::flatten(shape)),
        _ => shape,
    };
    let mut picked = match (all.is_table(), &shape.kind) {
        // A drive is overridden as a whole.
        (true, Kind::Table(wanted)) if key == "drive" => {
            Node::table(wanted.iter().filter_map(|(name, _)| Some((name.clone(), all.get(name)?.clone()))))
        }
        (true, Kind::Table(wanted)) => {
            Node::table(wanted.iter().filter_map(|(key, inner)| Some((key.clone(), pick(all.get(key)?, inner, key)))))
        }
        // The short forms of a texture and of a depth bias set one key each; that of a blend sets all.
        (true, _) if key != "blend" => {
            let only =
                ["file", "files", "constant"].into_iter().find_map(|key| Some((key.to_owned(), all.get(key)?.clone())));
            Node::table(only)
        }
        _ => all.clone(),
    };

    picked.bytes = shape.bytes.clone();
    picked.is_default = false;
    if let Kind::Table(entries) = &mut picked.kind {
        for (_, node) in entries.iter_mut().filter(|(_, node)| !matches!(node.kind, Kind::List(_))) {
            node.visit(&mut |inner| inner.is_default = false);
        }
    }
    picked
}

/// Puts the keys of `node` that `shape` names back as they are in `before`. All three stand under `own_key`.
fn restore(node: &mut Node, shape: &Node, before: &Node, own_key: &str) {
    // A texture's sources exclude each other, so they go back together.
    if ["file", "files", "model", "input"].iter().any(|key| shape.get(key).or(before.get(key)).is_some())
        && before.get("mipmaps").is_some()
    {
        for key in SOURCE_KEYS.into_iter().chain(["depth"]) {
            node.put(key, before.get(key).cloned());
        }
    }

    for (key, inner) in shape.entries() {
        match (node.get_mut(key), before.get(key)) {
            (Some(child), Some(old)) if inner.is_table() && child.is_table() && own_key != "drive" => {
                restore(child, inner, old, key)
            }
            (_, old) => node.put(key, old.cloned()),
        }
    }
}

/// The parts of `new` that are not as in `old`, if there are any. Both stand under `own_key`.
fn difference(new: &Node, old: &Node, own_key: &str) -> Option<Node> {
    if !new.is_table() || !old.is_table() {
        return if new == old { None } else { Some(new.clone()) };
    }

    let mut changes = Vec::new();
    for (key, node) in new.entries() {
        let change = match old.get(key) {
            // A drive is overridden as a whole.
            Some(before) if own_key == "drive" && before != node => Some(node.clone()),
            Some(before) => difference(node, before, key),
            None => Some(node.clone()),
        };
        changes.extend(change.map(|change| (key.clone(), change)));
    }
    if changes.is_empty() { None } else { Some(Node::table(changes)) }
}

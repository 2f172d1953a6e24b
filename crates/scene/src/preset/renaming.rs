//! Follows a name that has changed in a shader.

use std::path::Path;

use super::{CameraPart, Kind, Node, Preset};

/// The tables whose keys are names from a shader.
const TABLES_OF_NAMES: [&str; 5] = ["values", "drive", "sources", "textures", "buffer"];

/// The keys whose values are.
const KEYS_FOR_NAMES: [&str; 5] = ["vertex", "fragment", "compute", "controls", "show"];

impl Preset {
    /// With `new` wherever a uniform, a field, a texture, a buffer or an entry point is called `old`.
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
                if let (true, Kind::Table(named)) = (TABLES_OF_NAMES.contains(&key.as_str()), &mut value.kind) {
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

        let changed = Self::from_node(&root, Path::new("")).ok().filter(|changed| changed != self);
        changed.map_or_else(|| self.clone(), |changed| Self { origin: self.origin.clone(), ..changed })
    }
}

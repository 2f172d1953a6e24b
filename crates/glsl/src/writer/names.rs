//! Names that WGSL allows, as close to the GLSL ones as can be.

use std::collections::HashSet;

use naga::keywords::wgsl::{BUILTIN_IDENTIFIERS, RESERVED};

use crate::lowered::unescaped;

/// Starts the name of each function that stands in for one of GLSL's.
pub const HELPER_PREFIX: &str = "glsl_";

/// The first of `name`, `name_2` and so on that is free. A word of WGSL's own gets `_` after it.
pub fn unused(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut stem = member(wanted);
    if stem.starts_with(HELPER_PREFIX) {
        stem.insert_str(0, "my_");
    }
    if BUILTIN_IDENTIFIERS.contains(&stem.as_str()) {
        stem.push('_');
    }

    let numbered = (2..).map(|number: usize| format!("{}_{number}", stem.trim_end_matches('_')));
    std::iter::once(stem.clone()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

/// A member can share its name with a built-in function.
pub fn member(wanted: &str) -> String {
    match unescaped(wanted) {
        "" => "value".to_owned(),
        name if name == "_" || name.starts_with("__") => format!("x{name}"),
        name if RESERVED.contains(&name) => format!("{name}_"),
        name => name.to_owned(),
    }
}

/// The names of one scope.
#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    pub fn claim(&mut self, wanted: &str) -> String {
        let name = unused(wanted, |name| self.has(name));
        self.0.insert(name.clone());
        name
    }

    pub fn claim_member(&mut self, wanted: &str) -> String {
        let mut name = member(wanted);
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}

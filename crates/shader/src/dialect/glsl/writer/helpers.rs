//! WGSL functions for those of GLSL's that WGSL lacks, or defines otherwise.

use std::collections::BTreeMap;

use super::names::HELPER_PREFIX;

/// One function after another, with a blank line between. `TYPE` stands for the type that one is wanted for.
const TEMPLATES: &str = include_str!("helpers.txt");

/// The ones in use, by name.
#[derive(Default)]
pub struct Helpers(BTreeMap<String, String>);

impl Helpers {
    /// The name to call. `ty` is ignored by a helper that has only one form.
    pub fn get(&mut self, template: &str, ty: &str) -> String {
        let head = format!("fn {HELPER_PREFIX}{template}");
        let is_wanted = |text: &&str| text.contains(&format!("{head}(")) || text.contains(&format!("{head}_TYPE("));
        let text = TEMPLATES.split("\n\n").find(is_wanted).unwrap_or("");

        let suffix = if text.contains("_TYPE(") { format!("_{ty}") } else { String::new() };
        let name = format!("{HELPER_PREFIX}{template}{suffix}");
        self.0.entry(name.clone()).or_insert_with(|| text.trim_end().replace("TYPE", ty) + "\n");
        name
    }

    pub fn definitions(self) -> impl Iterator<Item = String> {
        self.0.into_values()
    }
}

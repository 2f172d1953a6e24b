//! The warnings of one build.

use shaderkiln_base::Diagnostic;

/// Passes often share a shader or a mesh, so each warning is kept once.
#[derive(Default)]
pub struct Warnings(Vec<Diagnostic>);

impl Warnings {
    pub fn add(&mut self, warning: Diagnostic) {
        if !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }

    pub fn into_vec(self) -> Vec<Diagnostic> {
        self.0
    }
}

//! A step's shaders as exported JavaScript holds them.

use serde_json::{Value, json};
use shaderkiln_base::Diagnostic;
use shaderkiln_scene::Stage;
use shaderkiln_shader::uniformity::{self, Rule};
use shaderkiln_shader::{passes, strictness};

use super::steps::ExportedStep;
use crate::web::needs::{self, Feature};
use crate::web::wgsl;

#[derive(Default)]
pub struct BrowserShaders {
    pub texts: Vec<String>,
    /// For each stage, the index of its text, and its part of the pipeline's descriptor.
    pub stages: Vec<(usize, Value)>,
    pub features: Vec<Feature>,
    pub notes: Vec<String>,
}

impl BrowserShaders {
    pub fn new(export: &ExportedStep<'_>) -> Result<Self, Diagnostic> {
        let mut shaders = Self { features: needs::features_of_step(export.scene, export.step), ..Self::default() };
        for stage in export.step.stages() {
            let (text, descriptor) = shaders.stage(export, stage)?;

            let index = shaders.texts.iter().position(|known| *known == text).unwrap_or(shaders.texts.len());
            if index == shaders.texts.len() {
                shaders.texts.push(text);
            }
            shaders.stages.push((index, descriptor));
        }

        shaders.notes.sort();
        shaders.notes.dedup();
        Ok(shaders)
    }

    /// The user's own text where that will do, since it has the comments.
    fn stage(&mut self, export: &ExportedStep<'_>, stage: &Stage) -> Result<(String, Value), Diagnostic> {
        let (shader, entry) = (export.step.shader(stage), export.step.entry(stage));
        let violations = uniformity::violations(shader);
        let (barriers, derivatives): (Vec<_>, Vec<_>) =
            violations.iter().partition(|found| found.rule == Rule::Barrier);

        if !derivatives.is_empty() {
            self.notes.push(
                "The shader samples or takes derivatives where only some pixels get to, so it turns that check off. \
                 Along the edges of such a branch, GPUs differ."
                    .to_owned(),
            );
        }
        if !barriers.is_empty() || !strictness::faults(shader).is_empty() {
            self.notes.push("A browser will refuse this shader: see `shaderkiln check --web`.".to_owned());
        }

        // A browser refuses the whole text for a feature that only another entry point needs.
        let of_step = export.step.stages().filter(|other| other.shader == stage.shader);
        let needed: Vec<Feature> = of_step
            .flat_map(|other| needs::features_of_module(&passes::cut_down(shader, export.step.entry(other))))
            .collect();
        let of_text = needs::features_of_module(&shader.module);
        let has_own_directive = !derivatives.is_empty() && shader.module.diagnostic_filters.iter().next().is_some();
        self.features.extend(&needed);

        let needs_all = of_text.iter().all(|feature| needed.contains(feature) && *feature != Feature::Subgroups);
        if needs_all && !has_own_directive && strictness::missing_parentheses(shader).is_empty() {
            let directive = if derivatives.is_empty() { "" } else { wgsl::UNIFORMITY_OFF };
            let constants: Value = stage.constants.iter().cloned().collect();
            let descriptor = json!({ "entryPoint": entry.linked_name, "constants": constants });
            return Ok((format!("{directive}{}", export.wgsl[stage.shader]), descriptor));
        }

        self.notes.push("The shader is written anew, since a browser may refuse its own text.".to_owned());
        let written = wgsl::write(shader, passes::cut_down(shader, entry), &stage.constants)?;
        let descriptor = json!({ "constants": written.constants(&stage.constants) });
        Ok((written.code, descriptor))
    }
}

//! Finds what a step of a lesson points at.

use std::path::PathBuf;

use shaderkiln_base::{Diagnostic, SourceFile, words};
use shaderkiln_shader::watch::Watch;

use super::{Scene, Scope, View};
use crate::preset::{LessonStep, LessonView, Preset};

#[derive(Clone, Default, PartialEq)]
pub struct Pointers {
    /// Files, and lines counted from 1.
    pub lines: Vec<(PathBuf, usize)>,
    /// The uniforms' whole names.
    pub controls: Vec<String>,
    pub pass: Option<usize>,
    pub view: View,
    /// One for each thing that is not there.
    pub errors: Vec<Diagnostic>,
}

impl Scene {
    /// `preset` is as the step shows it.
    pub fn pointers(&self, preset: &Preset, step: &LessonStep) -> Pointers {
        let mut pointers = Pointers::default();
        let mut missing = |key: &str, message: String| {
            pointers.errors.push(Diagnostic::error(message).at(step.origin.location(&[key])));
        };

        let pass = step
            .pass
            .as_ref()
            .and_then(|name| preset.find_pass(name).map_err(|error| missing("pass", error.message)).ok());

        let unknown_variant = step.variant.as_ref().and_then(|name| preset.with_variant(name).err());
        let unknown_other = step.compare.as_ref().and_then(|name| preset.to_compare(name).err());
        for (key, error) in [("variant", unknown_variant), ("compare", unknown_other)] {
            error.into_iter().for_each(|error| missing(key, error.to_string()));
        }
        if let Some(name) = step.target.as_ref().filter(|name| !self.targets.contains_key(*name)) {
            missing("target", format!("no target is named `{name}`{}", words::suggest(name, self.targets.keys())));
        }

        let all = self.controls(preset, Scope::Preset);
        let items: Vec<_> = all.iter().filter(|item| item.is_shown && item.source.is_none()).collect();
        let mut controls = Vec::new();
        for name in &step.controls {
            let named = items.iter().filter(|item| item.shader.uniforms.find(name).contains(&item.index));
            let count = controls.len();
            controls.extend(named.map(|item| item.uniform().name.clone()));
            if controls.len() == count {
                let advice = words::suggest(name, items.iter().flat_map(|item| names_of(&item.uniform().name)));
                missing("controls", format!("this step has no control `{name}`{advice}"));
            }
        }

        let mut lines = Vec::new();
        let mut watch = None;
        for piece in &step.lines {
            let Some(at) = self
                .files_of(pass)
                .find_map(|file| Some(file.location(file.text.find(piece.as_str()).map(|at| at..at)?)))
            else {
                missing("lines", format!("no line of the shaders holds `{piece}`"));
                continue;
            };
            let expression = step.show.clone().filter(|expression| at.source_line.contains(expression.as_str()));
            watch = watch.or(expression.map(|expression| Watch {
                path: at.path.clone(),
                line: at.line,
                column: 0,
                expression,
            }));
            lines.push((at.path, at.line));
        }
        if let Some(expression) = step.show.as_ref().filter(|_| watch.is_none()) {
            missing("show", format!("none of this step's `lines` holds `{expression}`"));
        }

        let view = match (watch, step.view) {
            (Some(watch), _) => View::Value(watch, None),
            (None, LessonView::Shaded | LessonView::Statistics) => View::Shaded,
            (None, LessonView::Wireframe) => View::Wireframe,
            (None, LessonView::Normals) => View::Normals,
            (None, LessonView::Depth) => View::Depth,
            (None, LessonView::Overdraw) => View::Overdraw,
        };
        Pointers { lines, controls, pass, view, ..pointers }
    }

    /// Those of one pass first, and then those of all.
    fn files_of(&self, pass: Option<usize>) -> impl Iterator<Item = &SourceFile> {
        let shaders = pass.and_then(|pass| self.shaders.get(pass)).into_iter().chain(&self.shaders).flatten();
        shaders.flat_map(|shader| &shader.code.files).filter(|file| file.is_own())
    }
}

/// The last part of a uniform's name, and then the whole.
fn names_of(name: &str) -> impl Iterator<Item = &str> {
    name.rsplit_once('.').map(|(_, last)| last).into_iter().chain([name])
}

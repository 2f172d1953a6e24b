//! Finds what a step of a lesson points at.

use std::fmt::Display;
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
    /// What a step of the lesson points at. `preset` is as the step shows it.
    pub fn pointers(&self, preset: &Preset, step: &LessonStep) -> Pointers {
        let mut pointers = Pointers { view: view_of(step.view), ..Pointers::default() };
        pointers.check_names(self, preset, step);
        pointers.find_controls(self, preset, step);
        pointers.find_lines(self, step);
        pointers
    }
}

impl Pointers {
    fn report(&mut self, step: &LessonStep, key: &str, message: impl Display) {
        self.errors.push(Diagnostic::error(message).at(step.origin.location(&[key])));
    }

    /// Finds the pass, and checks that the variants and the target exist.
    fn check_names(&mut self, scene: &Scene, preset: &Preset, step: &LessonStep) {
        if let Some(name) = &step.pass {
            match preset.find_pass(name) {
                Ok(index) => self.pass = Some(index),
                Err(error) => self.report(step, "pass", error.message),
            }
        }
        if let Some(name) = &step.variant
            && let Err(error) = preset.with_variant(name)
        {
            self.report(step, "variant", error);
        }
        if let Some(name) = &step.compare
            && let Err(error) = preset.to_compare(name)
        {
            self.report(step, "compare", error);
        }
        if let Some(name) = &step.target
            && !scene.targets.contains_key(name)
        {
            let advice = words::suggest(name, scene.targets.keys());
            self.report(step, "target", format!("no target is named `{name}`{advice}"));
        }
    }

    fn find_controls(&mut self, scene: &Scene, preset: &Preset, step: &LessonStep) {
        let all = scene.controls(preset, Scope::Preset);
        let items: Vec<_> = all.iter().filter(|item| item.is_shown && item.source.is_none()).collect();

        for name in &step.controls {
            let named = items.iter().filter(|item| item.shader.uniforms.find(name).contains(&item.index));
            let whole_names: Vec<String> = named.map(|item| item.uniform().name.clone()).collect();
            if whole_names.is_empty() {
                let advice = words::suggest(name, items.iter().flat_map(|item| names_of(&item.uniform().name)));
                self.report(step, "controls", format!("this step has no control `{name}`{advice}"));
            }
            self.controls.extend(whole_names);
        }
    }

    /// Finds the lines, and shows the step's expression as it is on the first of them that holds it.
    fn find_lines(&mut self, scene: &Scene, step: &LessonStep) {
        let mut watch = None;
        for piece in &step.lines {
            let find_in = |file: &SourceFile| file.text.find(piece.as_str()).map(|at| file.location(at..at));
            let Some(at) = own_files(scene, self.pass).find_map(find_in) else {
                self.report(step, "lines", format!("no line of the shaders holds `{piece}`"));
                continue;
            };
            if watch.is_none()
                && let Some(expression) = &step.show
                && at.source_line.contains(expression.as_str())
            {
                watch = Some(Watch { path: at.path.clone(), line: at.line, column: 0, expression: expression.clone() });
            }
            self.lines.push((at.path, at.line));
        }

        if let Some(watch) = watch {
            self.view = View::Value(watch, None);
        } else if let Some(expression) = &step.show {
            self.report(step, "show", format!("none of this step's `lines` holds `{expression}`"));
        }
    }
}

fn view_of(view: LessonView) -> View {
    match view {
        LessonView::Shaded | LessonView::Statistics => View::Shaded,
        LessonView::Wireframe => View::Wireframe,
        LessonView::Normals => View::Normals,
        LessonView::Depth => View::Depth,
        LessonView::Overdraw => View::Overdraw,
    }
}

/// The user's own shader files: those of one pass first, and then those of all.
fn own_files(scene: &Scene, pass: Option<usize>) -> impl Iterator<Item = &SourceFile> {
    let shaders = pass.and_then(|pass| scene.shaders.get(pass)).into_iter().chain(&scene.shaders).flatten();
    shaders.flat_map(|shader| &shader.code.files).filter(|file| file.is_own())
}

/// The last part of a uniform's name, and then the whole.
fn names_of(name: &str) -> impl Iterator<Item = &str> {
    name.rsplit_once('.').map(|(_, last)| last).into_iter().chain([name])
}

//! Builds every look that a page can show: the preset's own, each variant's and each step's of its lesson.

use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};
use shaderkiln_base::{Diagnostic, Files, threads};
use shaderkiln_render::present::DISPLAY_SHADER;
use shaderkiln_render::{Failure, Gpu, Program};
use shaderkiln_scene::preset::{LessonStep, LessonView, Preset};
use shaderkiln_scene::{DebugOptions, Loader, Scene, View};

use super::blobs::Blobs;
use super::html::{self, Parts};
use super::motion::Sounds;
use super::sources::Sources;
use super::targets::FIXED_SIZE;
use super::{look, poster};

/// A page with all but its poster.
pub struct Page {
    title: String,
    about: String,
    package: Vec<u8>,
    /// What cannot go along.
    pub warnings: Vec<Diagnostic>,
}

struct Builder<'a> {
    files: &'a mut Files,
    loader: Loader,
    /// Held, so that the next look reuses their shaders and assets.
    scenes: Vec<Scene>,
    blobs: Blobs,
    sources: Sources,
    sounds: Sounds,
    warnings: Vec<Diagnostic>,
}

impl Page {
    /// Also returns the scene for the poster. The page opens with `variant`.
    pub fn new(
        files: &mut Files,
        path: &Path,
        preset: &Preset,
        variant: Option<&str>,
    ) -> Result<(Self, Scene), Diagnostic> {
        threads::shielded(|| {
            let mut builder = Builder {
                files,
                loader: Loader::default(),
                scenes: Vec::new(),
                blobs: Blobs::default(),
                sources: Sources::default(),
                sounds: Sounds::default(),
                warnings: Vec::new(),
            };
            let base = builder.look(preset, View::Shaded, None)?;
            let first = variant.map(|name| preset.with_variant(name)).transpose()?;
            let first = builder.build(first.as_ref().unwrap_or(preset), View::Shaded)?;

            let variants: Value = preset.variants.names().filter_map(|name| builder.variant(preset, name)).collect();
            let lesson: Value = preset.lesson.iter().filter_map(|step| builder.lesson_step(preset, step)).collect();
            let files = builder.sources.pack(&mut builder.blobs);

            let root = json!({
                "base": base,
                "variants": variants,
                "firstVariant": variant,
                "lesson": lesson,
                "files": files,
                "display": DISPLAY_SHADER,
            });
            let package = builder.blobs.pack(&root).map_err(Diagnostic::error)?;
            Ok((
                Self { title: preset.title(path), about: preset.about.clone(), package, warnings: builder.warnings },
                first,
            ))
        })
    }

    /// `compile` makes the program for the poster. If that fails, the page goes without, and gets a warning.
    pub fn html(&mut self, files: &Files, compile: impl FnOnce() -> Result<(Gpu, Program), Failure>) -> String {
        let poster = compile().and_then(|(gpu, program)| poster::draw(&gpu, &program)).map_err(|failure| {
            let warning = Diagnostic::warning("the page has no picture to show where there is no WebGPU");
            self.warnings.push(warning.help(failure.diagnostic().message));
        });
        html::write(
            files,
            &Parts { title: &self.title, about: &self.about, poster: poster.ok(), package: &self.package },
        )
    }
}

impl Builder<'_> {
    fn build(&mut self, preset: &Preset, view: View) -> Result<Scene, Diagnostic> {
        let debug = DebugOptions { view, screen_size: Some(FIXED_SIZE), ..DebugOptions::default() };
        self.loader.build(self.files, &Arc::new(preset.clone()), &debug)
    }

    fn warn(&mut self, diagnostic: Diagnostic) {
        let warning = diagnostic.into_warning();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Returns its blob. `shown_target` takes the place of the picture.
    fn look(&mut self, preset: &Preset, view: View, shown_target: Option<&str>) -> Result<usize, Diagnostic> {
        let scene = self.build(preset, view)?;
        let mut warnings = scene.warnings.clone();
        let mut described = look::describe(&scene, shown_target, &mut self.blobs, &mut warnings)?;
        described["sound"] = self.sounds.blob(&scene, self.files, &mut self.blobs)?.into();

        warnings.into_iter().for_each(|warning| self.warn(warning));
        self.sources.add(&scene);
        self.scenes.push(scene);
        Ok(self.blobs.json(&described))
    }

    fn or_left_out(&mut self, what: &str, made: Result<Value, Diagnostic>) -> Option<Value> {
        let left_out =
            |error: Diagnostic| Diagnostic { message: format!("{what} is left out: {}", error.message), ..error };
        made.map_err(|error| self.warn(left_out(error))).ok()
    }

    fn varied_look(&mut self, preset: &Preset, name: &str) -> Result<usize, Diagnostic> {
        let varied = preset.to_compare(name)?;
        self.look(&varied, View::Shaded, None)
    }

    fn variant(&mut self, preset: &Preset, name: &str) -> Option<Value> {
        let made = self.varied_look(preset, name).map(|look| json!({ "name": name, "look": look }));
        self.or_left_out(&format!("the variant `{name}`"), made)
    }

    fn lesson_step(&mut self, preset: &Preset, step: &LessonStep) -> Option<Value> {
        if step.view == LessonView::Statistics {
            let warning = Diagnostic::warning("a page counts no fragments, so this step shows only the picture");
            self.warn(warning.at(step.origin.location(&["view"])));
        }

        let made = self.try_lesson_step(preset, step);
        self.or_left_out(&format!("the step `{}`", step.title), made)
    }

    fn try_lesson_step(&mut self, preset: &Preset, step: &LessonStep) -> Result<Value, Diagnostic> {
        let shown = preset.with_step(step)?;
        let pointers = self.build(&shown, View::Shaded)?.pointers(&shown, step);
        pointers.errors.iter().for_each(|error| self.warn(error.clone()));

        let look = self.look(&shown, pointers.view, step.target.as_deref())?;
        let compared =
            |name: &String| Ok::<_, Diagnostic>(json!({ "name": name, "look": self.varied_look(preset, name)? }));
        let compared = step.compare.as_ref().map(compared).transpose()?;
        let lines = pointers.lines.iter().filter_map(|(path, line)| Some(json!([self.sources.index_of(path)?, line])));

        Ok(json!({
            "title": step.title,
            "text": step.text,
            "look": look,
            "compared": compared,
            "controls": pointers.controls,
            "lines": lines.collect::<Value>(),
        }))
    }
}

//! Builds every scene that a page can show: the preset's own, each variant's and each step's of its lesson.

use std::path::Path;
use std::sync::Arc;

use image::DynamicImage;
use image::codecs::jpeg::JpegEncoder;
use image::imageops::FilterType;
use serde_json::{Value, json};
use shaderkiln_base::{Diagnostic, Files, threads};
use shaderkiln_render::present::{Alpha, DISPLAY_SHADER, Display};
use shaderkiln_render::{Canvas, Failure, Gpu, Program};
use shaderkiln_scene::copy::{self, OutsideFile};
use shaderkiln_scene::preset::{LessonStep, LessonView, Preset};
use shaderkiln_scene::{DebugOptions, Feeder, Loader, Scene, View};

use super::blobs::Blobs;
use super::html::{self, Parts};
use super::sound::Sounds;
use super::sources::Sources;
use super::targets::FIXED_SIZE;
use crate::media::ExportJob;

const POSTER_SIZE: [u32; 2] = [640, 480];
const POSTER_JPEG_QUALITY: u8 = 80;

/// What feeds back has little to show in its first frame.
const POSTER_FRAMES_OF_FEEDBACK: u32 = 30;

/// A page with all but its poster.
pub struct Page {
    title: String,
    about: String,
    package: Vec<u8>,
    /// What cannot go along.
    pub warnings: Vec<Diagnostic>,
    /// The user has to hear of these before the page is written.
    pub outside_files: Vec<OutsideFile>,
}

struct Builder<'a> {
    files: &'a mut Files,
    loader: Loader,
    /// Held, so that the next scene reuses their shaders and assets.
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
            let base = builder.add_scene(preset, View::Shaded, None)?;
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
            let page = Self {
                title: preset.title(path),
                about: preset.about.clone(),
                package,
                warnings: builder.warnings,
                outside_files: copy::outside_files(path, &copy::files_read(builder.files)),
            };
            Ok((page, first))
        })
    }

    /// `compile` makes the program for the poster. If that fails, the page goes without, and gets a warning.
    pub fn html(&mut self, files: &Files, compile: impl FnOnce() -> Result<(Gpu, Program), Failure>) -> String {
        let poster = compile().and_then(|(gpu, program)| draw_poster(&gpu, &program)).map_err(|failure| {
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
    fn add_scene(&mut self, preset: &Preset, view: View, shown_target: Option<&str>) -> Result<usize, Diagnostic> {
        let scene = self.build(preset, view)?;
        let mut warnings = scene.warnings.clone();
        let mut described = super::scene::describe(&scene, shown_target, &mut self.blobs, &mut warnings)?;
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

    fn add_varied_scene(&mut self, preset: &Preset, name: &str) -> Result<usize, Diagnostic> {
        let varied = preset.to_compare(name)?;
        self.add_scene(&varied, View::Shaded, None)
    }

    fn variant(&mut self, preset: &Preset, name: &str) -> Option<Value> {
        let made = self.add_varied_scene(preset, name).map(|scene| json!({ "name": name, "scene": scene }));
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

        let scene = self.add_scene(&shown, pointers.view, step.target.as_deref())?;
        let compared =
            |name: &String| Ok::<_, Diagnostic>(json!({ "name": name, "scene": self.add_varied_scene(preset, name)? }));
        let compared = step.compare.as_ref().map(compared).transpose()?;
        let lines = pointers.lines.iter().filter_map(|(path, line)| Some(json!([self.sources.index_of(path)?, line])));

        Ok(json!({
            "title": step.title,
            "text": step.text,
            "scene": scene,
            "compared": compared,
            "controls": pointers.controls,
            "lines": lines.collect::<Value>(),
        }))
    }
}

/// The picture that a page shows until it has drawn, and where it cannot, as a JPEG.
fn draw_poster(gpu: &Gpu, program: &Program) -> Result<Vec<u8>, Failure> {
    let scene = &program.scene;
    let job = ExportJob {
        size: if scene.has_size_as_constant() { FIXED_SIZE } else { POSTER_SIZE },
        start_seconds: 1.0,
        frames: if scene.has_feedback() { POSTER_FRAMES_OF_FEEDBACK } else { 1 },
        fps: 60.0,
        output: None,
    };
    let picture = job.run(&mut Canvas::new(gpu), program, &mut Feeder::default(), &|_| true)?;

    let mut image =
        DynamicImage::from(Display::new(gpu, wgpu::TextureFormat::Rgba8Unorm).image(&picture, Alpha::Ignored)?);
    if job.size != POSTER_SIZE {
        image = image.resize(POSTER_SIZE[0], POSTER_SIZE[1], FilterType::Triangle);
    }

    let mut jpeg = Vec::new();
    let encoder = JpegEncoder::new_with_quality(&mut jpeg, POSTER_JPEG_QUALITY);
    image.into_rgb8().write_with_encoder(encoder).map_err(Diagnostic::error)?;
    Ok(jpeg)
}

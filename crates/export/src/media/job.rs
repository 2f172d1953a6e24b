//! Renders frames at exact time steps, into files.

use std::path::{Path, PathBuf};

use shaderkiln_base::Diagnostic;
use shaderkiln_render::present::{Alpha, Display, Route};
use shaderkiln_render::{Canvas, Failure, Gpu, Picture, Program};
use shaderkiln_scene::copy::{self, OutsideFile};
use shaderkiln_scene::inputs::FrameInputs;
use shaderkiln_scene::{Feeder, Scene};

use super::mp4::Soundtrack;
use super::sink::{self, Footage, Sink};

#[derive(Clone, Debug)]
pub struct ExportJob {
    pub size: [u32; 2],
    pub start_seconds: f64,
    pub frames: u32,
    pub fps: f64,
    pub output: Option<PathBuf>,
}

impl ExportJob {
    /// Fails on a video that has stopped, since its frames would be missing from the file.
    pub fn inputs(&self, frame: u32, scene: &Scene, feeder: &mut Feeder) -> Result<FrameInputs, Diagnostic> {
        let mut inputs = FrameInputs {
            time: scene.preset.looped(self.start_seconds + f64::from(frame) / self.fps),
            delta_time: 1.0 / self.fps,
            ..FrameInputs::first(self.size)
        };
        feeder.feed(scene, &scene.preset, &mut inputs);
        feeder.faults(scene).into_iter().find(Diagnostic::is_error).map_or(Ok(inputs), Err)
    }

    /// Whether its output holds every frame, and not only the last.
    pub fn is_moving(&self) -> bool {
        self.output.as_deref().is_some_and(sink::holds_every_frame)
    }

    /// The scene's sound, if the output would carry it and it lies outside the document's folder.
    pub fn outside_files(&self, document: &Path, scene: &Scene) -> Vec<OutsideFile> {
        match (&self.output, &scene.sound) {
            (Some(output), Some(sound)) if sink::holds_sound(output) => copy::outside_files(document, [&sound.path]),
            _ => Vec::new(),
        }
    }

    /// Makes it last exactly one loop. The rate gives a little if that is no whole number of frames.
    pub fn fit_to_loop(&mut self, duration: f64) {
        let exact = duration * self.fps;
        self.frames = (exact.round() as u32).max(1);
        if (exact - f64::from(self.frames)).abs() > 1e-6 {
            self.fps = f64::from(self.frames) / duration;
        }
    }

    /// Refuses an output that cannot be written, before any time is spent.
    pub fn check(&self) -> Result<(), Diagnostic> {
        self.output.iter().try_for_each(|path| sink::check(path))
    }

    /// Four samples of colour and depth for each pixel of a very large picture would not fit on a GPU.
    pub fn affords_multisampling(&self) -> bool {
        u64::from(self.size[0]) * u64::from(self.size[1]) <= 6000 * 6000
    }

    /// Returns the last picture. `proceed` hears how many frames are done, and cancels by returning false.
    pub fn run(
        &self,
        canvas: &mut Canvas,
        program: &Program,
        feeder: &mut Feeder,
        proceed: &dyn Fn(u32) -> bool,
    ) -> Result<Picture, Failure> {
        let gpu = canvas.gpu().clone();
        let scene = &program.scene;
        let alpha = if scene.debug.is_transparent { Alpha::Premultiplied } else { Alpha::Ignored };
        let soundtrack = scene.sound.as_deref().map(|sound| Soundtrack {
            sound,
            start_seconds: self.start_seconds,
            seconds: f64::from(self.frames) / self.fps,
            duration: scene.preset.duration,
        });
        let footage = Footage { size: self.size, frames: self.frames, fps: self.fps, alpha, soundtrack };
        let mut sink = self.output.as_ref().map(|path| Sink::open(path, footage)).transpose()?;
        let mut display = Display::new(&gpu, wgpu::TextureFormat::Rgba8Unorm);
        let mut last = None;
        canvas.repeats_frames = false;

        for frame in 0..self.frames {
            let inputs = self.inputs(frame, scene, feeder)?;
            let drawn = canvas.draw(program, &scene.preset, &inputs, &|_| proceed(frame))?;
            let is_last = frame + 1 == self.frames;

            if is_last || self.is_moving() {
                let picture = Picture::of_output(Route::within(&gpu), scene, &drawn.output, last.as_ref())?;
                match &mut sink {
                    Some(sink) if sink.wants_floats() => sink.add(frame, floats(&gpu, &picture, alpha)?)?,
                    Some(sink) => sink.add(frame, display.image(&picture, alpha)?.into())?,
                    None => {}
                }
                last = Some(picture);
            }

            if !proceed(frame + 1) && !is_last {
                return Err(Failure::Stopped);
            }
        }

        sink.map(Sink::close).transpose()?;
        last.ok_or_else(|| Diagnostic::error("there are no frames to draw").into())
    }
}

/// Linear and unclamped, and premultiplied if transparent, as EXR expects.
fn floats(gpu: &Gpu, picture: &Picture, alpha: Alpha) -> Result<image::DynamicImage, Failure> {
    let [width, height] = picture.size();
    let pixels = picture.read(gpu, [0, 0], picture.size())?;
    Ok(image::Rgba32FImage::from_fn(width, height, |x, y| {
        let [r, g, b, a] = pixels[(y * width + x) as usize];
        image::Rgba([r, g, b, if alpha == Alpha::Premultiplied { a } else { 1.0 }])
    })
    .into())
}

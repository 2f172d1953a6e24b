//! Renders frames at exact time steps, into files.

use std::path::PathBuf;

use super::sink::Sink;
use crate::base::Diagnostic;
use crate::inputs::FrameInputs;
use crate::render::present::{Alpha, Display, Route};
use crate::render::{Canvas, Failure, Gpu, Picture, Program};

#[derive(Clone, Debug)]
pub struct ExportJob {
    pub size: [u32; 2],
    pub start_seconds: f64,
    pub frames: u32,
    pub fps: f64,
    pub output: Option<PathBuf>,
}

impl ExportJob {
    pub fn inputs(&self, frame: u32) -> FrameInputs {
        FrameInputs {
            time: self.start_seconds + f64::from(frame) / self.fps,
            delta_time: 1.0 / self.fps,
            ..FrameInputs::first(self.size)
        }
    }

    /// Refuses an output that cannot be written, before any time is spent.
    pub fn check(&self) -> Result<(), Diagnostic> {
        self.output.iter().try_for_each(|path| super::sink::check(path))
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
        proceed: &dyn Fn(u32) -> bool,
    ) -> Result<Picture, Failure> {
        let gpu = canvas.gpu().clone();
        let scene = &program.scene;
        let alpha = if scene.debug.is_transparent { Alpha::Premultiplied } else { Alpha::Ignored };
        let mut sink = self
            .output
            .as_deref()
            .map(|path| Sink::open(path, self.size, (self.frames, self.fps), alpha))
            .transpose()?;
        let mut display = Display::new(&gpu, wgpu::TextureFormat::Rgba8Unorm);
        let mut last = None;

        for frame in 0..self.frames {
            let drawn = canvas.draw(program, &scene.preset, &self.inputs(frame), &|_| proceed(frame))?;
            let is_last = frame + 1 == self.frames;

            if is_last || sink.as_ref().is_some_and(Sink::wants_every_frame) {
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

//! Renders frames at exact time steps, into files.

use std::path::PathBuf;

use super::sink::Sink;
use crate::base::Diagnostic;
use crate::render::display::Display;
use crate::render::{Canvas, Failure, FrameInputs, Gpu, Picture, Program};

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
}

/// Returns the last picture. `proceed` hears how many frames are done, and cancels by returning false.
pub fn shoot(
    gpu: &Gpu,
    canvas: &mut Canvas,
    program: &Program,
    job: &ExportJob,
    proceed: &dyn Fn(u32) -> bool,
) -> Result<Picture, Failure> {
    let is_transparent = program.scene.debug.is_transparent;
    let mut sink = job.output.as_deref().map(|path| Sink::open(path, job.size, job.fps, is_transparent)).transpose()?;
    let mut display = Display::new(gpu, wgpu::TextureFormat::Rgba8Unorm);
    let mut picture = None;
    for frame in 0..job.frames {
        let drawn = canvas.draw(program, &program.scene.preset, &job.inputs(frame), &|_| proceed(frame))?;
        if frame + 1 == job.frames || sink.as_ref().is_some_and(Sink::wants_every_frame) {
            let taken = gpu.checked(|| Ok(Picture::of_output(gpu, program, &drawn.output, picture.as_ref())))?;
            if let Some(sink) = &mut sink {
                let image = if sink.wants_floats() {
                    floats(gpu, &taken, is_transparent)?
                } else {
                    display.image(&taken, is_transparent)?.into()
                };
                sink.add(frame, image)?;
            }
            picture = Some(taken);
        }
        if !proceed(frame + 1) && frame + 1 < job.frames {
            return Err(Failure::Stopped);
        }
    }
    sink.map(Sink::close).transpose()?;
    picture.ok_or_else(|| "there are no frames to draw".to_owned().into())
}

/// Linear and unclamped, and premultiplied if transparent, as EXR expects.
fn floats(gpu: &Gpu, picture: &Picture, is_transparent: bool) -> Result<image::DynamicImage, Failure> {
    let [width, height] = picture.size();
    let pixels = picture.read(gpu, [0, 0], picture.size())?;
    Ok(image::Rgba32FImage::from_fn(width, height, |x, y| {
        let [r, g, b, a] = pixels[(y * width + x) as usize];
        image::Rgba([r, g, b, if is_transparent { a } else { 1.0 }])
    })
    .into())
}

//! The picture that a page shows until it has drawn, and where it cannot.

use image::DynamicImage;
use image::codecs::jpeg::JpegEncoder;
use image::imageops::FilterType;
use shaderkiln_base::Diagnostic;
use shaderkiln_render::present::{Alpha, Display};
use shaderkiln_render::{Canvas, Failure, Gpu, Program};
use shaderkiln_scene::Feeder;

use super::targets::FIXED_SIZE;
use crate::media::ExportJob;

const SIZE: [u32; 2] = [640, 480];
const JPEG_QUALITY: u8 = 80;

/// What feeds back has little to show in its first frame.
const FRAMES_OF_FEEDBACK: u32 = 30;

/// As a JPEG.
pub fn draw(gpu: &Gpu, program: &Program) -> Result<Vec<u8>, Failure> {
    let scene = &program.scene;
    let job = ExportJob {
        size: if scene.has_size_as_constant() { FIXED_SIZE } else { SIZE },
        start_seconds: 1.0,
        frames: if scene.has_feedback() { FRAMES_OF_FEEDBACK } else { 1 },
        fps: 60.0,
        output: None,
    };
    let picture = job.run(&mut Canvas::new(gpu), (program, &mut Feeder::default()), &|_| true)?;

    let mut image =
        DynamicImage::from(Display::new(gpu, wgpu::TextureFormat::Rgba8Unorm).image(&picture, Alpha::Ignored)?);
    if job.size != SIZE {
        image = image.resize(SIZE[0], SIZE[1], FilterType::Triangle);
    }

    let mut jpeg = Vec::new();
    let encoder = JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY);
    image.into_rgb8().write_with_encoder(encoder).map_err(Diagnostic::error)?;
    Ok(jpeg)
}

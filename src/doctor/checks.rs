//! Small presets whose colour is known, each of which tries one thing that a GPU has to get right.

use std::path::Path;
use std::sync::Arc;

use shaderkiln_base::color::srgb_from_linear;
use shaderkiln_export::media::ExportJob;
use shaderkiln_render::present::{Alpha, Display};
use shaderkiln_render::trial::Trust;
use shaderkiln_render::{Canvas, Compiler, Failure, Gpu};
use shaderkiln_scene::{DebugOptions, Loader, open};

use crate::files;

const FOLDER: &str = "kiln:/assets/doctor";
const SIZE: [u32; 2] = [16, 16];

/// In steps of 255. Drivers round the sRGB curve and the weights of a filter in their own ways.
const TOLERANCE: u8 = 2;

struct TestPreset {
    file: &'static str,
    /// What it tries.
    name: &'static str,
    /// The colour that arithmetic gives for it.
    linear: [f32; 3],
}

const PRESETS: [TestPreset; 7] = [
    TestPreset { file: "uniforms", name: "Uniforms", linear: [0.5 + 0.4, 0.2, 0.1] },
    TestPreset { file: "loops", name: "Loops", linear: [0.9, 5050.0 / 10100.0, 0.05] },
    TestPreset { file: "derivatives", name: "Derivatives", linear: [0.3, 0.6, 0.1] },
    TestPreset { file: "textures", name: "Textures", linear: [0.1 / 2.0, (0.2 + 0.8) / 2.0, (0.6 + 0.4) / 2.0] },
    TestPreset { file: "depth", name: "Depth", linear: [0.1, 0.2, 0.8] },
    TestPreset { file: "blending", name: "Blending", linear: [(0.1 + 0.7) / 2.0, 0.2 / 2.0, (0.8 + 0.6) / 2.0] },
    TestPreset { file: "compute", name: "Compute", linear: [0.8, 0.2, 0.4] },
];

/// Colours are sRGB.
#[derive(Clone)]
pub struct Check {
    pub name: &'static str,
    pub expected: [u8; 3],
    pub outcome: Outcome,
}

#[derive(Clone)]
pub enum Outcome {
    /// The pixel that is furthest from the expected colour.
    Drawn([u8; 3]),
    Failed(String),
}

impl Check {
    pub fn run_all(gpu: &Gpu) -> Vec<Self> {
        // A check that brings the driver down must not take the report with it.
        let mut compiler = Compiler::new(gpu.clone());
        compiler.trust = Trust::Nothing;

        let run = |TestPreset { file, name, linear }| {
            let expected = linear.map(|part| (srgb_from_linear(part) * 255.0).round() as u8);
            let outcome = match draw(gpu, &mut compiler, &Path::new(FOLDER).join(format!("{file}.toml"))) {
                Ok(pixels) => {
                    let worst = pixels.into_iter().max_by_key(|&pixel| distance(pixel, expected));
                    Outcome::Drawn(worst.unwrap_or_default())
                }
                Err(failure) => Outcome::Failed(failure.diagnostic().message),
            };
            Self { name, expected, outcome }
        };
        PRESETS.map(run).into()
    }

    pub fn is_right(&self) -> bool {
        matches!(self.outcome, Outcome::Drawn(drawn) if distance(drawn, self.expected) <= TOLERANCE)
    }

    pub fn verdict(&self) -> String {
        match &self.outcome {
            Outcome::Drawn(_) if self.is_right() => "right".into(),
            Outcome::Drawn(drawn) => format!("WRONG: drew {drawn:?} for {:?}", self.expected),
            Outcome::Failed(message) => format!("FAILED: {message}"),
        }
    }
}

fn distance(a: [u8; 3], b: [u8; 3]) -> u8 {
    a.into_iter().zip(b).map(|(a, b)| a.abs_diff(b)).max().unwrap_or(0)
}

/// The pixels, as the window would show them.
fn draw(gpu: &Gpu, compiler: &mut Compiler, path: &Path) -> Result<Vec<[u8; 3]>, Failure> {
    let mut files = files::reader();
    let preset = Arc::new(open::preset(&mut files, path)?);
    let program =
        compiler.compile(Loader::default().build(&mut files, &preset, &DebugOptions::default())?, &|_| true)?;

    let job = ExportJob { size: SIZE, start_seconds: 0.0, frames: 1, fps: 60.0, output: None };
    let picture = job.run(&mut Canvas::new(gpu), &program, &mut Default::default(), &|_| true)?;
    let image = Display::new(gpu, wgpu::TextureFormat::Rgba8Unorm).image(&picture, Alpha::Ignored)?;
    Ok(image.pixels().map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect())
}

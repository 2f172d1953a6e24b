//! Runs one frame of a traced program, on a copy of another canvas's state, and reads the log.

use shaderkiln_base::Diagnostic;
use shaderkiln_scene::ColorTarget;
use shaderkiln_scene::inputs::{FrameInputs, TraceInputs};
use shaderkiln_scene::preset::Preset;
use shaderkiln_shader::passes::trace::LogHeader;

use crate::present::{Look, Original, Route};
use crate::{Canvas, Failure, Picture, Proceed, Program};

/// Enough for most fragments, and for a few dozen of them. More takes a second run.
const FIRST_REGION_WORDS: u32 = 1 << 13;
const FIRST_MAX_REGIONS: u32 = 64;

/// Half a million steps of one number each, or 100,000 of a 4 × 4 matrix.
const MAX_REGION_WORDS: u32 = 1 << 21;
const MAX_LOG_WORDS: u32 = 1 << 24;

pub struct LoggedFragment {
    pub header: LogHeader,
    /// Its records, as far as there was room for them.
    pub words: Vec<u32>,
}

pub struct Recording {
    /// In no order.
    pub fragments: Vec<LoggedFragment>,
    /// How many more there were.
    pub left_out: u32,
    /// What the pixel of an off-screen target held before the frame.
    pub before: Option<[f32; 4]>,
    /// What the GPU has left in the pixel, unless the frame had to be stopped.
    pub drawn: Option<[f32; 4]>,
    /// The loop that had to be stopped, if one had.
    pub runaway: Option<Diagnostic>,
}

/// What stays the same from one run of a traced frame to the next.
pub struct Recorder<'a> {
    /// Its state is copied, and is left as it is.
    pub original: &'a Canvas,
    pub scratch: &'a mut Canvas,
    pub program: &'a Program,
    pub preset: &'a Preset,
    pub inputs: &'a FrameInputs,
    pub proceed: Proceed<'a>,
}

impl Recorder<'_> {
    /// `pixel` lies on the program's traced surface.
    pub fn record(&mut self, pixel: [u32; 2]) -> Result<Recording, Failure> {
        let first =
            self.run(TraceInputs { pixel, region_words: FIRST_REGION_WORDS, max_regions: FIRST_MAX_REGIONS })?;
        if first.fragments.iter().all(|logged| logged.header.length as usize <= logged.words.len()) {
            return Ok(first);
        }

        let longest = first.fragments.iter().map(|logged| logged.header.length).max().unwrap_or(0);
        let region_words = longest.clamp(1, MAX_REGION_WORDS);
        let max_regions = (first.fragments.len() as u32).min(MAX_LOG_WORDS / region_words);
        self.run(TraceInputs { pixel, region_words, max_regions })
    }

    fn run(&mut self, trace: TraceInputs) -> Result<Recording, Failure> {
        let gpu = self.scratch.gpu().clone();
        let inputs = FrameInputs { trace: Some(trace), ..self.inputs.clone() };
        let bytes = 4 * u64::from(1 + LogHeader::FIRST_REGION + trace.region_words * trace.max_regions);
        let log = gpu.checked(|| self.scratch.start_from(self.original, &self.program.scene, &inputs, bytes))?;
        let before = self.traced_texel(trace.pixel)?;

        self.scratch.runaway = None;
        let drawn = match self.scratch.draw(self.program, self.preset, &inputs, self.proceed) {
            Ok(frame) => self.drawn_pixel(&frame.output, trace.pixel)?,
            Err(_) if self.scratch.runaway.is_some() => None,
            Err(failure) => return Err(failure),
        };
        let runaway = self.scratch.runaway.take();

        let words: Vec<u32> = bytemuck::pod_collect_to_vec(&gpu.read_buffer(&log, bytes)?);
        let (count, words) = (words[0], &words[1..]);
        let fragment = |index: u32| {
            let header: LogHeader = *bytemuck::from_bytes(bytemuck::cast_slice(
                &words[(index * LogHeader::WORDS) as usize..][..LogHeader::WORDS as usize],
            ));
            let start = (LogHeader::FIRST_REGION + index.min(trace.max_regions) * trace.region_words) as usize;
            let length = if index < trace.max_regions { header.length.min(trace.region_words) } else { 0 };
            LoggedFragment { header, words: words[start..][..length as usize].to_vec() }
        };

        let kept = count.min(LogHeader::MAX_COUNT);
        Ok(Recording { fragments: (0..kept).map(fragment).collect(), left_out: count - kept, before, drawn, runaway })
    }

    fn drawn_pixel(&self, output: &wgpu::Texture, pixel: [u32; 2]) -> Result<Option<[f32; 4]>, Failure> {
        let (gpu, scene) = (self.scratch.gpu(), &self.program.scene);
        if scene.traced_surface != Some(ColorTarget::Output) {
            return self.traced_texel(pixel);
        }

        let picture = Picture::of_output(Route::within(gpu), scene, output, None)?;
        Ok(picture.read(gpu, pixel, [1, 1])?.pop())
    }

    /// `None` unless the traced surface is an off-screen target.
    fn traced_texel(&self, pixel: [u32; 2]) -> Result<Option<[f32; 4]>, Failure> {
        let gpu = self.scratch.gpu();
        let wanted = self.program.scene.traced_surface.as_ref().and_then(|surface| surface.name());
        let found = self.scratch.targets().find(|&(name, ..)| Some(name) == wanted);
        let Some((_, format, texture)) = found else { return Ok(None) };

        let original = Original { texture, format, look: Look::of_format(format), reusable: None };
        let picture = Picture::copy(Route::within(gpu), &[original])?.remove(0);
        Ok(picture.read(gpu, pixel, [1, 1])?.pop())
    }
}

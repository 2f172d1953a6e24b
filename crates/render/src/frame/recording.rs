//! Runs one frame of a traced program, on a copy of another canvas's state, and reads the log.

use shaderkiln_base::Diagnostic;
use shaderkiln_scene::ColorTarget;
use shaderkiln_scene::inputs::{FrameInputs, TraceInputs};
use shaderkiln_scene::preset::Preset;
use shaderkiln_shader::passes::trace::LogHeader;

use super::canvas::Canvas;
use super::submit::Proceed;
use crate::present::{Look, Original, Route};
use crate::{Failure, Picture, Program};

/// Enough for most fragments, and for a few dozen of them. More takes a second run.
const FIRST_TRY: (u32, u32) = (1 << 13, 64);

/// Half a million steps of one number each, or 100,000 of a 4 × 4 matrix.
const MAX_REGION_WORDS: u32 = 1 << 21;
const MAX_LOG_WORDS: u32 = 1 << 24;

pub struct Recording {
    /// Each with the words of its records, in no order.
    pub fragments: Vec<(LogHeader, Vec<u32>)>,
    /// How many more there were.
    pub left_out: u32,
    /// What the pixel of an off-screen target held before the frame.
    pub before: Option<[f32; 4]>,
    /// What the GPU has left in the pixel, unless the frame had to be stopped.
    pub drawn: Option<[f32; 4]>,
    /// The loop that had to be stopped, if one had.
    pub runaway: Option<Diagnostic>,
}

impl Canvas {
    /// `original` is left as it is. `pixel` lies on the program's traced surface.
    pub fn record(
        &mut self,
        original: &Canvas,
        (program, preset): (&Program, &Preset),
        inputs: &FrameInputs,
        pixel: [u32; 2],
        proceed: Proceed<'_>,
    ) -> Result<Recording, Failure> {
        let mut run = |(region_words, max_regions): (u32, u32)| {
            let trace = TraceInputs { pixel, region_words, max_regions };
            self.record_once(
                original,
                (program, preset),
                &FrameInputs { trace: Some(trace), ..inputs.clone() },
                trace,
                proceed,
            )
        };

        let first = run(FIRST_TRY)?;
        if first.fragments.iter().all(|(header, words)| header.length as usize <= words.len()) {
            return Ok(first);
        }

        let longest = first.fragments.iter().map(|(header, _)| header.length).max().unwrap_or(0);
        let region_words = longest.clamp(1, MAX_REGION_WORDS);
        run((region_words, (first.fragments.len() as u32).min(MAX_LOG_WORDS / region_words)))
    }

    fn record_once(
        &mut self,
        original: &Canvas,
        (program, preset): (&Program, &Preset),
        inputs: &FrameInputs,
        trace: TraceInputs,
        proceed: Proceed<'_>,
    ) -> Result<Recording, Failure> {
        let gpu = self.gpu().clone();
        let bytes = 4 * u64::from(1 + LogHeader::FIRST_REGION + trace.region_words * trace.max_regions);
        let log = gpu.checked(|| self.start_from(original, &program.scene, inputs, bytes))?;
        let before = self.traced_texel(program, trace.pixel)?;

        self.runaway = None;
        let (drawn, runaway) = match self.draw(program, preset, inputs, proceed) {
            Ok(frame) => (self.drawn_pixel(program, &frame.output, trace.pixel)?, self.runaway.take()),
            Err(failure) if self.runaway.is_none() => return Err(failure),
            Err(_) => (None, self.runaway.take()),
        };

        let words: Vec<u32> = bytemuck::pod_collect_to_vec(&gpu.read_buffer(&log, bytes)?);
        let (count, words) = (words[0], &words[1..]);
        let fragment = |index: u32| {
            let header: LogHeader = *bytemuck::from_bytes(bytemuck::cast_slice(
                &words[(index * LogHeader::WORDS) as usize..][..LogHeader::WORDS as usize],
            ));
            let start = (LogHeader::FIRST_REGION + index.min(trace.max_regions) * trace.region_words) as usize;
            let length = if index < trace.max_regions { header.length.min(trace.region_words) } else { 0 };
            (header, words[start..][..length as usize].to_vec())
        };

        let kept = count.min(LogHeader::MAX_COUNT);
        Ok(Recording { fragments: (0..kept).map(fragment).collect(), left_out: count - kept, before, drawn, runaway })
    }

    fn drawn_pixel(
        &self,
        program: &Program,
        output: &wgpu::Texture,
        pixel: [u32; 2],
    ) -> Result<Option<[f32; 4]>, Failure> {
        if program.scene.traced_surface != Some(ColorTarget::Output) {
            return self.traced_texel(program, pixel);
        }

        let picture = Picture::of_output(Route::within(self.gpu()), &program.scene, output, None)?;
        Ok(picture.read(self.gpu(), pixel, [1, 1])?.pop())
    }

    fn traced_texel(&self, program: &Program, pixel: [u32; 2]) -> Result<Option<[f32; 4]>, Failure> {
        let name = program.scene.traced_surface.as_ref().and_then(|surface| surface.name());
        let Some((_, format, texture)) = self.targets().find(|target| Some(target.0) == name) else { return Ok(None) };

        let original = Original { texture, format, look: Look::of_format(format), reusable: None };
        let picture = Picture::copy(Route::within(self.gpu()), &[original])?.remove(0);
        Ok(picture.read(self.gpu(), pixel, [1, 1])?.pop())
    }
}

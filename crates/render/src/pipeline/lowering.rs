//! Runs the passes over each stage of a step. Nothing here goes to the driver.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use shaderkiln_base::SourceLocation;
use shaderkiln_base::cache::{Cache, unique_id};
use shaderkiln_scene::Step;
use shaderkiln_shader::passes::{self, AddedResource, GeneralStage, NumberBlock, PassOptions, StageModule};
use wgpu::{BindGroupLayoutEntry, ShaderStages};

use super::description::{RenderState, StageDescription, StepDescription};
use super::layout;
use crate::Gpu;

/// WebGPU promises no larger uniform block.
const MAX_NUMBER_BYTES: u64 = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum Form {
    /// With its numbers in the code, where a driver can make the most of them.
    Folded,
    /// With its numbers in a buffer, so that they can change.
    General,
}

pub struct LoweredStage {
    pub id: u64,
    pub name: String,
    pub stage: ShaderStages,
    pub location: Option<SourceLocation>,
    pub folded: StageModule,
    /// The values of the overrides that `folded` uses. A pipeline may not name any other.
    pub overrides: Vec<(String, f64)>,
    pub general: Option<GeneralStage>,
}

pub struct LoweredStep {
    /// Compute alone; or vertex, fragment, and for depth peeling the fragment stage that finds a layer.
    pub stages: Vec<Arc<LoweredStage>>,
    /// One for each fragment stage.
    pub states: Vec<RenderState>,
    pub own_entries: Vec<BindGroupLayoutEntry>,
    /// A hash of all but its numbers, if it has a general form.
    pub shape: Option<u64>,
}

impl LoweredStep {
    /// What the general form's buffer holds.
    pub fn numbers(&self) -> Vec<u32> {
        let own = self.stages.iter().flat_map(|stage| &stage.general).flat_map(|general| &general.numbers);
        std::iter::repeat_n(0, 4 * NumberBlock::ZERO_VECTORS as usize).chain(own.copied()).collect()
    }
}

#[derive(PartialEq, Eq, Hash)]
struct StageKey {
    shader: u64,
    entry: usize,
    passes: PassOptions,
    overrides: Vec<(String, u64)>,
    block: Option<NumberBlock>,
}

#[derive(Default)]
pub struct Lowerer {
    /// Whether to make general forms too.
    pub generalizes: bool,
    stages: Cache<StageKey, LoweredStage>,
}

impl Lowerer {
    pub fn lower(&mut self, gpu: &Gpu, step: &Step, description: StepDescription) -> LoweredStep {
        let (described, states): (Vec<StageDescription>, Vec<RenderState>) = match description {
            StepDescription::Compute(compute) => (vec![compute], Vec::new()),
            StepDescription::Draw { vertex, main, finder } => {
                let (fragments, states): (Vec<_>, _) =
                    [main].into_iter().chain(finder).map(|fragment| (fragment.stage, fragment.state)).unzip();
                (std::iter::once(vertex).chain(fragments).collect(), states)
            }
        };

        let mut block = NumberBlock {
            first_vector: NumberBlock::ZERO_VECTORS,
            max_vectors: (gpu.device.limits().max_uniform_buffer_binding_size.min(MAX_NUMBER_BYTES) / 16) as u32,
            binding: step.bindings.len() as u32 + AddedResource::Numbers as u32,
            is_hidden: gpu.quirks.inlines_uniforms || gpu.quirks.max_uniform_blocks.is_some(),
        };
        let mut stages = Vec::new();
        for stage in described {
            let lowered = self.stage(step, stage, if self.generalizes { Some(block) } else { None });
            block.first_vector += lowered.general.as_ref().map_or(0, |general| general.numbers.len() as u32 / 4);
            stages.push(lowered);
        }

        let own_entries = layout::own_entries(gpu, step);
        let skeletons: Option<Vec<_>> = stages.iter().map(|stage| Some(&stage.general.as_ref()?.skeleton)).collect();
        let shape = skeletons.map(|skeletons| {
            let mut hasher = DefaultHasher::new();
            (skeletons, &states, &own_entries).hash(&mut hasher);
            hasher.finish()
        });
        LoweredStep { stages, states, own_entries, shape }
    }

    fn stage(&mut self, step: &Step, stage: StageDescription, block: Option<NumberBlock>) -> Arc<LoweredStage> {
        let shader = &step.shaders[stage.shader];
        let key =
            StageKey { shader: shader.id, entry: stage.entry, passes: stage.passes, overrides: stage.constants, block };
        if let Some(known) = self.stages.get(&key) {
            return known;
        }

        let entry = &shader.entries[key.entry];
        let writes_log = key.passes.trace.is_some() && entry.stage != naga::ShaderStage::Vertex;
        let tracing = if writes_log { step.tracing.as_deref() } else { None };
        let code = tracing.map_or(&shader.code, |tracing| &tracing.code);
        let folded = passes::run(shader, tracing, entry, &key.passes);
        let is_used = |name: &String| {
            let mut used = folded.module.overrides.iter().map(|(_, constant)| constant);
            used.any(|constant| constant.id.map(|id| id.to_string()).or(constant.name.clone()).as_ref() == Some(name))
        };
        let used = key.overrides.iter().filter(|(name, _)| is_used(name));
        let overrides: Vec<(String, f64)> = used.map(|(name, bits)| (name.clone(), f64::from_bits(*bits))).collect();

        let lowered = LoweredStage {
            id: unique_id(),
            name: entry.name.clone(),
            stage: layout::stage_flag(entry.stage),
            location: shader.location(&entry.site),
            general: block.and_then(|block| passes::generalize(code, &folded, &overrides, block)),
            folded,
            overrides,
        };
        self.stages.insert(key, lowered)
    }
}

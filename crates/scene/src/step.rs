//! A step: one pipeline, and what is bound to it.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use naga::{BuiltIn, Statement};
use shaderkiln_base::cache::Memo;
use shaderkiln_base::{SourceLocation, embedded};
use shaderkiln_shader::passes::FragmentOutput;
use shaderkiln_shader::passes::trace::Tracing;
use shaderkiln_shader::reflect::default_stages;
use shaderkiln_shader::reflect::vertex_inputs::VertexInput;
use shaderkiln_shader::{Builtin, Entry, HEAVY_COST, Resource, Shader, ir};

use super::binding::{Binding, Sampling, Source};
use super::values::Block;
use crate::assets::{Image, Mesh, Part};
use crate::preset::{Compare, Cull, MeshSource, Parts, Pass, State, Topology, Values};

/// Records make a shader about this many times as much work to compile.
const TRACING_COST: u64 = 6;

/// A pass of the preset is one step, or two if it both computes and draws. Its dialect can ask for more.
#[derive(Clone, Debug)]
pub struct Step {
    pub pass: usize,
    /// The pass's own, then any default stages.
    pub shaders: Vec<Arc<Shader>>,
    pub work: Work,
    pub schedule: Schedule,
    pub bindings: Vec<Binding>,
    /// Whether it builds on what the frame before has left, so that frames differ even if their inputs do not.
    pub feeds_back: bool,
    /// If it is traced: its fragment or compute shader, with records.
    pub tracing: Option<Arc<Tracing>>,
    /// These two spare each frame a walk through all uniforms. The second has a place for each binding, and goes by
    /// the values of the preset and the pass.
    pub(super) read_builtins: OnceLock<Vec<Builtin>>,
    pub(super) blocks: Memo<[Values; 2], [Option<Block>]>,
    /// This spares each frame a walk through the fragment stage's code.
    pub(super) may_discard: OnceLock<bool>,
}

/// How much a compute step runs. The fields are those of a pass.
#[derive(Clone, Debug, Default)]
pub struct Schedule {
    pub workgroups: Option<Vec<u32>>,
    pub covers: Option<String>,
    pub repeat: u32,
    pub once: bool,
}

#[derive(Clone, Debug)]
pub enum Work {
    Compute(Stage),
    Draw(Box<Draw>),
}

/// An entry point of one of a step's shaders.
#[derive(Clone, Debug)]
pub struct Stage {
    pub shader: usize,
    pub entry: usize,
    /// The values of the shader's overrides.
    pub constants: Vec<(String, f64)>,
}

#[derive(Clone, Debug)]
pub struct Draw {
    pub vertex: Stage,
    pub fragment: Stage,
    /// `None` for a shader's own vertex stage with no inputs.
    pub mesh: Option<DrawnMesh>,
    pub parts: Parts,
    /// The index of the mesh's animation that is played.
    pub clip: Option<usize>,
    pub inputs: Vec<VertexInput>,
    /// What a vertex stage with no inputs seems to be written for.
    pub usual_vertex_count: u32,
    /// `@location(0)` goes to the first, and so on. There is at least one, and its depth buffer is used.
    pub color_targets: Vec<ColorTarget>,
    pub state: State,
    pub output: FragmentOutput,
    pub is_peeled: bool,
}

#[derive(Clone, Debug)]
pub struct DrawnMesh {
    pub source: MeshSource,
    pub data: Arc<Mesh>,
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum ColorTarget {
    /// The picture.
    Output,
    /// One of the scene's off-screen targets.
    Named(String),
}

impl Step {
    /// With nothing bound yet.
    pub(super) fn new(pass: usize, shaders: Vec<Arc<Shader>>, work: Work) -> Self {
        Self {
            pass,
            shaders,
            work,
            schedule: Schedule::default(),
            bindings: Vec::new(),
            feeds_back: false,
            tracing: None,
            read_builtins: OnceLock::new(),
            blocks: Memo::default(),
            may_discard: OnceLock::new(),
        }
    }

    pub fn draw(&self) -> Option<&Draw> {
        match &self.work {
            Work::Compute(_) => None,
            Work::Draw(draw) => Some(draw),
        }
    }

    /// Compute alone, or vertex and then fragment.
    pub fn stages(&self) -> impl DoubleEndedIterator<Item = &Stage> {
        let (first, second) = match &self.work {
            Work::Compute(stage) => (stage, None),
            Work::Draw(draw) => (&draw.vertex, Some(&draw.fragment)),
        };
        std::iter::once(first).chain(second)
    }

    pub fn shader(&self, stage: &Stage) -> &Arc<Shader> {
        &self.shaders[stage.shader]
    }

    pub fn entry(&self, stage: &Stage) -> &Entry {
        &self.shader(stage).entries[stage.entry]
    }

    pub fn resource(&self, binding: &Binding) -> &Resource {
        &self.shaders[binding.shader].resources[binding.resource]
    }

    fn parts(&self) -> &[Part] {
        self.draw().and_then(|draw| draw.mesh.as_ref()).map_or(&[], |mesh| &mesh.data.parts)
    }

    /// For each part of the mesh if they differ, and then for any other. A blank texture has `None`.
    pub fn images<'a>(&'a self, binding: &'a Binding) -> Vec<Option<&'a Image>> {
        match &binding.source {
            Source::Image(image, _) => vec![Some(image)],
            Source::Model(kind, fallback) => {
                let own = self.parts().iter().map(|part| part.map(*kind).map_or(fallback, |map| &map.image));
                own.chain([fallback]).map(|image| Some(&**image)).collect()
            }
            _ => vec![None],
        }
    }

    /// In the order of `images`.
    pub fn samplings(&self, sampling: Sampling) -> impl Iterator<Item = Sampling> {
        let parts = if sampling.follows.is_some() { self.parts() } else { &[] };
        parts.iter().map(move |part| sampling.for_part(part)).chain([sampling])
    }

    pub fn uses(&self, stage: &Stage, binding: &Binding) -> bool {
        stage.shader == binding.shader && self.entry(stage).resources.contains(&binding.resource)
    }

    /// Whether a stage samples `texture` with the sampler that has this index among that shader's resources.
    pub fn samples(&self, shader: usize, sampler: usize, texture: &Binding) -> bool {
        let mut stages = self.stages().filter(|stage| stage.shader == shader && texture.shader == shader);
        stages.any(|stage| self.entry(stage).samplings.contains(&(sampler, texture.resource)))
    }

    /// The off-screen targets that it stores to, and then those that it draws into.
    pub fn written_targets(&self) -> impl Iterator<Item = &str> {
        let stored = self.bindings.iter().filter_map(|binding| match &binding.source {
            Source::Target { name, .. } if self.resource(binding).is_writable() => Some(name.as_str()),
            _ => None,
        });
        stored.chain(self.draw().into_iter().flat_map(|draw| &draw.color_targets).filter_map(ColorTarget::name))
    }

    /// Whether it has this target as a texture, of any kind.
    pub fn binds_target(&self, target: &str) -> bool {
        self.bindings.iter().any(|binding| matches!(&binding.source, Source::Target { name, .. } if name == target))
    }

    /// Whether it is sure to give every pixel of this target a colour that owes nothing to the one before.
    pub fn replaces(&self, target: &str) -> bool {
        let Some(draw) = self.draw() else { return false };
        let state = &draw.state;
        let covers_all = draw.fills_screen()
            && self.is_default(&draw.vertex)
            && state.fills()
            && state.topology == Topology::TriangleList
            && state.cull == Cull::None;
        let keeps_all =
            state.depth_test == Compare::Always && state.stencil.compare == Compare::Always && !state.alpha_to_coverage;
        let writes_all = state.blend.is_off()
            && state.write_mask.0 == [true; 4]
            && self.entry(&draw.fragment).color_output().is_some();

        draw.color_targets.iter().any(|own| own.name() == Some(target))
            && covers_all
            && keeps_all
            && writes_all
            && !self.may_discard(&draw.fragment)
    }

    /// A `discard` anywhere in the module counts, and so does a sample mask.
    fn may_discard(&self, fragment: &Stage) -> bool {
        *self.may_discard.get_or_init(|| {
            let mask = naga::Binding::BuiltIn(BuiltIn::SampleMask);
            let mut may_discard = self.entry(fragment).outputs.iter().any(|output| output.binding == mask);
            for function in ir::functions(&self.shader(fragment).module) {
                ir::visit(&function.body, &mut |statement, _| may_discard |= matches!(statement, Statement::Kill));
            }
            may_discard
        })
    }

    /// The off-screen target that gives it its size: the first that it draws into, or the one that it covers, or its
    /// first storage texture.
    pub fn main_target(&self) -> Option<&str> {
        match &self.work {
            Work::Draw(draw) => draw.color_targets[0].name(),
            Work::Compute(_) if self.schedule.covers.is_some() => self.schedule.covers.as_deref(),
            Work::Compute(_) => self.bindings.iter().find_map(|binding| match &binding.source {
                Source::Target { name, .. } if self.resource(binding).storage_texture_access().is_some() => {
                    Some(name.as_str())
                }
                _ => None,
            }),
        }
    }

    /// Of the stage that is most work to compile.
    pub fn cost(&self) -> u64 {
        let plain = self.stages().map(|stage| self.entry(stage).cost.total).max().unwrap_or(0);
        plain.saturating_mul(if self.tracing.is_some() { TRACING_COST } else { 1 })
    }

    /// Whether one vertex, pixel or invocation could take far longer than most do.
    pub fn may_be_slow(&self) -> bool {
        self.cost() > HEAVY_COST || self.shaders.iter().any(|shader| shader.has_own_loops)
    }

    /// Whether the program wrote this stage, for a shader that lacks it.
    pub fn is_default(&self, stage: &Stage) -> bool {
        self.shader(stage).uses_file(default_stages::PATH.as_ref())
    }

    /// Whether the shader that has this index comes from a file that the pass names.
    pub fn is_named(&self, shader: usize) -> bool {
        let path = self.shaders[shader].path();
        path != Path::new(default_stages::PATH) && !path.starts_with(embedded::DIALECTS)
    }

    /// Where to report a fault of the whole pipeline: at the last entry point that the user wrote.
    pub fn location(&self) -> Option<SourceLocation> {
        let own = self.stages().rev().find(|stage| !self.is_default(stage))?;
        self.shader(own).location(&self.entry(own).site)
    }
}

impl Draw {
    /// The mesh, unless the vertex stage makes its own vertices.
    pub fn indexed(&self) -> Option<&Mesh> {
        if self.inputs.is_empty() { None } else { Some(&self.mesh.as_ref()?.data) }
    }

    pub fn mesh_source(&self) -> Option<&MeshSource> {
        self.mesh.as_ref().map(|mesh| &mesh.source)
    }

    /// For a vertex stage with no inputs. A pass cannot change that of the default stage for the screen.
    pub fn vertex_count(&self, pass: &Pass) -> u32 {
        match pass.vertices {
            Some(count) if self.mesh.is_none() => count,
            _ => self.usual_vertex_count,
        }
    }

    pub fn fills_screen(&self) -> bool {
        self.mesh_source() == Some(&MeshSource::SCREEN)
    }

    pub fn draws_to_output(&self) -> bool {
        self.color_targets.contains(&ColorTarget::Output)
    }
}

impl ColorTarget {
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Output => None,
            Self::Named(name) => Some(name),
        }
    }
}

//! A preset joined with its shaders and assets: everything about a frame that can be settled without a GPU.

mod audit;
mod bindings;
mod build;
pub mod copy;
mod debug;
mod follow;
mod framing;
pub mod open;
mod stages;
pub mod values;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use build::Loader;
pub use debug::{DebugOptions, View};

use crate::assets::{Image, Mesh};
use crate::base::{Diagnostic, SourceLocation};
use crate::preset::{Filter, Format, MeshSource, ModelTexture, Order, Preset, State, Target, Wrap};
use crate::shader::passes::FragmentOutput;
use crate::shader::reflect::vertex_inputs::VertexInput;
use crate::shader::{Builtin, Entry, Resource, Shader};

#[derive(Debug)]
pub struct Scene {
    /// As it was when the scene was built. A frame may bring other values, objects and a camera.
    pub preset: Arc<Preset>,
    pub debug: DebugOptions,
    /// For each pass of the preset, the shaders that it names; none if it is switched off and broken.
    pub shaders: Vec<Vec<Arc<Shader>>>,
    pub steps: Vec<Step>,
    /// The preset's own, and one for each storage texture that it does not bind.
    pub targets: BTreeMap<String, Target>,
    /// Sizes in bytes; likewise with one for each unbound storage buffer.
    pub buffers: BTreeMap<String, u32>,
    pub output: Surface,
    pub warnings: Vec<Diagnostic>,
}

/// What a step draws into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Surface {
    pub format: Format,
    pub samples: u32,
    pub has_depth: bool,
}

/// One pipeline. A pass is one step, or two if it both computes and draws.
#[derive(Clone, Debug)]
pub struct Step {
    pub pass: usize,
    /// The pass's own, then any that the program supplied.
    pub shaders: Vec<Arc<Shader>>,
    /// Vertex and fragment, or compute alone.
    pub stages: Vec<Stage>,
    pub bindings: Vec<Binding>,
    pub draw: Option<Draw>,
    /// Whether running it twice differs from running it once.
    pub feeds_back: bool,
}

#[derive(Clone, Debug)]
pub struct Stage {
    pub shader: usize,
    pub entry: usize,
    /// The values of its overrides.
    pub constants: Vec<(String, f64)>,
}

#[derive(Clone, Debug)]
pub struct Draw {
    /// `None` for a shader's own vertex stage with no inputs.
    pub mesh: Option<(MeshSource, Arc<Mesh>)>,
    pub inputs: Vec<VertexInput>,
    /// `None` for the output.
    pub target: Option<String>,
    pub state: State,
    pub output: FragmentOutput,
    pub is_peeled: bool,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub shader: usize,
    pub resource: usize,
    pub source: Source,
}

#[derive(Clone, Debug)]
pub enum Source {
    /// Filled from controls and built-ins.
    Values,
    Buffer(String),
    /// With a few words on where it comes from.
    Image(Arc<Image>, String),
    /// Each part of the mesh brings its own; the image is for parts that have none.
    Model(ModelTexture, Arc<Image>),
    Target {
        name: String,
        is_depth: bool,
        is_previous: bool,
    },
    Sampler(Sampling),
    /// A texture that no image can fill.
    Blank,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampling {
    pub wrap: Wrap,
    pub filter: Filter,
    pub anisotropy: u32,
    pub mipmaps: bool,
}

impl Step {
    pub fn entry(&self, stage: &Stage) -> &Entry {
        &self.shaders[stage.shader].entries[stage.entry]
    }

    pub fn resource(&self, binding: &Binding) -> &Resource {
        &self.shaders[binding.shader].resources[binding.resource]
    }

    pub fn uses(&self, stage: &Stage, binding: &Binding) -> bool {
        stage.shader == binding.shader && self.entry(stage).resources.contains(&binding.resource)
    }

    /// Of the stage that is most work to compile.
    pub fn cost(&self) -> u64 {
        self.stages.iter().map(|stage| self.entry(stage).cost.total).max().unwrap_or(0)
    }

    /// Whether one vertex, pixel or invocation could take far longer than most do.
    pub fn may_be_slow(&self) -> bool {
        self.cost() > crate::shader::HEAVY_COST || self.shaders.iter().any(|shader| shader.has_own_loops)
    }

    /// Where to report a fault of the whole pipeline: at the last entry point that the user wrote.
    pub fn location(&self) -> Option<SourceLocation> {
        let own = self.stages.iter().rev().find(|stage| !stages::is_supplied(&self.shaders[stage.shader]));
        own.and_then(|stage| self.shaders[stage.shader].location(&self.entry(stage).site))
    }
}

impl Draw {
    /// The mesh, unless the vertex stage makes its own vertices.
    pub fn indexed(&self) -> Option<&Mesh> {
        self.mesh.as_ref().filter(|_| !self.inputs.is_empty()).map(|(_, mesh)| &**mesh)
    }

    /// For a vertex stage with no inputs. The one that is supplied for the screen draws one triangle.
    pub fn vertex_count(&self, pass: &crate::preset::Pass) -> u32 {
        if self.mesh.is_some() { 3 } else { pass.vertices }
    }
    pub fn fills_screen(&self) -> bool {
        self.mesh.as_ref().is_some_and(|(source, _)| *source == MeshSource::SCREEN)
    }
}

impl Scene {
    pub fn surface(&self, draw: &Draw) -> Surface {
        let target = draw.target.as_ref().and_then(|name| self.targets.get(name));
        target.map_or(self.output, |target| Surface {
            format: target.format.unwrap_or_default(),
            samples: 1,
            has_depth: true,
        })
    }

    pub fn draws(&self) -> impl Iterator<Item = (&Step, &Draw)> {
        self.steps.iter().filter_map(|step| Some((step, step.draw.as_ref()?)))
    }

    /// What is bound, over all steps.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.steps.iter().flat_map(|step| &step.bindings).map(|binding| &binding.source)
    }

    /// The built-ins that a step's code reads.
    pub fn builtins(&self, step: &Step) -> Vec<Builtin> {
        let pass = &self.preset.passes[step.pass];
        let of_shader = |(index, shader): (usize, &Arc<Shader>)| {
            let is_bound = |resource: usize| {
                step.bindings.iter().any(|binding| (binding.shader, binding.resource) == (index, resource))
            };
            let read =
                shader.uniforms.list.iter().zip(values::sources(shader, &self.preset, pass)).filter(|(uniform, _)| {
                    uniform.is_read
                        && matches!(uniform.storage, crate::shader::UniformStorage::Block { resource, .. } if is_bound(resource))
                });
            read.filter_map(|(_, source)| source).collect::<Vec<_>>()
        };
        step.shaders.iter().enumerate().flat_map(of_shader).collect()
    }

    pub fn reads(&self, wanted: impl Fn(Builtin) -> bool) -> bool {
        self.steps.iter().any(|step| self.builtins(step).into_iter().any(&wanted))
    }

    pub fn has_feedback(&self) -> bool {
        self.steps.iter().any(|step| step.feeds_back)
    }

    /// Whether a uniform is filled from a buffer, and so is no control.
    pub fn is_buffered(&self, shader: &Shader, uniform: &crate::shader::Uniform) -> bool {
        let crate::shader::UniformStorage::Block { resource, .. } = uniform.storage else { return false };
        let resource = &shader.resources[resource];
        resource.kind != crate::shader::ResourceKind::Uniform && self.buffers.contains_key(&resource.name)
    }
}

fn is_peeled(order: Order) -> bool {
    order == Order::Independent
}

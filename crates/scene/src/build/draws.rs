//! Makes a draw from a pass's entry points: adds a default for a stage that is missing, and chooses the mesh.

use std::sync::Arc;

use shaderkiln_base::{Diagnostic, paths, words};
use shaderkiln_shader::hints::Hint;
use shaderkiln_shader::passes::FragmentOutput;
use shaderkiln_shader::reflect::default_stages::{self, Geometry};
use shaderkiln_shader::reflect::vertex_inputs::{self, Feed, VertexInput};
use shaderkiln_shader::{Attribute, Entry, Shader};

use super::loader::{Assets, Warnings};
use crate::preset::{BuiltinMesh, Compare, MeshSource, Pass, Preset, Topology};
use crate::step::DrawnMesh;
use crate::{ColorTarget, Draw, Stage, Step, Work};

/// The drawing stages that the user wrote.
pub enum OwnStages {
    Both(Stage, Stage),
    Vertex(Stage),
    Fragment(Stage),
}

impl OwnStages {
    pub fn of(vertex: Option<Stage>, fragment: Option<Stage>) -> Option<Self> {
        match (vertex, fragment) {
            (Some(vertex), Some(fragment)) => Some(Self::Both(vertex, fragment)),
            (Some(vertex), None) => Some(Self::Vertex(vertex)),
            (None, fragment) => fragment.map(Self::Fragment),
        }
    }
}

/// The step that draws the pass of this index with its own shaders.
pub fn draw_step(
    assets: &mut Assets<'_>,
    preset: &Preset,
    index: usize,
    shaders: &[Arc<Shader>],
    stages: OwnStages,
    warnings: &mut Warnings,
) -> Result<Step, Diagnostic> {
    let pass = &preset.passes[index];
    DrawBuilder { assets, warnings, pass, shaders: shaders.to_vec(), mesh: pass.mesh.clone() }.build(index, stages)
}

/// A step that draws `mesh` to the output with one of the program's own fragment shaders, in the state of the pass.
pub fn draw_with(
    assets: &mut Assets<'_>,
    preset: &Preset,
    index: usize,
    shader: Arc<Shader>,
    mesh: MeshSource,
    warnings: &mut Warnings,
) -> Result<Step, Diagnostic> {
    let builder =
        DrawBuilder { assets, warnings, pass: &preset.passes[index], shaders: vec![shader], mesh: Some(mesh) };
    let mut step = builder.build(index, OwnStages::Fragment(Stage { shader: 0, entry: 0, constants: Vec::new() }))?;

    if let Work::Draw(draw) = &mut step.work {
        draw.color_targets = vec![ColorTarget::Output];
    }
    Ok(step)
}

struct DrawBuilder<'a, 'b> {
    assets: &'a mut Assets<'b>,
    warnings: &'a mut Warnings,
    pass: &'a Pass,
    shaders: Vec<Arc<Shader>>,
    /// The mesh, once something has named one.
    mesh: Option<MeshSource>,
}

impl DrawBuilder<'_, '_> {
    fn build(mut self, index: usize, own: OwnStages) -> Result<Step, Diagnostic> {
        let has_own_vertex_stage = !matches!(own, OwnStages::Fragment(_));
        let (vertex, fragment) = self.complete(own)?;

        let link = check_link(self.entry(&vertex), self.entry(&fragment));
        link.map_err(|error| error.at(self.shaders[fragment.shader].location(&self.entry(&fragment).site)))?;

        let inputs = vertex_inputs::match_inputs(self.entry(&vertex));
        let constants = inputs.iter().filter(|input| matches!(input.feed, Feed::Constant(_)));
        self.warn_of_constants(&vertex, &constants.map(|input| input.name.as_str()).collect::<Vec<_>>());

        let makes_own_vertices = has_own_vertex_stage && inputs.is_empty();
        let mesh = if makes_own_vertices { None } else { Some(self.load_mesh(&vertex, &inputs)?) };

        let mut draw = Draw {
            clip: mesh.as_ref().and_then(|mesh| self.find_clip(mesh)),
            parts: self.pass.parts,
            usual_vertex_count: self.entry(&vertex).vertex_count.unwrap_or(3),
            vertex,
            fragment,
            mesh,
            inputs,
            color_targets: match self.pass.drawn_targets() {
                [] => vec![ColorTarget::Output],
                names => names.iter().cloned().map(ColorTarget::Named).collect(),
            },
            state: self.pass.state.clone(),
            output: FragmentOutput::Own,
            is_peeled: self.pass.order.is_peeled(),
        };
        if draw.indexed().is_some_and(|mesh| mesh.is_points) {
            draw.state.topology = Topology::PointList;
        }
        if draw.fills_screen() {
            draw.state.depth_test = Compare::Always;
            draw.state.depth_write = false;
            draw.is_peeled = false;
        }
        Ok(Step::new(index, self.shaders, Work::Draw(Box::new(draw))))
    }

    fn entry(&self, stage: &Stage) -> &Entry {
        &self.shaders[stage.shader].entries[stage.entry]
    }

    /// The vertex and the fragment stage, with a default for the one that is missing.
    fn complete(&mut self, own: OwnStages) -> Result<(Stage, Stage), Diagnostic> {
        match own {
            OwnStages::Both(vertex, fragment) => {
                self.take_mesh_hint(&fragment);
                self.take_mesh_hint(&vertex);
                Ok((vertex, fragment))
            }
            OwnStages::Vertex(vertex) => {
                self.take_mesh_hint(&vertex);
                let fragment = self.add_default(default_stages::fragment_stage(self.entry(&vertex)))?;
                Ok((vertex, fragment))
            }
            OwnStages::Fragment(fragment) => {
                self.take_mesh_hint(&fragment);
                Ok((self.default_vertex_stage(&fragment)?, fragment))
            }
        }
    }

    fn default_vertex_stage(&mut self, fragment: &Stage) -> Result<Stage, Diagnostic> {
        let shader = self.shaders[fragment.shader].clone();
        let entry = &shader.entries[fragment.entry];
        self.warn_of_constants(fragment, &default_stages::unknown_inputs(entry));

        let wants_3d = default_stages::wants_3d(entry) && !shader.defaults.fills_screen;
        let usual_mesh = if wants_3d { MeshSource::default() } else { MeshSource::SCREEN };
        let fills_screen = *self.mesh.get_or_insert(usual_mesh) == MeshSource::SCREEN;
        let geometry = if fills_screen { Geometry::Screen } else { Geometry::Mesh };

        // In exported code the two stages share a layout, so the new binding must be free.
        let taken = shader.resources.iter().filter(|resource| resource.group == 0).map(|resource| resource.binding);
        let binding = taken.max().map_or(0, |last| last.saturating_add(1));
        self.add_default(default_stages::vertex_stage(entry, geometry, binding))
    }

    fn add_default(&mut self, text: String) -> Result<Stage, Diagnostic> {
        self.shaders.push(self.assets.generated_shader(text)?);
        Ok(Stage { shader: self.shaders.len() - 1, entry: 0, constants: Vec::new() })
    }

    /// A `@mesh` hint counts if nothing has named a mesh yet.
    fn take_mesh_hint(&mut self, stage: &Stage) {
        let hint = self.entry(stage).hints.find(|hint| if let Hint::Mesh(name) = hint { Some(name) } else { None });
        let Some((name, bytes)) = hint else { return };
        let Some(location) = self.shaders[stage.shader].location(&bytes) else { return };

        match MeshSource::parse(name, paths::folder(&location.path)) {
            Ok(mesh) if self.mesh.is_none() => self.mesh = Some(mesh),
            Ok(_) => {}
            Err(error) => self.warnings.add(Diagnostic::warning(error).at(location)),
        }
    }

    fn load_mesh(&mut self, vertex: &Stage, inputs: &[VertexInput]) -> Result<DrawnMesh, Diagnostic> {
        // Without a camera, positions go straight to the screen, and a flat shape shows that best.
        let has_matrix = self.shaders[vertex.shader].uniforms.list.iter().any(|uniform| uniform.shape.columns == 4);
        let is_flat = inputs.iter().any(|input| input.feed == Feed::Mesh(Attribute::Position) && input.shape.rows == 2);
        let usual = if has_matrix && !is_flat { MeshSource::default() } else { MeshSource::Builtin(BuiltinMesh::Quad) };
        let source = self.mesh.clone().unwrap_or(usual);

        let wants_tangents = inputs.iter().any(|input| input.feed == Feed::Mesh(Attribute::Tangent));
        let loaded = self.assets.mesh(&source, wants_tangents);
        let data = loaded.map_err(|error| error.at(self.pass.origin.location(&["mesh"])))?;

        for warning in &data.warnings {
            self.warnings.add(Diagnostic::warning(format!("{}: {warning}", source.label())));
        }
        Ok(DrawnMesh { source, data })
    }

    /// Another model can be dropped into a pass, so one that lacks the animation stands still, with a warning.
    fn find_clip(&mut self, mesh: &DrawnMesh) -> Option<usize> {
        let wanted = self.pass.animation.as_ref()?;
        let names = || mesh.data.clips().iter().map(|clip| clip.name.as_str());
        let found = wanted.find(names());

        if found.is_none() {
            let message = format!(
                "{} has no animation `{wanted}`{}",
                mesh.source.label(),
                words::suggest(&wanted.to_string(), names())
            );
            self.warnings.add(Diagnostic::warning(message).at(self.pass.origin.location(&["animation"])));
        }
        found
    }

    fn warn_of_constants(&mut self, stage: &Stage, inputs: &[&str]) {
        if !inputs.is_empty() {
            let message = format!("a mesh has nothing for `{}`; a harmless constant stands in", inputs.join("`, `"));
            let location = self.shaders[stage.shader].location(&self.entry(stage).site);
            self.warnings.add(Diagnostic::warning(message).at(location));
        }
    }
}

/// Checks that the vertex stage writes all that the fragment stage reads.
fn check_link(vertex: &Entry, fragment: &Entry) -> Result<(), Diagnostic> {
    for input in &fragment.inputs {
        let Some((location, shape)) = input.location() else { continue };
        let name = &input.name;

        let written = vertex.outputs.iter().filter_map(|output| output.location()).find(|&(at, _)| at == location);
        let message = match written {
            None => format!("`{name}` reads location {location}, but `{}` does not write it", vertex.name),
            Some((_, given)) if given.scalar != shape.scalar || given.rows < shape.rows => {
                format!("`{name}` reads location {location} as {shape}, but `{}` writes {given} there", vertex.name)
            }
            Some(_) => continue,
        };
        return Err(Diagnostic::error(message));
    }
    Ok(())
}

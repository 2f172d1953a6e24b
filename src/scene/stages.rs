//! Picks a pass's entry points and mesh, and supplies a missing stage.

use std::path::Path;
use std::sync::Arc;

use naga::ShaderStage;

use super::build::Building;
use super::{Draw, Stage, Step, values};
use crate::base::{Diagnostic, limits, paths, words};
use crate::preset::{BuiltinMesh, MeshSource, Pass};
use crate::shader::hints::Hint;
use crate::shader::passes::FragmentOutput;
use crate::shader::reflect::default_stages::{self, Geometry};
use crate::shader::reflect::vertex_inputs::{self, Attribute, Feed};
use crate::shader::{Entry, Shader};

/// The path of a stage that the program wrote.
pub const SUPPLIED: &str = "(supplied stage)";

pub fn is_supplied(shader: &Shader) -> bool {
    shader.code.file(Path::new(SUPPLIED)).is_some()
}

pub fn add_steps(building: &mut Building<'_>, index: usize) -> Result<(), Diagnostic> {
    let (pass, shaders) = (&building.preset.passes[index], building.scene.shaders[index].clone());
    let last = shaders.len() - 1;
    let vertex = find_entry(pass, &shaders, last, ShaderStage::Vertex)?;
    let fragment = find_entry(pass, &shaders, 0, ShaderStage::Fragment)?;
    let compute = find_entry(pass, &shaders, 0, ShaderStage::Compute)?;
    if pass.vertex_shader.is_some() && vertex.is_none() {
        return Err(
            Diagnostic::error("this file has no `@vertex` function").at(pass.origin.location(&["vertex_shader"]))
        );
    }
    if vertex.is_none() && fragment.is_none() && compute.is_none() {
        let error = Diagnostic::error("this shader has no `@fragment`, `@vertex` or `@compute` function");
        let help = "start with `@fragment fn main() -> @location(0) vec4f { return vec4f(1); }`";
        return Err(error
            .at(shaders[0].location(&(0..0)))
            .at(crate::base::SourceFile::new(&pass.shader, "").location(0..0))
            .help(help));
    }
    if let Some(name) = pass.target.as_ref().filter(|&name| !building.preset.targets.contains_key(name)) {
        return Err(super::bindings::unknown_target(building, name).at(pass.origin.location(&["target"])));
    }
    // Naming an entry point picks that kind of work; a file with both kinds and no names computes, then draws.
    let names_a_draw = pass.vertex.is_some() || pass.fragment.is_some();
    if let Some(stage) = compute.filter(|_| pass.compute.is_some() || !names_a_draw) {
        let groups = pass.workgroups.iter().flatten().chain(&shaders[0].entries[stage.entry].workgroup_size);
        let invocations = groups.fold(1_u64, |product, &count| product.saturating_mul(count.into()));
        limits::INVOCATIONS
            .check(invocations)
            .map_err(|error| Diagnostic::error(error).at(pass.origin.location(&["workgroups"])))?;
        add(
            building,
            Step {
                pass: index,
                shaders: shaders.clone(),
                stages: vec![stage],
                bindings: Vec::new(),
                draw: None,
                feeds_back: false,
            },
        );
    }
    if (vertex.is_some() || fragment.is_some()) && (names_a_draw || pass.compute.is_none()) {
        let step = draw_step(building, index, shaders, [vertex, fragment], None)?;
        add(building, step);
    }
    Ok(())
}

fn add(building: &mut Building<'_>, mut step: Step) {
    for stage in &mut step.stages {
        stage.constants =
            values::constants(&step.shaders[stage.shader], building.preset, &building.preset.passes[step.pass]);
    }
    building.scene.steps.push(step);
}

fn find_entry(
    pass: &Pass,
    shaders: &[Arc<Shader>],
    shader: usize,
    stage: ShaderStage,
) -> Result<Option<Stage>, Diagnostic> {
    let (key, name) = match stage {
        ShaderStage::Vertex => ("vertex", &pass.vertex),
        ShaderStage::Fragment => ("fragment", &pass.fragment),
        _ => ("compute", &pass.compute),
    };
    let candidates = || shaders[shader].entries_of(stage);
    let entry = match name {
        // Of several, the likeliest writes the colours that the blend needs, and is called "main".
        None => candidates().min_by_key(|(_, entry)| {
            let suits_blend =
                entry.color_output().is_some() && entry.has_second_source() == pass.state.blend.is_dual_source();
            (stage == ShaderStage::Fragment && !suits_blend, !words::mentions(&entry.name, &["main"]))
        }),
        Some(name) => Some(candidates().find(|(_, entry)| entry.name == *name).ok_or_else(|| {
            let advice = words::suggest(name, candidates().map(|(_, entry)| &entry.name));
            Diagnostic::error(format!("the shader has no `@{key}` function `{name}`{advice}"))
                .at(pass.origin.location(&[key]))
        })?),
    };
    Ok(entry.map(|(entry, _)| Stage { shader, entry, constants: Vec::new() }))
}

/// `mesh` overrules the pass's own.
pub fn draw_step(
    building: &mut Building<'_>,
    index: usize,
    mut shaders: Vec<Arc<Shader>>,
    [vertex, fragment]: [Option<Stage>; 2],
    mesh: Option<MeshSource>,
) -> Result<Step, Diagnostic> {
    let pass = &building.preset.passes[index];
    let entry = |shaders: &[Arc<Shader>], stage: &Stage| shaders[stage.shader].entries[stage.entry].clone();
    let mut source = mesh.or_else(|| pass.mesh.clone());
    for stage in fragment.iter().chain(&vertex) {
        source = source.or(hinted_mesh(building, &shaders[stage.shader], &entry(&shaders, stage)));
    }
    let supplied =
        |shaders: &mut Vec<Arc<Shader>>, building: &mut Building<'_>, text: String| -> Result<Stage, Diagnostic> {
            shaders.push(building.supplied_shader(text)?);
            Ok(Stage { shader: shaders.len() - 1, entry: 0, constants: Vec::new() })
        };
    let (vertex, fragment) = match (vertex, fragment) {
        (Some(vertex), Some(fragment)) => (vertex, fragment),
        (Some(vertex), None) => {
            let text = default_stages::fragment_stage(&entry(&shaders, &vertex));
            (vertex, supplied(&mut shaders, building, text)?)
        }
        (None, Some(fragment)) => {
            let (own, shader) = (entry(&shaders, &fragment), shaders[fragment.shader].clone());
            let source = source.get_or_insert(if default_stages::wants_3d(&own) {
                MeshSource::default()
            } else {
                MeshSource::SCREEN
            });
            warn_of_stand_ins(building, &shader, &own, &default_stages::unknown_inputs(&own));
            let taken = shader.resources.iter().filter(|resource| resource.group == 0).map(|resource| resource.binding);
            let binding = taken.max().map_or(0, |last| last.saturating_add(1));
            (
                supplied(
                    &mut shaders,
                    building,
                    default_stages::vertex_stage(
                        &own,
                        if *source == MeshSource::SCREEN { Geometry::Screen } else { Geometry::Mesh },
                        binding,
                    ),
                )?,
                fragment,
            )
        }
        (None, None) => return Err(Diagnostic::error("there is no stage to draw with")),
    };

    let (vertex_entry, fragment_entry) = (entry(&shaders, &vertex), entry(&shaders, &fragment));
    check_link(&vertex_entry, &fragment_entry)
        .map_err(|error| error.at(shaders[fragment.shader].location(&fragment_entry.site)))?;
    let inputs = vertex_inputs::match_inputs(&vertex_entry);
    let unknown: Vec<&str> = inputs
        .iter()
        .filter(|input| matches!(input.feed, Feed::Constant(_)))
        .map(|input| input.name.as_str())
        .collect();
    warn_of_stand_ins(building, &shaders[vertex.shader], &vertex_entry, &unknown);
    let mesh = if inputs.is_empty() && !is_supplied(&shaders[vertex.shader]) {
        None
    } else {
        // Without a camera, positions go straight to the screen, and a flat shape shows that best.
        let has_matrix = shaders[vertex.shader].uniforms.list.iter().any(|uniform| uniform.shape.columns == 4);
        let is_flat = inputs.iter().any(|input| input.feed == Feed::Mesh(Attribute::Position) && input.shape.rows == 2);
        let source = source.unwrap_or(if has_matrix && !is_flat {
            MeshSource::default()
        } else {
            MeshSource::Builtin(BuiltinMesh::Quad)
        });
        let wants_tangents = inputs.iter().any(|input| input.feed == Feed::Mesh(Attribute::Tangent));
        let mesh = building.mesh(&source, wants_tangents).map_err(|error| error.at(pass.origin.location(&["mesh"])))?;
        Some((source, mesh))
    };
    let mut draw = Draw {
        mesh,
        inputs,
        target: pass.target.clone(),
        state: pass.state.clone(),
        output: FragmentOutput::Own,
        is_peeled: super::is_peeled(pass.order),
    };
    if draw.fills_screen() {
        (draw.state.depth_test, draw.state.depth_write, draw.is_peeled) =
            (crate::preset::Compare::Always, false, false);
    }
    Ok(Step {
        pass: index,
        shaders,
        stages: vec![vertex, fragment],
        bindings: Vec::new(),
        draw: Some(draw),
        feeds_back: false,
    })
}

fn hinted_mesh(building: &mut Building<'_>, shader: &Shader, entry: &Entry) -> Option<MeshSource> {
    let (name, bytes) = entry.hints.find(|hint| if let Hint::Mesh(name) = hint { Some(name) } else { None })?;
    let location = shader.location(&bytes)?;
    MeshSource::parse(name, paths::folder(&location.path))
        .map_err(|error| building.warn(Diagnostic::warning(error).at(location.clone())))
        .ok()
}

fn warn_of_stand_ins(building: &mut Building<'_>, shader: &Shader, entry: &Entry, names: &[&str]) {
    if !names.is_empty() {
        let error = format!("a mesh has nothing for `{}`; a harmless constant stands in", names.join("`, `"));
        building.warn(Diagnostic::warning(error).at(shader.location(&entry.site)));
    }
}

fn check_link(vertex: &Entry, fragment: &Entry) -> Result<(), Diagnostic> {
    for (name, (location, shape)) in fragment.inputs.iter().filter_map(|input| Some((&input.name, input.location()?))) {
        let error = match vertex.outputs.iter().filter_map(|output| output.location()).find(|found| found.0 == location)
        {
            None => format!("`{name}` reads location {location}, but `{}` does not write it", vertex.name),
            Some((_, given)) if given.scalar != shape.scalar || given.rows < shape.rows => {
                format!("`{name}` reads location {location} as {shape}, but `{}` writes {given} there", vertex.name)
            }
            Some(_) => continue,
        };
        return Err(Diagnostic::error(error));
    }
    Ok(())
}

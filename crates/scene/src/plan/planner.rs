//! Makes the plan for one frame.

use glam::{DMat4, DVec3};
use shaderkiln_base::{Diagnostic, limits};
use shaderkiln_shader::Builtin;

use super::commands::{Clear, Command, Dispatch, DrawCommand, FramePlan, Geometry};
use super::geometry::{edges, line_shifts, ordered_objects, ordered_parts};
use super::trace_slots::TraceSlots;
use super::uniforms::UniformPacker;
use crate::assets::Vertex;
use crate::inputs::FrameInputs;
use crate::preset::{Camera, Cull, Object, Parts, Polygon, Preset};
use crate::values::Builtins;
use crate::{ColorTarget, Draw, Scene, Source, Stage, Step, View, Work};

/// What a plan has to know about the device that will run it.
#[derive(Clone, Copy, Debug)]
pub struct DeviceCaps {
    /// Of the offset of a uniform block, in bytes.
    pub block_alignment: usize,
    /// Whether it can draw triangles as lines by itself.
    pub has_line_mode: bool,
}

impl DeviceCaps {
    /// Whether a draw's triangles have to be turned into a line list.
    pub fn needs_edges(self, draw: &Draw) -> bool {
        draw.state.polygon == Polygon::Line && !self.has_line_mode
    }
}

/// `preset` must be the scene's own, or come from `Scene::follow`. `frame` counts from 0.
///
/// A frame has the same plan whether it is new or is drawn again; see `carried_state`.
pub fn plan_frame(
    scene: &Scene,
    preset: &Preset,
    inputs: &FrameInputs,
    frame: u64,
    caps: DeviceCaps,
) -> Result<FramePlan, Diagnostic> {
    let running: Vec<(usize, &Step)> = running_steps(scene, frame).collect();

    let mut commands = prepare_targets(scene, &running);
    let color = Some(background(scene, preset));
    commands.push(Command::Clear(Clear { target: ColorTarget::Output, color, depth: scene.output.has_depth }));

    let mut planner = Planner {
        scene,
        preset,
        inputs,
        frame,
        caps,
        camera: scene.camera_at(preset, aspect(inputs.size), inputs.moment()),
        uniforms: UniformPacker::new(preset, caps.block_alignment),
        edges: Vec::new(),
        vertices: Vec::new(),
        poses: Vec::new(),
    };
    for (index, step) in running {
        if step.draw().is_some() {
            commands.extend(
                latest_targets(scene, step)
                    .map(|target| Command::Copy { with_depth: scene.reads_depth(&target), target }),
            );
        }

        let command = match &step.work {
            Work::Compute(stage) => planner.dispatch(index, step, stage).map(Command::Dispatch),
            Work::Draw(draw) if draw.is_peeled => planner.draw(index, step, draw).map(Command::Peel),
            Work::Draw(draw) => planner.draw(index, step, draw).map(Command::Draw),
        };
        commands.push(command.map_err(|error| error.at(step.location()))?);
    }
    Ok(FramePlan { commands, uniforms: planner.uniforms.finish(), edges: planner.edges, vertices: planner.vertices })
}

/// The steps that run in this frame, each with its index.
pub(super) fn running_steps(scene: &Scene, frame: u64) -> impl Iterator<Item = (usize, &Step)> {
    scene.steps.iter().enumerate().filter(move |(_, step)| frame == 0 || !step.schedule.once)
}

fn aspect([width, height]: [u32; 2]) -> f64 {
    f64::from(width) / f64::from(height)
}

/// Keeps the last frame for those who read it. Then clears depth, and colour where the preset asks for that.
fn prepare_targets(scene: &Scene, running: &[(usize, &Step)]) -> Vec<Command> {
    let mut commands = Vec::new();

    for (name, target) in &scene.targets {
        let reads_depth = scene.reads_depth(name);
        if scene.reads_previous(name) && !target.latest {
            commands.push(Command::Copy { target: name.clone(), with_depth: reads_depth });
        }

        let uses_depth = |step: &Step| step.draw().is_some() && step.main_target() == Some(name);
        let depth = reads_depth || running.iter().any(|(_, step)| uses_depth(step));
        let color = target.clear.map(|color| color.0);
        if color.is_some() || depth {
            commands.push(Command::Clear(Clear { target: ColorTarget::Named(name.clone()), color, depth }));
        }
    }
    commands
}

/// Those that have to be copied just before the step, since it reads them and writes them.
fn latest_targets<'a>(scene: &'a Scene, step: &'a Step) -> impl Iterator<Item = String> + 'a {
    step.bindings.iter().filter_map(|binding| match &binding.source {
        Source::Target { name, is_previous: true, .. } if scene.targets[name].latest => Some(name.clone()),
        _ => None,
    })
}

/// What the output is cleared to.
fn background(scene: &Scene, preset: &Preset) -> [f64; 4] {
    match scene.debug.view {
        View::Shaded if scene.debug.is_transparent => [0.0; 4],
        View::Shaded | View::Wireframe => preset.output.clear.0,
        View::Normals => [0.1, 0.1, 0.12, 1.0],
        View::Depth => [1.0; 4],
        View::Overdraw | View::Value(..) => [0.0; 4],
    }
}

struct Planner<'a> {
    scene: &'a Scene,
    preset: &'a Preset,
    inputs: &'a FrameInputs,
    frame: u64,
    caps: DeviceCaps,
    camera: Camera,
    uniforms: UniformPacker<'a>,
    edges: Vec<u32>,
    vertices: Vec<Vertex>,
    poses: Vec<Pose>,
}

/// A mesh as one of its clips has moved it.
struct Pose {
    mesh_id: u64,
    clip: usize,
    /// Among the plan's vertices.
    start: usize,
}

impl<'a> Planner<'a> {
    /// For the step as a whole, before any object.
    fn builtins(&self, step: &Step) -> Builtins<'a> {
        let target = step.main_target().and_then(|name| self.scene.targets.get(name));
        let size = target.map_or(self.inputs.size, |target| target.size_beside(self.inputs.size));
        Builtins {
            inputs: self.inputs,
            frame: self.frame,
            size,
            eye: self.camera.eye(aspect(size)),
            world_from_object: DMat4::IDENTITY,
            object_index: 0,
            repeat_index: 0,
            material: None,
        }
    }

    fn dispatch(&mut self, index: usize, step: &Step, stage: &Stage) -> Result<Dispatch, Diagnostic> {
        let pass = &self.preset.passes[step.pass];
        let builtins = self.builtins(step);
        let workgroup_size = step.shader(stage).workgroup_size(step.entry(stage), &stage.constants);

        let [width, height] = builtins.size;
        let workgroups = match (&step.schedule.workgroups, step.main_target()) {
            (Some(counts), _) => [0, 1, 2].map(|axis| counts.get(axis).copied().unwrap_or(1)),
            (None, Some(_)) => [width.div_ceil(workgroup_size[0]), height.div_ceil(workgroup_size[1]), 1],
            (None, None) => [1; 3],
        };

        // A dispatch runs once, and gets the values of the pass's first object.
        let first_object: &[usize] = if pass.objects.is_empty() { &[] } else { &[0] };
        let pack = |repeat_index: u32| self.uniforms.pack(step, first_object, &Builtins { repeat_index, ..builtins });
        let repeats = (0..step.schedule.repeat).map(pack).collect::<Result<_, _>>()?;
        Ok(Dispatch {
            step: index,
            repeats,
            copies: latest_targets(self.scene, step).collect(),
            workgroups,
            workgroup_size,
            trace: TraceSlots::new(&mut self.uniforms, self.scene, index, self.inputs.trace, &[0], 1)?,
        })
    }

    fn draw(&mut self, index: usize, step: &Step, draw: &Draw) -> Result<DrawCommand, Diagnostic> {
        let pass = &self.preset.passes[step.pass];
        let builtins = self.builtins(step);

        // WebGPU cannot cull both sides, so there is nothing to draw.
        let is_all_culled = draw.state.cull == Cull::Both && draw.state.draws_triangles();
        let mut objects = if is_all_culled { Vec::new() } else { ordered_objects(pass, builtins.eye.position) };

        let mut geometry = self.geometry(step, draw, &objects, &builtins)?;
        if geometry.parts() == 0 {
            (objects, geometry) = (Vec::new(), Geometry::Vertices(0));
        }

        let has_thin_lines = draw.state.fills() || self.scene.debug.view == View::Wireframe;
        Ok(DrawCommand {
            step: index,
            size: builtins.size,
            objects: objects.len(),
            blocks: self.uniforms.pack(step, &objects, &builtins)?,
            trace: TraceSlots::new(
                &mut self.uniforms,
                self.scene,
                index,
                self.inputs.trace,
                &objects,
                geometry.parts(),
            )?,
            geometry,
            posed: if objects.is_empty() { None } else { self.pose(draw) },
            instances: pass.instances,
            shifts: line_shifts(if has_thin_lines { 1.0 } else { pass.state.line_width }),
            blend_constant: pass.state.sent_blend_constant(),
            stencil_reference: pass.state.stencil.reference,
        })
    }

    /// Passes that play the same clip of one mesh share its vertices.
    fn pose(&mut self, draw: &Draw) -> Option<usize> {
        let (mesh, clip) = (draw.indexed()?, draw.clip?);
        if let Some(pose) = self.poses.iter().find(|pose| pose.mesh_id == mesh.id && pose.clip == clip) {
            return Some(pose.start);
        }

        let start = self.vertices.len();
        self.vertices.extend(mesh.posed(clip, self.inputs.time));
        self.poses.push(Pose { mesh_id: mesh.id, clip, start });
        Some(start)
    }

    fn geometry(
        &mut self,
        step: &Step,
        draw: &Draw,
        objects: &[usize],
        builtins: &Builtins<'_>,
    ) -> Result<Geometry, Diagnostic> {
        let pass = &self.preset.passes[step.pass];
        if !self.caps.needs_edges(draw) {
            let has_part_textures = step.bindings.iter().any(|binding| matches!(binding.source, Source::Model(..)));
            let tells_parts_apart = || {
                has_part_textures
                    || draw.parts != Parts::All
                    || self.scene.builtins(step).iter().copied().any(Builtin::follows_part)
            };

            // All objects share one order of parts, which is right for the first.
            let world_from_object = pass.objects.first().map_or(DMat4::IDENTITY, Object::world_from_object);
            let distance = |point: DVec3| world_from_object.transform_point3(point).distance(builtins.eye.position);

            return Ok(match draw.indexed() {
                Some(mesh) if tells_parts_apart() => Geometry::Mesh(ordered_parts(mesh, draw.parts, distance)),
                Some(mesh) => Geometry::Mesh(vec![(0, 0..mesh.indices.len() as u32)]),
                None => Geometry::Vertices(draw.vertex_count(pass)),
            });
        }

        // Edges do not tell parts apart, so they go with the opaque ones.
        if draw.parts == Parts::Blended {
            return Ok(Geometry::Mesh(Vec::new()));
        }

        let uses_camera = self.scene.builtins(step).iter().copied().any(Builtin::projects);
        let mut ranges = Vec::new();
        for &index in objects {
            let placed = builtins.for_object(index, &pass.objects[index]);
            let clip_from_object = if uses_camera { placed.clip_from_object() } else { DMat4::IDENTITY };

            let start = self.edges.len() as u32;
            edges(draw, draw.vertex_count(pass), clip_from_object, &mut self.edges);
            ranges.push(start..self.edges.len() as u32);

            let checked = limits::TRIANGLES.check(self.edges.len() / 6);
            checked.map_err(|error| Diagnostic::error(format!("as lines on this adapter, {error}")))?;
        }
        Ok(Geometry::Edges(ranges))
    }
}

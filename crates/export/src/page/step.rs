//! One step of a scene: its code, its pipeline's state, and how much it draws or computes.

use naga::ShaderStage;
use serde_json::{Value, json};
use shaderkiln_base::Diagnostic;
use shaderkiln_base::words::Keyword;
use shaderkiln_render::layout;
use shaderkiln_scene::plan::{Command, Dispatch, DrawCommand, FramePlan};
use shaderkiln_scene::{Draw, Scene, Stage, Step, Work, values};
use shaderkiln_shader::passes::{self, AddedResource, BufferAccess, PassOptions, Peel, PeelStep, Rebinding};
use shaderkiln_shader::uniformity::{self, Rule};
use shaderkiln_shader::{Uniform, UniformStorage, strictness};

use super::blobs::Blobs;
use super::controls::Controls;
use super::{bindings, geometry, motion, targets};
use crate::web::needs::{self, Feature};
use crate::web::{descriptors, wgsl};

pub struct StepWriter<'a> {
    scene: &'a Scene,
    controls: &'a Controls,
    blobs: &'a mut Blobs,
    warnings: &'a mut Vec<Diagnostic>,
    pub features: Vec<Feature>,
    /// Those whose values had to be written into the code.
    pub fixed_controls: Vec<usize>,
}

impl<'a> StepWriter<'a> {
    pub fn new(
        scene: &'a Scene,
        controls: &'a Controls,
        blobs: &'a mut Blobs,
        warnings: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Self { scene, controls, blobs, warnings, features: Vec::new(), fixed_controls: Vec::new() }
    }

    /// Returns its blob. `plan` is that of the first frame, which runs every step.
    pub fn step(&mut self, index: usize, plan: &FramePlan) -> Result<usize, Diagnostic> {
        let (scene, step) = (self.scene, &self.scene.steps[index]);
        let pass = &scene.preset.passes[step.pass];
        self.features.extend(needs::features_of_step(scene, step));
        self.warn_of_uniformity(step);
        self.warnings.extend(step.shaders.iter().flat_map(|shader| strictness::faults(shader)));

        let entry = |(binding, own): (u32, _)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: layout::visibility(step, own),
            ty: layout::binding_type(step, own),
            count: None,
        };
        let mut entries: Vec<_> = (0..).zip(&step.bindings).map(entry).collect();
        let mut resources: Vec<Value> = step
            .bindings
            .iter()
            .map(|binding| bindings::describe(scene, step, binding, self.controls, self.blobs))
            .collect();

        if let Some(draw) = step.draw().filter(|draw| draw.is_peeled) {
            for (index, added) in [AddedResource::PeeledDepth, AddedResource::LayerDepth].into_iter().enumerate() {
                let samples = scene.first_surface(draw).samples;
                entries.push(layout::added_entry(step.bindings.len(), added, wgpu::ShaderStages::FRAGMENT, samples));
                resources.push(json!({ "kind": "layer", "index": index }));
            }
        }

        let command = plan.commands.iter().find(|command| command.step() == Some(index));
        let work = match (&step.work, command) {
            (Work::Compute(stage), Some(Command::Dispatch(dispatch))) => self.compute(step, stage, dispatch)?,
            (Work::Draw(draw), Some(Command::Draw(command) | Command::Peel(command))) => {
                self.draw(step, draw, command)?
            }
            _ => return Err(Diagnostic::error("internal fault: the first frame leaves out a step")),
        };

        let described = json!({
            "label": pass.label(),
            "layout": entries.iter().map(descriptors::layout_entry).collect::<Value>(),
            "resources": resources,
            "sizedBy": targets::index(scene, step.main_target()),
            "models": pass.objects.iter().map(|object| json!(object.world_from_object().to_cols_array())).collect::<Value>(),
            "work": work,
        });
        Ok(self.blobs.json(&described))
    }

    fn warn_of_uniformity(&mut self, step: &Step) {
        for found in step.shaders.iter().flat_map(|shader| uniformity::violations(shader)) {
            self.warnings.push(match found.rule {
                Rule::Barrier => found.error,
                Rule::Sample | Rule::Derivative => {
                    let message =
                        "only some pixels may get to this call, so the page turns `derivative_uniformity` off";
                    let warning = Diagnostic { location: found.error.location, ..Diagnostic::warning(message) };
                    warning.help("along the edges of the branch, GPUs may differ; `check --web` names the cure")
                }
            });
        }
    }

    fn compute(&mut self, step: &Step, stage: &Stage, dispatch: &Dispatch) -> Result<Value, Diagnostic> {
        let covers_target = step.schedule.workgroups.is_none() && step.main_target().is_some();
        Ok(json!({
            "kind": "compute",
            "stage": self.stage(step, stage, None)?,
            "workgroups": if covers_target { None } else { Some(dispatch.workgroups) },
            "workgroupSize": dispatch.workgroup_size,
            "repeats": dispatch.repeats.len(),
            "copies": dispatch.copies.iter().map(|name| targets::index(self.scene, Some(name))).collect::<Value>(),
        }))
    }

    fn draw(&mut self, step: &Step, draw: &Draw, command: &DrawCommand) -> Result<Value, Diagnostic> {
        let scene = self.scene;
        let samples = scene.first_surface(draw).samples;
        let peel = |step: PeelStep| if draw.is_peeled { Some(Peel { step, samples }) } else { None };

        let geometry = geometry::describe(scene, step, draw, command, self.blobs, self.warnings);
        let mut pipeline = descriptors::render_pipeline(scene, draw, geometry.primitive);
        pipeline["vertex"]["buffers"] = geometry.layouts;
        if draw.is_peeled && scene.first_surface(draw).has_depth {
            pipeline["depthStencil"]["depthWriteEnabled"] = json!(false);
        }

        let finder = peel(PeelStep::Find).map(|peel| self.stage(step, &draw.fragment, Some(peel))).transpose()?;
        Ok(json!({
            "kind": "draw",
            "vertex": self.stage(step, &draw.vertex, None)?,
            "fragment": self.stage(step, &draw.fragment, peel(PeelStep::Draw))?,
            "finder": finder,
            "pipeline": pipeline,
            "targets": draw.color_targets.iter().map(|target| targets::index(scene, target.name())).collect::<Value>(),
            "geometry": geometry.described,
            "order": scene.preset.passes[step.pass].order.word(),
            "instances": if command.objects == 0 { 0 } else { command.instances },
            "shifts": command.shifts,
            "blendConstant": command.blend_constant,
            "stencilReference": command.stencil_reference,
        }))
    }

    fn stage(&mut self, step: &Step, stage: &Stage, peel: Option<Peel>) -> Result<Value, Diagnostic> {
        let (shader, entry) = (step.shader(stage), step.entry(stage));
        let used = (0..).zip(&step.bindings).filter(|(_, own)| step.uses(stage, own));
        let rebinding = |(binding, own): (u32, _)| Rebinding {
            variable: step.resource(own).handle,
            binding,
            access: BufferAccess::AsDeclared,
        };

        // There is no loop guard: a browser has a watchdog of its own, and would refuse a barrier in a guarded loop.
        let options = PassOptions {
            output: match step.draw() {
                Some(draw) if entry.stage == ShaderStage::Fragment => draw.output,
                _ => Default::default(),
            },
            peel,
            rebindings: used.map(rebinding).collect(),
            first_added_binding: step.bindings.len() as u32,
            is_never_sliced: true,
            ..PassOptions::default()
        };
        let module = passes::run(shader, None, entry, &options).module;
        let written = wgsl::write(shader, module, &stage.constants).map_err(|error| error.at(step.location()))?;
        self.features.extend(&written.features);

        let mut tuned = Vec::new();
        let motions = values::motions(shader, &self.scene.preset, &self.scene.preset.passes[step.pass]);
        for (index, uniform) in shader.uniforms.list.iter().enumerate() {
            let Uniform { storage: UniformStorage::Override { key, .. }, .. } = uniform else { continue };
            let Some(control) = self.controls.index_of(step, uniform) else { continue };

            match written.overrides.iter().find(|(known, _)| known == key) {
                Some((_, id)) => {
                    let motion = motions.iter().find(|(driven, _)| *driven == index);
                    let motion =
                        motion.map(|(_, motion)| motion::describe(motion, |number| uniform.control.sent(number)));
                    tuned.push(json!({ "id": id, "control": control, "motion": motion }));
                }
                None if written.folded.contains(key) => self.fixed_controls.push(control),
                None => {}
            }
        }

        let constants = written.constants(&stage.constants);
        Ok(json!({ "code": self.blobs.json(&written.code.into()), "constants": constants, "tuned": tuned }))
    }
}

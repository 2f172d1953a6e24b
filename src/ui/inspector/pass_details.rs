//! The chosen pass on the Scene tab: its files, entry points, mesh and target.

use std::sync::Arc;

use egui::{TextEdit, Ui};
use naga::ShaderStage;
use shaderkiln_base::paths;
use shaderkiln_base::words::Keyword;
use shaderkiln_scene::assets::{Mesh, Part};
use shaderkiln_scene::preset::{Animation, BuiltinMesh, MeshSource, Parts, Pass, Preset};
use shaderkiln_scene::{Draw, Scene};
use shaderkiln_shader::Shader;
use shaderkiln_shader::dialect::Dialect;

use crate::ui::actions::{Action, Actions, Purpose};
use crate::ui::widgets::{self, row};

const SAME_FILE: &str = "the same file";
const AUTOMATIC: &str = "automatic";

pub fn show(ui: &mut Ui, preset: &mut Preset, index: usize, scene: Option<&Scene>, actions: &mut Actions) {
    let built = scene.and_then(|scene| Some((scene, scene.built_pass(preset, index)?)));
    let shaders = built.map_or(&[][..], |(scene, built)| &scene.shaders[built]);
    let draw =
        built.and_then(|(scene, built)| scene.draws().find(|(step, _)| step.pass == built)).map(|(_, draw)| draw);

    widgets::heading(ui, "This pass");
    row(ui, "Name", |ui| {
        let mut name = preset.passes[index].label();
        let field = TextEdit::singleline(&mut name).desired_width(ui.available_width() - 8.0);
        if ui.add(field).accessible_name("Pass name").changed() {
            preset.rename_pass(index, &name);
        }
    });

    let pass = &mut preset.passes[index];
    files(ui, pass, index, actions);
    entry_points(ui, pass, shaders);
    geometry(ui, pass, index, draw, actions);

    let targets: Vec<String> = preset.targets.keys().cloned().collect();
    drawn_targets(ui, pass, &targets, draw.map_or(1, |draw| color_outputs(shaders, draw)));

    if let Some(mesh) = draw.and_then(|draw| draw.mesh.as_ref()) {
        model(ui, preset, index, &mesh.data);
    }
}

fn color_outputs(shaders: &[Arc<Shader>], draw: &Draw) -> usize {
    let fragment = shaders.get(draw.fragment.shader).and_then(|shader| shader.entries.get(draw.fragment.entry));
    let locations = fragment.into_iter().flat_map(|entry| &entry.outputs).filter_map(|output| output.location());
    locations.map(|(location, _)| location as usize + 1).max().unwrap_or(1)
}

/// One row for each location that has a target, and one more while the shader has more.
fn drawn_targets(ui: &mut Ui, pass: &mut Pass, targets: &[String], outputs: usize) {
    let mut chosen: Vec<Option<String>> = pass.drawn_targets().iter().cloned().map(Some).collect();
    chosen.extend((chosen.len() < outputs).then_some(None));

    for (location, target) in chosen.iter_mut().enumerate() {
        match location {
            0 => widgets::optional(ui, "Draws into", target, "the output", targets),
            _ => widgets::optional(ui, &format!("Location {location}"), target, "nowhere", targets),
        }
    }

    let mut chosen: Vec<String> = chosen.into_iter().map_while(|target| target).collect();
    if chosen != pass.drawn_targets() {
        (pass.target, pass.targets) = if chosen.len() > 1 { (None, chosen) } else { (chosen.pop(), Vec::new()) };
    }
}

/// All passes that draw the model follow a choice of its animation, so that its parts stay together.
fn model(ui: &mut Ui, preset: &mut Preset, index: usize, mesh: &Mesh) {
    let pass = &mut preset.passes[index];
    if pass.parts != Parts::All || mesh.parts.iter().any(Part::is_blended) {
        widgets::choice(ui, "Parts", &mut pass.parts);
    }

    let names: Vec<String> = mesh.clips().iter().map(|clip| clip.name.clone()).collect();
    let label = |animation: &Animation| {
        animation
            .find(names.iter().map(String::as_str))
            .map_or_else(|| animation.to_string(), |clip| names[clip].clone())
    };
    let (before, source) = (pass.animation.as_ref().map(label), pass.mesh.clone());

    let mut chosen = before.clone();
    if !names.is_empty() || before.is_some() {
        widgets::optional(ui, "Animation", &mut chosen, "none", &names);
    }
    if chosen != before {
        let same_model = preset.passes.iter_mut().filter(|pass| pass.mesh == source);
        same_model.for_each(|pass| pass.animation = chosen.clone().map(Animation::Name));
    }
}

fn file_button(ui: &mut Ui, purpose: Purpose, actions: &mut Actions) {
    if ui.button("Choose a file…").clicked() {
        actions.push(Action::Pick(purpose));
    }
}

fn files(ui: &mut Ui, pass: &mut Pass, index: usize, actions: &mut Actions) {
    row(ui, "Shader", |ui| {
        let name = paths::file_name(&pass.shader);
        widgets::dropdown(ui, "Shader", &name, |ui| file_button(ui, Purpose::Shader(index), actions));
    });

    let mut dialect = pass.dialect.map(|dialect| dialect.word().to_owned());
    let dialects: Vec<String> = Dialect::ALL.iter().map(|dialect| dialect.word().to_owned()).collect();
    widgets::optional(ui, "Dialect", &mut dialect, AUTOMATIC, &dialects);
    pass.dialect = dialect.and_then(|word| Dialect::from_word(&word).ok());

    row(ui, "Vertex shader", |ui| {
        let name = pass.vertex_shader.as_deref().map_or(SAME_FILE.into(), paths::file_name);
        widgets::dropdown(ui, "Vertex shader", &name, |ui| {
            ui.selectable_value(&mut pass.vertex_shader, None, SAME_FILE);
            file_button(ui, Purpose::VertexShader(index), actions);
        });
    });
}

/// `shaders` is the pass's shader, and then any vertex shader.
fn entry_points(ui: &mut Ui, pass: &mut Pass, shaders: &[Arc<Shader>]) {
    for (name, chosen, stage, shader) in [
        ("Vertex entry", &mut pass.vertex, ShaderStage::Vertex, shaders.last()),
        ("Fragment entry", &mut pass.fragment, ShaderStage::Fragment, shaders.first()),
        ("Compute entry", &mut pass.compute, ShaderStage::Compute, shaders.first()),
    ] {
        let entries = shader.into_iter().flat_map(|shader| shader.entries_of(stage));
        let names: Vec<String> = entries.map(|(_, entry)| entry.name.clone()).collect();
        if !names.is_empty() || chosen.is_some() {
            widgets::optional(ui, name, chosen, AUTOMATIC, &names);
        }
    }
}

fn geometry(ui: &mut Ui, pass: &mut Pass, index: usize, draw: Option<&Draw>, actions: &mut Actions) {
    if let Some(draw) = draw.filter(|draw| draw.mesh.is_none()) {
        let mut count = draw.vertex_count(pass);
        widgets::whole(ui, "Vertices", &mut count, 0..=30_000_000);
        if count != draw.vertex_count(pass) {
            pass.vertices = Some(count);
        }
    } else {
        let name = pass.mesh.as_ref().or(draw.and_then(Draw::mesh_source)).map_or(AUTOMATIC.into(), MeshSource::label);
        row(ui, "Mesh", |ui| {
            widgets::dropdown(ui, "Mesh", &name, |ui| {
                for &mesh in BuiltinMesh::ALL {
                    ui.selectable_value(&mut pass.mesh, Some(MeshSource::Builtin(mesh)), mesh.word());
                }
                file_button(ui, Purpose::Mesh(Some(index)), actions);
            });
        });
    }
    widgets::whole(ui, "Instances", &mut pass.instances, 0..=10_000_000);
}

//! The chosen pass on the Scene tab: its files, entry points, mesh and target.

use std::sync::Arc;

use egui::{TextEdit, Ui};
use naga::ShaderStage;

use crate::base::paths;
use crate::base::words::Keyword;
use crate::preset::{BuiltinMesh, MeshSource, Pass, Preset};
use crate::scene::{Draw, Scene};
use crate::shader::Shader;
use crate::shader::dialect::Dialect;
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
    widgets::optional(ui, "Draws into", &mut pass.target, "the output", &targets);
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

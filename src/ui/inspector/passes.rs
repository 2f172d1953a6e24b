//! The passes on the Scene tab: their list, and the settings of the chosen one.

use std::sync::Arc;

use egui::{Align, Button, Layout, TextEdit, Ui};
use naga::ShaderStage;
use shaderkiln_base::words::Keyword;
use shaderkiln_base::{limits, paths};
use shaderkiln_scene::assets::{Mesh, Part};
use shaderkiln_scene::preset::{Animation, BuiltinMesh, MeshSource, Parts, Pass, Preset};
use shaderkiln_scene::{Draw, Scene};
use shaderkiln_shader::Shader;
use shaderkiln_shader::dialect::Dialect;

use crate::files;
use crate::ui::actions::{Action, Actions, Purpose};
use crate::ui::widgets::{self, icon_button, icons, row};

const SAME_FILE: &str = "the same file";
const AUTOMATIC: &str = "automatic";

/// The list of passes, and the buttons that change it.
pub fn list(ui: &mut Ui, preset: &mut Preset, chosen: &mut usize, scene: Option<&Scene>, actions: &mut Actions) {
    widgets::heading(ui, "Passes, in order");
    for (index, pass) in preset.passes.iter_mut().enumerate() {
        let label = pass.label();
        ui.horizontal(|ui| {
            ui.checkbox(&mut pass.enabled, "").accessible_name(format!("Draw {label}"));
            ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                ui.selectable_value(chosen, index, &label).accessible_name(format!("Pass {label}"))
            });
        });
    }

    let has_room = limits::PASSES.check(preset.passes.len() + 1).is_ok();
    ui.horizontal(|ui| {
        ui.add_enabled_ui(has_room, |ui| ui.menu_button("Add pass", |ui| add_menu(ui, preset, chosen, scene, actions)));

        if ui.add_enabled(has_room, Button::new("Duplicate")).clicked() {
            preset.insert_pass(*chosen + 1, preset.passes[*chosen].clone());
            *chosen += 1;
        }
        if ui.add_enabled(preset.passes.len() > 1, Button::new("Remove")).accessible_name("Remove pass").clicked() {
            preset.remove_pass(*chosen);
            *chosen = (*chosen).min(preset.passes.len() - 1);
        }
        move_buttons(ui, preset, chosen);
    });
}

/// A pass from a built-in preset is drawn on the mesh of the chosen one.
fn add_menu(ui: &mut Ui, preset: &mut Preset, chosen: &mut usize, scene: Option<&Scene>, actions: &mut Actions) {
    if ui.button("From a shader file…").clicked() {
        actions.push(Action::Pick(Purpose::NewPass));
    }

    for (_, donor) in files::builtin_presets() {
        ui.menu_button(&donor.name, |ui| {
            for (index, pass) in donor.passes.iter().enumerate() {
                if ui.button(format!("Add {}", pass.label())).clicked() {
                    let draw = scene.and_then(|scene| scene.draws().find(|(step, _)| step.pass == *chosen));
                    let mesh = draw.and_then(|(_, draw)| draw.mesh_source()).cloned();

                    let added = preset.passes.len();
                    preset.borrow_pass(donor, index, *chosen, mesh);
                    *chosen = added;
                }
            }
        });
    }
}

fn move_buttons(ui: &mut Ui, preset: &mut Preset, chosen: &mut usize) {
    let old = *chosen;
    if ui.add_enabled_ui(old > 0, |ui| icon_button(ui, icons::UP, "Move earlier")).inner.clicked() {
        *chosen = old - 1;
    }
    if ui.add_enabled_ui(old + 1 < preset.passes.len(), |ui| icon_button(ui, icons::DOWN, "Move later")).inner.clicked()
    {
        *chosen = old + 1;
    }
    if *chosen != old {
        preset.passes.swap(old, *chosen);
    }
}

/// The chosen pass: its files, entry points, mesh and targets.
pub fn details(ui: &mut Ui, preset: &mut Preset, index: usize, scene: Option<&Scene>, actions: &mut Actions) {
    let mut shaders: &[Arc<Shader>] = &[];
    let mut draw = None;
    if let Some(scene) = scene
        && let Some(built) = scene.built_pass(preset, index)
    {
        shaders = &scene.shaders[built];
        draw = scene.draws().find(|(step, _)| step.pass == built).map(|(_, draw)| draw);
    }

    widgets::heading(ui, "This pass");
    row(ui, "Name", |ui| {
        let mut name = preset.passes[index].label();
        let field = TextEdit::singleline(&mut name).desired_width(ui.available_width() - 8.0);
        if ui.add(field).accessible_name("Pass name").changed() {
            preset.rename_pass(index, &name);
        }
    });

    let pass = &mut preset.passes[index];
    file_rows(ui, pass, index, actions);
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
    if chosen.len() < outputs {
        chosen.push(None);
    }

    for (location, target) in chosen.iter_mut().enumerate() {
        match location {
            0 => widgets::optional(ui, "Draws into", target, "the output", targets),
            _ => widgets::optional(ui, &format!("Location {location}"), target, "nowhere", targets),
        }
    }

    let mut chosen: Vec<String> = chosen.into_iter().map_while(|target| target).collect();
    if chosen != pass.drawn_targets() {
        // A preset names one target with `target`, and more with `targets`.
        pass.target = if chosen.len() == 1 { chosen.pop() } else { None };
        pass.targets = chosen;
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
    let before = pass.animation.as_ref().map(label);
    let source = pass.mesh.clone();

    let mut chosen = before.clone();
    if !names.is_empty() || before.is_some() {
        widgets::optional(ui, "Animation", &mut chosen, "none", &names);
    }
    if chosen != before {
        for pass in preset.passes.iter_mut().filter(|pass| pass.mesh == source) {
            pass.animation = chosen.clone().map(Animation::Name);
        }
    }
}

fn file_button(ui: &mut Ui, purpose: Purpose, actions: &mut Actions) {
    if ui.button("Choose a file…").clicked() {
        actions.push(Action::Pick(purpose));
    }
}

fn file_rows(ui: &mut Ui, pass: &mut Pass, index: usize, actions: &mut Actions) {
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

//! The Scene tab: passes, their objects, the camera and off-screen targets.

use egui::{Align, Layout, Ui};
use naga::ShaderStage;

use super::Cx;
use super::actions::Action;
use super::picker::Purpose;
use super::widgets::{self, heading, icon_button, row};
use crate::base::words::{self, Keyword};
use crate::base::{limits, paths};
use crate::preset::{BuiltinMesh, MeshSource, Target};

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    list(ui, cx);
    details(ui, cx);
    objects(ui, cx);
    targets(ui, cx);
    heading(ui, "Camera");
    let camera = &mut cx.state.draft.camera;
    row(ui, "Field of view", |ui| {
        widgets::slider(ui, "Field of view", &mut camera.fov_y_degrees, 10.0..=120.0, Some(1.0), false)
    });
    camera.fov_y_degrees = camera.fov_y_degrees.clamp(0.1, 179.0);
    let mut is_flat = camera.ortho_height.is_some();
    widgets::toggle(ui, "Orthographic", &mut is_flat);
    camera.ortho_height =
        is_flat.then(|| camera.ortho_height.unwrap_or(words::rounded(camera.view_height(), 4).clamp(1e-9, 1e12)));
}

fn list(ui: &mut Ui, cx: &mut Cx<'_>) {
    heading(ui, "Passes, in order");
    let (preset, chosen) = (&mut cx.state.draft, &mut cx.state.inspector.pass);
    let count = preset.passes.len();
    for (index, pass) in preset.passes.iter_mut().enumerate() {
        ui.horizontal(|ui| {
            let label = pass.label();
            ui.checkbox(&mut pass.enabled, "").accessible_name(format!("Draw {label}"));
            ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                ui.selectable_value(chosen, index, &label).accessible_name(format!("Pass {label}"))
            });
        });
    }
    let (mut wants_file, has_room) = (false, limits::PASSES.check(count + 1).is_ok());
    ui.horizontal(|ui| {
        ui.add_enabled_ui(has_room, |ui| {
            ui.menu_button("Add pass", |ui| {
                wants_file = ui.button("From a shader file…").clicked();
                if cx.state.gallery.is_empty() {
                    cx.state.gallery = crate::scene::open::builtin_presets();
                }
                for (_, donor) in &cx.state.gallery {
                    ui.menu_button(&donor.name, |ui| {
                        for (index, pass) in donor.passes.iter().enumerate() {
                            if ui.button(format!("Add {}", pass.label())).clicked() {
                                let mesh = cx.status.sides[0].newest().and_then(|program| {
                                    program.scene.draws().find(|(step, _)| step.pass == *chosen)?.1.mesh.clone()
                                });
                                preset.borrow_pass(donor, index, *chosen, mesh.map(|mesh| mesh.source));
                                *chosen = count;
                            }
                        }
                    });
                }
            })
        });
        if ui.add_enabled(has_room, egui::Button::new("Duplicate")).clicked() {
            preset.insert_pass(*chosen + 1, preset.passes[*chosen].clone());
            *chosen += 1;
        }
        if ui.add_enabled(count > 1, egui::Button::new("Remove")).accessible_name("Remove pass").clicked() {
            preset.remove_pass(*chosen);
            *chosen = (*chosen).min(count - 2);
        }
        for (icon, name, other) in [
            (widgets::UP, "Move earlier", chosen.checked_sub(1)),
            (widgets::DOWN, "Move later", Some(*chosen + 1).filter(|&at| at < preset.passes.len())),
        ] {
            if let (true, Some(other)) =
                (ui.add_enabled_ui(other.is_some(), |ui| icon_button(ui, icon, name)).inner.clicked(), other)
            {
                preset.passes.swap(*chosen, other);
                *chosen = other;
            }
        }
    });
    if wants_file {
        cx.act(Action::Pick(Purpose::NewPass));
    }
}

fn details(ui: &mut Ui, cx: &mut Cx<'_>) {
    let (index, scene) = (cx.state.inspector.pass, cx.scene());
    let built = cx.built_pass(index);
    let shaders = scene.zip(built).map_or(&[][..], |(scene, built)| &scene.shaders[built]);
    let draw = scene.and_then(|scene| scene.draws().find(|(step, _)| Some(step.pass) == built)).map(|found| found.1);
    let (preset, mut pick) = (&mut cx.state.draft, None);
    heading(ui, "This pass");
    let mut name = preset.passes[index].label();
    row(ui, "Name", |ui| {
        if ui
            .add(egui::TextEdit::singleline(&mut name).desired_width(ui.available_width() - 8.0))
            .accessible_name("Pass name")
            .changed()
        {
            preset.rename_pass(index, &name);
        }
    });
    let (pass, targets) = (&mut preset.passes[index], &preset.targets);
    let files = [
        ("Shader", Some(pass.shader.clone()), Purpose::Shader(index)),
        ("Vertex shader", pass.vertex_shader.clone(), Purpose::VertexShader(index)),
    ];
    for (name, path, purpose) in files {
        row(ui, name, |ui| {
            widgets::dropdown(ui, name, &path.as_deref().map_or("the same file".into(), paths::file_name), |ui| {
                if name != "Shader" {
                    ui.selectable_value(&mut pass.vertex_shader, None, "the same file");
                }
                pick = ui.button("Choose a file…").clicked().then_some(purpose);
            })
        });
    }
    let entries = [
        ("Vertex entry", &mut pass.vertex, ShaderStage::Vertex),
        ("Fragment entry", &mut pass.fragment, ShaderStage::Fragment),
        ("Compute entry", &mut pass.compute, ShaderStage::Compute),
    ];
    for (name, chosen, stage) in entries {
        let shader = if stage == ShaderStage::Vertex { shaders.last() } else { shaders.first() };
        let names: Vec<String> =
            shader.iter().flat_map(|shader| shader.entries_of(stage)).map(|(_, entry)| entry.name.clone()).collect();
        if !names.is_empty() || chosen.is_some() {
            widgets::optional(ui, name, chosen, "automatic", names.into_iter());
        }
    }
    if draw.is_some_and(|draw| draw.mesh.is_none()) {
        widgets::whole(ui, "Vertices", &mut pass.vertices, 0..=30_000_000);
    } else {
        let shown = pass
            .mesh
            .as_ref()
            .or(draw.and_then(|draw| draw.mesh_source()))
            .map_or("automatic".into(), MeshSource::label);
        row(ui, "Mesh", |ui| {
            widgets::dropdown(ui, "Mesh", &shown, |ui| {
                BuiltinMesh::ALL.iter().for_each(|&mesh| {
                    drop(ui.selectable_value(&mut pass.mesh, Some(MeshSource::Builtin(mesh)), mesh.word()))
                });
                pick = ui.button("Choose a file…").clicked().then_some(Purpose::Mesh(Some(index)));
            })
        });
    }
    widgets::whole(ui, "Instances", &mut pass.instances, 0..=10_000_000);
    widgets::optional(ui, "Draws into", &mut pass.target, "the output", targets.keys().cloned());
    cx.state.actions.extend(pick.map(Action::Pick));
}

fn objects(ui: &mut Ui, cx: &mut Cx<'_>) {
    let (objects, chosen) =
        (&mut cx.state.draft.passes[cx.state.inspector.pass].objects, &mut cx.state.inspector.object);
    heading(ui, "Objects");
    *chosen = (*chosen).min(objects.len().saturating_sub(1));
    ui.horizontal(|ui| {
        let mut number = *chosen + 1;
        ui.add(
            egui::DragValue::new(&mut number)
                .range(1..=objects.len().max(1))
                .speed(0.05)
                .suffix(format!(" of {}", objects.len())),
        )
        .accessible_name("Object");
        *chosen = number - 1;
        if ui.add_enabled(limits::OBJECTS.check(objects.len() + 1).is_ok(), egui::Button::new("Add object")).clicked() {
            let mut copy = objects.get(*chosen).cloned().unwrap_or_default();
            copy.position[0] = words::rounded(copy.position[0] + 1.0, 6);
            objects.push(copy);
            *chosen = objects.len() - 1;
        }
        if ui.add_enabled(objects.len() > 1, egui::Button::new("Remove")).accessible_name("Remove object").clicked() {
            objects.remove(*chosen);
        }
    });
    if let Some(object) = objects.get_mut(*chosen) {
        for (name, numbers, speed) in [
            ("Position", &mut object.position, 0.02),
            ("Rotation", &mut object.rotation_degrees, 1.0),
            ("Scale", &mut object.scale.0, 0.01),
        ] {
            row(ui, name, |ui| widgets::numbers(ui, name, numbers, speed, "xyz"));
        }
    }
}

fn targets(ui: &mut Ui, cx: &mut Cx<'_>) {
    heading(ui, "Targets");
    for (slot, (name, picture)) in cx.status.targets.iter().enumerate() {
        let [width, height] = picture.size();
        ui.push_id(name, |ui| {
            ui.horizontal(|ui| {
                let (rect, response) = ui.allocate_exact_size(
                    egui::vec2(100.0, (100.0 * height as f32 / width as f32).clamp(40.0, 100.0)),
                    egui::Sense::hover(),
                );
                response
                    .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, format!("Picture of {name}")));
                widgets::picture(
                    ui.painter(),
                    rect,
                    cx.state.display.show(
                        100 + slot as u64,
                        picture,
                        Default::default(),
                        crate::render::present::Alpha::Ignored,
                    ),
                );
                ui.vertical(|ui| {
                    ui.label(format!("{name}, {width} × {height}"));
                    let Some(target) = cx.state.draft.targets.get_mut(name) else { return };
                    widgets::dropdown(ui, "Target format", picture.format.word(), |ui| {
                        crate::preset::Format::ALL.iter().for_each(|&format| {
                            drop(ui.selectable_value(&mut target.format, Some(format), format.word()))
                        });
                    });
                    let removes = ui.horizontal(|ui| {
                        let mut clears = target.clear.is_some();
                        ui.checkbox(&mut clears, "Clear")
                            .on_hover_text("Otherwise it keeps its content from frame to frame.");
                        target.clear = clears.then(|| target.clear.unwrap_or_default());
                        ui.add_enabled(
                            target.size.is_none(),
                            egui::DragValue::new(&mut target.scale).range(0.001..=16.0).speed(0.01).prefix("× "),
                        )
                        .accessible_name("Target scale");
                        icon_button(ui, widgets::CLOSE, "Remove target").clicked()
                    });
                    if removes.inner {
                        cx.state.draft.remove_target(name);
                    }
                });
            })
        });
    }
    if ui.button("Add target").clicked() {
        let name = words::unused_name("target", '-', |name| cx.state.draft.targets.contains_key(name));
        cx.state.draft.targets.insert(name, Target::default());
    }
}

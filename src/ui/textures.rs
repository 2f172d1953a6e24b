//! The textures among the controls.

use egui::{CollapsingHeader, RichText, Ui, vec2};

use super::actions::Action;
use super::picker::Purpose;
use super::{Cx, widgets};
use crate::assets::{Image, Texels};
use crate::base::words::{self, Keyword};
use crate::preset::{ModelTexture, Texture, Wrap};
use crate::scene::Source;
use crate::shader::ResourceKind;

/// Each texture variable in use, with its pass; one that passes share is listed once.
fn variables<'a>(cx: &Cx<'a>) -> Vec<(usize, &'a str, &'a Source)> {
    let mut found: Vec<(usize, &str, &Source)> = Vec::new();
    let is_shared = |pass: usize, name: &str| {
        cx.state.draft.textures.contains_key(name) && !cx.state.draft.passes[pass].textures.contains_key(name)
    };
    for pass in 0..cx.state.draft.passes.len() {
        let built = cx.built_pass(pass);
        for step in cx.scene().iter().flat_map(|scene| &scene.steps).filter(|step| Some(step.pass) == built) {
            for binding in &step.bindings {
                let resource = step.resource(binding);
                let is_read = matches!(resource.kind, ResourceKind::Texture { class, .. } if !matches!(class, naga::ImageClass::Storage { .. }));
                let is_listed = found.iter().any(|&(other, name, _)| {
                    name == resource.name && (other == pass || is_shared(pass, name) && is_shared(other, name))
                });
                if is_read
                    && !is_listed
                    && built.zip(cx.scene()).is_some_and(|(built, scene)| binding.shader < scene.shaders[built].len())
                {
                    found.push((pass, &resource.name, &binding.source));
                }
            }
        }
    }
    found
}

pub(super) fn first_variable(cx: &Cx<'_>) -> Option<(usize, String)> {
    let images = variables(cx).into_iter().filter(|found| matches!(found.2, Source::Image(..) | Source::Model(..)));
    images.min_by_key(|found| found.0 != cx.state.inspector.pass).map(|(pass, name, _)| (pass, name.to_owned()))
}

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, filter: &str) {
    let mut all = variables(cx);
    all.retain(|(_, name, _)| words::squash(name).contains(filter));
    if !all.is_empty() {
        CollapsingHeader::new(RichText::new("Textures").strong()).default_open(true).show_unindented(ui, |ui| {
            for (pass, name, source) in all {
                let rect = ui.push_id((pass, name), |ui| texture(ui, cx, pass, name, source)).response.rect;
                if ui.rect_contains_pointer(rect) {
                    cx.state.inspector.drop_target = Some((pass, name.to_owned()));
                }
            }
        });
    }
}

fn thumbnail(ui: &mut Ui, cx: &mut Cx<'_>, slot: &str, image: &Image) {
    let (key, id) = (format!("texture {slot}"), image.id.to_string());
    cx.state.thumbnails.retain(|other, held| *other != key || held.name() == id);
    let handle = cx.state.thumbnails.entry(key).or_insert_with(|| {
        let (size, bytes) = image.thumbnail(96);
        let fits = size.iter().all(|&side| side <= 2048);
        let image = if fits {
            egui::ColorImage::from_rgba_unmultiplied(size.map(|side| side as usize), &bytes)
        } else {
            egui::ColorImage::filled([1, 1], egui::Color32::GRAY)
        };
        ui.ctx().load_texture(id, image, Default::default())
    });
    ui.add(
        egui::Image::new((handle.id(), vec2(44.0, 44.0)))
            .bg_fill(ui.visuals().faint_bg_color)
            .corner_radius(4)
            .alt_text("Thumbnail"),
    );
}

fn texture(ui: &mut Ui, cx: &mut Cx<'_>, pass: usize, name: &str, source: &Source) {
    let before = cx.state.draft.texture(&cx.state.draft.passes[pass], name).cloned().unwrap_or_default();
    let (mut settings, label) = (before.clone(), words::label(name));
    let (image, summary) = match source {
        Source::Image(image, from) => (Some(image), from.clone()),
        Source::Model(kind, fallback) => (Some(fallback), format!("Model's {}", kind.word())),
        Source::Target { name, is_depth, .. } => {
            (None, format!("Target {name}{}", if *is_depth { ", depth" } else { "" }))
        }
        _ => (None, "Empty".into()),
    };
    ui.horizontal(|ui| {
        match image {
            Some(image) => thumbnail(ui, cx, &format!("{pass} {name}"), image),
            None => drop(ui.allocate_space(vec2(44.0, 44.0))),
        }
        ui.vertical(|ui| {
            let is_own = cx.state.draft.passes.len() > 1 && !cx.state.draft.textures.contains_key(name);
            ui.add(
                egui::Label::new(if is_own {
                    format!("{label}, in {}", cx.state.draft.passes[pass].label())
                } else {
                    label.clone()
                })
                .truncate(),
            );
            widgets::dropdown(ui, &format!("{label} image"), &summary, |ui| {
                if ui.button("Choose a file…").clicked() {
                    cx.act(Action::Pick(Purpose::Texture(pass, name.to_owned())));
                }
                let plain = before.without_source();
                let files = crate::base::embedded::list("kiln:/assets/textures".as_ref()).into_iter();
                let files = files.map(|path| {
                    (
                        format!("Built-in {}", crate::base::paths::stem(&path)),
                        Texture { file: Some(path), ..plain.clone() },
                    )
                });
                let targets = cx.state.draft.targets.keys().flat_map(|target| {
                    [("", false), (", depth", true)].map(|(suffix, depth)| {
                        (
                            format!("Target {target}{suffix}"),
                            Texture { target: Some(target.clone()), depth, ..plain.clone() },
                        )
                    })
                });
                let models = ModelTexture::ALL
                    .iter()
                    .map(|&kind| (format!("Model's {}", kind.word()), Texture { model: Some(kind), ..plain.clone() }));
                for (text, choice) in
                    [("Automatic".to_owned(), plain.clone())].into_iter().chain(targets).chain(files).chain(models)
                {
                    ui.selectable_value(&mut settings, choice, text);
                }
            });
        });
    });
    CollapsingHeader::new(RichText::new(format!("{label} sampling")).small().weak()).show_unindented(ui, |ui| {
        let usual =
            settings.wrap.unwrap_or(if matches!(source, Source::Target { .. }) { Wrap::Clamp } else { Wrap::Repeat });
        let mut wrap = usual;
        widgets::choice(ui, "Wrap", &mut wrap);
        settings.wrap = if wrap == usual { settings.wrap } else { Some(wrap) };
        widgets::choice(ui, "Filtering", &mut settings.filter);
        widgets::whole(ui, "Anisotropy", &mut settings.anisotropy, 1..=16);
        widgets::toggle(ui, "Mipmaps", &mut settings.mipmaps);
        let was_srgb = settings.srgb.unwrap_or(image.is_some_and(|image| image.texels == Texels::Srgb8));
        let mut is_srgb = was_srgb;
        widgets::toggle(ui, "sRGB", &mut is_srgb)
            .on_hover_text("On for colours; off for data such as normals and heights.");
        settings.srgb = if is_srgb == was_srgb { settings.srgb } else { Some(is_srgb) };
    });
    if settings != before {
        *cx.state.draft.texture_mut(pass, name) = settings;
    }
}

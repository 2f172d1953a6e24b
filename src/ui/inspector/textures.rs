//! The textures among the controls.

use std::collections::HashMap;
use std::path::Path;

use egui::{CollapsingHeader, Color32, ColorImage, Label, RichText, TextureHandle, Ui, Vec2};
use shaderkiln_base::paths;
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_scene::assets::{Image, Texels};
use shaderkiln_scene::preset::{Input, ModelTexture, Preset, Texture, Wrap};
use shaderkiln_scene::{Scene, Source};
use shaderkiln_shader::ResourceKind;

use crate::files;
use crate::ui::actions::{Action, Actions, Purpose};
use crate::ui::widgets;

const THUMBNAIL_SIZE: Vec2 = Vec2::splat(44.0);

/// The largest texture that egui is sure to take.
const MAX_THUMBNAIL_SIDE: u32 = 2048;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
struct TextureVariable {
    pass: usize,
    name: String,
}

#[derive(Default)]
pub struct TextureList {
    thumbnails: HashMap<TextureVariable, Thumbnail>,
}

struct Thumbnail {
    image_id: u64,
    handle: TextureHandle,
}

/// Each texture variable that is read, with what fills it. One that passes share is listed once.
fn variables<'a>(scene: &'a Scene, preset: &Preset) -> Vec<(TextureVariable, &'a Source)> {
    let is_shared = |pass: usize, name: &str| {
        preset.textures.contains_key(name) && !preset.passes[pass].textures.contains_key(name)
    };
    let mut found: Vec<(TextureVariable, &Source)> = Vec::new();

    for pass in 0..preset.passes.len() {
        let Some(built) = scene.built_pass(preset, pass) else { continue };
        let steps = scene.steps.iter().filter(|step| step.pass == built);

        for (step, binding) in steps.flat_map(|step| step.bindings.iter().map(move |binding| (step, binding))) {
            let resource = step.resource(binding);
            let name = &resource.name;

            let is_sampled =
                matches!(resource.kind, ResourceKind::Texture { .. }) && resource.storage_texture_access().is_none();
            let is_wired_by_dialect =
                matches!(&binding.source, Source::Target { name, .. } if scene.dialect_targets.contains(name));
            let is_the_users = step.is_named(binding.shader) && !is_wired_by_dialect;
            let is_listed = found.iter().any(|(other, _)| {
                other.name == *name && (other.pass == pass || (is_shared(pass, name) && is_shared(other.pass, name)))
            });
            if is_sampled && is_the_users && !is_listed {
                found.push((TextureVariable { pass, name: name.clone() }, &binding.source));
            }
        }
    }
    found
}

/// The textures that an image could go into, each with its title. For an HDR file, the cube maps if there are any.
pub fn places_for_image(file: &Path, scene: &Scene, preset: &Preset) -> Vec<(String, Purpose)> {
    let is_cube = |source: &Source| image_of(source).is_some_and(|image| image.layers == 6);
    let mut places = variables(scene, preset);
    places.retain(|(_, source)| image_of(source).is_some());

    if matches!(paths::extension(file).as_str(), "hdr" | "exr") && places.iter().any(|(_, source)| is_cube(source)) {
        places.retain(|(_, source)| is_cube(source));
    }
    places
        .into_iter()
        .map(|(variable, _)| (variable.title(preset), Purpose::Texture(variable.pass, variable.name)))
        .collect()
}

impl TextureVariable {
    fn label(&self) -> String {
        if self.name.starts_with("iChannel") { self.name.clone() } else { words::label(&self.name) }
    }

    /// The label, followed by the pass unless all passes share the texture.
    fn title(&self, preset: &Preset) -> String {
        if preset.passes.len() > 1 && !preset.textures.contains_key(&self.name) {
            format!("{}, in {}", self.label(), preset.passes[self.pass].label())
        } else {
            self.label()
        }
    }
}

fn image_of(source: &Source) -> Option<&Image> {
    match source {
        Source::Image(image, _) | Source::Model(_, image) => Some(image),
        _ => None,
    }
}

impl TextureList {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene, preset: &mut Preset, filter: &str, actions: &mut Actions) {
        let mut shown = variables(scene, preset);
        shown.retain(|(variable, _)| words::squash(&variable.name).contains(filter));
        if shown.is_empty() {
            return;
        }

        widgets::section("Textures").default_open(true).show_unindented(ui, |ui| {
            for (variable, source) in shown {
                ui.push_id(&variable, |ui| self.entry(ui, preset, &variable, source, actions));
            }
        });
    }

    fn entry(
        &mut self,
        ui: &mut Ui,
        preset: &mut Preset,
        variable: &TextureVariable,
        source: &Source,
        actions: &mut Actions,
    ) {
        let pass = &preset.passes[variable.pass];
        let before = preset.texture(pass, &variable.name).cloned().unwrap_or_default();
        let mut texture = before.clone();

        let label = variable.label();
        let title = variable.title(preset);

        ui.horizontal(|ui| {
            self.thumbnail(ui, variable, image_of(source));
            ui.vertical(|ui| {
                ui.add(Label::new(title).truncate());
                widgets::dropdown(ui, &format!("{label} image"), &describe(source), |ui| {
                    if ui.button("Choose a file…").clicked() {
                        actions.push(Action::Pick(Purpose::Texture(variable.pass, variable.name.clone())));
                    }
                    for (text, choice) in source_choices(preset, &before) {
                        ui.selectable_value(&mut texture, choice, text);
                    }
                });
            });
        });

        let header = CollapsingHeader::new(RichText::new(format!("{label} sampling")).small().weak());
        header.show_unindented(ui, |ui| sampling(ui, &mut texture, source));

        if texture != before {
            *preset.texture_mut(variable.pass, &variable.name) = texture;
        }
    }

    fn thumbnail(&mut self, ui: &mut Ui, variable: &TextureVariable, image: Option<&Image>) {
        let Some(image) = image else {
            ui.allocate_space(THUMBNAIL_SIZE);
            return;
        };

        self.thumbnails.retain(|other, thumbnail| other != variable || thumbnail.image_id == image.id);
        let thumbnail = self.thumbnails.entry(variable.clone()).or_insert_with(|| {
            let (size, bytes) = image.thumbnail(96);
            let small = if size.iter().all(|&side| side <= MAX_THUMBNAIL_SIDE) {
                ColorImage::from_rgba_unmultiplied(size.map(|side| side as usize), &bytes)
            } else {
                ColorImage::filled([1, 1], Color32::GRAY)
            };
            Thumbnail { image_id: image.id, handle: ui.ctx().load_texture(&variable.name, small, Default::default()) }
        });

        let picture = egui::Image::new((thumbnail.handle.id(), THUMBNAIL_SIZE));
        ui.add(picture.bg_fill(ui.visuals().faint_bg_color).corner_radius(4).alt_text("Thumbnail"));
    }
}

fn describe(source: &Source) -> String {
    match source {
        Source::Image(_, origin) => origin.clone(),
        Source::Model(kind, _) => describe_model(*kind),
        Source::Target { name, is_depth: false, .. } => format!("Target {name}"),
        Source::Target { name, is_depth: true, .. } => format!("Target {name}, depth"),
        _ => "Empty".into(),
    }
}

fn describe_model(kind: ModelTexture) -> String {
    format!("Model's {}", kind.word())
}

/// All that could fill a texture, each with its text for the list. They keep the present sampling.
fn source_choices(preset: &Preset, present: &Texture) -> Vec<(String, Texture)> {
    let plain = || present.without_source();
    let mut choices = vec![("Automatic".to_owned(), plain())];

    for name in preset.targets.keys() {
        let target = || Texture { target: Some(name.clone()), ..plain() };
        choices.push((format!("Target {name}"), target()));
        choices.push((format!("Target {name}, depth"), Texture { depth: true, ..target() }));
    }
    for path in files::system().files_in("kiln:/assets/textures".as_ref()) {
        choices.push((format!("Built-in {}", paths::stem(&path)), Texture { file: Some(path), ..plain() }));
    }
    for input in [Input::Audio, Input::Keyboard, Input::Camera] {
        choices.push((format!("Input {}", input.word()), Texture { input: Some(input), ..plain() }));
    }
    for &kind in ModelTexture::ALL {
        choices.push((describe_model(kind), Texture { model: Some(kind), ..plain() }));
    }
    choices
}

/// A setting that is automatic stays so until the user changes it.
fn sampling(ui: &mut Ui, texture: &mut Texture, source: &Source) {
    let usual_wrap = if matches!(source, Source::Target { .. }) { Wrap::Clamp } else { Wrap::Repeat };
    let old_wrap = texture.wrap.unwrap_or(usual_wrap);
    let mut wrap = old_wrap;
    widgets::choice(ui, "Wrap", &mut wrap);
    if wrap != old_wrap {
        texture.wrap = Some(wrap);
    }

    widgets::choice(ui, "Filtering", &mut texture.filter);
    widgets::whole(ui, "Anisotropy", &mut texture.anisotropy, 1..=16);
    widgets::toggle(ui, "Mipmaps", &mut texture.mipmaps);
    if image_of(source).is_some() {
        widgets::toggle(ui, "Upside down", &mut texture.flip);
    }

    let was_srgb = texture.srgb.unwrap_or(image_of(source).is_some_and(|image| image.texels == Texels::Srgb8));
    let mut is_srgb = was_srgb;
    widgets::toggle(ui, "sRGB", &mut is_srgb)
        .on_hover_text("On for colours; off for data such as normals and heights.");
    if is_srgb != was_srgb {
        texture.srgb = Some(is_srgb);
    }
}

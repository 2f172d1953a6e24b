//! Finds what a sampled texture reads: a target, a file, a model's own image, or a stand-in.

use std::path::PathBuf;

use naga::{ImageClass, ScalarKind};
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_base::{Diagnostic, SourceLocation, paths};
use shaderkiln_shader::hints::{self, Hint};
use shaderkiln_shader::{Resource, Scalar, Shader};

use super::loader::{Assets, Warnings};
use super::storage::{Storage, layout_of, unknown_target};
use crate::assets::Layout;
use crate::assets::image::Reading;
use crate::assets::stand_in::{self, StandIn};
use crate::preset::{ModelTexture, Preset, StandInKind, Texture};
use crate::{Source, Step};

/// One texture variable of one step.
pub struct SampledTexture<'a> {
    pub preset: &'a Preset,
    pub step: &'a Step,
    pub shader: &'a Shader,
    pub resource: &'a Resource,
    pub layout: Layout,
    pub class: ImageClass,
}

impl SampledTexture<'_> {
    pub fn source(
        &self,
        assets: &mut Assets<'_>,
        storage: &Storage,
        warnings: &mut Warnings,
    ) -> Result<Source, Diagnostic> {
        let name = &self.resource.name;
        let settings = self.settings();
        let at_settings = |error: Diagnostic| error.at(self.settings_location());

        let files = self.files(&settings);
        let may_guess_target = files.is_empty() && self.layout == Layout::Flat && settings.stand_in.is_none();
        let found_target = if may_guess_target { self.likely_target(storage) } else { None };
        if let Some(target) = settings.target.as_ref().or(found_target) {
            return self.target_source(storage, target, &settings).map_err(at_settings);
        }

        match (files.first(), self.holds_plain_colors()) {
            (None, true) => {
                let source = self.source_without_file(assets, &settings)?;
                warnings.extend(self.warning_of_stand_in(&settings, &source));
                Ok(source)
            }
            (None, false) => Ok(Source::Blank),
            (Some(first), true) => {
                let image = assets.image(&files, self.layout, self.reading(&settings)).map_err(at_settings)?;
                Ok(Source::Image(image, paths::file_name(first)))
            }
            (Some(_), false) => {
                let message = format!("`{name}` is a depth or multisampled texture, which no file can fill");
                Err(at_settings(Diagnostic::error(message)))
            }
        }
    }

    pub fn settings(&self) -> Texture {
        self.preset.texture(&self.preset.passes[self.step.pass], &self.resource.name).cloned().unwrap_or_default()
    }

    /// How the pixels of a file or a camera are read for this texture.
    pub fn reading(&self, settings: &Texture) -> Reading {
        Reading {
            is_srgb: settings.srgb.unwrap_or(!self.is_data()) && self.is_float(),
            is_guess: settings.srgb.is_none() && self.is_float() && !self.resource.hints.has(&Hint::Data),
            is_flipped: settings.flip,
        }
    }

    pub fn holds_plain_colors(&self) -> bool {
        matches!(self.class, ImageClass::Sampled { multi: false, .. })
    }

    fn is_float(&self) -> bool {
        matches!(self.class, ImageClass::Sampled { kind: ScalarKind::Float, .. })
    }

    /// Whether its numbers are to be read as they are, without the sRGB curve.
    fn is_data(&self) -> bool {
        self.resource.hints.has(&Hint::Data)
            || stand_in::is_data(&self.resource.name)
            || !self.shader.defaults.images_are_srgb
    }

    /// Where the preset mentions this texture, if it does.
    pub fn settings_location(&self) -> Option<SourceLocation> {
        let name = &self.resource.name;
        let pass = &self.preset.passes[self.step.pass];
        self.preset.texture(pass, name)?;

        let origin = if pass.textures.contains_key(name) { &pass.origin } else { &self.preset.origin };
        origin.location(&["textures", name])
    }

    /// The files that the preset names; or if it names no source at all, the one in a `@file` hint.
    pub fn files(&self, settings: &Texture) -> Vec<PathBuf> {
        let named: Vec<PathBuf> = settings.file.iter().chain(&settings.files).cloned().collect();
        if settings.has_source() {
            return named;
        }

        self.shader.hinted_file(self.resource).into_iter().collect()
    }

    /// The target of the same name, or else a picture that a compute stage wrote and the preset says nothing of.
    fn likely_target<'s>(&self, storage: &'s Storage) -> Option<&'s String> {
        let name = &self.resource.name;
        if let Some((namesake, _)) = storage.targets.get_key_value(name) {
            return Some(namesake);
        }

        let wants_computed = self.step.draw().is_some() || words::mentions(name, &["previous", "prev", "last"]);
        if !wants_computed || !self.holds_plain_colors() {
            return None;
        }
        storage.targets.keys().find(|&target| !self.preset.targets.contains_key(target))
    }

    fn target_source(&self, storage: &Storage, name: &str, settings: &Texture) -> Result<Source, Diagnostic> {
        let target = storage.targets.get(name).ok_or_else(|| unknown_target(self.preset, name))?;
        let format = target.format.unwrap_or_default();
        let is_depth = settings.depth || matches!(self.class, ImageClass::Depth { .. });

        let scalar = if is_depth { Scalar::F32 } else { format.scalar() };
        let kind = match scalar {
            Scalar::I32 => ScalarKind::Sint,
            Scalar::U32 => ScalarKind::Uint,
            _ => ScalarKind::Float,
        };
        let fitting_classes = [ImageClass::Sampled { kind, multi: false }, ImageClass::Depth { multi: false }];
        if self.layout != layout_of(target) || !fitting_classes.contains(&self.class) {
            let array = if target.layers > 1 { "_array" } else { "" };
            let message = format!(
                "the target `{name}` is {}; read it as a `texture_2d{array}<{}>`",
                format.word(),
                scalar.name()
            );
            return Err(Diagnostic::error(message));
        }

        let is_previous = self.step.written_targets().any(|written| written == name);
        Ok(Source::Target { name: name.to_owned(), is_depth, is_previous })
    }

    fn source_without_file(&self, assets: &mut Assets<'_>, settings: &Texture) -> Result<Source, Diagnostic> {
        let chosen = settings.stand_in.map(StandIn::Named).or_else(|| self.hinted_color());
        let stand_in = chosen.unwrap_or_else(|| StandIn::for_variable(&self.resource.name, self.layout));
        let suits_model = self.layout == Layout::Flat && self.is_float();
        let from_model = if suits_model { settings.model.or_else(|| self.likely_model_texture()) } else { None };

        let reading = Reading {
            is_srgb: settings.srgb.unwrap_or(self.shader.defaults.images_are_srgb),
            is_flipped: settings.flip,
            is_guess: false,
        };
        let mut image = |stand_in: StandIn| assets.stand_in(stand_in, self.layout, reading);

        Ok(match from_model {
            // Beside textured parts, one without a texture should show its own colour.
            Some(ModelTexture::BaseColor) => Source::Model(ModelTexture::BaseColor, image(StandIn::solid([1.0; 4]))?),
            Some(kind) => Source::Model(kind, image(stand_in)?),
            None => Source::Image(image(stand_in)?, stand_in.label()),
        })
    }

    /// A shader that was written for a certain image looks wrong with any other.
    fn warning_of_stand_in(&self, settings: &Texture, source: &Source) -> Option<Diagnostic> {
        let Source::Image(_, label) = source else { return None };
        let name = &self.resource.name;

        let warning = match settings.stand_in {
            Some(StandInKind::Empty) => return None,
            None if !self.shader.defaults.is_channel(name) => return None,
            _ => Diagnostic::warning(format!("`{name}` has no image; the built-in {} stands in", label.to_lowercase()))
                .help(format!(
                    "choose a file or a target for it under Textures, or write `textures.{name} = \"FILE\"` in a preset"
                )),
        };
        Some(warning.at(self.shader.location_in_own_files(name)))
    }

    /// The plain colour of a `@default` hint.
    fn hinted_color(&self) -> Option<StandIn> {
        let (words, _) = self.resource.hints.default_words()?;
        let numbers: Vec<f32> = words.iter().map(|word| Some(hints::number(word)? as f32)).collect::<Option<_>>()?;

        let [r, g, b] = [0, 1, 2].map(|channel| numbers[channel % numbers.len()]);
        Some(StandIn::solid([r, g, b, numbers.get(3).copied().unwrap_or(1.0)]))
    }

    /// The kind of image that the variable's name suggests, if the model has one.
    fn likely_model_texture(&self) -> Option<ModelTexture> {
        let name = &self.resource.name;
        let parts = &self.step.draw()?.mesh.as_ref()?.data.parts;

        let kind = match name {
            _ if stand_in::is_normal_map(name) => ModelTexture::Normal,
            _ if words::mentions(name, &["metallic", "metalness"]) && words::mentions(name, &["roughness"]) => {
                ModelTexture::MetallicRoughness
            }
            _ if words::mentions(name, &["ao", "occlusion"]) => ModelTexture::Occlusion,
            _ if words::mentions(name, &["emissive", "emission"]) => ModelTexture::Emissive,
            _ if !self.is_data() && StandIn::for_variable(name, self.layout) == StandIn::CHECKER => {
                ModelTexture::BaseColor
            }
            _ => return None,
        };
        if parts.iter().any(|part| part.map(kind).is_some()) { Some(kind) } else { None }
    }
}

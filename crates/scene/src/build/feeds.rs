//! What plays in a scene: its sound, and the textures that change with each frame, with what they show until then.

use std::path::Path;
use std::sync::Arc;

use shaderkiln_base::words::Keyword;
use shaderkiln_base::{Diagnostic, paths};
use shaderkiln_shader::FileKind;

use super::loader::{Assets, Warnings};
use super::textures::SampledTexture;
use crate::assets::Layout;
use crate::assets::image::Reading;
use crate::assets::sound::Sound;
use crate::assets::stand_in::StandIn;
use crate::inputs::{Feed, FeedKind, Keyboard};
use crate::preset::{Audio, Input, Preset, StandInKind, Texture};
use crate::{Source, feeder};

/// What fills a resource.
pub struct Content {
    pub source: Source,
    /// What takes the place of the source's image in each frame.
    pub feed: Option<Feed>,
}

impl SampledTexture<'_> {
    /// Returns `None` for a texture that stands still.
    pub fn fed_source(&self, assets: &mut Assets<'_>, warnings: &mut Warnings) -> Result<Option<Content>, Diagnostic> {
        let settings = self.settings();
        let is_flat = self.layout == Layout::Flat && self.holds_plain_colors();

        match (settings.fed_by(), &self.files(&settings)[..]) {
            (Some(input), _) if is_flat => self.input(assets, input, &settings, warnings).map(Some),
            (_, [file]) if is_flat && assets.is_video(file) => self.video(assets, file, &settings, warnings),

            // A GIF's first frame serves any kind of texture.
            (_, files) if settings.input.is_some() || files.iter().any(|file| is_only_video(file)) => {
                let message =
                    format!("`{}` changes with each frame, so it has to be one `texture_2d`", self.resource.name);
                Err(Diagnostic::error(message).at(self.settings_location()))
            }
            _ => Ok(None),
        }
    }

    fn input(
        &self,
        assets: &mut Assets<'_>,
        input: Input,
        settings: &Texture,
        warnings: &mut Warnings,
    ) -> Result<Content, Diagnostic> {
        let kind = match input {
            Input::Audio => FeedKind::Audio,
            Input::Spectrum => FeedKind::Spectrum(settings.columns),
            Input::Wave => FeedKind::Wave(settings.columns),
            Input::Keyboard => FeedKind::Keyboard,
            Input::Camera => FeedKind::Camera,
        };

        // Code that counts rows from the bottom has to find the first row first all the same.
        let is_flipped = settings.flip != self.shader.defaults.rows_run_upwards;
        let reading =
            if kind.is_table() { Reading { is_flipped, ..Reading::default() } } else { self.reading(settings) };
        let feed = Feed { kind, reading };

        let hums = feed.kind.is_sound() && settings.stand_in == Some(StandInKind::Sound);
        if feed.kind.is_sound() && self.preset.audio.is_none() {
            warnings.add(self.warning_of_no_sound(hums));
        }

        let image = match feed.kind {
            FeedKind::Keyboard => Arc::new(feed.image_of_keys(&Keyboard::default(), &Keyboard::default())),
            FeedKind::Camera => assets.stand_in(StandIn::Named(StandInKind::Picture), Layout::Flat, reading)?,
            _ if hums => {
                // Its first row is at the bottom.
                let reading = Reading { is_flipped: !is_flipped, ..reading };
                assets.stand_in(StandIn::Named(StandInKind::Sound), Layout::Flat, reading)?
            }
            _ => Arc::new(feed.image_of_sound(&[])),
        };
        Ok(Content { source: Source::Image(image, format!("Input {}", input.word())), feed: Some(feed) })
    }

    fn warning_of_no_sound(&self, hums: bool) -> Diagnostic {
        let name = &self.resource.name;
        let instead = if hums { "; a steady hum stands in" } else { "" };

        Diagnostic::warning(format!("`{name}` is sound, and none is chosen{instead}"))
            .help(feeder::HOW_TO_CHOOSE_SOUND)
            .at(self.shader.location_in_own_files(name))
    }

    /// Returns `None` for a GIF that has to stand still.
    fn video(
        &self,
        assets: &mut Assets<'_>,
        file: &Path,
        settings: &Texture,
        warnings: &mut Warnings,
    ) -> Result<Option<Content>, Diagnostic> {
        let reading = self.reading(settings);
        let place = || self.settings_location().or_else(|| self.shader.location(&self.resource.site));

        match assets.video(file, reading) {
            Ok((video, first)) => {
                if let Some(flaw) = &video.flaw {
                    warnings.add(feeder::flawed(file, flaw).at(place()));
                }
                let feed = Feed { kind: FeedKind::Video(video), reading };
                Ok(Some(Content { source: Source::Image(first, paths::file_name(file)), feed: Some(feed) }))
            }
            Err(error) if is_only_video(file) => {
                warnings.add(error.at(place()));
                let image = assets.stand_in(StandIn::CHECKER, Layout::Flat, reading)?;
                Ok(Some(Content { source: Source::Image(image, paths::file_name(file)), feed: None }))
            }
            Err(error) => {
                warnings.add(error.into_warning().help("its first frame stands still").at(place()));
                Ok(None)
            }
        }
    }
}

/// Whether the file is a video that cannot be read as an image, as a GIF can.
fn is_only_video(file: &Path) -> bool {
    paths::extension(file) != "gif" && FileKind::of(file) == FileKind::Video
}

/// Phase: opens the preset's sound. The picture goes on without one that cannot be read.
pub fn open_sound(assets: &mut Assets<'_>, preset: &Preset, warnings: &mut Warnings) -> Option<Arc<Sound>> {
    let Some(Audio::File(path)) = &preset.audio else { return None };
    let place = || preset.origin.location(&["audio"]);

    match assets.sound(path) {
        Ok(sound) => {
            if let Some(flaw) = &sound.flaw {
                warnings.add(feeder::flawed(path, flaw).at(place()));
            }
            Some(sound)
        }
        Err(error) => {
            warnings.add(error.at(place()));
            None
        }
    }
}

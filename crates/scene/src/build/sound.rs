//! Phase: opens the preset's sound.

use std::sync::Arc;

use super::loader::Assets;
use super::warnings::Warnings;
use crate::assets::sound::Sound;
use crate::media;
use crate::preset::{Audio, Preset};

/// The picture goes on without a sound that cannot be read.
pub fn open(assets: &mut Assets<'_>, preset: &Preset, warnings: &mut Warnings) -> Option<Arc<Sound>> {
    let Some(Audio::File(path)) = &preset.audio else { return None };
    let place = || preset.origin.location(&["audio"]);

    let sound = assets.sound(path).map_err(|error| warnings.add(error.at(place()))).ok()?;
    sound.flaw.iter().for_each(|flaw| warnings.add(media::flawed(path, flaw).at(place())));
    Some(sound)
}

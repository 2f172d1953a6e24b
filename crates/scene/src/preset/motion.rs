//! Questions about all that moves in a preset.

use shaderkiln_base::words;
use shaderkiln_shader::source::Defines;

use super::{Drive, DriveOwner, Drives, Pass, Preset};

impl Preset {
    /// The time that shaders see when the clock has run for this long.
    pub fn looped(&self, seconds: f64) -> f64 {
        self.duration.map_or(seconds, |duration| seconds.rem_euclid(duration))
    }

    /// As nearly as a loop can.
    pub fn loop_at(&mut self, seconds: f64) {
        self.duration = Some(words::rounded(seconds, 7).clamp(Self::DURATIONS[0], Self::DURATIONS[1]));
    }

    /// The preset's own, and then those of its passes.
    pub fn all_drives(&self) -> impl Iterator<Item = (DriveOwner, &str, &Drive)> {
        let of_passes = self.passes.iter().enumerate().map(|(index, pass)| (Some(index), &pass.drives));
        let tables = std::iter::once((None, &self.drives)).chain(of_passes);
        tables.flat_map(|(owner, drives)| drives.iter().map(move |(name, drive)| (owner, name, drive)))
    }

    pub fn drives_mut(&mut self, owner: DriveOwner) -> Option<&mut Drives> {
        match owner {
            None => Some(&mut self.drives),
            Some(pass) => self.passes.get_mut(pass).map(|pass| &mut pass.drives),
        }
    }

    pub fn key_times(&self) -> impl Iterator<Item = f64> {
        self.all_drives().filter_map(|(.., drive)| drive.keys()).flat_map(|keys| keys.list()).map(|key| key.seconds)
    }

    pub fn has_moving_controls(&self) -> bool {
        self.all_drives().any(|(_, _, drive)| drive.follows_clock())
    }

    /// Whether a timeline would have anything to show.
    pub fn has_timeline(&self) -> bool {
        self.duration.is_some() || self.audio.is_some() || self.has_moving_controls()
    }

    /// The preset's, with the pass's own over them.
    pub fn defines_for(&self, pass: &Pass) -> Defines {
        self.defines.iter().chain(&pass.defines).map(|(name, define)| (name.clone(), define.clone())).collect()
    }
}

//! Questions about all that moves in a preset.

use shaderkiln_base::words::{self, Keyword, keywords};

use super::camera::{FOV_LIMITS, ORTHO_HEIGHT_LIMITS};
use super::drive::{Drive, Drives};
use super::{Camera, Preset};

/// Where a drive stands: in the pass of this index, or with `None` in the preset itself.
pub type DriveOwner = Option<usize>;

keywords! {
    /// What can be driven of the camera.
    CameraPart, "part of the camera" {
        #[default]
        Position = "camera.position",
        Target = "camera.target",
        Fov = "camera.fov",
        OrthoHeight = "camera.ortho_height",
    }
}

impl CameraPart {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|part| part.word() == name)
    }

    /// How many numbers it has.
    pub fn count(self) -> usize {
        if matches!(self, Self::Position | Self::Target) { 3 } else { 1 }
    }

    /// Its least and its greatest number.
    pub fn limits(self) -> [f64; 2] {
        match self {
            Self::Position | Self::Target => [f32::MIN.into(), f32::MAX.into()],
            Self::Fov => FOV_LIMITS,
            Self::OrthoHeight => ORTHO_HEIGHT_LIMITS,
        }
    }

    pub fn of(self, camera: &Camera) -> Vec<f64> {
        match self {
            Self::Position => camera.position().to_vec(),
            Self::Target => camera.target.to_vec(),
            Self::Fov => vec![camera.fov_y_degrees],
            Self::OrthoHeight => camera.ortho_height.into_iter().collect(),
        }
    }

    /// Does nothing with another count of numbers than its own.
    pub fn put(self, camera: &mut Camera, numbers: &[f64]) {
        match (self, numbers) {
            (Self::Position, &[x, y, z]) => camera.position = Some([x, y, z]),
            (Self::Target, &[x, y, z]) => camera.target = [x, y, z],
            (Self::Fov, &[degrees]) => camera.fov_y_degrees = degrees,
            (Self::OrthoHeight, &[height]) => camera.ortho_height = Some(height),
            _ => {}
        }
    }
}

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
}

//! A camera that is driven.

use shaderkiln_base::words::Keyword;

use super::Scene;
use super::values::{self, Driven, Motion};
use crate::inputs::Moment;
use crate::preset::{Camera, CameraPart, Node, Preset};

impl Scene {
    /// The part of the camera that a drive of this name moves. A shader's own control of that name comes first.
    pub fn camera_part(&self, preset: &Preset, name: &str) -> Option<CameraPart> {
        let part = CameraPart::named(name)?;
        let is_control = std::iter::zip(&preset.passes, &self.shaders).any(|(pass, shaders)| {
            shaders.iter().any(|shader| {
                let found = shader.uniforms.find(name);
                found.iter().any(|&index| values::sources(shader, preset, pass)[index].is_none())
            })
        });
        (!is_control).then_some(part)
    }

    pub fn camera_motions(&self, preset: &Preset) -> Vec<(CameraPart, Motion)> {
        let motion = |(name, drive)| {
            let part = self.camera_part(preset, name)?;
            Some((part, Motion::new(drive, Driven::Camera(part))?))
        };
        preset.drives.iter().filter_map(motion).collect()
    }

    pub fn camera_at(&self, preset: &Preset, aspect: f64, moment: Moment) -> Camera {
        let mut camera = self.camera(preset, aspect);
        for (part, motion) in self.camera_motions(preset) {
            part.put(&mut camera, &motion.at(moment));
        }
        camera
    }

    /// Sets a key for where the camera is and what it looks at, and for its field of view if that has keys.
    pub fn key_camera(&self, preset: &mut Preset, camera: &Camera, seconds: f64) {
        for &part in CameraPart::ALL {
            let drive = preset.drives.get(part.word());
            let takes_keys = drive.map_or(part != CameraPart::Fov, |drive| drive.keys().is_some());
            let numbers = part.of(camera);

            if takes_keys && !numbers.is_empty() && self.camera_part(preset, part.word()).is_some() {
                preset.drives.change_keys(part.word(), |keys| keys.set(seconds, Node::numbers(&numbers)));
            }
        }
    }

    /// Whether moving the camera has to set a key.
    pub fn has_camera_keys(&self, preset: &Preset) -> bool {
        let is_placing = |name: &str| self.camera_part(preset, name).is_some_and(|part| part != CameraPart::Fov);
        preset.drives.iter().any(|(name, drive)| drive.keys().is_some() && is_placing(name))
    }
}

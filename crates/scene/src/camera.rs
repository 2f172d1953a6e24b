//! Where a scene's camera stands: how it keeps the models in view, and how drives move it.

use glam::DVec3;
use shaderkiln_base::words::Keyword;

use super::Scene;
use super::values::{self, Driven, Motion};
use crate::inputs::Moment;
use crate::preset::{Camera, CameraPart, MeshSource, Node, Preset};

impl Scene {
    /// The centre and radius of a sphere around the objects of the meshes that `wanted` picks.
    pub fn bounds(&self, preset: &Preset, wanted: impl Fn(&MeshSource) -> bool) -> Option<(DVec3, f64)> {
        let mut spheres = Vec::new();
        for (step, draw) in self.draws() {
            let (Some(mesh), Some(pass)) = (&draw.mesh, preset.passes.get(step.pass)) else { continue };
            if mesh.source == MeshSource::SCREEN || !wanted(&mesh.source) {
                continue;
            }
            for object in pass.objects.iter() {
                let stretch = DVec3::from(object.scale.0).abs().max_element();
                spheres
                    .push((object.world_from_object().transform_point3(mesh.data.centre), mesh.data.radius * stretch));
            }
        }

        // The smallest sphere that holds two others.
        let merge = |(a, a_radius): (DVec3, f64), (b, b_radius): (DVec3, f64)| {
            let radius = ((a.distance(b) + a_radius + b_radius) / 2.0).max(a_radius).max(b_radius);
            (a.move_towards(b, radius - a_radius), radius)
        };
        spheres.into_iter().reduce(merge).filter(|&(_, radius)| radius > 0.0)
    }

    fn model_bounds(&self, preset: &Preset) -> Option<(DVec3, f64)> {
        self.bounds(preset, |source| matches!(source, MeshSource::File(_)))
    }

    /// The preset's camera; one that was never placed looks at the meshes from files.
    pub fn camera(&self, preset: &Preset, aspect: f64) -> Camera {
        let mut camera = preset.camera.clone();
        let is_unplaced = camera == Camera { fov_y_degrees: camera.fov_y_degrees, ..Camera::default() };
        if is_unplaced && let Some((centre, radius)) = self.model_bounds(preset) {
            self.turn_to_flat_model(&mut camera);
            camera.frame(centre, radius, aspect);
        }
        camera
    }

    /// A flat model cannot be seen from its edge, and often not from behind.
    fn turn_to_flat_model(&self, camera: &mut Camera) {
        let mut models = self
            .draws()
            .filter_map(|(_, draw)| draw.mesh.as_ref())
            .filter(|mesh| matches!(mesh.source, MeshSource::File(_)));
        let towards_eye = camera.offset().normalize();

        if let Some(side) = models.next().and_then(|mesh| mesh.data.facing).filter(|side| side.dot(towards_eye) < 0.3) {
            // Straight from above, nothing would say which way is up.
            let aside = if side.y.abs() > 0.9 { 0.6 * DVec3::Z } else { DVec3::ZERO };
            camera.position = Some((DVec3::from(camera.target) + side + aside).into());
        }
    }

    /// Call it after a new model has been put in. It moves a camera that was placed, unless that shows the model well
    /// enough.
    pub fn bring_model_into_view(&self, preset: &mut Preset, aspect: f64) {
        if self.camera(preset, aspect) == preset.camera
            && let Some((centre, radius)) = self.model_bounds(preset)
            && !preset.camera.shows(centre, radius)
        {
            self.turn_to_flat_model(&mut preset.camera);
            preset.camera.frame(centre, radius, aspect);
        }
    }

    /// The mesh that `--mesh` or a dropped model replaces: the first that is not the screen.
    pub fn main_mesh(&self) -> Option<&MeshSource> {
        let meshes = self.draws().filter_map(|(_, draw)| draw.mesh_source());
        meshes.min_by_key(|source| **source == MeshSource::SCREEN)
    }

    /// Puts `mesh` in every pass that draws the main mesh, so that an outline or a shadow follows.
    pub fn replace_main_mesh(&self, preset: &mut Preset, mesh: &MeshSource) {
        let main = self.main_mesh();
        for (step, draw) in self.draws().filter(|(_, draw)| draw.mesh_source() == main) {
            let is_off_screen_effect = draw.fills_screen() && !draw.draws_to_output();
            if !is_off_screen_effect && let Some(pass) = preset.passes.get_mut(step.pass) {
                pass.mesh = Some(mesh.clone());
            }
        }
    }

    /// The part of the camera that a drive of this name moves. A shader's own control of that name comes first.
    pub fn camera_part(&self, preset: &Preset, name: &str) -> Option<CameraPart> {
        let part = CameraPart::named(name)?;
        let is_control = std::iter::zip(&preset.passes, &self.shaders).any(|(pass, shaders)| {
            shaders.iter().any(|shader| {
                let found = shader.uniforms.find(name);
                found.iter().any(|&index| values::sources(shader, preset, pass)[index].is_none())
            })
        });
        if is_control { None } else { Some(part) }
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

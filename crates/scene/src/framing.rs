//! Keeps models in view.

use glam::DVec3;

use super::Scene;
use crate::preset::{Camera, MeshSource, Preset};

impl Scene {
    /// The centre and radius of a sphere around the objects of the meshes that `wanted` picks.
    pub fn bounds(&self, preset: &Preset, wanted: impl Fn(&MeshSource) -> bool) -> Option<(DVec3, f64)> {
        let meshes = self.draws().filter_map(|(step, draw)| Some((step.pass, draw.mesh.as_ref()?)));
        let meshes = meshes.filter(|(_, mesh)| mesh.source != MeshSource::SCREEN && wanted(&mesh.source));
        let spheres = meshes.flat_map(|(pass, mesh)| {
            preset.passes.get(pass).into_iter().flat_map(|pass| pass.objects.iter()).map(|object| {
                let stretch = DVec3::from(object.scale.0).abs().max_element();
                (object.world_from_object().transform_point3(mesh.data.centre), mesh.data.radius * stretch)
            })
        });

        // The smallest sphere that holds two others.
        let merge = |(a, a_radius): (DVec3, f64), (b, b_radius): (DVec3, f64)| {
            let radius = ((a.distance(b) + a_radius + b_radius) / 2.0).max(a_radius).max(b_radius);
            (a.move_towards(b, radius - a_radius), radius)
        };
        spheres.reduce(merge).filter(|&(_, radius)| radius > 0.0)
    }

    fn model_bounds(&self, preset: &Preset) -> Option<(DVec3, f64)> {
        self.bounds(preset, |source| matches!(source, MeshSource::File(_)))
    }

    /// The preset's camera; one that was never placed looks at the meshes from files.
    pub fn camera(&self, preset: &Preset, aspect: f64) -> Camera {
        let mut camera = preset.camera.clone();
        let is_unplaced = camera == Camera { fov_y_degrees: camera.fov_y_degrees, ..Camera::default() };
        if let Some((centre, radius)) = is_unplaced.then(|| self.model_bounds(preset)).flatten() {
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

    /// After a new model has been put in: moves a placed camera, unless that shows the model well enough.
    pub fn bring_model_into_view(&self, preset: &mut Preset, aspect: f64) {
        let camera = self.camera(preset, aspect);
        if let Some((centre, radius)) = self
            .model_bounds(preset)
            .filter(|&(centre, radius)| camera == preset.camera && !camera.shows(centre, radius))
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
            if let Some(pass) =
                preset.passes.get_mut(step.pass).filter(|_| !draw.fills_screen() || draw.draws_to_output())
            {
                pass.mesh = Some(mesh.clone());
            }
        }
    }
}

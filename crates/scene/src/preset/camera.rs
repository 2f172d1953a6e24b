//! The camera: right-handed, y up, depth 0 to 1.

use glam::dcamera::rh::proj::directx;
use glam::dcamera::rh::view;
use glam::{DMat4, DVec3};
use shaderkiln_base::words::{Keyword, keywords, rounded};

use super::field::record;

const HOME: [f64; 3] = [0.0, 0.0, 4.0];

/// The least and the greatest of each.
const FOV_LIMITS: [f64; 2] = [0.1, 179.0];
const ORTHO_HEIGHT_LIMITS: [f64; 2] = [1e-9, 1e12];

record! {
    Camera {
        /// Unless set: 4 in front of the origin, or wherever shows the whole of a mesh from a file.
        position: Option<[f64; 3]> = None,
        target: [f64; 3] = [0.0; 3],
        fov_y_degrees as "fov": f64 = 45.0; FOV_LIMITS[0]..=FOV_LIMITS[1],
        ortho_height: Option<f64> = None; ORTHO_HEIGHT_LIMITS[0]..=ORTHO_HEIGHT_LIMITS[1],
        near: Option<f64> = None,
        far: Option<f64> = None,
    }
}

/// A camera's matrices for one aspect ratio. Doubles keep a model that lies far from the origin steady.
#[derive(Clone, Copy, Debug)]
pub struct Eye {
    pub position: DVec3,
    pub view_from_world: DMat4,
    pub clip_from_view: DMat4,
    pub near: f64,
    pub far: f64,
}

/// The nearest `ortho_height` that is within its limits, and short enough for a file.
fn allowed_height(height: f64) -> f64 {
    rounded(height.clamp(ORTHO_HEIGHT_LIMITS[0], ORTHO_HEIGHT_LIMITS[1]), 4)
}

impl Camera {
    pub fn position(&self) -> [f64; 3] {
        self.position.unwrap_or(HOME)
    }

    /// The vector from the target to the camera, which is never zero.
    pub fn offset(&self) -> DVec3 {
        let offset = DVec3::from(self.position()) - DVec3::from(self.target);
        if offset.length() > 1e-12 { offset } else { DVec3::Z }
    }

    pub fn eye(&self, aspect: f64) -> Eye {
        let offset = self.offset();
        let distance = offset.length();
        let position = DVec3::from(self.target) + offset;
        let up = if offset.normalize().y.abs() > 0.999_999 { DVec3::NEG_Z * offset.y.signum() } else { DVec3::Y };

        // The clipping planes follow a camera that looks at something tiny or huge.
        let scale = if (1.0..=25.0).contains(&distance) { 1.0 } else { distance / 4.0 };
        let near = self.near.unwrap_or(0.1 * scale);
        let near = if self.ortho_height.is_some() { near } else { near.max(1e-9) };
        let far = self.far.unwrap_or(near.max(0.0) + (100.0 - 0.1) * scale).max(near + 1e-6 * near.abs().max(1e-9));
        let clip_from_view = match self.ortho_height.map(|height| height / 2.0) {
            Some(half) => directx::orthographic(-half * aspect, half * aspect, -half, half, near, far),
            None => directx::perspective(self.fov_y_degrees.to_radians(), aspect, near, far),
        };

        Eye {
            position,
            view_from_world: view::look_to_mat4(position, -offset.normalize(), up),
            clip_from_view,
            near,
            far,
        }
    }

    /// The height of the view at the target.
    pub fn view_height(&self) -> f64 {
        self.ortho_height
            .unwrap_or_else(|| 2.0 * self.offset().length() * (self.fov_y_degrees.to_radians() / 2.0).tan())
    }

    /// Moves so that the whole of a sphere is in view, and keeps the direction.
    pub fn frame(&mut self, centre: DVec3, radius: f64, aspect: f64) {
        let narrow = aspect.min(1.0);
        let half_angle = ((self.fov_y_degrees.to_radians() / 2.0).tan() * narrow).atan();
        let offset = self.offset().normalize() * (1.05 * radius / half_angle.sin());
        if let Some(height) = &mut self.ortho_height {
            *height = allowed_height(2.1 * radius / narrow);
        }
        self.near = None;
        self.far = None;
        self.place(centre, offset);
    }

    /// Whether a sphere is roughly in view, and neither a speck nor all around.
    pub fn shows(&self, centre: DVec3, radius: f64) -> bool {
        let half = self.view_height() / 2.0;
        centre.distance(self.target.into()) < half * 0.6 && (0.3 * half..1.5 * half).contains(&radius)
    }

    pub fn orbit(&mut self, yaw_radians: f64, pitch_radians: f64) {
        self.place(self.target.into(), turned(self.offset(), yaw_radians, pitch_radians));
    }

    /// Turns on the spot.
    pub fn look(&mut self, yaw_radians: f64, pitch_radians: f64) {
        let offset = turned(self.offset(), yaw_radians, pitch_radians);
        self.place(DVec3::from(self.target) + self.offset() - offset, offset);
    }

    /// Moves camera and target together: x is right, y up and z back, as the camera sees it.
    pub fn slide(&mut self, step_in_view: DVec3) {
        let step = self.eye(1.0).view_from_world.transpose().transform_vector3(step_in_view);
        self.place(DVec3::from(self.target) + step, self.offset());
    }

    pub fn zoom(&mut self, factor: f64) {
        match &mut self.ortho_height {
            Some(height) => *height = allowed_height(*height * factor),
            None => self.place(self.target.into(), (self.offset() * factor).clamp_length(1e-7, 1e12)),
        }
    }

    /// Sets the target and the position. They are rounded in proportion to the distance,
    /// so that they stay short in a file.
    fn place(&mut self, target: DVec3, offset: DVec3) {
        let decimals = (4.0 - offset.length().log10().floor()).clamp(0.0, 14.0) as usize;
        let short =
            |point: DVec3| point.to_array().map(|part| format!("{part:.decimals$}").parse().unwrap_or(part) + 0.0);
        if (target + offset).as_vec3().is_finite() && target.as_vec3().is_finite() {
            self.target = short(target);
            self.position = Some(short(target + offset));
        }
    }
}

fn turned(offset: DVec3, yaw_radians: f64, pitch_radians: f64) -> DVec3 {
    let yaw = offset.x.atan2(offset.z) + yaw_radians;
    let pitch = (offset.normalize().y.clamp(-1.0, 1.0).asin() + pitch_radians).clamp(-1.55, 1.55);
    DVec3::new(yaw.sin() * pitch.cos(), pitch.sin(), yaw.cos() * pitch.cos()) * offset.length()
}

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

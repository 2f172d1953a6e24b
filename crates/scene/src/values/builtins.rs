//! The values of the built-in uniforms.

use glam::{DMat3, DMat4, DVec4};
use shaderkiln_shader::{Builtin, Shader, Uniform};

use super::blocks::Block;
use super::material;
use crate::Scene;
use crate::assets::material::Material;
use crate::inputs::FrameInputs;
use crate::preset::{Eye, Object};

/// Stretches depth from WebGPU's range, 0 to w, to OpenGL's, -w to w.
const OPENGL_FROM_CLIP: DMat4 =
    DMat4::from_cols(DVec4::X, DVec4::Y, DVec4::new(0.0, 0.0, 2.0, 0.0), DVec4::new(0.0, 0.0, -1.0, 1.0));

/// Everything that built-ins are made from.
#[derive(Clone, Copy)]
pub struct Builtins<'a> {
    pub inputs: &'a FrameInputs,
    pub frame: u64,
    /// Of what is being drawn into.
    pub size: [u32; 2],
    pub eye: Eye,
    pub world_from_object: DMat4,
    pub object_index: usize,
    /// Counts the dispatches of a pass that repeats.
    pub repeat_index: u32,
    pub material: Option<&'a Material>,
}

impl<'a> Builtins<'a> {
    /// For the first object of a pass, in frame 0.
    pub fn at_start(scene: &Scene, pass: usize, inputs: &'a FrameInputs) -> Self {
        let aspect = f64::from(inputs.size[0]) / f64::from(inputs.size[1]);
        let world_from_object =
            scene.preset.passes[pass].objects.first().map_or(DMat4::IDENTITY, Object::world_from_object);
        Self {
            inputs,
            frame: 0,
            size: inputs.size,
            eye: scene.camera_at(&scene.preset, aspect, inputs.moment()).eye(aspect),
            world_from_object,
            object_index: 0,
            repeat_index: 0,
            material: None,
        }
    }

    pub fn for_object(self, index: usize, object: &Object) -> Self {
        Self { world_from_object: object.world_from_object(), object_index: index, ..self }
    }

    pub fn clip_from_object(&self) -> DMat4 {
        self.eye.clip_from_view * self.eye.view_from_world * self.world_from_object
    }

    /// Column by column; the uniform takes as many as it needs.
    pub fn numbers(&self, builtin: Builtin, uniform: &Uniform) -> [f64; 16] {
        let shape = uniform.shape;
        let model = self.world_from_object;
        let view = self.eye.view_from_world;
        let projection =
            if uniform.is_opengl { OPENGL_FROM_CLIP * self.eye.clip_from_view } else { self.eye.clip_from_view };

        let padded = |numbers: &[f64]| std::array::from_fn(|at| numbers.get(at).copied().unwrap_or(0.0));
        let inverse = |matrix: DMat4| matrix.try_inverse().unwrap_or(DMat4::IDENTITY).to_cols_array();
        let for_normals = |matrix: DMat4| {
            let matrix = DMat3::from_mat4(matrix).try_inverse().unwrap_or(DMat3::IDENTITY).transpose();
            if shape.rows == 3 { padded(&matrix.to_cols_array()) } else { DMat4::from_mat3(matrix).to_cols_array() }
        };
        let [width, height] = self.size.map(f64::from);

        // Until the pointer has been somewhere it is at the origin, whichever corner that is.
        let in_pixels =
            |[x, y]: [f64; 2]| [x * width, if uniform.is_opengl && [x, y] != [0.0; 2] { 1.0 - y } else { y } * height];
        let (FrameInputs { mouse, drag, .. }, sign) = (self.inputs, |is_on: bool| if is_on { 1.0 } else { -1.0 });
        let (pointer, press) = (in_pixels([mouse[0], mouse[1]]), in_pixels([mouse[2], mouse[3]]));

        match builtin {
            Builtin::Time => padded(&[self.inputs.time]),
            Builtin::DeltaTime => padded(&[self.inputs.delta_time]),
            Builtin::Frame => padded(&[self.frame as f64]),
            Builtin::Resolution if shape.rows == 4 => padded(&[width, height, 1.0 / width, 1.0 / height]),
            Builtin::Resolution => padded(&[width, height, 1.0]),
            Builtin::Viewport => padded(&[0.0, 0.0, width, height]),
            Builtin::OutputSize => padded(&self.inputs.size.map(f64::from)),
            Builtin::AspectRatio => padded(&[width / height]),
            Builtin::Mouse => padded([pointer, press].as_flattened()),
            Builtin::Drag => {
                // Adding 0 turns -0 into 0.
                let signed = [press[0] * sign(drag.is_down) + 0.0, press[1] * sign(drag.is_new) + 0.0];
                padded([in_pixels(drag.at), signed].as_flattened())
            }
            Builtin::Press => padded(&press),
            Builtin::Button => padded(&[f64::from(drag.is_down)]),
            Builtin::Date => padded(&self.inputs.date.unwrap_or([2000.0, 1.0, 1.0, self.inputs.time])),
            Builtin::RepeatIndex => padded(&[self.repeat_index.into()]),
            Builtin::Model => model.to_cols_array(),
            Builtin::View => view.to_cols_array(),
            Builtin::Projection => projection.to_cols_array(),
            Builtin::ModelView => (view * model).to_cols_array(),
            Builtin::ViewProjection => (projection * view).to_cols_array(),
            Builtin::Mvp => (projection * view * model).to_cols_array(),
            Builtin::NormalMatrix => for_normals(view * model),
            Builtin::WorldNormalMatrix => for_normals(model),
            Builtin::InverseModel => inverse(model),
            Builtin::InverseView => inverse(view),
            Builtin::InverseProjection => inverse(projection),
            Builtin::InverseViewProjection => inverse(projection * view),
            Builtin::CameraPosition => padded(&self.eye.position.extend(1.0).to_array()),
            Builtin::ObjectIndex => padded(&[self.object_index as f64]),
            of_part => {
                padded(&material::numbers(of_part, self.material).into_iter().map(f64::from).collect::<Vec<_>>())
            }
        }
    }
}

impl Block {
    pub fn bytes(&self, shader: &Shader, builtins: &Builtins<'_>) -> Vec<u8> {
        let mut bytes = self.bytes.clone();
        self.write_builtins(shader, builtins, |_| true, &mut bytes);
        bytes
    }

    pub fn write_builtins(
        &self,
        shader: &Shader,
        builtins: &Builtins<'_>,
        is_wanted: fn(Builtin) -> bool,
        bytes: &mut [u8],
    ) {
        for &(offset, index, builtin) in self.builtins.iter().filter(|&&(_, _, builtin)| is_wanted(builtin)) {
            let uniform = &shader.uniforms.list[index];
            uniform.shape.write(builtins.numbers(builtin, uniform), &mut bytes[offset..]);
        }
    }
}

//! The values of the built-in uniforms.

use glam::{DMat3, DMat4, DVec4};
use shaderkiln_shader::{Builtin, Shader, Uniform};

use super::resolve::Block;
use crate::Scene;
use crate::assets::material::Material;
use crate::inputs::FrameInputs;
use crate::preset::{Eye, ModelTexture, Object};

/// Stretches depth from WebGPU's range, 0 to w, to OpenGL's, -w to w.
const OPENGL_FROM_CLIP: DMat4 =
    DMat4::from_cols(DVec4::X, DVec4::Y, DVec4::new(0.0, 0.0, 2.0, 0.0), DVec4::new(0.0, 0.0, -1.0, 1.0));

/// Everything that built-ins are made from.
#[derive(Clone, Copy)]
pub struct Builtins<'a> {
    pub inputs: &'a FrameInputs,
    pub frame: u64,
    /// The size of what is being drawn into, in pixels.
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

    /// A built-in's numbers, column by column. The uniform takes as many of them as it needs.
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
        let sign = |is_on: bool| if is_on { 1.0 } else { -1.0 };
        let FrameInputs { mouse, drag, .. } = self.inputs;
        let pointer = in_pixels([mouse[0], mouse[1]]);
        let press = in_pixels([mouse[2], mouse[3]]);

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
            of_part => padded(&material_numbers(of_part, self.material).into_iter().map(f64::from).collect::<Vec<_>>()),
        }
    }
}

/// The built-ins that say what a part of a model is made of. A part with no material gets a plain one's numbers.
fn material_numbers(builtin: Builtin, own: Option<&Material>) -> Vec<f32> {
    let plain = Material::default();
    let material = own.unwrap_or(&plain);

    // The first column turns and scales the uv. The second has its offset, its set, and whether there is a map at all.
    let map_transform = |kind: ModelTexture| match material.map(kind) {
        Some(map) => [&map.transform.to_cols_array()[..], &[map.uv_set as f32, 1.0]].concat(),
        None => vec![1.0, 0.0, 0.0, 1.0],
    };

    match builtin {
        Builtin::PartHasMaterial => vec![own.is_some().into()],
        Builtin::PartMetallic => vec![material.metallic],
        Builtin::PartRoughness => vec![material.roughness],
        Builtin::PartEmissive => material.emissive.to_array().into(),
        Builtin::PartNormalScale => vec![material.normal_scale],
        Builtin::PartOcclusionStrength => vec![material.occlusion_strength],
        Builtin::PartAlphaMode => vec![(material.alpha_mode as u8).into()],
        Builtin::PartAlphaCutoff => vec![material.alpha_cutoff],
        Builtin::PartDoubleSided => vec![material.is_double_sided.into()],
        Builtin::PartUnlit => vec![material.is_unlit.into()],
        Builtin::PartBaseColorMap => map_transform(ModelTexture::BaseColor),
        Builtin::PartNormalMap => map_transform(ModelTexture::Normal),
        Builtin::PartMetallicRoughnessMap => map_transform(ModelTexture::MetallicRoughness),
        Builtin::PartOcclusionMap => map_transform(ModelTexture::Occlusion),
        Builtin::PartEmissiveMap => map_transform(ModelTexture::Emissive),
        _ => Vec::new(),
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
        for slot in self.builtins.iter().filter(|slot| is_wanted(slot.builtin)) {
            let uniform = &shader.uniforms.list[slot.uniform];
            uniform.shape.write(builtins.numbers(slot.builtin, uniform), &mut bytes[slot.byte_offset..]);
        }
    }
}

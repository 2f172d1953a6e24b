//! The bytes of every uniform block for one frame, packed into one buffer.

use glam::{DMat3, DMat4, DVec3};

use super::FrameInputs;
use crate::base::limits;
use crate::preset::{Eye, Object, Order, Preset};
use crate::scene::{Scene, Source, Step, values};
use crate::shader::{Builtin, Shader, Shape, Uniform, UniformStorage};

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
            eye: scene.camera(&scene.preset, aspect).eye(aspect),
            world_from_object,
            object_index: 0,
        }
    }
    pub fn for_object(self, index: usize, object: &Object) -> Self {
        Self { world_from_object: object.world_from_object(), object_index: index, ..self }
    }

    pub fn clip_from_object(&self) -> DMat4 {
        self.eye.clip_from_view * self.eye.view_from_world * self.world_from_object
    }

    /// Column by column; `shape` takes as many as it needs.
    pub fn numbers(&self, builtin: Builtin, shape: Shape) -> [f64; 16] {
        let (model, view, projection) = (self.world_from_object, self.eye.view_from_world, self.eye.clip_from_view);
        let few = |numbers: &[f64]| std::array::from_fn(|at| numbers.get(at).copied().unwrap_or(0.0));
        let inverse = |matrix: DMat4| matrix.try_inverse().unwrap_or(DMat4::IDENTITY).to_cols_array();
        let for_normals = |matrix: DMat4| {
            let matrix = DMat3::from_mat4(matrix).try_inverse().unwrap_or(DMat3::IDENTITY).transpose();
            if shape.rows == 3 { few(&matrix.to_cols_array()) } else { DMat4::from_mat3(matrix).to_cols_array() }
        };
        let [width, height] = self.size.map(f64::from);
        match builtin {
            Builtin::Time => few(&[self.inputs.time]),
            Builtin::DeltaTime => few(&[self.inputs.delta_time]),
            Builtin::Frame => few(&[self.frame as f64]),
            Builtin::Resolution if shape.rows == 4 => few(&[width, height, 1.0 / width, 1.0 / height]),
            Builtin::Resolution => few(&[width, height, 1.0]),
            Builtin::AspectRatio => few(&[width / height]),
            Builtin::Mouse => few(&[0, 1, 2, 3].map(|at| self.inputs.mouse[at] * f64::from(self.size[at % 2]))),
            Builtin::Model => model.to_cols_array(),
            Builtin::View => view.to_cols_array(),
            Builtin::Projection => projection.to_cols_array(),
            Builtin::ModelView => (view * model).to_cols_array(),
            Builtin::ViewProjection => (projection * view).to_cols_array(),
            Builtin::Mvp => self.clip_from_object().to_cols_array(),
            Builtin::NormalMatrix => for_normals(view * model),
            Builtin::WorldNormalMatrix => for_normals(model),
            Builtin::InverseModel => inverse(model),
            Builtin::InverseView => inverse(view),
            Builtin::InverseProjection => inverse(projection),
            Builtin::InverseViewProjection => inverse(projection * view),
            Builtin::CameraPosition => few(&self.eye.position.extend(1.0).to_array()),
            Builtin::ObjectIndex => few(&[self.object_index as f64]),
        }
    }
}

fn offset_in(uniform: &Uniform, block: usize) -> Option<usize> {
    match uniform.storage {
        UniformStorage::Block { resource, offset } if resource == block => Some(offset),
        _ => None,
    }
}

fn write_control(uniform: &Uniform, numbers: &[f64], bytes: &mut [u8]) {
    uniform.shape.write(numbers.iter().map(|&number| uniform.control.sent(number)), bytes);
}

/// One block of a shader, with a pass's values and the built-ins.
pub fn block_bytes(shader: &Shader, block: usize, preset: &Preset, pass: usize, builtins: &Builtins<'_>) -> Vec<u8> {
    let pass = &preset.passes[pass];
    let mut bytes = vec![0; shader.resources[block].size_in_bytes as usize];
    let filled =
        values::resolve(shader, &[&preset.values, &pass.values]).into_iter().zip(values::sources(shader, preset, pass));
    for (uniform, (numbers, source)) in shader.uniforms.list.iter().zip(filled) {
        match (offset_in(uniform, block), source) {
            (Some(offset), Some(builtin)) => {
                uniform.shape.write(builtins.numbers(builtin, uniform.shape), &mut bytes[offset..])
            }
            (Some(offset), None) => write_control(uniform, &numbers, &mut bytes[offset..]),
            (None, _) => {}
        }
    }
    bytes
}

/// Where a step's blocks are.
#[derive(Default)]
pub struct Packed {
    /// Indices of the pass's objects, in the order of drawing.
    pub objects: Vec<usize>,
    /// For each binding, its offset for all objects or for each of them; nothing unless it is filled from values.
    offsets: Vec<Vec<u32>>,
}

impl Packed {
    pub fn offset(&self, binding: usize, nth: usize) -> Option<u32> {
        self.offsets[binding].get(nth).or(self.offsets[binding].first()).copied()
    }
}

pub struct Arena {
    pub bytes: Vec<u8>,
    pub alignment: usize,
}

impl Arena {
    pub fn push(&mut self, block: &[u8]) -> u32 {
        let offset = self.bytes.len().next_multiple_of(self.alignment);
        self.bytes.resize(offset, 0);
        self.bytes.extend_from_slice(block);
        offset as u32
    }

    pub fn pack(&mut self, step: &Step, preset: &Preset, builtins: &Builtins<'_>) -> Result<Packed, String> {
        let pass = &preset.passes[step.pass];
        let count = if step.draw.is_some() { pass.objects.len() } else { 1 };
        let mut objects: Vec<usize> = (0..count).collect();
        if step.draw.is_some() && matches!(pass.order, Order::FarToNear | Order::NearToFar) {
            let sign = if pass.order == Order::FarToNear { -1.0 } else { 1.0 };
            let distance =
                |index: usize| sign * DVec3::from(pass.objects[index].position).distance_squared(builtins.eye.position);
            objects.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        }
        let mut offsets = vec![Vec::new(); step.bindings.len()];
        for (binding, offsets) in
            step.bindings.iter().zip(&mut offsets).filter(|(binding, _)| matches!(binding.source, Source::Values))
        {
            let (shader, block) = (&step.shaders[binding.shader], binding.resource);
            let shared = block_bytes(shader, block, preset, step.pass, builtins);
            let sources = values::sources(shader, preset, pass);
            let own_builtins: Vec<(usize, Shape, Builtin)> = shader
                .uniforms
                .list
                .iter()
                .zip(&sources)
                .filter_map(|(uniform, source)| {
                    Some((
                        offset_in(uniform, block)?,
                        uniform.shape,
                        source.filter(|builtin| builtin.follows_object())?,
                    ))
                })
                .collect();
            let (shared_offset, mut own) = (self.push(&shared), shared.clone());
            for (index, object) in objects.iter().filter_map(|&index| Some((index, pass.objects.get(index)?))) {
                let mut differs = !own_builtins.is_empty();
                let builtins = if differs { builtins.for_object(index, object) } else { *builtins };
                for &(offset, shape, builtin) in &own_builtins {
                    shape.write(builtins.numbers(builtin, shape), &mut own[offset..]);
                }
                values::assign(&shader.uniforms, &object.values, |at, numbers| {
                    let uniform = &shader.uniforms.list[at];
                    if let (Some(offset), None) = (offset_in(uniform, block), sources[at]) {
                        write_control(uniform, &numbers, &mut own[offset..]);
                        differs = true;
                    }
                });
                offsets.push(if differs { self.push(&own) } else { shared_offset });
                if differs {
                    limits::FRAME_UNIFORM_BYTES.check(self.bytes.len())?;
                    own.copy_from_slice(&shared);
                }
            }
            offsets.push(shared_offset);
        }
        Ok(Packed { objects, offsets })
    }
}

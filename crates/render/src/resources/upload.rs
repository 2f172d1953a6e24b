//! Puts meshes and images on the GPU.

use naga::{ImageClass, ImageDimension};
use shaderkiln_base::Diagnostic;
use shaderkiln_scene::assets::{Image, Mesh};
use shaderkiln_shader::ResourceKind;
use shaderkiln_shader::reflect::vertex_inputs::VertexInput;
use wgpu::TextureUsages;
use wgpu::util::DeviceExt;

use super::texels;
use crate::Gpu;
use crate::pipeline::{convert, layout};

pub struct MeshBuffers {
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
}

fn filled(gpu: &Gpu, label: &str, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
    let buffer = gpu.buffer(label, contents.len() as u64, usage);
    gpu.queue.write_buffer(&buffer, 0, contents);
    buffer
}

pub fn mesh(gpu: &Gpu, label: &str, mesh: &Mesh) -> MeshBuffers {
    MeshBuffers {
        vertices: filled(
            gpu,
            &format!("{label} vertices"),
            bytemuck::cast_slice(&mesh.vertices),
            wgpu::BufferUsages::VERTEX,
        ),
        indices: filled(
            gpu,
            &format!("{label} indices"),
            bytemuck::cast_slice(&mesh.indices),
            wgpu::BufferUsages::INDEX,
        ),
    }
}

/// The values of the inputs that a mesh has nothing for.
pub fn constants(gpu: &Gpu, inputs: &[VertexInput]) -> Option<wgpu::Buffer> {
    let bytes = convert::constant_inputs(inputs);
    (!bytes.is_empty()).then(|| filled(gpu, "constant vertex inputs", &bytes, wgpu::BufferUsages::VERTEX))
}

/// `image` for a variable of this kind; or with none, a texture that is empty, or as far away as can be.
pub fn texture(
    gpu: &Gpu,
    label: &str,
    image: Option<&Image>,
    kind: ResourceKind,
) -> Result<wgpu::TextureView, Diagnostic> {
    let ResourceKind::Texture { dimension, is_array, class } = kind else {
        return Err(Diagnostic::error("this is not a texture"));
    };
    let format = texels::format(gpu.device.features(), class, image.map(|image| image.texels));
    if matches!(class, ImageClass::Sampled { multi: true, .. } | ImageClass::Depth { multi: true }) {
        return Ok(gpu.attachment(label, [4, 4], format, 4, TextureUsages::empty()));
    }

    let blank_layers = if dimension == ImageDimension::Cube { 6 } else { 1 };
    let ([width, height], layers) = image.map_or(([1, 1], blank_layers), |image| (image.size, image.layers));
    check_size(gpu, [width, height])?;

    let is_storage = matches!(class, ImageClass::Storage { .. });
    let descriptor = wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: image.map_or(1, |image| image.levels.len() as u32),
        sample_count: 1,
        dimension: texels::dimension(dimension),
        format,
        usage: TextureUsages::COPY_DST
            | if is_storage { TextureUsages::STORAGE_BINDING } else { TextureUsages::TEXTURE_BINDING },
        view_formats: &[],
    };

    let texture = match image {
        Some(image) => {
            let texture = gpu.make().create_texture(&descriptor);
            write_image(gpu, &texture, image);
            texture
        }
        None => {
            // Enough for six faces of the largest format.
            let bytes = [if is_storage { 0 } else { 255 }; 16 * 6];
            gpu.make().create_texture_with_data(&gpu.queue, &descriptor, Default::default(), &bytes)
        }
    };

    let dimension = Some(layout::view_dimension(dimension, is_array));
    Ok(texture.create_view(&wgpu::TextureViewDescriptor { label: Some(label), dimension, ..Default::default() }))
}

pub fn check_size(gpu: &Gpu, [width, height]: [u32; 2]) -> Result<(), Diagnostic> {
    let max_side = gpu.device.limits().max_texture_dimension_2d;
    if width.max(height) > max_side {
        return Err(Diagnostic::error(format!(
            "this texture is {width} × {height}, over this adapter's limit of {max_side} pixels along a side"
        )));
    }
    Ok(())
}

/// Fills a texture of the image's size and layers, in as many levels as the image has.
pub fn write_image(gpu: &Gpu, texture: &wgpu::Texture, image: &Image) {
    let texel_bytes = texture.format().block_copy_size(None).unwrap_or(4);

    for level in 0..image.levels.len() {
        let [width, height] = image.level_size(level);

        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level: level as u32, ..texture.as_image_copy() },
            &texels::of_level(image, level, texture.format()),
            wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(width * texel_bytes),
                rows_per_image: Some(height),
            },
            wgpu::Extent3d { width, height, depth_or_array_layers: image.level_layers(level) },
        );
    }
}

/// For the general form of a step.
pub fn numbers(gpu: &Gpu, numbers: &[u32]) -> wgpu::Buffer {
    filled(gpu, "numbers", bytemuck::cast_slice(numbers), wgpu::BufferUsages::UNIFORM)
}

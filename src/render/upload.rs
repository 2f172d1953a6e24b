//! Puts meshes and images on the GPU.

use naga::{ImageClass, ImageDimension, ScalarKind};
use wgpu::util::DeviceExt;
use wgpu::{TextureFormat, TextureUsages};

use super::{Gpu, layout};
use crate::assets::{Image, Mesh, Texels};
use crate::shader::reflect::vertex_inputs::{Feed, VertexInput};
use crate::shader::{ResourceKind, Scalar, Shape};

pub struct MeshBuffers {
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
}

fn filled(gpu: &Gpu, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
    let buffer = gpu.buffer(contents.len() as u64, usage);
    gpu.queue.write_buffer(&buffer, 0, contents);
    buffer
}

pub fn mesh(gpu: &Gpu, mesh: &Mesh) -> MeshBuffers {
    MeshBuffers {
        vertices: filled(gpu, bytemuck::cast_slice(&mesh.vertices), wgpu::BufferUsages::VERTEX),
        indices: filled(gpu, bytemuck::cast_slice(&mesh.indices), wgpu::BufferUsages::INDEX),
    }
}

/// The values of the inputs that a mesh has nothing for.
pub fn constants(gpu: &Gpu, inputs: &[VertexInput]) -> Option<wgpu::Buffer> {
    let encode = |input: &VertexInput| {
        let Feed::Constant(numbers) = input.feed else { return None };
        let scalar = if input.shape.scalar.is_float() { Scalar::F32 } else { input.shape.scalar };
        let mut bytes = [0; 16];
        Shape { scalar, columns: 1, rows: 4 }.write(numbers, &mut bytes);
        Some(bytes)
    };
    let bytes: Vec<u8> = inputs.iter().filter_map(encode).flatten().collect();
    (!bytes.is_empty()).then(|| filled(gpu, &bytes, wgpu::BufferUsages::VERTEX))
}

fn texture_dimension(dimension: ImageDimension) -> wgpu::TextureDimension {
    match dimension {
        ImageDimension::D1 => wgpu::TextureDimension::D1,
        ImageDimension::D3 => wgpu::TextureDimension::D3,
        ImageDimension::D2 | ImageDimension::Cube => wgpu::TextureDimension::D2,
    }
}

fn view(texture: &wgpu::Texture, dimension: ImageDimension, is_array: bool) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor {
        dimension: Some(layout::view_dimension(dimension, is_array)),
        ..Default::default()
    })
}

/// `image` for a variable of this kind; or with none, a texture that is empty, or as far away as can be.
pub fn texture(gpu: &Gpu, image: Option<&Image>, kind: ResourceKind) -> Result<wgpu::TextureView, String> {
    let ResourceKind::Texture { dimension, is_array, class } = kind else { return Err("this is not a texture".into()) };
    let is_half = image.is_some_and(|image| image.texels == Texels::Half);
    let format = match class {
        ImageClass::Sampled { kind: ScalarKind::Uint, .. } => {
            if is_half {
                TextureFormat::Rgba16Uint
            } else {
                TextureFormat::Rgba8Uint
            }
        }
        ImageClass::Sampled { kind: ScalarKind::Sint, .. } => {
            if is_half {
                TextureFormat::Rgba16Sint
            } else {
                TextureFormat::Rgba8Sint
            }
        }
        ImageClass::Depth { .. } => TextureFormat::Depth16Unorm,
        ImageClass::Storage { format, .. } => layout::storage_format(format),
        _ if is_half => TextureFormat::Rgba16Float,
        _ if image.is_some_and(|image| image.texels == Texels::Srgb8) => TextureFormat::Rgba8UnormSrgb,
        _ => TextureFormat::Rgba8Unorm,
    };
    if matches!(class, ImageClass::Sampled { multi: true, .. } | ImageClass::Depth { multi: true }) {
        return Ok(gpu.surface([4, 4], format, 4, TextureUsages::empty()));
    }
    let is_storage = matches!(class, ImageClass::Storage { .. });
    let blank_layers = if dimension == ImageDimension::Cube { 6 } else { 1 };
    let ([width, height], layers) = image.map_or(([1, 1], blank_layers), |image| (image.size, image.layers));
    let most = gpu.device.limits().max_texture_dimension_2d;
    if width.max(height) > most {
        return Err(format!(
            "this texture is {width} × {height}, over this adapter's limit of {most} pixels along a side"
        ));
    }
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: image.map_or(1, |image| image.levels.len() as u32),
        sample_count: 1,
        dimension: texture_dimension(dimension),
        format,
        usage: TextureUsages::COPY_DST
            | if is_storage { TextureUsages::STORAGE_BINDING } else { TextureUsages::TEXTURE_BINDING },
        view_formats: &[],
    };
    let Some(image) = image else {
        let bytes = [if is_storage { 0 } else { 255 }; 16 * 6];
        return Ok(view(
            &gpu.make().create_texture_with_data(&gpu.queue, &descriptor, Default::default(), &bytes),
            dimension,
            is_array,
        ));
    };
    let texture = gpu.make().create_texture(&descriptor);
    for (level, bytes) in image.levels.iter().enumerate() {
        let [width, height] = image.level_size(level);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(width * if is_half { 8 } else { 4 }),
            rows_per_image: Some(height),
        };
        let place = wgpu::TexelCopyTextureInfo { mip_level: level as u32, ..texture.as_image_copy() };
        gpu.queue.write_texture(place, bytes, layout, wgpu::Extent3d { width, height, depth_or_array_layers: layers });
    }
    Ok(view(&texture, dimension, is_array))
}

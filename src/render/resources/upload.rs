//! Puts meshes and images on the GPU.

use std::borrow::Cow;

use naga::{ImageClass, ImageDimension, ScalarKind};
use wgpu::util::DeviceExt;
use wgpu::{TextureFormat, TextureUsages};

use crate::assets::{Image, Mesh, Texels};
use crate::base::Diagnostic;
use crate::render::Gpu;
use crate::render::pipeline::layout;
use crate::shader::reflect::vertex_inputs::{Feed, VertexInput};
use crate::shader::{ResourceKind, Scalar, Shape};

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
    let encode = |input: &VertexInput| {
        let Feed::Constant(numbers) = input.feed else { return None };
        let scalar = if input.shape.scalar.is_float() { Scalar::F32 } else { input.shape.scalar };
        let mut bytes = [0; 16];
        Shape { scalar, columns: 1, rows: 4 }.write(numbers, &mut bytes);
        Some(bytes)
    };
    let bytes: Vec<u8> = inputs.iter().filter_map(encode).flatten().collect();
    (!bytes.is_empty()).then(|| filled(gpu, "constant vertex inputs", &bytes, wgpu::BufferUsages::VERTEX))
}

fn texture_dimension(dimension: ImageDimension) -> wgpu::TextureDimension {
    match dimension {
        ImageDimension::D1 => wgpu::TextureDimension::D1,
        ImageDimension::D3 => wgpu::TextureDimension::D3,
        ImageDimension::D2 | ImageDimension::Cube => wgpu::TextureDimension::D2,
    }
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
    let format = texture_format(gpu, class, image.map(|image| image.texels));
    if matches!(class, ImageClass::Sampled { multi: true, .. } | ImageClass::Depth { multi: true }) {
        return Ok(gpu.attachment(label, [4, 4], format, 4, TextureUsages::empty()));
    }

    let blank_layers = if dimension == ImageDimension::Cube { 6 } else { 1 };
    let ([width, height], layers) = image.map_or(([1, 1], blank_layers), |image| (image.size, image.layers));
    let max_side = gpu.device.limits().max_texture_dimension_2d;
    if width.max(height) > max_side {
        return Err(Diagnostic::error(format!(
            "this texture is {width} × {height}, over this adapter's limit of {max_side} pixels along a side"
        )));
    }

    let is_storage = matches!(class, ImageClass::Storage { .. });
    let descriptor = wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: image.map_or(1, |image| image.levels.len() as u32),
        sample_count: 1,
        dimension: texture_dimension(dimension),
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

fn texture_format(gpu: &Gpu, class: ImageClass, texels: Option<Texels>) -> TextureFormat {
    let has = |feature: wgpu::Features| gpu.device.features().contains(feature);
    match (class, texels) {
        (ImageClass::Sampled { kind: ScalarKind::Uint, .. }, Some(Texels::Half | Texels::Linear16)) => {
            TextureFormat::Rgba16Uint
        }
        (ImageClass::Sampled { kind: ScalarKind::Uint, .. }, _) => TextureFormat::Rgba8Uint,
        (ImageClass::Sampled { kind: ScalarKind::Sint, .. }, Some(Texels::Half | Texels::Linear16)) => {
            TextureFormat::Rgba16Sint
        }
        (ImageClass::Sampled { kind: ScalarKind::Sint, .. }, _) => TextureFormat::Rgba8Sint,
        (ImageClass::Depth { .. }, _) => TextureFormat::Depth16Unorm,
        (ImageClass::Storage { format, .. }, _) => layout::storage_format(format),
        (_, Some(Texels::Linear16)) if has(wgpu::Features::TEXTURE_FORMAT_16BIT_NORM) => TextureFormat::Rgba16Unorm,
        (_, Some(Texels::Linear16)) if has(wgpu::Features::FLOAT32_FILTERABLE) => TextureFormat::Rgba32Float,
        (_, Some(Texels::Half | Texels::Linear16)) => TextureFormat::Rgba16Float,
        (_, Some(Texels::Srgb8)) => TextureFormat::Rgba8UnormSrgb,
        (_, Some(Texels::Linear8) | None) => TextureFormat::Rgba8Unorm,
    }
}

/// Fills a texture that has the image's size, layers and levels.
pub fn write_image(gpu: &Gpu, texture: &wgpu::Texture, image: &Image) {
    let texel_bytes = texture.format().block_copy_size(None).unwrap_or(4);

    for (level, bytes) in image.levels.iter().enumerate() {
        let [width, height] = image.level_size(level);

        // A GPU that has no format for 16-bit data gets floats.
        let floats = || bytes.as_chunks().0.iter().map(|&part| f32::from(u16::from_le_bytes(part)) / 65535.0);
        let bytes: Cow<'_, [u8]> = match (image.texels, texture.format()) {
            (Texels::Linear16, TextureFormat::Rgba32Float) => floats().flat_map(f32::to_le_bytes).collect(),
            (Texels::Linear16, TextureFormat::Rgba16Float) => {
                floats().flat_map(|part| half::f16::from_f32(part).to_le_bytes()).collect()
            }
            _ => bytes.into(),
        };
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level: level as u32, ..texture.as_image_copy() },
            &bytes,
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
    let buffer = gpu.buffer("numbers", size_of_val(numbers) as u64, wgpu::BufferUsages::UNIFORM);
    gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(numbers));
    buffer
}

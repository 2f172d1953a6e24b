//! A finished frame, kept apart from the canvas so that a failed frame cannot spoil it.

use half::f16;
use shaderkiln_base::color::linear_from_srgb;
use shaderkiln_scene::Scene;
use shaderkiln_scene::preset::Format;

use super::look::Look;
use crate::{Failure, Gpu, convert};

/// The most that is read back at once.
const BAND_BYTES: u32 = 64 << 20;

#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// Never sRGB, so that showing it needs no conversion.
    pub view: wgpu::TextureView,
    pub format: Format,
    pub look: Look,
}

/// The device that drew a frame, and the one that keeps its picture, if that is another.
#[derive(Clone, Copy)]
pub struct Route<'a> {
    pub from: &'a Gpu,
    pub to: Option<&'a Gpu>,
}

impl<'a> Route<'a> {
    pub fn within(gpu: &'a Gpu) -> Self {
        Self { from: gpu, to: None }
    }
}

/// A texture to keep a picture of.
pub struct Original<'a> {
    pub texture: &'a wgpu::Texture,
    pub format: Format,
    pub look: Look,
    /// An old picture, whose texture is used again if it fits.
    pub reusable: Option<&'a Picture>,
}

impl<'a> Original<'a> {
    pub fn output(scene: &Scene, texture: &'a wgpu::Texture, reusable: Option<&'a Picture>) -> Self {
        Self { texture, format: scene.output.format, look: Look::of_output(scene), reusable }
    }

    fn empty_picture(&self, gpu: &Gpu) -> Picture {
        let Self { texture, format, look, reusable } = *self;
        let size = [texture.width(), texture.height()];
        let plain = texture.format().remove_srgb_suffix();

        let fits = |old: &&Picture| old.size() == size && old.view.texture().format() == plain && old.look == look;
        let new = || gpu.attachment("picture", size, plain, 1, wgpu::TextureUsages::empty());
        Picture { view: reusable.filter(fits).map_or_else(new, |old| old.view.clone()), format, look }
    }
}

impl Picture {
    /// One for each of the originals.
    pub fn copy(Route { from, to }: Route<'_>, originals: &[Original<'_>]) -> Result<Vec<Self>, Failure> {
        let Some(to) = to else {
            return from.checked(|| {
                let pictures: Vec<Self> = originals.iter().map(|original| original.empty_picture(from)).collect();
                let mut encoder = from.encoder("keep the pictures");
                for (Original { texture, .. }, picture) in originals.iter().zip(&pictures) {
                    let destination = picture.view.texture().as_image_copy();
                    encoder.copy_texture_to_texture(texture.as_image_copy(), destination, texture.size());
                }
                from.queue.submit([encoder.finish()]);
                Ok(pictures)
            });
        };

        let carry_over = |original: &Original<'_>| {
            let size = original.texture.size();
            let bytes = read_bytes(from, original.texture, [0, 0], [size.width, size.height])?;
            let bytes_per_row = Some((bytes.len() / size.height as usize) as u32);

            // This goes out with that device's next submission.
            to.checked(|| {
                let picture = original.empty_picture(to);
                let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
                to.queue.write_texture(picture.view.texture().as_image_copy(), &bytes, layout, size);
                Ok(picture)
            })
        };
        originals.iter().map(carry_over).collect()
    }

    pub fn of_output(
        route: Route<'_>,
        scene: &Scene,
        output: &wgpu::Texture,
        reusable: Option<&Self>,
    ) -> Result<Self, Failure> {
        Ok(Self::copy(route, &[Original::output(scene, output, reusable)])?.remove(0))
    }

    pub fn size(&self) -> [u32; 2] {
        [self.view.texture().width(), self.view.texture().height()]
    }

    /// The pixels of a rectangle, as a shader would read them.
    pub fn read(&self, gpu: &Gpu, origin: [u32; 2], size: [u32; 2]) -> Result<Vec<[f32; 4]>, Failure> {
        let bytes = read_bytes(gpu, self.view.texture(), origin, size)?;
        let pixel_bytes = convert::format(self.format).block_copy_size(None).unwrap_or(4) as usize;
        let decode = |pixel: &[u8]| {
            std::array::from_fn(|channel| match self.format {
                Format::Rgba8Srgb if channel < 3 => linear_from_srgb(f32::from(pixel[channel]) / 255.0),
                Format::Rgba8Srgb | Format::Rgba8 => f32::from(pixel[channel]) / 255.0,
                Format::Rgba16Float => f16::from_le_bytes(pixel.as_chunks().0[channel]).into(),
                _ => pixel.as_chunks().0.get(channel).map_or(f32::from(channel == 3), |&part| f32::from_le_bytes(part)),
            })
        };
        Ok(bytes.chunks(pixel_bytes).map(decode).collect())
    }
}

/// Tightly packed rows.
pub fn read_bytes(
    gpu: &Gpu,
    texture: &wgpu::Texture,
    [x, top]: [u32; 2],
    [width, height]: [u32; 2],
) -> Result<Vec<u8>, Failure> {
    let row_bytes = width * texture.format().block_copy_size(None).unwrap_or(4);
    let padded = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let band = (BAND_BYTES / padded).min(height);

    gpu.checked(|| {
        let buffer = gpu.buffer("pixel read-back", u64::from(padded * band), wgpu::BufferUsages::MAP_READ);
        let mut bytes = Vec::with_capacity(row_bytes as usize * height as usize);
        for y in (0..height).step_by(band as usize) {
            let rows = band.min(height - y);
            let mut encoder = gpu.encoder("read pixels");
            encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo {
                    origin: wgpu::Origin3d { x, y: top + y, z: 0 },
                    ..texture.as_image_copy()
                },
                wgpu::TexelCopyBufferInfo {
                    buffer: &buffer,
                    layout: wgpu::TexelCopyBufferLayout {
                        offset: 0,
                        bytes_per_row: Some(padded),
                        rows_per_image: None,
                    },
                },
                wgpu::Extent3d { width, height: rows, depth_or_array_layers: 1 },
            );
            let band = gpu.finish_and_read(encoder, &buffer, u64::from(padded * rows))?;
            band.chunks(padded as usize).for_each(|row| bytes.extend_from_slice(&row[..row_bytes as usize]));
        }
        Ok(bytes)
    })
}

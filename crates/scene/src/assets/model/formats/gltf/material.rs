//! Reads materials, with their images.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4, Vec4Swizzles};
use image::{DynamicImage, Rgba, RgbaImage};
use shaderkiln_base::color::linear_from_srgb;

use super::container::Container;
use super::schema::{SpecularGlossiness, TextureInfo, item};
use crate::assets::error::MeshError;
use crate::assets::image::mipmaps::to_srgb;
use crate::assets::image::{Image, Layout, Picture, Reading, decode};
use crate::assets::material::{AlphaMode, Map, Material};
use crate::preset::{Filter, ModelTexture, Wrap};

/// A sampler's settings are OpenGL's constants.
const NEAREST: u32 = 9728;
const LINEAR: u32 = 9729;
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;

#[derive(Default)]
pub struct Materials {
    known: HashMap<Option<usize>, Arc<Material>>,
    /// They are found by their index. It has `None` for an image that cannot be read.
    images: HashMap<(usize, Reading), Option<Arc<Image>>>,
    pub warnings: Vec<String>,
}

impl Materials {
    /// With no index it is glTF's default material.
    pub fn get(&mut self, container: &mut Container<'_>, index: Option<usize>) -> Result<Arc<Material>, MeshError> {
        if !self.known.contains_key(&index) {
            let material = self.read(container, index)?;
            self.known.insert(index, Arc::new(material));
        }
        Ok(self.known[&index].clone())
    }

    fn read(&mut self, container: &mut Container<'_>, index: Option<usize>) -> Result<Material, MeshError> {
        let usual = Default::default();
        let source = index.map_or(Ok(&usual), |index| item(&container.root.materials, index, "material"))?;
        let (pbr, extensions) = (&source.pbr_metallic_roughness, &source.extensions);
        let strength = extensions.emissive_strength.as_ref().and_then(|found| found.emissive_strength);

        let mut material = Material {
            base_color: pbr.base_color_factor.map_or(Vec4::ONE, Vec4::from),
            metallic: pbr.metallic_factor.unwrap_or(1.0),
            roughness: pbr.roughness_factor.unwrap_or(1.0),
            emissive: Vec3::from(source.emissive_factor) * strength.unwrap_or(1.0),
            normal_scale: source.normal_texture.as_ref().and_then(|info| info.scale).unwrap_or(1.0),
            occlusion_strength: source.occlusion_texture.as_ref().and_then(|info| info.strength).unwrap_or(1.0),
            alpha_mode: match source.alpha_mode.as_str() {
                "MASK" => AlphaMode::Mask,
                "BLEND" => AlphaMode::Blend,
                _ => AlphaMode::Opaque,
            },
            alpha_cutoff: source.alpha_cutoff.unwrap_or(0.5),
            is_double_sided: source.double_sided,
            is_unlit: extensions.unlit.is_some(),
            ..Material::default()
        };

        // The base colour comes first, since its set of uvs is to be the first.
        let mut maps = Vec::new();
        match &extensions.specular_glossiness {
            Some(glossy) => self.read_glossy(container, glossy, &mut material)?,
            None => maps.extend([
                (ModelTexture::BaseColor, &pbr.base_color_texture),
                (ModelTexture::MetallicRoughness, &pbr.metallic_roughness_texture),
            ]),
        }
        maps.extend([
            (ModelTexture::Normal, &source.normal_texture),
            (ModelTexture::Emissive, &source.emissive_texture),
            (ModelTexture::Occlusion, &source.occlusion_texture),
        ]);

        for (kind, info) in maps {
            self.read_map(container, &mut material, kind, info.as_ref())?;
        }
        Ok(material)
    }

    /// Turns the older specular-glossiness material into a metallic-roughness one that looks as alike as can be.
    fn read_glossy(
        &mut self,
        container: &mut Container<'_>,
        glossy: &SpecularGlossiness,
        material: &mut Material,
    ) -> Result<(), MeshError> {
        let diffuse_factor = glossy.diffuse_factor.map_or(Vec4::ONE, Vec4::from);
        let specular_factor =
            glossy.specular_factor.map_or(Vec3::ONE, Vec3::from).extend(glossy.glossiness_factor.unwrap_or(1.0));

        if let Some(specular_info) = &glossy.specular_glossiness_texture
            && let Some(specular) = self.pixels(container, specular_info)?
        {
            let diffuse = match &glossy.diffuse_texture {
                Some(info) => self.pixels(container, info)?,
                None => None,
            };
            let maps = GlossyMaps { diffuse, diffuse_factor, specular, specular_factor }.into_metal();
            material.base_color = Vec4::ONE;
            material.metallic = 1.0;
            material.roughness = 1.0;

            let info = glossy.diffuse_texture.as_ref().unwrap_or(specular_info);
            for (kind, map) in [ModelTexture::BaseColor, ModelTexture::MetallicRoughness].into_iter().zip(maps) {
                let image = Image::new(Picture::of_layers(vec![map]), Layout::Flat, reading_of(kind))?;
                self.add_map(container, material, kind, Arc::new(image), info)?;
            }
            return Ok(());
        }

        let (base_color, metallic) = as_metal(diffuse_factor.truncate(), specular_factor.truncate());
        material.base_color = base_color.extend(diffuse_factor.w);
        material.metallic = metallic;
        material.roughness = 1.0 - specular_factor.w;
        self.read_map(container, material, ModelTexture::BaseColor, glossy.diffuse_texture.as_ref())
    }

    /// Adds a map if the file has one, and if its image can be read.
    fn read_map(
        &mut self,
        container: &mut Container<'_>,
        material: &mut Material,
        kind: ModelTexture,
        info: Option<&TextureInfo>,
    ) -> Result<(), MeshError> {
        if let Some(info) = info
            && let Some(image) = self.image(container, info, reading_of(kind))?
        {
            self.add_map(container, material, kind, image, info)?;
        }
        Ok(())
    }

    fn add_map(
        &mut self,
        container: &Container<'_>,
        material: &mut Material,
        kind: ModelTexture,
        image: Arc<Image>,
        info: &TextureInfo,
    ) -> Result<(), MeshError> {
        let usual = Default::default();
        let texture = item(&container.root.textures, info.index, "texture")?;
        let sampler = texture.sampler.map_or(Ok(&usual), |index| item(&container.root.samplers, index, "sampler"))?;

        let transform = &info.extensions.transform;
        let set = transform.tex_coord.unwrap_or(info.tex_coord);
        if !material.uv_sets.contains(&set) {
            material.uv_sets.push(set);
        }
        let Some(uv_set) = material.uv_sets.iter().take(2).position(|known| *known == set) else {
            self.warnings
                .push("a material has maps on more than two sets of uvs, and those on the others are left out".into());
            return Ok(());
        };

        let wrap = |code: u32| match code {
            CLAMP_TO_EDGE => Wrap::Clamp,
            MIRRORED_REPEAT => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        material.maps[kind as usize] = Some(Map {
            image,
            wrap: [wrap(sampler.wrap_s), wrap(sampler.wrap_t)],
            filter: if sampler.mag_filter == NEAREST { Filter::Nearest } else { Filter::Linear },
            mipmaps: !matches!(sampler.min_filter, NEAREST | LINEAR),
            uv_set,
            // It turns counter-clockwise as the image is seen, with v downwards.
            transform: Affine2::from_scale_angle_translation(
                transform.scale.map_or(Vec2::ONE, Vec2::from),
                -transform.rotation,
                transform.offset.into(),
            ),
        });
        Ok(())
    }

    fn image(
        &mut self,
        container: &mut Container<'_>,
        info: &TextureInfo,
        reading: Reading,
    ) -> Result<Option<Arc<Image>>, MeshError> {
        let Some(index) = image_index(container, info)? else { return Ok(None) };
        if let Some(known) = self.images.get(&(index, reading)) {
            return Ok(known.clone());
        }

        let made = picture(container, index).and_then(|picture| Ok(Image::new(picture, Layout::Flat, reading)?));
        let image = self.or_warn(index, made).map(Arc::new);
        container.reserve(image.iter().flat_map(|image| &image.levels).map(Vec::len).sum())?;
        self.images.insert((index, reading), image.clone());
        Ok(image)
    }

    fn pixels(&mut self, container: &mut Container<'_>, info: &TextureInfo) -> Result<Option<RgbaImage>, MeshError> {
        let Some(index) = image_index(container, info)? else { return Ok(None) };
        Ok(self.or_warn(index, picture(container, index)).map(|picture| picture.into_first().into_rgba8()))
    }

    /// A model is still worth showing when one of its images is missing.
    fn or_warn<T>(&mut self, index: usize, image: Result<T, MeshError>) -> Option<T> {
        if let Err(error) = &image {
            self.warnings.push(format!("image {index} is left out: {error}"));
        }
        image.ok()
    }
}

fn reading_of(kind: ModelTexture) -> Reading {
    Reading { is_srgb: kind.is_color(), ..Reading::default() }
}

fn picture(container: &mut Container<'_>, index: usize) -> Result<Picture, MeshError> {
    let image = item(&container.root.images, index, "image")?;
    let bytes = match (&image.uri, image.buffer_view) {
        (_, Some(view)) => container.view(view)?,
        (Some(uri), None) => container.fetch(uri)?.into(),
        (None, None) => return Err(MeshError::damaged("it has no data")),
    };
    Ok(decode(&bytes, "")?)
}

/// An extension's image is there for those who can read it, and the plain one for those who cannot.
fn image_index(container: &Container<'_>, info: &TextureInfo) -> Result<Option<usize>, MeshError> {
    let texture = item(&container.root.textures, info.index, "texture")?;
    let readable: &[&str] = if cfg!(feature = "compressed-textures") {
        &["EXT_texture_webp", "KHR_texture_basisu", "MSFT_texture_dds"]
    } else {
        &["EXT_texture_webp"]
    };
    let of_extension = readable.iter().find_map(|name| texture.extensions.get(*name)?.source);
    Ok(of_extension.or(texture.source).or_else(|| texture.extensions.values().find_map(|other| other.source)))
}

/// What a surface that is no metal reflects when seen head on.
const DIELECTRIC: f32 = 0.04;

/// The base colour and the metalness that give this diffuse and specular colour.
fn as_metal(diffuse: Vec3, specular: Vec3) -> (Vec3, f32) {
    let brightness = |color: Vec3| (color * color).dot(Vec3::new(0.299, 0.587, 0.114)).sqrt();
    let scattered = diffuse * (1.0 - specular.max_element()) / (1.0 - DIELECTRIC);

    // With b the base colour: specular = mix(DIELECTRIC, b, m), and scattered = b (1 - m). That is quadratic in m.
    let linear = brightness(scattered) + brightness(specular) - 2.0 * DIELECTRIC;
    let constant = DIELECTRIC - brightness(specular);
    let root = (linear * linear - 4.0 * DIELECTRIC * constant).max(0.0).sqrt();
    let metallic = if constant >= 0.0 { 0.0 } else { ((root - linear) / (2.0 * DIELECTRIC)).clamp(0.0, 1.0) };

    let from_diffuse = scattered / (1.0 - metallic).max(1e-4);
    let from_specular = (specular - DIELECTRIC * (1.0 - metallic)) / metallic.max(1e-4);
    (from_diffuse.lerp(from_specular, metallic * metallic).clamp(Vec3::ZERO, Vec3::ONE), metallic)
}

/// The textures of a specular-glossiness material, with the factors that multiply them.
struct GlossyMaps {
    diffuse: Option<RgbaImage>,
    diffuse_factor: Vec4,
    /// Its alpha is the glossiness.
    specular: RgbaImage,
    specular_factor: Vec4,
}

impl GlossyMaps {
    /// The base colour map and the metallic-roughness map, with the factors in them.
    fn into_metal(self) -> [DynamicImage; 2] {
        let (width, height) = self.diffuse.iter().map(RgbaImage::dimensions).fold(self.specular.dimensions(), Ord::max);
        let table: [f32; 256] = std::array::from_fn(|byte| linear_from_srgb(byte as f32 / 255.0));
        let read = |image: &RgbaImage, x: u32, y: u32| {
            let [r, g, b, a] = image[(x * image.width() / width, y * image.height() / height)].0.map(usize::from);
            Vec4::new(table[r], table[g], table[b], a as f32 / 255.0)
        };

        let byte = |part: f32| (part * 255.0).round() as u8;
        let mut metallic_roughness = RgbaImage::new(width, height);
        let base_color = RgbaImage::from_fn(width, height, |x, y| {
            let diffuse = self.diffuse_factor * self.diffuse.as_ref().map_or(Vec4::ONE, |image| read(image, x, y));
            let specular = self.specular_factor * read(&self.specular, x, y);

            let (base, metallic) = as_metal(diffuse.xyz(), specular.xyz());
            metallic_roughness[(x, y)] = Rgba([255, byte(1.0 - specular.w), byte(metallic), 255]);
            Rgba([to_srgb(base.x), to_srgb(base.y), to_srgb(base.z), byte(diffuse.w)])
        });
        [base_color.into(), metallic_roughness.into()]
    }
}

//! Reads materials, with their images.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};

use super::container::Container;
use super::gloss;
use super::schema::{SpecularGlossiness, TextureInfo, item};
use crate::assets::error::MeshError;
use crate::assets::image::Reading;
use crate::assets::material::{AlphaMode, Map, Material};
use crate::assets::picture::Picture;
use crate::assets::{Image, Layout, decode};
use crate::preset::{Filter, ModelTexture, Wrap};

#[derive(Default)]
pub struct Materials {
    known: HashMap<Option<usize>, Arc<Material>>,
    /// By the image's index, and whether it is read as sRGB.
    images: HashMap<(usize, bool), Option<Arc<Image>>>,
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

        for (kind, info) in maps.into_iter().filter_map(|(kind, info)| Some((kind, info.as_ref()?))) {
            if let Some(image) = self.image(container, info, kind.is_color())? {
                self.add_map(container, &mut material, (kind, image), info)?;
            }
        }
        Ok(material)
    }

    fn read_glossy(
        &mut self,
        container: &mut Container<'_>,
        glossy: &SpecularGlossiness,
        material: &mut Material,
    ) -> Result<(), MeshError> {
        let diffuse = glossy.diffuse_factor.map_or(Vec4::ONE, Vec4::from);
        let specular =
            glossy.specular_factor.map_or(Vec3::ONE, Vec3::from).extend(glossy.glossiness_factor.unwrap_or(1.0));
        let mut pixels = |info: &Option<TextureInfo>| {
            let source = info.as_ref().map(|info| image_index(container, info)).transpose()?.flatten();
            Ok::<_, MeshError>(
                source
                    .and_then(|index| self.picture(container, index))
                    .map(|picture| picture.into_first().into_rgba8()),
            )
        };

        if let (Some(info), Some(shine)) =
            (&glossy.specular_glossiness_texture, pixels(&glossy.specular_glossiness_texture)?)
        {
            let maps = gloss::maps_as_metal((pixels(&glossy.diffuse_texture)?, diffuse), (shine, specular));
            (material.base_color, material.metallic, material.roughness) = (Vec4::ONE, 1.0, 1.0);

            for (kind, map) in [ModelTexture::BaseColor, ModelTexture::MetallicRoughness].into_iter().zip(maps) {
                let image = Arc::new(Image::new(vec![map], Layout::Flat, kind.is_color())?);
                self.add_map(container, material, (kind, image), glossy.diffuse_texture.as_ref().unwrap_or(info))?;
            }
            return Ok(());
        }

        let (base_color, metallic) = gloss::as_metal(diffuse.truncate(), specular.truncate());
        (material.base_color, material.metallic, material.roughness) =
            (base_color.extend(diffuse.w), metallic, 1.0 - specular.w);
        if let Some(info) = &glossy.diffuse_texture
            && let Some(image) = self.image(container, info, true)?
        {
            self.add_map(container, material, (ModelTexture::BaseColor, image), info)?;
        }
        Ok(())
    }

    fn add_map(
        &mut self,
        container: &Container<'_>,
        material: &mut Material,
        (kind, image): (ModelTexture, Arc<Image>),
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

        // The numbers are OpenGL's names for these settings.
        let wrap = |code: u32| {
            [(33071, Wrap::Clamp), (33648, Wrap::Mirror)]
                .into_iter()
                .find(|known| known.0 == code)
                .map_or(Wrap::Repeat, |known| known.1)
        };
        material.maps[kind as usize] = Some(Map {
            image,
            wrap: [wrap(sampler.wrap_s), wrap(sampler.wrap_t)],
            filter: if sampler.mag_filter == 9728 { Filter::Nearest } else { Filter::Linear },
            mipmaps: !matches!(sampler.min_filter, 9728 | 9729),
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
        is_srgb: bool,
    ) -> Result<Option<Arc<Image>>, MeshError> {
        let Some(index) = image_index(container, info)? else { return Ok(None) };
        if !self.images.contains_key(&(index, is_srgb)) {
            let reading = Reading { is_srgb, ..Reading::default() };
            let image = self.picture(container, index).map(|picture| Image::of(picture, Layout::Flat, reading));

            let image = image.and_then(|made| {
                made.map_err(|error| self.warnings.push(format!("image {index} is left out: {error}"))).ok()
            });
            container.allow(image.iter().flat_map(|image| &image.levels).map(Vec::len).sum())?;
            self.images.insert((index, is_srgb), image.map(Arc::new));
        }
        Ok(self.images[&(index, is_srgb)].clone())
    }

    /// A model is still worth showing when one of its images is missing.
    fn picture(&mut self, container: &mut Container<'_>, index: usize) -> Option<Picture> {
        let mut read = || {
            let image = item(&container.root.images, index, "image")?;
            let bytes = match (&image.uri, image.buffer_view) {
                (_, Some(view)) => container.view(view)?,
                (Some(uri), None) => container.fetch(uri)?.into(),
                (None, None) => return Err(MeshError::damaged("it has no data")),
            };
            Ok(decode::decode(&bytes, "")?)
        };
        read().map_err(|error| self.warnings.push(format!("image {index} is left out: {error}"))).ok()
    }
}

/// An extension's image is there for those who can read it, and the plain one for those who cannot.
fn image_index(container: &Container<'_>, info: &TextureInfo) -> Result<Option<usize>, MeshError> {
    let texture = item(&container.root.textures, info.index, "texture")?;
    let readable = ["EXT_texture_webp", "KHR_texture_basisu", "MSFT_texture_dds"]
        .iter()
        .find_map(|name| texture.extensions.get(*name)?.source);
    Ok(readable.or(texture.source).or_else(|| texture.extensions.values().find_map(|other| other.source)))
}

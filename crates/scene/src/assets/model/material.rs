//! What a part of a model looks like, in glTF's terms.

use std::sync::Arc;

use glam::{Affine2, Vec3, Vec4};

use crate::assets::Image;
use crate::preset::{Filter, ModelTexture, Wrap};

/// How a material's alpha is used. Shaders get the index of the variant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AlphaMode {
    Opaque,
    /// What has less alpha than the cutoff is not there, and the rest is opaque.
    Mask,
    Blend,
}

#[derive(Clone, Debug)]
pub struct Material {
    /// It is in the colours of the vertices too, which is where shaders get it.
    pub base_color: Vec4,
    pub metallic: f32,
    pub roughness: f32,
    pub emissive: Vec3,
    pub normal_scale: f32,
    pub occlusion_strength: f32,
    pub alpha_mode: AlphaMode,
    pub alpha_cutoff: f32,
    pub is_double_sided: bool,
    pub is_unlit: bool,
    /// There is a place for each `ModelTexture`, in that order.
    pub maps: [Option<Map>; 5],
    /// The file's numbers for the sets of uvs that the maps use.
    pub uv_sets: Vec<usize>,
}

/// One of a material's textures, with the way in which it is sampled.
#[derive(Clone, Debug)]
pub struct Map {
    pub image: Arc<Image>,
    /// Along u, and along v.
    pub wrap: [Wrap; 2],
    pub filter: Filter,
    pub mipmaps: bool,
    /// Which of a vertex's two `uv_sets` it is on.
    pub uv_set: usize,
    pub transform: Affine2,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            base_color: Vec4::ONE,
            metallic: 0.0,
            roughness: 0.5,
            emissive: Vec3::ZERO,
            normal_scale: 1.0,
            occlusion_strength: 1.0,
            alpha_mode: AlphaMode::Opaque,
            alpha_cutoff: 0.5,
            is_double_sided: true,
            is_unlit: false,
            maps: Default::default(),
            uv_sets: Vec::new(),
        }
    }
}

impl Material {
    pub fn map(&self, kind: ModelTexture) -> Option<&Map> {
        self.maps[kind as usize].as_ref()
    }

    pub fn is_blended(&self) -> bool {
        self.alpha_mode == AlphaMode::Blend
    }
}

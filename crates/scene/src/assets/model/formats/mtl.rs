//! The materials of an OBJ file, through `tobj`.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, vec2};
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{Files, paths};

use super::common::find_file;
use crate::assets::image::{self, Image, Layout, Reading};
use crate::assets::material::{AlphaMode, Map, Material};
use crate::preset::{Filter, ModelTexture, Wrap};

/// The statements whose numbers `tobj` reads itself, and stops at if they are wrong.
const COLORS: [&str; 4] = ["Ka", "Kd", "Ks", "Ke"];

/// The material files that an OBJ file names. A material is converted, and its images are read, when it is first used.
pub struct Library<'a> {
    files: &'a mut Files,
    folder: &'a Path,
    described: HashMap<String, Description>,
    made: HashMap<String, Option<Arc<Material>>>,
    /// It has `None` for an image that cannot be read.
    images: HashMap<(PathBuf, Reading), Option<Arc<Image>>>,
    pub warnings: BTreeSet<String>,
}

/// A material as its file has it.
#[derive(Clone)]
struct Description {
    material: tobj::Material,
    /// The names of its images are relative to this.
    folder: PathBuf,
}

impl<'a> Library<'a> {
    pub fn new(files: &'a mut Files, obj: &'a Path) -> Self {
        Self {
            files,
            folder: paths::folder(obj),
            described: HashMap::new(),
            made: HashMap::new(),
            images: HashMap::new(),
            warnings: BTreeSet::new(),
        }
    }

    /// What follows `mtllib` is one name with spaces in it, or several names.
    pub fn add(&mut self, names: &str) {
        let whole = find_file(self.files.system(), self.folder, names);
        let apart: Vec<_> =
            names.split_whitespace().map(|name| find_file(self.files.system(), self.folder, name)).collect();
        let is_several = !self.files.exists(&whole) && apart.iter().all(|path| paths::extension(path) == "mtl");

        for path in if is_several { apart } else { vec![whole] } {
            if let Err(reason) = self.add_file(&path) {
                self.warnings.insert(format!("its materials are left out: {reason}"));
            }
        }
    }

    fn add_file(&mut self, path: &Path) -> Result<(), String> {
        let bytes = self.files.bytes(path).map_err(|error| error.to_string())?;
        let file = TextFile::decode(&bytes).map_err(|error| error.to_string())?;
        let (materials, _) = tobj::load_mtl_buf(&mut normalize(&file.text).as_bytes())
            .map_err(|_| format!("a number in {} is wrong", paths::file_name(path)))?;

        for material in materials {
            let folder = paths::folder(path).to_owned();
            self.described.insert(material.name.clone(), Description { material, folder });
        }
        Ok(())
    }

    pub fn get(&mut self, name: &str) -> Option<Arc<Material>> {
        if !self.made.contains_key(name) {
            let description = self.described.get(name).cloned();
            let material = description.map(|found| Arc::new(self.convert(&found.material, &found.folder)));
            if material.is_none() && !self.described.is_empty() {
                self.warnings.insert(format!("it uses the material `{name}`, which its library lacks"));
            }
            self.made.insert(name.to_owned(), material);
        }
        self.made[name].clone()
    }

    fn convert(&mut self, source: &tobj::Material, folder: &Path) -> Material {
        let other = |key: &str| source.unknown_param.get(key);
        let numbers = |key: &str| {
            other(key).into_iter().flat_map(|text| text.split_whitespace()).filter_map(|word| word.parse::<f32>().ok())
        };
        let alpha =
            source.dissolve.or_else(|| Some(1.0 - numbers("Tr").next().filter(|clear| *clear < 1.0)?)).unwrap_or(1.0);

        // Blender writes the exponent as 1000 (1 - roughness)².
        let from_exponent = source.shininess.map(|exponent| 1.0 - (exponent / 1000.0).clamp(0.0, 1.0).sqrt());
        let mut material = Material {
            base_color: source.diffuse.map_or(Vec3::ONE, Vec3::from).extend(alpha),
            metallic: numbers("Pm").next().unwrap_or(0.0),
            roughness: numbers("Pr").next().or(from_exponent).unwrap_or(0.5),
            emissive: source.emissive.map_or(Vec3::ZERO, Vec3::from),
            alpha_mode: if alpha < 1.0 || source.dissolve_texture.is_some() {
                AlphaMode::Blend
            } else {
                AlphaMode::Opaque
            },
            ..Material::default()
        };

        let maps = [
            (ModelTexture::BaseColor, source.diffuse_texture.as_ref()),
            (ModelTexture::Normal, other("norm").or(source.normal_texture.as_ref())),
            (ModelTexture::Emissive, other("map_Ke")),
        ];
        for (kind, statement) in maps {
            material.maps[kind as usize] = statement.and_then(|statement| self.map(statement, folder, kind));
        }

        // A bump map that is grey holds heights, and not normals.
        let is_grey = |map: &Map| {
            let (_, texels) = map.image.thumbnail(8);
            texels.chunks_exact(4).all(|texel| texel[0] == texel[2])
        };
        let has_heights = material.map(ModelTexture::Normal).is_some_and(is_grey);
        if has_heights {
            material.maps[ModelTexture::Normal as usize] = None;
        }

        // Some exporters write black for a colour that a map takes the place of.
        if material.map(ModelTexture::BaseColor).is_some() && material.base_color.truncate() == Vec3::ZERO {
            material.base_color = Vec3::ONE.extend(alpha);
        }
        if material.map(ModelTexture::Emissive).is_some() && material.emissive == Vec3::ZERO {
            material.emissive = Vec3::ONE;
        }

        let has_own_alpha = source.dissolve_texture.is_some() && source.dissolve_texture != source.diffuse_texture;
        let has_others = source.specular_texture.is_some()
            || source.shininess_texture.is_some()
            || ["map_Pr", "map_Pm", "disp", "refl"].iter().any(|key| other(key).is_some());
        if has_heights || has_own_alpha || has_others {
            self.warnings.insert("of its maps, only those for colour, normals and emission are used".into());
        }
        material
    }

    /// Reads a statement such as `-s 2 2 1 -clamp on wall.png`.
    fn map(&mut self, statement: &str, folder: &Path, kind: ModelTexture) -> Option<Map> {
        let mut options = HashMap::<&str, Vec<&str>>::new();
        let mut words = statement.split_whitespace().peekable();
        while let Some(option) = words.next_if(|word| word.starts_with('-')) {
            let is_value = |word: &&str| {
                word.parse::<f32>().is_ok()
                    || matches!(*word, "on" | "off")
                    || matches!(option, "-imfchan" | "-type") && word.len() < 7 && !word.contains('.')
            };
            options.insert(option, std::iter::from_fn(|| words.next_if(is_value)).collect());
        }

        let path = find_file(self.files.system(), folder, &words.collect::<Vec<_>>().join(" "));
        let image = self.image(path, Reading { is_srgb: kind.is_color(), ..Reading::default() })?;

        let pair = |option: &str, usual: f32| {
            let number = |at: usize| options.get(option)?.get(at)?.parse().ok();
            vec2(number(0).unwrap_or(usual), number(1).unwrap_or(usual))
        };

        // The file's v runs upwards, and ours downwards.
        let flip_v = Affine2::from_scale_angle_translation(vec2(1.0, -1.0), 0.0, Vec2::Y);
        let transform = flip_v * Affine2::from_scale_angle_translation(pair("-s", 1.0), 0.0, pair("-o", 0.0)) * flip_v;
        let is_clamped = options.get("-clamp").is_some_and(|words| words == &["on"]);
        let wrap = if is_clamped { Wrap::Clamp } else { Wrap::Repeat };
        Some(Map { image, wrap: [wrap; 2], filter: Filter::Linear, mipmaps: true, uv_set: 0, transform })
    }

    fn image(&mut self, path: PathBuf, reading: Reading) -> Option<Arc<Image>> {
        let load = || match image::load(self.files, std::slice::from_ref(&path), Layout::Flat, reading) {
            Ok(image) => Some(Arc::new(image)),
            Err(error) => {
                self.warnings.insert(format!("an image is left out: {}", error.message));
                None
            }
        };
        self.images.entry((path.clone(), reading)).or_insert_with(load).clone()
    }
}

/// Rewrites what `tobj` would stop at or miss: one number for a grey, forms of colour that nothing writes any more,
/// and `map_Kd` in other capitals.
fn normalize(text: &str) -> String {
    let line = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [key, grey] if COLORS.contains(&key) => format!("{key} {grey} {grey} {grey}\n"),
        [key, "spectral" | "xyz", ..] if COLORS.contains(&key) => String::new(),
        ["d", "-halo", alpha] => format!("d {alpha}\n"),
        ["newmtl"] => "newmtl (no name)\n".to_owned(),
        ["illum" | "Ni", ..] | [_] => String::new(),
        [key, ref rest @ ..] if key.eq_ignore_ascii_case("map_Kd") => format!("map_Kd {}\n", rest.join(" ")),
        ref words => words.join(" ") + "\n",
    };
    text.lines().map(line).collect()
}

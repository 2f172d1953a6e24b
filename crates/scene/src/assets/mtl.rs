//! The materials of an OBJ file, through `tobj`.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, vec2};
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{Files, paths};

use super::image::{self, Reading};
use super::material::{AlphaMode, Map, Material};
use super::{Image, Layout};
use crate::preset::{Filter, ModelTexture, Wrap};

/// The statements whose numbers `tobj` reads itself, and stops at if they are wrong.
const COLORS: [&str; 4] = ["Ka", "Kd", "Ks", "Ke"];

pub struct Library<'a> {
    files: &'a mut Files,
    folder: &'a Path,
    described: HashMap<String, (tobj::Material, std::path::PathBuf)>,
    made: HashMap<String, Option<Arc<Material>>>,
    images: HashMap<(std::path::PathBuf, bool), Option<Arc<Image>>>,
    pub warnings: BTreeSet<String>,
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
        let whole = paths::resolve_loosely(self.folder, names);
        let apart: Vec<_> = names.split_whitespace().map(|name| paths::resolve_loosely(self.folder, name)).collect();
        let is_several = !self.files.exists(&whole) && apart.iter().all(|path| paths::extension(path) == "mtl");

        for path in if is_several { apart } else { vec![whole] } {
            let text = self.files.bytes(&path).map_err(|error| error.to_string());
            let text = text.and_then(|bytes| TextFile::decode(&bytes).map_err(|error| error.to_string()));
            let parsed = text.and_then(|file| {
                tobj::load_mtl_buf(&mut regularise(&file.text).as_bytes())
                    .map_err(|_| format!("a number in {} is wrong", paths::file_name(&path)))
            });

            match parsed {
                Ok((materials, _)) => self
                    .described
                    .extend(materials.into_iter().map(|found| (found.name.clone(), (found, path.clone())))),
                Err(reason) => drop(self.warnings.insert(format!("its materials are left out: {reason}"))),
            }
        }
    }

    pub fn get(&mut self, name: &str) -> Option<Arc<Material>> {
        if !self.made.contains_key(name) {
            let material = self
                .described
                .get(name)
                .cloned()
                .map(|(found, path)| Arc::new(self.convert(&found, paths::folder(&path))));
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
        let is_grey = |map: &mut Map| map.image.thumbnail(8).1.chunks_exact(4).all(|texel| texel[0] == texel[2]);
        let has_heights = material.maps[ModelTexture::Normal as usize].take_if(is_grey).is_some();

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

    /// A statement such as `-s 2 2 1 -clamp on wall.png`.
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

        let path = paths::resolve_loosely(folder, &words.collect::<Vec<_>>().join(" "));
        let (files, warnings) = (&mut *self.files, &mut self.warnings);
        let image = self.images.entry((path.clone(), kind.is_color())).or_insert_with(|| {
            let loaded =
                image::load(files, &[path], Layout::Flat, Reading { is_srgb: kind.is_color(), ..Reading::default() });
            loaded
                .map_err(|error| warnings.insert(format!("an image is left out: {}", error.message)))
                .ok()
                .map(Arc::new)
        });

        let pair = |option: &str, usual: f32| {
            let number = |at: usize| options.get(option)?.get(at)?.parse().ok();
            vec2(number(0).unwrap_or(usual), number(1).unwrap_or(usual))
        };

        // The file's v runs upwards, and ours downwards.
        let turn_over = Affine2::from_scale_angle_translation(vec2(1.0, -1.0), 0.0, Vec2::Y);
        Some(Map {
            image: image.clone()?,
            wrap: [if options.get("-clamp").is_some_and(|words| words == &["on"]) { Wrap::Clamp } else { Wrap::Repeat };
                2],
            filter: Filter::Linear,
            mipmaps: true,
            uv_set: 0,
            transform: turn_over
                * Affine2::from_scale_angle_translation(pair("-s", 1.0), 0.0, pair("-o", 0.0))
                * turn_over,
        })
    }
}

/// One number can stand for a grey, colours can be given in forms that nothing writes any more, and case varies.
fn regularise(text: &str) -> String {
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

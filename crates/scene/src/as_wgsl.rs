//! Turns a document in any dialect into one in plain WGSL that draws the same.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::{Diagnostic, Files, embedded, paths, threads, words};
use shaderkiln_shader::Shader;
use shaderkiln_shader::dialect::Dialect;

use super::{DebugOptions, Loader, Scene, ShaderRequest, Source, runs};
use crate::preset::{Input, MeshSource, Origin, Pass, Preset};

pub struct Converted {
    pub preset: Preset,
    /// The shaders that it names and that are not on disk yet.
    pub texts: BTreeMap<PathBuf, Arc<str>>,
}

/// The new shaders go beside `destination`, the preset's file, with names that nothing there has.
pub fn convert(files: &mut Files, document: &Preset, destination: &Path) -> Result<Converted, Diagnostic> {
    threads::shielded(|| {
        let runs = runs::expand(files, document, None)?;
        let scene = Loader::default().build(files, &Arc::new(document.clone()), &DebugOptions::default())?;
        let mut converted = Converted {
            preset: Preset { origin: Origin::default(), ..runs.preset.clone().into_owned() },
            texts: BTreeMap::new(),
        };
        let mut keeps_defines = false;

        for (index, run) in runs.preset.passes.iter().enumerate() {
            let dialect = run.dialect.unwrap_or(Dialect::of(&files.text(&run.shader)?));
            if dialect.is_plain_wgsl() && !run.shader.starts_with(embedded::DIALECTS) {
                keeps_defines = true;
                continue;
            }

            let shader = Shader::compile(ShaderRequest::joined(&runs.preset, run).gather(files, None)?)?;
            let mut pass = Pass { dialect: None, defines: Default::default(), ..run.clone() };
            settle_defaults(&mut pass, &runs.preset, &shader, &scene, runs.owners[index]);

            // Variants know a pass by its name, which may have been its file's. Its last run takes that over.
            let is_last = runs.owners.get(index + 1) != Some(&runs.owners[index]);
            pass.name = if is_last { document.passes[runs.owners[index]].label() } else { run.label() };
            let label = if runs.owners.len() > 1 { Some(&pass.name) } else { None };
            pass.shader = converted.add(shader.wgsl.clone()?, destination, label);
            if ShaderRequest::of_pass(&runs.preset, run).len() == 1 {
                pass.vertex_shader = None;
            }
            converted.preset.passes[index] = pass;
        }

        if !keeps_defines {
            converted.preset.defines.clear();
        }
        Ok(converted)
    })
}

impl Converted {
    /// Passes that have the same text share a file.
    fn add(&mut self, text: Arc<str>, destination: &Path, label: Option<&String>) -> PathBuf {
        if let Some((path, _)) = self.texts.iter().find(|(_, known)| **known == text) {
            return path.clone();
        }

        let stem = paths::stem(destination);
        let label = label.filter(|label| **label != stem).map(|label| words::split(label)).unwrap_or_default();
        let wanted = [vec![stem], label].concat().join("-");

        let named = |stem: &str| destination.with_file_name(stem).with_added_extension("wgsl");
        let is_taken = |stem: &str| self.texts.contains_key(&named(stem)) || named(stem).symlink_metadata().is_ok();
        let path = named(&words::unused_name(&wanted, '-', is_taken));
        self.texts.insert(path.clone(), text);
        path
    }
}

/// Writes into the pass what the old dialect took for granted, and what hints say relative to the old file.
fn settle_defaults(pass: &mut Pass, preset: &Preset, shader: &Shader, scene: &Scene, owner: usize) {
    let steps = || scene.steps.iter().filter(|step| step.pass == owner);

    let mesh = steps().filter_map(|step| step.draw()?.mesh_source()).next_back();
    let is_needed = |mesh: &&MeshSource| matches!(mesh, MeshSource::File(_)) || shader.defaults.fills_screen;
    pass.mesh = pass.mesh.take().or(mesh.filter(is_needed).cloned());

    for resource in &shader.resources {
        let is_image = steps().any(|step| {
            let mut images = step.bindings.iter().filter(|binding| matches!(binding.source, Source::Image(..)));
            images.any(|binding| step.resource(binding).name == resource.name)
        });

        let mut texture = preset.texture(pass, &resource.name).cloned().unwrap_or_default();
        if is_image && texture.target.is_none() {
            if !shader.defaults.images_are_srgb {
                texture.srgb.get_or_insert(false);
            }
            if !texture.has_source() {
                texture.file = shader.hinted_file(resource);
            }

            // The code goes on counting rows from the bottom.
            let is_table = texture.fed_by().is_some_and(|input| input != Input::Camera);
            texture.flip ^= is_table && shader.defaults.rows_run_upwards;
            pass.textures.insert(resource.name.clone(), texture);
        }
    }
}

//! A document as the commands read it, and the flags that change it before it is drawn.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shaderkiln_base::{Diagnostic, Files, threads};
use shaderkiln_scene::preset::{self, MeshSource, Node, Preset};
use shaderkiln_scene::{DebugOptions, Loader, Scene, open};
use shaderkiln_shader::dialect::{Gathered, Setting};
use shaderkiln_shader::source::{Defines, ReadOptions};

use super::terminal::report;
use crate::files;

pub struct Opened {
    pub path: PathBuf,
    pub preset: Preset,
    pub files: Files,
    pub loader: Loader,
}

impl Opened {
    pub fn new(given: &Path, variant: Option<&str>) -> Result<Self, Diagnostic> {
        let path = open::locate(files::system(), given)?;
        let mut files = files::reader();
        let preset = open::preset(&mut files, &path)?;
        let preset = variant.map(|name| preset.with_variant(name)).transpose()?.unwrap_or(preset);
        Ok(Self { path, preset, files, loader: Loader::default() })
    }

    pub fn enable_all_passes(&mut self) {
        self.preset.passes.iter_mut().for_each(|pass| pass.enabled = true);
    }

    pub fn build(&mut self, debug: &DebugOptions) -> Result<Scene, Diagnostic> {
        self.loader.build(&mut self.files, &Arc::new(self.preset.clone()), debug)
    }

    /// Prints the warnings, and fails on a value that does not suit its uniform.
    pub fn build_strictly(&mut self, debug: &DebugOptions) -> Result<Scene, Diagnostic> {
        let scene = self.build(debug)?;
        let (errors, warnings): (Vec<Diagnostic>, Vec<Diagnostic>) =
            scene.audit(&self.preset).into_iter().partition(Diagnostic::is_error);
        scene.warnings.iter().chain(&warnings).for_each(report);
        errors.into_iter().next().map_or(Ok(scene), Err)
    }
}

/// The keys of a preset that `--set` takes with no table before them.
const BARE_KEYS: [&str; 2] = ["duration", "audio"];

/// Applies `--mesh` and `--set`. The scenes that this builds on the way keep their parts in the loader.
pub fn adjust(
    opened: &mut Opened,
    set: &[(String, String)],
    mesh: Option<&str>,
    size: [u32; 2],
) -> Result<Vec<Scene>, Diagnostic> {
    let mut scenes = Vec::new();
    let plain = DebugOptions::default();
    let (mut keys, mut uniforms): (Vec<_>, Vec<_>) = set.iter().partition(|(name, _)| is_preset_key(name));
    let failed = |name: &str, error: &dyn std::fmt::Display| Diagnostic::error(format!("--set {name}: {error}"));

    // Defines come first, since they decide what else there is to set.
    let defined = set_defines(opened, &uniforms);
    uniforms.retain(|(name, _)| !defined.contains(name));

    // A shader may have a define that is named like one of the preset's own keys.
    let defined = set_defines(
        opened,
        &keys.iter().copied().filter(|(name, _)| BARE_KEYS.contains(&name.as_str())).collect::<Vec<_>>(),
    );
    keys.retain(|(name, _)| !defined.contains(name));

    for (name, text) in keys {
        let value = preset::parse_value(text).map_err(|error| failed(name, &error))?;
        if let ("loop_limit", preset::Kind::Number(steps)) = (name.as_str(), &value.kind) {
            opened.preset.loop_limit = Some(*steps as u32);
            continue;
        }

        let overrides = name.rsplit('.').fold(value.clone(), |inner, key| Node::table([(key.to_owned(), inner)]));

        // A shader may have a `camera` or an `output` of its own.
        scenes.extend(opened.build(&plain).ok());
        if scenes.last().is_none_or(|scene| scene.force(&mut opened.preset, name, &value).is_err()) {
            opened.preset.apply_overrides(&overrides).map_err(|error| failed(name, &error))?;
            opened.preset.drives.retain(|driven| driven != name);
        }
    }

    if let Some(mesh) = mesh {
        let mesh = MeshSource::parse(mesh, Path::new(""))?;
        let before = opened.build(&plain)?;
        if before.main_mesh().is_none() {
            report(&Diagnostic::warning("--mesh does nothing here, since no vertex stage has inputs"));
        }
        before.replace_main_mesh(&mut opened.preset, &mesh);
        // The preset's line is not at fault if this mesh cannot be read.
        let unplaced = |error: Diagnostic| Diagnostic {
            location: error.location.filter(|location| location.path != opened.path),
            ..error
        };
        let after = opened.loader.build(&mut opened.files, &opened.preset.clone().into(), &plain).map_err(unplaced)?;
        after.bring_model_into_view(&mut opened.preset, f64::from(size[0]) / f64::from(size[1]));
        scenes.push(after);
    }

    if !uniforms.is_empty() {
        let scene = opened.build(&plain)?;
        for (name, text) in uniforms {
            let value = preset::parse_value(text).map_err(|error| failed(name, &error))?;
            scene.force(&mut opened.preset, name, &value).map_err(|error| failed(name, &error))?;
        }
        scenes.push(scene);
    }
    Ok(scenes)
}

/// Sets those of the values that a shader uses as defines, in each pass that does. Returns their names.
fn set_defines(opened: &mut Opened, values: &[&(String, String)]) -> BTreeSet<String> {
    let as_define = |(name, text): &&(String, String)| {
        Some((name.clone(), preset::read_define(&preset::parse_value(text).ok()?).ok()?))
    };
    let candidates: Defines = values.iter().filter_map(as_define).collect();
    let mut defined = BTreeSet::new();
    if candidates.is_empty() {
        return defined;
    }

    for index in 0..opened.preset.passes.len() {
        let mut all = opened.preset.defines_for(&opened.preset.passes[index]);
        all.extend(candidates.clone());

        let pass = &mut opened.preset.passes[index];
        let roots: Vec<&Path> = std::iter::once(pass.shader.as_path()).chain(pass.vertex_shader.as_deref()).collect();
        let setting = Setting { dialect: pass.dialect, ..Setting::default() };
        let gathered = threads::shielded(|| {
            Gathered::read_for(
                &mut opened.files,
                &roots,
                ReadOptions::with(&all),
                &setting,
                Some(shaderkiln_glsl::COMPILER),
            )
        });

        // If the files cannot be read with these values, the build has to fail in the same way and say why.
        for (name, define) in &candidates {
            if gathered.as_ref().map_or(true, |gathered| gathered.used_defines().contains(name)) {
                pass.defines.insert(name.clone(), define.clone());
                if pass.enabled || gathered.is_ok() {
                    defined.insert(name.clone());
                }
            }
        }
    }
    defined
}

fn is_preset_key(name: &str) -> bool {
    name == "loop_limit"
        || BARE_KEYS.contains(&name)
        || ["output.", "drive.", "camera.", "pass.", "defines.", "textures.", "sources."]
            .iter()
            .any(|table| name.starts_with(table))
}

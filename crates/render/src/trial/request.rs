//! What the process of a trial is told.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use shaderkiln_base::{Diagnostic, Files, SourceFile, paths};
use shaderkiln_scene::preset::{self, Preset, StandInKind, Texture};
use shaderkiln_scene::{DebugOptions, Loader, Scene, View};

use crate::pipeline::Form;

/// All paths are absolute. Meshes and images are read again from disk.
#[derive(Serialize, Deserialize)]
struct Request {
    preset: String,
    /// The shaders' files as they were built, saved or not.
    texts: HashMap<PathBuf, String>,
    debug: DebugOptions,
    /// For each step.
    forms: Vec<Form>,
    /// A device that was lent need not be on our own first choice.
    adapter: String,
}

/// Where the preset's text is taken to be.
fn preset_path() -> PathBuf {
    paths::absolute(Path::new("trial.toml"))
}

/// One line.
pub fn write(scene: &Scene, forms: Vec<Form>, adapter: String) -> String {
    let mut preset =
        Preset { variants: Default::default(), lesson: Vec::new(), audio: None, ..(*scene.preset).clone() };
    for pass in &mut preset.passes {
        // These can change with no build, and a step that draws nothing is not compiled.
        pass.instances = 1;
        pass.vertices = Some(3);
        pass.objects.resize_with(1, Default::default);
    }

    // Opening a video would count as compiling.
    let of_passes = preset.passes.iter_mut().flat_map(|pass| pass.textures.values_mut());
    for texture in preset.textures.values_mut().chain(of_passes) {
        if scene.videos().any(|video| texture.file.as_ref() == Some(&video.path)) {
            *texture = Texture { stand_in: Some(StandInKind::Checker), ..texture.without_source() };
        }
    }
    let files = scene.shaders.iter().flatten().flat_map(|shader| &shader.code.files);

    let mut debug = scene.debug.clone();
    if let View::Value(watch, _) = &mut debug.view {
        watch.path = paths::absolute(&watch.path);
    }

    let request = Request {
        preset: preset::rewrite(None, &preset.with_paths(paths::absolute), &preset_path()),
        texts: files.map(|file| (paths::absolute(&file.path), file.text.to_string())).collect(),
        debug,
        forms,
        adapter,
    };
    serde_json::to_string(&request).unwrap_or_default()
}

/// The scene, the form of each step, and the adapter's name.
pub fn read(files: &Files, line: &str) -> Result<(Scene, Vec<Form>, String), Diagnostic> {
    let request: Request = serde_json::from_str(line)
        .map_err(|error| Diagnostic::error(format!("this is no request for a trial: {error}")))?;
    let preset = Preset::parse(&SourceFile::new(preset_path(), request.preset))?;
    let mut files = files.with_unsaved(request.texts.into_iter().map(|(path, text)| (path, text.into())).collect());
    Ok((Loader::default().build(&mut files, &Arc::new(preset), &request.debug)?, request.forms, request.adapter))
}

#[cfg(test)]
mod tests {
    use shaderkiln_scene::open;
    use shaderkiln_shader::watch::Watch;

    use super::*;

    fn outline(scene: &Scene) -> Vec<String> {
        let step = |step: &shaderkiln_scene::Step| {
            let code: Vec<_> = step.shaders.iter().map(|shader| &shader.code.text).collect();
            format!(
                "{:?}",
                (
                    code,
                    step.stages().collect::<Vec<_>>(),
                    step.draw().map(|draw| (&draw.state, scene.first_surface(draw)))
                )
            )
        };
        scene.steps.iter().map(step).collect()
    }

    #[test]
    fn a_request_builds_the_same_steps() {
        let glsl = "void mainImage(out vec4 c, in vec2 p) { c = vec4(p, 0, 1); }";
        let main = "import package::lib::k;\nimport kiln::noise::*;\n@fragment fn m() -> @location(0) vec4f {\nreturn vec4f(k); }";
        let unsaved = [("never/a.wgsl", main), ("never/lib.wgsl", "const k = 1.0;"), ("../never.glsl", glsl)];
        let files =
            shaderkiln_testing::files().with_unsaved(unsaved.map(|(path, text)| (path.into(), text.into())).into());
        let watch = Watch { path: "never/a.wgsl".into(), line: 4, column: 0, expression: "k".into() };
        let own = [("never/a.wgsl", View::Value(watch, None)), ("../never.glsl", View::Overdraw)];
        let own = own.map(|(path, view)| (Preset::for_shader(path.as_ref()), view));
        for (preset, view) in open::builtin_presets(&mut shaderkiln_testing::files())
            .into_iter()
            .map(|(_, preset)| (preset, View::Shaded))
            .chain(own)
        {
            let debug = DebugOptions { view, ..Default::default() };
            let scene = Loader::default().build(&mut files.clone(), &Arc::new(preset), &debug).unwrap();
            assert_eq!(outline(&read(&files, &write(&scene, Vec::new(), String::new())).unwrap().0), outline(&scene));
        }
    }
}

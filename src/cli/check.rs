//! `shaderkiln check`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use shaderkiln_base::{Diagnostic, threads};
use shaderkiln_export::web;
use shaderkiln_scene::DebugOptions;
use shaderkiln_scene::preset::LessonStep;
use shaderkiln_shader::Shader;
use shaderkiln_shader::dialect::{Gathered, Language};

use super::opened::Opened;
use super::terminal::report;

#[derive(clap::Args)]
pub struct Arguments {
    /// Shaders, presets, or names of built-in presets
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also fail on what a browser would refuse, and warn of optional features and raised limits
    #[arg(long)]
    web: bool,
}

pub fn run(arguments: &Arguments) -> ExitCode {
    let mut found: Vec<Diagnostic> = Vec::new();
    for diagnostic in
        arguments.files.iter().flat_map(|file| check(file, arguments.web).unwrap_or_else(|error| vec![error]))
    {
        if !found.contains(&diagnostic) {
            report(&diagnostic);
            found.push(diagnostic);
        }
    }
    ExitCode::from(u8::from(found.iter().any(Diagnostic::is_error)))
}

/// Covers the passes that are switched off, every variant, and every step of the lesson.
fn check(file: &Path, is_for_web: bool) -> Result<Vec<Diagnostic>, Diagnostic> {
    let mut opened = Opened::new(file, None)?;
    if Language::of_shader(&opened.path).is_some_and(|language| language.syntax().has_modules) {
        let shader = threads::shielded(|| {
            Shader::compile(Gathered::read(&mut opened.files, &[&opened.path], Default::default())?)
        })?;
        // A file of helpers for others to import has no entry point, and needs none.
        if shader.entries.is_empty() && !shader.symbols.globals.is_empty() {
            let for_web = if is_for_web { web::check_shader(&shader) } else { Vec::new() };
            return Ok([shader.warnings, for_web].concat());
        }
    }

    let base = opened.preset.clone();
    let variants = base.variants.names().map(|name| base.with_variant(name)).collect::<Result<Vec<_>, _>>()?;

    let mut found = Vec::new();
    let mut scenes = Vec::new();
    for preset in std::iter::once(base.clone()).chain(variants) {
        opened.preset = preset;
        opened.enable_all_passes();
        match opened.build(&DebugOptions::default()) {
            Ok(scene) => {
                found.extend(scene.warnings.iter().cloned().chain(scene.audit(&opened.preset)));
                if is_for_web {
                    found.extend(web::check(&scene));
                }
                // Held, so that the next variant reuses its shaders and assets.
                scenes.push(scene);
            }
            Err(error) => found.push(error),
        }
    }

    for step in &base.lesson {
        opened.preset = base.with_step(step).unwrap_or_else(|_| base.clone());
        found.extend(check_step(&mut opened, step).unwrap_or_else(|error| vec![error]));
    }
    Ok(found)
}

fn check_step(opened: &mut Opened, step: &LessonStep) -> Result<Vec<Diagnostic>, Diagnostic> {
    let scene = opened.build(&DebugOptions::default())?;
    let pointers = scene.pointers(&opened.preset, step);

    opened.build(&DebugOptions { view: pointers.view, ..DebugOptions::default() })?;
    Ok(scene.audit(&opened.preset).into_iter().chain(pointers.errors).collect())
}

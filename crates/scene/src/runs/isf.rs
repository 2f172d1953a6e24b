//! The passes and the images that an ISF header lists.

use shaderkiln_base::{Diagnostic, Files, SourceFile, arithmetic, paths};
use shaderkiln_shader::dialect::isf::{self, Header, InputKind};
use shaderkiln_shader::source::Define;

use super::expansion::Expansion;
use crate::assets::sound;
use crate::preset::{
    Color, Format, Input, Kind, MeshSource, Pass, Preset, SizeFormula, StandInKind, Target, Texture, Wrap,
};

pub fn spread(files: &Files, expansion: &mut Expansion<'_>, file: &SourceFile) -> Result<(), Diagnostic> {
    let header = Header::read(file)?;
    let mut runs = Vec::new();

    for (index, pass) in header.passes.iter().enumerate() {
        let mut run = match &pass.target {
            Some(name) => {
                let target = target(expansion, &header, pass, file);
                let target = expansion.add_target(name, target);
                expansion.run_into(name, target)
            }
            None if index + 1 == header.passes.len() => {
                Pass { mesh: expansion.pass.mesh.clone().or(Some(MeshSource::SCREEN)), ..expansion.pass.clone() }
            }
            // The last pass would draw over it.
            None => continue,
        };

        run.defines.insert(isf::PASS_INDEX.to_owned(), Define::Integer(index as i64));
        for (name, usual) in textures(files, expansion, &header, file) {
            expansion.supply(&mut run, name, usual);
        }
        runs.push(run);
    }

    if let Some(name) = header.passes.last().and_then(|last| last.target.as_ref()) {
        runs.push(expansion.run_to_show("isf/show.frag", "last_pass", expansion.target_name(name)));
    }
    expansion.runs = runs;
    Ok(())
}

fn target(expansion: &mut Expansion<'_>, header: &Header, pass: &isf::Pass, file: &SourceFile) -> Target {
    let [width, height] = pass.size.each_ref().map(|formula| {
        let formula = formula.as_ref()?;
        let parsed = SizeFormula::parse(&with_inputs_filled_in(expansion, header, formula));

        let warn = |error| {
            Diagnostic::warning(format!("the size `{formula}` is left out: {error}"))
                .at(header.location_of(file, formula))
        };
        parsed.map_err(|error| expansion.warnings.push(warn(error))).ok()
    });

    Target {
        format: Some(if pass.is_float { Format::Rgba32Float } else { Format::Rgba8 }),
        clear: if pass.is_persistent { None } else { Some(Color::default()) },
        latest: true,
        width,
        height,
        ..Target::default()
    }
}

fn with_inputs_filled_in(expansion: &mut Expansion<'_>, header: &Header, formula: &str) -> String {
    let fill = |word: &str| {
        let name = word.trim_start_matches('$');
        let Some(input) = header.inputs.iter().find(|input| input.name == name) else { return name.to_lowercase() };

        expansion.size_inputs.push(name.to_owned());
        let value = size_input(expansion.preset, expansion.pass, name).or(input.default.first().copied());
        format!("({})", value.unwrap_or(0.0))
    };
    arithmetic::words(formula).map(fill).collect::<Vec<_>>().join(" ")
}

/// The number that the preset gives a control, if it gives it one.
pub fn size_input(preset: &Preset, pass: &Pass, name: &str) -> Option<f64> {
    match pass.values.get(name).or(preset.values.get(name))?.kind {
        Kind::Number(number) => Some(number),
        _ => None,
    }
}

/// Hosts clamp every image at its edges.
fn textures<'a>(
    files: &Files,
    expansion: &Expansion<'_>,
    header: &'a Header,
    file: &SourceFile,
) -> Vec<(&'a str, Texture)> {
    let clamped = Texture { wrap: Some(Wrap::Clamp), ..Texture::default() };
    let mut pictures = [StandInKind::Picture, StandInKind::Checker, StandInKind::Surface].into_iter().cycle();
    let mut found = Vec::new();

    for input in &header.inputs {
        let (stand_in, fed_by) = match input.kind {
            InputKind::Image => (pictures.next(), None),
            InputKind::Audio => (Some(StandInKind::Sound), Some(Input::Wave)),
            InputKind::Spectrum => (Some(StandInKind::Sound), Some(Input::Spectrum)),
            InputKind::Cube => (Some(StandInKind::Sky), None),
            _ => continue,
        };

        // The `MAX` of a sound is its count of samples or of bins.
        let wanted = input.max.first().filter(|&&count| fed_by.is_some() && count >= 1.0);
        let columns = wanted.map_or(clamped.columns, |&count| (count as u32).min(sound::WINDOW as u32));
        found.push((input.name.as_str(), Texture { stand_in, input: fed_by, columns, ..clamped.clone() }));
    }

    for imported in &header.imported {
        let mut images: Vec<_> =
            imported.files.iter().map(|name| paths::resolve(paths::folder(&file.path), name)).collect();
        let texture = match images.len() {
            _ if images.is_empty() || !images.iter().all(|path| files.system().is_file(path)) => {
                Texture { stand_in: Some(StandInKind::Surface), ..clamped.clone() }
            }
            1 => Texture { file: images.pop(), ..clamped.clone() },
            _ => Texture { files: images, ..clamped.clone() },
        };
        found.push((&imported.name, texture));
    }

    let targets = header.passes.iter().flat_map(|pass| &pass.target);
    found.extend(targets.map(|name| (name.as_str(), Texture::from_target(expansion.target_name(name)))));
    found
}

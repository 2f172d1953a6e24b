//! One run for each entry point of a compute.toys shader, and one that shows its screen.

use shaderkiln_base::{Diagnostic, Files, SourceFile, paths};
use shaderkiln_shader::dialect::compute_toys::{self, SIZE_DEFINES, Toy, USUAL_SIZE};
use shaderkiln_shader::source::{Define, ReadOptions};

use super::expansion::Expansion;
use crate::preset::{Buffer, Format, Input, Pass, StandInKind, Target, Texture};

/// What the site gives each `#storage`, if the shader does not say how much it needs.
const STORAGE_BYTES: u32 = 128 << 20;
const PASS_LAYERS: u32 = 4;

pub fn spread(
    files: &mut Files,
    expansion: &mut Expansion<'_>,
    file: &SourceFile,
    screen_size: Option<[u32; 2]>,
) -> Result<(), Diagnostic> {
    let mut defines = expansion.preset.defines_for(expansion.pass);
    let mut size = screen_size.unwrap_or(USUAL_SIZE);
    for (name, side) in SIZE_DEFINES.iter().zip(&mut size) {
        if let Define::Integer(given) = defines.entry((*name).to_owned()).or_insert(Define::Integer((*side).into())) {
            *side = u32::try_from(*given).unwrap_or(1).max(1);
        }
    }
    let toy = compute_toys::read(files, file, ReadOptions::with(&defines))?;

    // Code that has the size as a constant needs a screen of just that size.
    let has_size = SIZE_DEFINES.iter().any(|name| toy.linked.used_defines.contains(name));
    let mut pass = Pass { target: None, targets: Vec::new(), ..expansion.pass.clone() };
    let mut screen = Target { format: Some(Format::Rgba16Float), ..Target::default() };
    if has_size {
        pass.defines.extend(defines.into_iter().filter(|(name, _)| SIZE_DEFINES.contains(&name.as_str())));
        screen.size = Some(size);
    }

    if toy.uses("pass_in") || toy.uses("pass_out") {
        let format = Some(if toy.sidecar.float32_enabled { Format::Rgba32Float } else { Format::Rgba16Float });
        let layers =
            expansion.add_target("pass", Target { format, layers: PASS_LAYERS, latest: true, ..screen.clone() });
        for name in ["pass_in", "pass_out"].into_iter().filter(|name| toy.uses(name)) {
            expansion.supply(&mut pass, name, Texture::from_target(layers.clone()));
        }
    }
    let screen = expansion.add_target("screen", screen);
    expansion.supply(&mut pass, "screen", Texture::from_target(screen.clone()));

    for (index, name) in ["channel0", "channel1"].into_iter().enumerate().filter(|(_, name)| toy.uses(name)) {
        expansion.supply(&mut pass, name, channel(files, &toy, file, index));
    }
    if toy.uses("kiln_keyboard") {
        expansion.supply(&mut pass, "kiln_keyboard", Texture::from_input(Input::Keyboard));
    }
    expansion.buffers.extend(toy.open_buffers.iter().map(|name| (name.clone(), Buffer { size: STORAGE_BYTES })));

    // A preset that names an entry point runs that one alone.
    for (name, dispatches) in
        toy.entry_points.iter().filter(|(name, _)| pass.compute.as_ref().is_none_or(|own| own == name))
    {
        expansion.runs.push(Pass {
            name: name.clone(),
            compute: Some(name.clone()),
            workgroups: pass.workgroups.clone().or(dispatches.workgroups.map(Vec::from)),
            covers: Some(screen.clone()),
            repeat: dispatches.count.unwrap_or(pass.repeat),
            once: pass.once || dispatches.is_once,
            ..pass.clone()
        });
    }

    if !expansion.runs.is_empty() {
        expansion.runs.push(expansion.run_to_show("compute-toys/show.wgsl", "screen", screen));
    }
    Ok(())
}

/// The image that the JSON file names, if one of that name lies beside the shader.
fn channel(files: &mut Files, toy: &Toy, shader: &SourceFile, index: usize) -> Texture {
    let address = toy.sidecar.textures.get(index).map_or("", |channel| &channel.img);
    let name = address.rsplit(['/', '\\']).next().unwrap_or("");
    let beside = paths::folder(&shader.path).join(name);

    let stand_in = match name.to_lowercase() {
        _ if !name.is_empty() && files.exists(&beside) => return Texture::from_file(&beside),
        name if name.contains("noise") => StandInKind::Noise,
        name if name.ends_with(".hdr") => StandInKind::Sky,
        _ => StandInKind::Picture,
    };
    Texture { stand_in: Some(stand_in), ..Texture::default() }
}

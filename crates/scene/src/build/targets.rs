//! Phase: checks that each step's targets go together, and suit the way in which it uses them.

use shaderkiln_base::Diagnostic;
use shaderkiln_base::words::Keyword;

use super::storage::Storage;
use crate::preset::{Format, Preset, Target};
use crate::{Draw, Source, Step};

pub fn check(steps: &[Step], preset: &Preset, storage: &Storage) -> Result<(), Diagnostic> {
    for step in steps {
        let pass = &preset.passes[step.pass];
        let key = if pass.targets.is_empty() { "target" } else { "targets" };
        let place = |error: String| Diagnostic::error(error).at(pass.origin.location(&[key])).at(step.location());

        step.draw().map_or(Ok(()), |draw| check_drawn(step, draw, storage)).map_err(place)?;
        check_bound(step, storage).map_err(place)?;
    }
    Ok(())
}

fn check_drawn(step: &Step, draw: &Draw, storage: &Storage) -> Result<(), String> {
    let targets: Vec<(&str, &Target)> = draw
        .color_targets
        .iter()
        .filter_map(|target| Some((target.name()?, storage.targets.get(target.name()?)?)))
        .collect();
    let sizing = |target: &Target| {
        (target.size, target.size.is_none().then(|| (target.scale, target.width.clone(), target.height.clone())))
    };

    for (index, &(name, target)) in targets.iter().enumerate() {
        let (first_name, first) = targets[0];
        let format = target.format.unwrap_or_default();

        if target.layers > 1 {
            return Err(format!("the target `{name}` has layers, so only a compute pass can write it"));
        }
        if target.msaa.0 > 1 && !matches!(format, Format::Rgba8 | Format::Rgba8Srgb | Format::Rgba16Float) {
            return Err(format!(
                "the target `{name}` is {}, whose samples cannot be averaged; set `msaa = 1`",
                format.word()
            ));
        }
        if targets[..index].iter().any(|(earlier, _)| *earlier == name) {
            return Err(format!("the target `{name}` is named twice"));
        }
        if sizing(target) != sizing(first) || target.msaa != first.msaa {
            return Err(format!(
                "the targets `{first_name}` and `{name}` are drawn together, and so need the same size and `msaa`"
            ));
        }
        if index > 0 {
            check_further_output(step, draw, index as u32, (name, format))?;
        }
    }
    Ok(())
}

/// The first output is widened where it falls short. The others have to fit as they are.
fn check_further_output(step: &Step, draw: &Draw, location: u32, (name, format): (&str, Format)) -> Result<(), String> {
    let fragment = step.entry(&draw.fragment);
    let shape = fragment.outputs.iter().filter_map(|output| output.location()).find(|found| found.0 == location);
    let Some((_, shape)) = shape else {
        return Err(format!("`{}` has no `@location({location})` output for the target `{name}`", fragment.name));
    };

    let channels = match format {
        Format::R32Float | Format::R32Uint | Format::R32Sint => 1,
        Format::Rg32Float => 2,
        _ => 4,
    };
    let is_right_kind = if format.is_integer() { shape.scalar == format.scalar() } else { shape.scalar.is_float() };
    if !is_right_kind || shape.rows < channels {
        let wanted = shaderkiln_shader::Shape { scalar: format.scalar(), columns: 1, rows: channels };
        return Err(format!(
            "the target `{name}` is {}, so `@location({location})` must be {wanted}, not {shape}",
            format.word()
        ));
    }
    if format.is_integer() && !draw.state.blend.is_off() {
        return Err(format!("the target `{name}` is {}, which cannot be blended", format.word()));
    }
    Ok(())
}

/// Of a multisampled target, shaders get only the averaged colour.
fn check_bound(step: &Step, storage: &Storage) -> Result<(), String> {
    for binding in &step.bindings {
        let Source::Target { name, is_depth, .. } = &binding.source else { continue };
        let is_stored_to = step.resource(binding).is_writable();

        if storage.targets.get(name).is_some_and(|target| target.msaa.0 > 1) && (*is_depth || is_stored_to) {
            let deed = if is_stored_to { "store to it" } else { "read its depth" };
            return Err(format!("the target `{name}` is multisampled, so no shader can {deed}; set `msaa = 1`"));
        }
    }
    Ok(())
}

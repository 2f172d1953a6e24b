//! Phase: checks that each step's targets go together, and suit the way in which it uses them.

use shaderkiln_base::Diagnostic;
use shaderkiln_base::words::Keyword;
use shaderkiln_shader::Shape;

use super::storage::Storage;
use crate::preset::{Format, Preset, Target};
use crate::{Draw, Source, Step};

pub fn check(steps: &[Step], preset: &Preset, storage: &Storage) -> Result<(), Diagnostic> {
    for step in steps {
        let pass = &preset.passes[step.pass];
        let key = if pass.targets.is_empty() { "target" } else { "targets" };
        let place = |error: String| Diagnostic::error(error).at(pass.origin.location(&[key])).at(step.location());

        if let Some(draw) = step.draw() {
            check_drawn(step, draw, storage).map_err(place)?;
        }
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

    for (index, &(name, target)) in targets.iter().enumerate() {
        let (first_name, first) = targets[0];
        let format = target.format.unwrap_or_default();

        if target.layers > 1 {
            return Err(format!("the target `{name}` has layers, so only a compute pass can write it"));
        }
        if target.msaa.0 > 1 && !format.can_be_resolved() {
            return Err(format!(
                "the target `{name}` is {}, whose samples cannot be averaged; set `msaa = 1`",
                format.word()
            ));
        }
        if targets[..index].iter().any(|(earlier, _)| *earlier == name) {
            return Err(format!("the target `{name}` is named twice"));
        }
        if !has_same_size(target, first) || target.msaa != first.msaa {
            return Err(format!(
                "the targets `{first_name}` and `{name}` are drawn together, and so need the same size and `msaa`"
            ));
        }
        if index > 0 {
            check_further_output(step, draw, index as u32, name, format)?;
        }
    }
    Ok(())
}

/// Whether two targets have the same size beside any output.
fn has_same_size(a: &Target, b: &Target) -> bool {
    a.size == b.size && (a.size.is_some() || (a.scale == b.scale && a.width == b.width && a.height == b.height))
}

/// The first output is widened where it falls short. The others have to fit as they are.
fn check_further_output(step: &Step, draw: &Draw, location: u32, name: &str, format: Format) -> Result<(), String> {
    let fragment = step.entry(&draw.fragment);
    let shape = fragment.outputs.iter().filter_map(|output| output.location()).find(|&(at, _)| at == location);
    let Some((_, shape)) = shape else {
        return Err(format!("`{}` has no `@location({location})` output for the target `{name}`", fragment.name));
    };

    let channels = format.channels();
    let is_right_kind = if format.is_integer() { shape.scalar == format.scalar() } else { shape.scalar.is_float() };
    if !is_right_kind || shape.rows < channels {
        let wanted = Shape { scalar: format.scalar(), columns: 1, rows: channels };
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
            let action = if is_stored_to { "store to it" } else { "read its depth" };
            return Err(format!("the target `{name}` is multisampled, so no shader can {action}; set `msaa = 1`"));
        }
    }
    Ok(())
}

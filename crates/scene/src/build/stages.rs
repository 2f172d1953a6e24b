//! Phase: picks the entry points of each pass, and makes a step for each kind of work that it does.

use std::sync::Arc;

use naga::ShaderStage;
use shaderkiln_base::{Diagnostic, SourceFile, limits, words};
use shaderkiln_shader::{Entry, Shader};

use super::draws::{self, OwnStages};
use super::loader::{Assets, Warnings};
use super::storage::unknown_target;
use crate::preset::{Pass, Preset};
use crate::step::Schedule;
use crate::{Stage, Step, Work, values};

/// The steps of the passes that are switched on, with nothing bound yet.
pub fn choose(
    assets: &mut Assets<'_>,
    preset: &Preset,
    shaders: &[Vec<Arc<Shader>>],
    warnings: &mut Warnings,
) -> Result<Vec<Step>, Diagnostic> {
    let mut steps = Vec::new();

    for (index, pass) in preset.passes.iter().enumerate().filter(|(_, pass)| pass.enabled) {
        let shaders = &shaders[index];
        let PassStages { compute, draw } = PassStages::find(preset, pass, shaders)?;
        check_target_names(preset, pass)?;

        if let Some(stage) = compute {
            steps.push(compute_step(index, pass, shaders, stage)?);
        }
        if let Some(stages) = draw {
            steps.push(draws::draw_step(assets, preset, index, shaders, stages, warnings)?);
        }
    }
    Ok(steps)
}

/// The entry points that a pass runs. It has at least one.
struct PassStages {
    compute: Option<Stage>,
    draw: Option<OwnStages>,
}

impl PassStages {
    fn find(preset: &Preset, pass: &Pass, shaders: &[Arc<Shader>]) -> Result<Self, Diagnostic> {
        let vertex = find_stage(preset, pass, shaders, ShaderStage::Vertex)?;
        let fragment = find_stage(preset, pass, shaders, ShaderStage::Fragment)?;
        let compute = find_stage(preset, pass, shaders, ShaderStage::Compute)?;

        if pass.vertex_shader.is_some() && vertex.is_none() {
            let location = pass.origin.location(&["vertex_shader"]);
            return Err(Diagnostic::error("this file has no `@vertex` function").at(location));
        }
        let draw = OwnStages::of(vertex, fragment);
        if draw.is_none() && compute.is_none() {
            return Err(no_entry_point(pass, &shaders[0]));
        }

        // Naming an entry point picks that kind of work. A file with both kinds and no names computes, then draws.
        let names_a_draw = pass.vertex.is_some() || pass.fragment.is_some();
        let names_a_compute = pass.compute.is_some();
        Ok(if names_a_draw == names_a_compute {
            Self { compute, draw }
        } else if names_a_draw {
            Self { compute: None, draw }
        } else {
            Self { compute, draw: None }
        })
    }
}

fn check_target_names(preset: &Preset, pass: &Pass) -> Result<(), Diagnostic> {
    let named = [("target", pass.target.as_slice()), ("targets", &pass.targets), ("covers", pass.covers.as_slice())];
    for (key, names) in named {
        if let Some(name) = names.iter().find(|&name| !preset.targets.contains_key(name)) {
            return Err(unknown_target(preset, name).at(pass.origin.location(&[key])));
        }
    }
    Ok(())
}

fn compute_step(index: usize, pass: &Pass, shaders: &[Arc<Shader>], stage: Stage) -> Result<Step, Diagnostic> {
    check_invocations(pass, &shaders[stage.shader].entries[stage.entry])?;
    let schedule = Schedule {
        workgroups: pass.workgroups.clone(),
        covers: pass.covers.clone(),
        repeat: pass.repeat,
        once: pass.once,
    };
    Ok(Step { schedule, ..Step::new(index, shaders.to_vec(), Work::Compute(stage)) })
}

fn no_entry_point(pass: &Pass, shader: &Shader) -> Diagnostic {
    Diagnostic::error("this shader has no `@fragment`, `@vertex` or `@compute` function")
        .at(shader.location(&(0..0)))
        .at(SourceFile::new(&pass.shader, "").location(0..0))
        .help("start with `@fragment fn main() -> @location(0) vec4f { return vec4f(1); }`")
}

fn check_invocations(pass: &Pass, entry: &Entry) -> Result<(), Diagnostic> {
    let factors = pass.workgroups.iter().flatten().chain(&entry.workgroup_size);
    let invocations = factors.fold(1_u64, |product, &count| product.saturating_mul(count.into()));
    limits::INVOCATIONS
        .check(invocations)
        .map_err(|error| Diagnostic::error(error).at(pass.origin.location(&["workgroups"])))
}

/// The entry point of this kind that the pass names, or else the likeliest one, if its shader has any.
fn find_stage(
    preset: &Preset,
    pass: &Pass,
    shaders: &[Arc<Shader>],
    kind: ShaderStage,
) -> Result<Option<Stage>, Diagnostic> {
    let (key, name, index) = match kind {
        ShaderStage::Vertex => ("vertex", &pass.vertex, shaders.len() - 1),
        ShaderStage::Fragment => ("fragment", &pass.fragment, 0),
        _ => ("compute", &pass.compute, 0),
    };
    let shader = &shaders[index];

    let found = match name {
        // Of several, the likeliest writes the colours that the blend needs, and is called "main".
        None => shader.entries_of(kind).min_by_key(|(_, entry)| {
            let suits_blend =
                entry.color_output().is_some() && entry.has_second_source() == pass.state.blend.is_dual_source();
            (kind == ShaderStage::Fragment && !suits_blend, !words::mentions(&entry.name, &["main"]))
        }),
        Some(name) => Some(shader.entries_of(kind).find(|(_, entry)| entry.name == *name).ok_or_else(|| {
            let advice = words::suggest(name, shader.entries_of(kind).map(|(_, entry)| &entry.name));
            Diagnostic::error(format!("the shader has no `@{key}` function `{name}`{advice}"))
                .at(pass.origin.location(&[key]))
        })?),
    };
    Ok(found.map(|(entry, _)| Stage { shader: index, entry, constants: values::constants(shader, preset, pass) }))
}

//! Whether a browser will accept a scene's shaders as they are written.

use naga::valid::{ValidationFlags, Validator};
use naga::{Module, ShaderStage};
use shaderkiln_base::Diagnostic;
use shaderkiln_base::diagnostic::causes;
use shaderkiln_base::words::Keyword;
use shaderkiln_scene::preset::Format;
use shaderkiln_scene::{Scene, Step};
use shaderkiln_shader::{Shader, strictness, uniformity};

use super::needs::{self, Feature, Limit, RaisedLimit};

/// Errors for what every browser refuses, and warnings for what only some can do.
pub fn check(scene: &Scene) -> Vec<Diagnostic> {
    let of_shaders = scene.shaders.iter().flatten().flat_map(|shader| check_shader(shader));
    let mut found: Vec<Diagnostic> = Vec::new();

    for diagnostic in of_shaders.chain(scene.steps.iter().flat_map(|step| check_step(scene, step))) {
        if !found.contains(&diagnostic) {
            found.push(diagnostic);
        }
    }
    found
}

pub fn check_shader(shader: &Shader) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> =
        uniformity::violations(shader).into_iter().map(|violation| violation.error).collect();
    found.extend(strictness::missing_parentheses(shader));
    found.extend(strictness::faults(shader));
    found.extend(native_only(shader, &shader.module));

    for feature in needs::features_of_module(&shader.module) {
        let location = feature.extension().and_then(|extension| shader.location_in_own_files(extension));

        found.push(match feature {
            Feature::Subgroups => Diagnostic::error("a browser refuses subgroup functions without `enable subgroups;`")
                .at(location)
                .help("wgpu refuses that line; an exported page or script gets it added"),
            _ => optional(feature).at(location),
        });
    }
    found
}

fn check_step(scene: &Scene, step: &Step) -> Vec<Diagnostic> {
    let features = needs::features_of_step(scene, step).into_iter().map(optional);
    let limits = needs::raised_limits(scene, step).into_iter().map(|RaisedLimit { limit, needed }| {
        let Limit { name, default, .. } = limit;
        Diagnostic::warning(format!("this needs `{name}` to be {needed}, and a browser only promises {default}"))
    });

    let all = refusals_of_step(scene, step).into_iter().chain(features).chain(limits);
    all.map(|found| found.at(step.location())).collect()
}

fn optional(feature: Feature) -> Diagnostic {
    Diagnostic::warning(format!("this needs the optional feature `{}`, which not every browser has", feature.word()))
}

/// The first thing in a module that wgpu has added to WGSL. Its spans point into the shader's code.
pub(super) fn native_only(shader: &Shader, module: &Module) -> Option<Diagnostic> {
    let error = Validator::new(ValidationFlags::all(), needs::web_capabilities()).validate(module).err()?;
    let narrowest = error.spans().filter_map(|(span, _)| span.to_range()).min_by_key(|bytes| bytes.len());
    let cause = causes(error.as_inner()).pop().unwrap_or_default();

    let location = narrowest.and_then(|bytes| shader.location(&bytes)).or(shader.location(&(0..0)));
    Some(Diagnostic::error("this is an addition of wgpu's, which no browser has").at(location).help(cause))
}

/// What no browser can do, whatever is added to the code.
pub fn refusals_of_step(scene: &Scene, step: &Step) -> Vec<Diagnostic> {
    let mut found = Vec::new();

    let vertex = step.stages().find(|stage| step.entry(stage).stage == ShaderStage::Vertex);
    for binding in step.bindings.iter().filter(|binding| vertex.is_some_and(|vertex| step.uses(vertex, binding))) {
        let resource = step.resource(binding);
        if resource.is_writable() {
            let message = format!("a browser refuses `{}` in a vertex stage, since it can be written", resource.name);
            let error = Diagnostic::error(message).at(step.shaders[binding.shader].location(&resource.site));
            found.push(error.help("declare it a second time, as `var<storage, read>`, in a file for the vertex stage"));
        }
    }

    for surface in step.draw().into_iter().flat_map(|draw| &draw.color_targets).map(|target| scene.surface(target)) {
        if surface.samples > 1 && !matches!(surface.format, Format::Rgba8 | Format::Rgba8Srgb | Format::Rgba16Float) {
            let error = Diagnostic::error(format!("a browser cannot multisample {}", surface.format.word()));
            found.push(error.at(step.location()).help("set `msaa = 1`, or use rgba16float"));
        }
    }
    found
}

//! Phase: loads the shaders that each pass names.

use std::sync::Arc;

use super::loader::Assets;
use super::request::ShaderRequest;
use super::warnings::Warnings;
use crate::base::Diagnostic;
use crate::preset::{Pass, Preset};
use crate::scene::{DebugOptions, values};
use crate::shader::dialect::LiteralSite;
use crate::shader::{Shader, Widget};

/// For each pass, its shader and then any vertex shader. A pass that is switched off may be broken, and then has none.
pub fn load(
    assets: &mut Assets<'_>,
    preset: &Preset,
    debug: &DebugOptions,
    warnings: &mut Warnings,
) -> Result<Vec<Vec<Arc<Shader>>>, Diagnostic> {
    // Every file is read before any error is returned, so that all of them get watched.
    let loaded: Vec<_> = preset.passes.iter().map(|pass| load_for_pass(assets, preset, pass)).collect();

    let mut all = Vec::new();
    for (pass, loaded) in preset.passes.iter().zip(loaded) {
        let mut shaders = match loaded {
            Ok(shaders) => shaders,
            Err(error) if pass.enabled => return Err(error),
            Err(error) => {
                warnings.add(error.into_warning());
                Vec::new()
            }
        };

        for (shader, (request, _)) in shaders.iter_mut().zip(ShaderRequest::of_pass(preset, pass)) {
            shader.warnings.iter().for_each(|warning| warnings.add(warning.clone()));
            if let Some(literal) =
                debug.live_literal.as_ref().filter(|site| pass.enabled && shader.uses_file(&site.path))
            {
                *shader = with_live_literal(assets, preset, pass, (&request, shader), literal)?;
            }
        }
        all.push(shaders);
    }
    Ok(all)
}

fn load_for_pass(assets: &mut Assets<'_>, preset: &Preset, pass: &Pass) -> Result<Vec<Arc<Shader>>, Diagnostic> {
    let load = |(request, key): (ShaderRequest, &str)| {
        assets.shader(&request).map_err(|error| error.at(pass.origin.location(&[key])))
    };
    let loaded: Vec<_> = ShaderRequest::of_pass(preset, pass).into_iter().map(load).collect();
    loaded.into_iter().collect()
}

fn with_live_literal(
    assets: &mut Assets<'_>,
    preset: &Preset,
    pass: &Pass,
    (request, plain): (&ShaderRequest, &Shader),
    literal: &LiteralSite,
) -> Result<Arc<Shader>, Diagnostic> {
    let set_overrides = values::set_overrides(plain, preset, pass);

    // An angle's own initializer is in degrees, and only a build turns that into radians.
    let has_own_angle = plain.uniforms.list.iter().any(|uniform| {
        uniform.is_override() && uniform.control.widget == Widget::Angle && !set_overrides.contains(&uniform.name)
    });

    let gathered = assets.gather(request, None)?;
    let live = gathered.with_live_literal(literal, &set_overrides).filter(|_| !has_own_angle);
    assets.compile(live.ok_or_else(|| Diagnostic::error("this number cannot change without a build"))?)
}

//! Phase: loads the shaders that each pass names.

use std::sync::Arc;

use shaderkiln_base::Diagnostic;
use shaderkiln_shader::Shader;

use super::loader::{Assets, Warnings};
use super::request::ShaderRequest;
use crate::preset::{Pass, Preset};

/// For each pass, its shader and then any vertex shader. A pass that is switched off may be broken, and then has none.
pub fn load(
    assets: &mut Assets<'_>,
    preset: &Preset,
    warnings: &mut Warnings,
) -> Result<Vec<Vec<Arc<Shader>>>, Diagnostic> {
    // Every file is read before any error is returned, so that all of them get watched.
    let loaded: Vec<_> = preset.passes.iter().map(|pass| load_for_pass(assets, preset, pass)).collect();

    let mut all = Vec::new();
    for (pass, loaded) in preset.passes.iter().zip(loaded) {
        let shaders = match loaded {
            Ok(shaders) => shaders,
            Err(error) if pass.enabled => return Err(error),
            Err(error) => {
                warnings.add(error.into_warning());
                Vec::new()
            }
        };

        warnings.extend(shaders.iter().flat_map(|shader| shader.warnings.clone()));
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

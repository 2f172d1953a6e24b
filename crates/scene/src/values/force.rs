//! Sets a value as `--set` does.

use shaderkiln_shader::Uniform;

use super::resolve::{CONTROL, expand};
use super::unknown::UnknownUniform;
use crate::Scene;
use crate::preset::{Node, Preset};

impl Scene {
    /// Sets a value over whatever the preset, a pass, an object, a drive or a built-in would give.
    pub fn force(&self, preset: &mut Preset, name: &str, value: &Node) -> Result<(), UnknownUniform> {
        let mut is_declared = false;

        for (pass, shaders) in preset.passes.iter_mut().zip(&self.shaders) {
            let mut named: Vec<&Uniform> = Vec::new();
            for shader in shaders {
                expand(&shader.uniforms, name, value, &mut |found, _| {
                    named.extend(found.iter().map(|&index| &shader.uniforms.list[index]));
                });
            }
            if named.is_empty() {
                continue;
            }
            is_declared = true;

            for uniform in &named {
                pass.sources.push(&uniform.name, Node::text(CONTROL));
            }
            pass.values.push(name, value.clone());

            let is_another = |driven: &str| {
                let mut uniforms = shaders
                    .iter()
                    .flat_map(|shader| shader.uniforms.find(driven).iter().map(|&index| &shader.uniforms.list[index]));
                !uniforms.any(|uniform| named.iter().any(|set| set.name == uniform.name))
            };
            pass.drives.retain(is_another);
            preset.drives.retain(is_another);

            // An object's own values win over the pass's, but cannot set an override.
            if !named.iter().any(|uniform| uniform.is_override()) {
                for object in pass.objects.iter_mut().filter(|object| !object.values.is_empty()) {
                    object.values.push(name, value.clone());
                }
            }
        }

        let shaders = self.shaders.iter().flatten().map(|shader| &**shader);
        if is_declared { Ok(()) } else { Err(UnknownUniform::new(name, shaders)) }
    }
}

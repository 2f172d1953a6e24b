//! The error for a name that means no uniform.

use std::collections::BTreeSet;

use shaderkiln_base::words;
use shaderkiln_shader::Shader;

#[derive(Debug, thiserror::Error)]
#[error("no shader declares a uniform `{name}`{advice}")]
pub struct UnknownUniform {
    name: String,
    advice: String,
}

impl UnknownUniform {
    pub fn new<'a>(name: &str, shaders: impl Iterator<Item = &'a Shader>) -> Self {
        // A name may be any tail of a path, so it is compared with the tails of its own length.
        let dots = name.matches('.').count();
        let tail = |path: &'a str| path.rmatch_indices('.').nth(dots).map_or(path, |(dot, _)| &path[dot + 1..]);

        let controls = shaders.flat_map(|shader| &shader.uniforms.list).filter(|uniform| uniform.builtin.is_none());
        let known: BTreeSet<&str> = controls.map(|uniform| tail(&uniform.name)).collect();
        Self { name: name.to_owned(), advice: words::suggest(name, known) }
    }
}

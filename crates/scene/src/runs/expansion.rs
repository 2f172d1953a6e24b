//! What one pass turns into.

use std::collections::BTreeMap;
use std::path::Path;

use shaderkiln_base::{Diagnostic, embedded};

use crate::preset::{Buffer, MeshSource, Pass, Preset, Target, Texture};

pub struct Expansion<'a> {
    pub preset: &'a Preset,
    pub pass: &'a Pass,
    /// Goes after the name of each target, if another pass could ask for the same one.
    pub suffix: String,
    pub runs: Vec<Pass>,
    /// Those that the preset declares itself stay as it has them.
    pub targets: BTreeMap<String, Target>,
    pub buffers: BTreeMap<String, Buffer>,
    pub warnings: Vec<Diagnostic>,
    /// The controls that the size of a target was worked out from.
    pub size_inputs: Vec<String>,
}

impl<'a> Expansion<'a> {
    pub fn new(preset: &'a Preset, pass: &'a Pass, suffix: String) -> Self {
        Self {
            preset,
            pass,
            suffix,
            runs: Vec::new(),
            targets: BTreeMap::new(),
            buffers: BTreeMap::new(),
            warnings: Vec::new(),
            size_inputs: Vec::new(),
        }
    }

    pub fn target_name(&self, name: &str) -> String {
        format!("{name}{}", self.suffix)
    }

    /// Returns the name that it goes by.
    pub fn add_target(&mut self, name: &str, target: Target) -> String {
        let name = self.target_name(name);
        self.targets.entry(name.clone()).or_insert(target);
        name
    }

    /// The pass, but over the whole of a target and with no blending.
    pub fn run_into(&self, name: &str, target: String) -> Pass {
        let Pass { objects, state, order, instances, .. } = Pass::default();
        let mesh = Some(MeshSource::SCREEN);
        Pass {
            name: name.to_owned(),
            target: Some(target),
            targets: Vec::new(),
            mesh,
            objects,
            state,
            order,
            instances,
            ..self.pass.clone()
        }
    }

    /// A run of one of our own shaders, which shows a target where the pass draws.
    pub fn run_to_show(&self, shader: &str, variable: &str, target: String) -> Pass {
        Pass {
            name: "Show".to_owned(),
            target: self.pass.drawn_targets().first().cloned(),
            state: self.pass.state.clone(),
            enabled: self.pass.enabled,
            textures: BTreeMap::from([(variable.to_owned(), Texture::from_target(target))]),
            ..Pass::new(&Path::new(embedded::DIALECTS).join(shader))
        }
    }

    /// Binds a texture as the dialect would, in whatever way the preset does not say.
    pub fn supply(&self, run: &mut Pass, name: &str, usual: Texture) {
        let texture = match self.preset.texture(self.pass, name) {
            None => usual,
            Some(own) if own.has_source() => Texture { wrap: own.wrap.or(usual.wrap), ..own.clone() },
            Some(own) => Texture {
                wrap: own.wrap.or(usual.wrap),
                file: usual.file,
                files: usual.files,
                target: usual.target,
                input: usual.input,
                columns: usual.columns,
                stand_in: own.stand_in.or(usual.stand_in),
                ..own.clone()
            },
        };
        run.textures.insert(name.to_owned(), texture);
    }
}

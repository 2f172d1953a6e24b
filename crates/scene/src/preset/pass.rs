//! One pass: a shader, a mesh, the objects that it draws, and its state.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use shaderkiln_base::{limits, paths};
use shaderkiln_shader::dialect::{Dialect, PresetDefaults};
use shaderkiln_shader::source::Defines;

use super::field::{keyword_fields, record};
use super::{Animation, Drives, MeshSource, Object, Order, Origin, Parts, Shared, State, Texture, Values};

record! {
    Pass {
        name: String = String::new(),
        shader: PathBuf = PathBuf::new(),
        /// Unless set, it is found from the file.
        dialect: Option<Dialect> = None,
        vertex_shader: Option<PathBuf> = None,
        vertex: Option<String> = None,
        fragment: Option<String> = None,
        compute: Option<String> = None,
        mesh: Option<MeshSource> = None,
        parts: Parts = Parts::All,
        animation: Option<Animation> = None,
        /// For a vertex stage with no inputs. Unless set, its code decides.
        vertices: Option<u32> = None; 0.0..=30_000_000.0,
        instances: u32 = 1; 0.0..=10_000_000.0,
        workgroups: Option<Vec<u32>> = None; 1.0..=65_535.0,
        /// Unless `workgroups` is set: the target that gets one invocation for each of its pixels.
        covers: Option<String> = None,
        /// How often it is dispatched in each frame.
        repeat: u32 = 1; 0.0..=limits::REPEATS.max as f64,
        /// Whether it is dispatched only in the first frame.
        once: bool = false,
        target: Option<String> = None,
        /// In place of `target`: one for each of the fragment stage's locations.
        targets: Vec<String> = Vec::new(),
        order: Order = Order::Listed,
        enabled: bool = true,
        objects: Shared<Vec<Object>> = vec![Object::default()].into(),
        defines: Defines = Defines::new(),
        values: Values = Values::default(),
        drives as "drive": Drives = Drives::default(),
        sources: Values = Values::default(),
        textures: BTreeMap<String, Texture> = BTreeMap::new(),
        state: State = State::default(),
    }
    extra { origin: Origin }
}

impl Pass {
    pub fn new(shader: &Path) -> Self {
        Self { shader: shader.to_owned(), ..Self::default() }
    }

    /// The targets that it draws into. With none it draws to the output.
    pub fn drawn_targets(&self) -> &[String] {
        if self.targets.is_empty() { self.target.as_slice() } else { &self.targets }
    }

    /// Those of its dialect, as far as that can be told without reading its shader.
    pub fn defaults(&self) -> PresetDefaults {
        self.dialect.unwrap_or_else(|| Dialect::by_name(&self.shader)).defaults()
    }

    /// Its name, or else its shader's.
    pub fn label(&self) -> String {
        if self.name.is_empty() { paths::stem(&self.shader) } else { self.name.clone() }
    }
}

keyword_fields!(Dialect);

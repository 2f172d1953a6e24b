//! `shaderkiln list`

use shaderkiln_render::Failure;
use shaderkiln_scene::preset::Preset;

use crate::files;

pub fn run() -> Result<(), Failure> {
    let line = |(name, preset): &(String, Preset)| format!("{name:19} {}\n", preset.summary());
    super::terminal::print(files::builtin_presets().iter().map(line).collect::<String>())
}

//! `shaderkiln list`

use crate::preset::Preset;
use crate::render::Failure;
use crate::scene::open;

pub fn run() -> Result<(), Failure> {
    let line = |(name, preset): &(String, Preset)| format!("{name:19} {}\n", preset.summary());
    super::terminal::print(open::builtin_presets().iter().map(line).collect::<String>())
}

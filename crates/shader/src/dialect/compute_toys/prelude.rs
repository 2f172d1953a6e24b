//! The declarations that the site puts before a shader, and the JSON file with its sliders and its textures.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use shaderkiln_base::{Diagnostic, Files, SourceFile};

use crate::dialect::glsl::built_in;
use crate::dialect::json;
use crate::source::map::{MappedText, TextBuilder};
use crate::syntax::lexer::{self, Kind, Tokens};
use crate::syntax::outline;

#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Sidecar {
    pub uniforms: Vec<Slider>,
    pub textures: Vec<Channel>,
    /// Whether `pass_in` and `pass_out` hold 32-bit floats.
    pub float32_enabled: bool,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Slider {
    pub name: String,
    pub value: f32,
    pub min_range: Option<f32>,
    pub max_range: Option<f32>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Channel {
    /// Its address on the site.
    pub img: String,
}

impl Sidecar {
    /// That of `toy.wgsl` is `toy.wgsl.json` or `toy.json`. A shader need not have one.
    pub fn beside(files: &mut Files, shader: &Path) -> Result<Self, Diagnostic> {
        let candidates: [PathBuf; 2] = [shader.with_added_extension("json"), shader.with_extension("json")];
        let Some(path) = candidates.into_iter().find(|path| files.exists(path)) else { return Ok(Self::default()) };

        let file = files.text(&path)?;
        serde_json::from_str(&file.text).map_err(|error| json::diagnostic(&error, &file))
    }
}

/// Adds to `out` the declarations that the code uses and does not have itself, and returns their names. `data` has the
/// arrays of `#data`.
pub fn write(
    files: &Files,
    out: &mut TextBuilder,
    code: &Tokens,
    sidecar: &Sidecar,
    data: &BTreeMap<String, Vec<u32>>,
) -> HashSet<String> {
    let own: HashSet<&str> =
        outline::declarations(code).iter().filter_map(|found| Some(code.word(found.name?))).collect();
    let files = [built_in(files, "compute-toys/prelude.wgsl"), generated(code, sidecar, data)];
    let tokens = files.each_ref().map(|file| Tokens::new(file.text.clone()));

    let mut unused: Vec<(usize, outline::Declaration)> = (0..files.len())
        .flat_map(|file| outline::declarations(&tokens[file]).into_iter().map(move |found| (file, found)))
        .collect();
    let mut wanted: HashSet<&str> =
        (0..code.len()).filter(|&at| code.is_free_name(at)).map(|at| code.word(at)).collect();
    let mut needed = Vec::new();
    let mut names = HashSet::new();

    let is_needed = |wanted: &HashSet<&str>, name: &str| wanted.contains(name) && !own.contains(name);
    while let Some(index) = unused.iter().position(|(file, found)| is_needed(&wanted, found.name(&tokens[*file]))) {
        let (file, found) = unused.remove(index);
        wanted.extend(found.tokens.clone().map(|at| tokens[file].word(at)));
        names.insert(found.name(&tokens[file]).to_owned());
        needed.push((file, found.tokens));
    }

    needed.sort_by_key(|(file, range)| (*file, range.start));
    for (file, range) in needed {
        out.push("\n");
        out.copy(&MappedText::whole(&files[file]), tokens[file].span_with_comments(range));
        out.push("\n");
    }
    names
}

fn generated(code: &Tokens, sidecar: &Sidecar, data: &BTreeMap<String, Vec<u32>>) -> SourceFile {
    let format = if sidecar.float32_enabled { "rgba32float" } else { "rgba16float" };
    let mut text = format!("@group(0) @binding(2) var pass_out: texture_storage_2d_array<{format}, write>;\n\n");

    text += &format!("struct Custom {{\n{}}}\n\n", sliders(code, sidecar));
    if !data.is_empty() {
        let members: String =
            data.iter().map(|(name, numbers)| format!("    {name}: array<u32, {}>,\n", numbers.len())).collect();
        let list =
            |numbers: &Vec<u32>| numbers.iter().map(|number| format!("{number}u")).collect::<Vec<_>>().join(", ");
        let arrays: Vec<String> = data.values().map(|numbers| format!("array({})", list(numbers))).collect();
        text += &format!("struct Data {{\n{members}}}\n\nvar<private> data = Data({});\n", arrays.join(", "));
    }
    SourceFile::new("(compute.toys inputs)", text)
}

/// The members of `custom`: those of the JSON file, and any other that the code reads.
fn sliders(code: &Tokens, sidecar: &Sidecar) -> String {
    let is_name = |name: &str| name.starts_with(lexer::is_word_start) && name.chars().all(lexer::is_word_char);
    let mut seen = HashSet::new();
    let mut members = String::new();

    for slider in sidecar.uniforms.iter().filter(|slider| is_name(&slider.name) && seen.insert(slider.name.as_str())) {
        let (min, max) = (slider.min_range.unwrap_or(0.0), slider.max_range.unwrap_or(1.0));
        let range = if min < max { format!(" @range({min}, {max})") } else { String::new() };
        members += &format!("    {}: f32, // @manual @default({}){range}\n", slider.name, slider.value);
    }
    for name in read_sliders(code).filter(|name| seen.insert(name)) {
        members += &format!("    {name}: f32, // @manual @default(0.5) @range(0, 1)\n");
    }
    if members.is_empty() { "    unused: f32,\n".to_owned() } else { members }
}

pub fn read_sliders(code: &Tokens) -> impl Iterator<Item = &str> {
    let reads = (0..code.len())
        .filter(|&at| code.word(at) == "custom" && code.word(at + 1) == "." && code.is(at + 2, Kind::Word));
    reads.map(|at| code.word(at + 2))
}

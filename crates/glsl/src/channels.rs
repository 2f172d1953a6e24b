//! Declares Shadertoy's four channels. What kind of texture each is stands in no tab, so it is found by trying.

use std::collections::BTreeSet;

use shaderkiln_base::SourceFile;
use shaderkiln_shader::syntax::lexer::Tokens;

const NAMES: [&str; 4] = ["iChannel0", "iChannel1", "iChannel2", "iChannel3"];

/// In the order in which they are tried.
const TYPES: [&str; 3] = ["sampler2D", "samplerCube", "sampler3D"];
const FLAT: usize = 0;
const VOLUME: usize = 2;

/// For each channel that the code mentions, an index into `TYPES`.
#[derive(Clone, Copy, PartialEq)]
pub struct Channels([Option<usize>; 4]);

impl Channels {
    pub fn of(tokens: &Tokens, volumes: &BTreeSet<String>) -> Self {
        let is_measured = tokens.find(0..tokens.len(), "iChannelResolution").is_some();

        Self(NAMES.map(|name| {
            let first = tokens.find(0..tokens.len(), name);
            let is_used = first.is_some() || is_measured && is_indexed(tokens, name);
            if !is_used {
                return None;
            }

            let declared = first.and_then(|at| TYPES.iter().position(|ty| *ty == tokens.before(at)));
            let usual = if volumes.contains(name) { VOLUME } else { FLAT };
            Some(declared.unwrap_or(usual))
        }))
    }

    /// Other types for the channels among these words.
    pub fn alternatives(self, words: &[&str]) -> Vec<Self> {
        let mut found = Vec::new();
        for channel in (0..4).filter(|&channel| words.contains(&NAMES[channel])) {
            for ty in self.0[channel].map_or(TYPES.len(), |tried| tried + 1)..TYPES.len() {
                let mut other = self;
                other.0[channel] = Some(ty);
                found.push(other);
            }
        }
        found
    }

    pub fn declarations(self) -> SourceFile {
        let mut text = String::new();
        let mut sizes = Vec::new();

        for (name, ty) in NAMES.iter().zip(self.0) {
            text.extend(ty.map(|ty| format!("uniform {} {name};\n", TYPES[ty])));
            sizes.push(match ty {
                None => "vec3(0)".to_owned(),
                Some(VOLUME) => format!("vec3(textureSize({name}, 0))"),
                Some(_) => format!("vec3(textureSize({name}, 0), 1)"),
            });
        }
        text += &format!("vec3 iChannelResolution[4] = vec3[4]({});\n", sizes.join(", "));
        SourceFile::new("(channels)", text)
    }
}

/// Whether the code asks for the size of this channel by its number.
fn is_indexed(tokens: &Tokens, name: &str) -> bool {
    (0..tokens.len())
        .any(|at| tokens.word(at) == "iChannelResolution" && tokens.word(at + 2) == &name[name.len() - 1..])
}

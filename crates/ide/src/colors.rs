//! Finds the literals on a line of code that look like colours.

use std::ops::Range;

use shaderkiln_base::words;
use shaderkiln_shader::hints;
use shaderkiln_shader::syntax::lexer::{self, Kind, Token};

/// A line with one of these words is about colour.
#[rustfmt::skip]
const COLOR_WORDS: [&str; 16] = [
    "color", "colour", "col", "rgb", "rgba", "tint", "albedo", "diffuse", "ambient", "specular", "emissive", "clear",
    "background", "sky", "fog", "glow",
];

/// A line with one of these, and none of those above, holds no colour.
#[rustfmt::skip]
const GEOMETRY_WORDS: [&str; 22] = [
    "position", "pos", "direction", "dir", "normal", "normalize", "axis", "up", "offset", "size", "scale", "center",
    "centre", "origin", "target", "eye", "dot", "cross", "fract", "length", "rotation", "clip",
];

#[derive(Clone, Debug, PartialEq)]
pub struct ColorLiteral {
    /// Where its `vec3f`, `@default` or `[` begins.
    pub start: usize,
    /// Red, green, blue, and perhaps alpha: the bytes and the value of each.
    pub channels: Vec<(Range<usize>, f64)>,
}

/// Three or four plain numbers from 0 to 1 are a colour, unless the line's words speak against it.
pub fn on_line(line: &str) -> Vec<ColorLiteral> {
    if line.bytes().filter(|&byte| byte == b',').count() < 2 {
        return Vec::new();
    }

    // A hint is part of a comment, and its numbers count too.
    let unmarked = line.replace("//", "  ");
    let tokens: Vec<Token> = lexer::scan(&unmarked).collect();
    let word = |at: usize| tokens.get(at).map_or("", |token| &unmarked[token.bytes.clone()]);
    let is_about_color = words::mentions(line, &COLOR_WORDS);

    let read = |at: usize| {
        let is_hint = word(at) == "default";
        let is_vector = ["vec3", "vec4", "float3", "float4"].iter().any(|start| word(at).starts_with(start));
        let is_float_vector = is_vector && !word(at).ends_with(['i', 'u']);
        let open = match word(at) {
            "[" if is_about_color => at,
            _ if is_hint && is_about_color => at + 1,
            _ if is_float_vector && word(at + 1) == "<" => at + 4,
            _ if is_float_vector => at + 1,
            _ => return None,
        };
        if !matches!(word(open), "(" | "[") {
            return None;
        }

        let close = (open + 6..=open + 8).step_by(2).find(|&close| matches!(word(close), ")" | "]"))?;
        let channel = |at: usize| {
            let token = tokens
                .get(at)
                .filter(|token| token.kind == Kind::Number && (at + 1 == close || word(at + 1) == ","))?;
            Some((token.bytes.clone(), hints::number(word(at)).filter(|value| *value <= 1.0)?))
        };
        let channels: Vec<_> = (open + 1..close).step_by(2).map(channel).collect::<Option<_>>()?;

        let has_fraction = channels[..3].iter().any(|(_, value)| value.fract() != 0.0);
        let could_be_color = (has_fraction || line.contains("return")) && !words::mentions(line, &GEOMETRY_WORDS);
        if !is_about_color && !could_be_color {
            return None;
        }

        // A hint starts at its `@`.
        let first = if is_hint { at.saturating_sub(1) } else { at };
        Some(ColorLiteral { start: tokens[first].bytes.start, channels })
    };
    (0..tokens.len()).filter_map(read).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_are_told_from_other_vectors() {
        for (line, count) in [
            ("let a = mix(vec3f(0.1, 0.2, 0.3), vec3<f32>(1, 0.5, 0), t);", 2),
            ("return vec4(1., 0., 0., 1.);", 1),
            ("tint: vec3f, // @color @default(1, 0, 0)", 1),
            ("clear = [0, 0, 0.5, 1]", 1),
            ("let light_dir = vec3f(0.5, 0.5, 0.7);", 0),
            ("let p = vec3f(0.0, 1.0, 0.0);", 0),
            ("let color = vec3f(2.0, 0.5, 0.5) + vec3f(x, 0.5, 0.5) + vec3f(0.5);", 0),
            ("position = [0.1, 0.2, 0.3]", 0),
        ] {
            assert_eq!(on_line(line).len(), count, "{line}");
        }
    }
}

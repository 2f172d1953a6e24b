//! Writes the GLSL that a header stands for, with hints that make the controls it asks for.

use std::collections::HashSet;

use shaderkiln_base::SourceFile;

use super::header::{Header, Input, InputKind};

pub fn write(header: &Header, pass_index: usize) -> SourceFile {
    let mut text = format!("const int PASSINDEX = {pass_index};\n");
    let mut seen = HashSet::new();

    for input in header.inputs.iter().filter(|input| seen.insert(&input.name)) {
        text += &format!("\n{}", declare(input));
    }
    for (name, files) in header.imported.iter().filter(|(name, _)| seen.insert(name)) {
        text += &image(name, if files.len() == 6 { "samplerCube" } else { "sampler2D" });
    }
    for target in header.passes.iter().flat_map(|pass| &pass.target).filter(|name| seen.insert(name)) {
        text += &image(target, "sampler2D");
    }
    SourceFile::new("(ISF inputs)", text)
}

/// With what older files know the size of an image by.
fn image(name: &str, ty: &str) -> String {
    format!(
        "\nuniform {ty} {name};\n\
         vec2 _{name}_imgSize = vec2(textureSize({name}, 0));\n\
         vec4 _{name}_imgRect = vec4(0, 0, textureSize({name}, 0));\n\
         bool _{name}_flip = false;\n"
    )
}

/// Text from the header, with nothing left that could end a comment or a hint, or start another.
fn plain(text: &str) -> String {
    let kept = text.chars().map(|c| if c.is_alphanumeric() || "+-.%#&:=<>!?".contains(c) { c } else { ' ' });
    kept.collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn joined(numbers: impl IntoIterator<Item = f64>) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(", ")
}

fn declare(input: &Input) -> String {
    let name = &input.name;
    let default = |usual: &[f64]| {
        let numbers =
            usual.iter().enumerate().map(|(index, usual)| input.default.get(index).copied().unwrap_or(*usual));
        format!(
            "@default({})",
            joined(numbers.map(|number| if input.kind == InputKind::Integer { whole(number) } else { number }))
        )
    };

    let (min, max) = (input.min.iter().copied().reduce(f64::min), input.max.iter().copied().reduce(f64::max));
    let bounds = min.zip(max).filter(|(min, max)| min < max);
    let range = bounds.map_or_else(String::new, |(min, max)| format!("@range({min}, {max}) "));

    let (ty, hints) = match input.kind {
        InputKind::Image | InputKind::Audio | InputKind::Spectrum => return image(name, "sampler2D"),
        InputKind::Cube => return image(name, "samplerCube"),
        InputKind::Integer if !input.choices.is_empty() => return menu(input),
        InputKind::Toggle => {
            ("bool", format!("@default({})", input.default.first().is_some_and(|number| *number != 0.0)))
        }
        InputKind::Integer => ("int", range + &default(&[min.unwrap_or(0.0)])),
        InputKind::Float => ("float", range + &default(&[bounds.map_or(0.5, |(min, max)| f64::midpoint(min, max))])),
        InputKind::Point => ("vec2", range + &default(&[0.0, 0.0])),
        InputKind::Color => ("vec4", format!("@color {}", default(&[0.0, 0.0, 0.0, 1.0]))),
    };
    format!("{}uniform {ty} {name}; // @manual {hints}\n", tooltip(input))
}

fn whole(number: f64) -> f64 {
    f64::from(number as i32)
}

fn tooltip(input: &Input) -> String {
    match plain(&input.label) {
        label if label.is_empty() => label,
        label => format!("/// {label}\n"),
    }
}

/// A menu gives the index of its choice. Where the values are other numbers, the shader looks them up.
fn menu(input: &Input) -> String {
    let Input { name, choices, .. } = input;
    let label = |(value, label): &(i32, String)| {
        Some(plain(label)).filter(|label| !label.is_empty()).unwrap_or_else(|| value.to_string())
    };
    let labels: Vec<String> = choices.iter().map(label).collect();

    // `@default` takes a label before it takes an index, so the index is written in a form that no label has.
    let chosen = choices.iter().position(|(value, _)| input.default.first() == Some(&f64::from(*value))).unwrap_or(0);
    let hints = format!("// @manual @enum({}) @default({chosen}e0)", labels.join(", "));

    if choices.iter().map(|(value, _)| *value).eq((0..).take(choices.len())) {
        return format!("{}uniform int {name}; {hints}\n", tooltip(input));
    }
    let values = joined(choices.iter().map(|(value, _)| f64::from(*value)));
    format!(
        "{}uniform int {name}_choice; {hints} @name({name})\nint {name} = int[]({values})[{name}_choice];\n",
        tooltip(input)
    )
}

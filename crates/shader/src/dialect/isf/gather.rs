//! Reads the text of one pass, and writes the GLSL that the header stands for.

use std::collections::HashSet;

use shaderkiln_base::{Diagnostic, SourceFile};

use super::header::{self, Choice, Header, Input, InputKind};
use crate::dialect::definition::{Definition, Request, Text};
use crate::dialect::glsl::{GlslText, Host, StageFiles, StageKind, built_in};
use crate::dialect::pair;
use crate::dialect::translation::PresetDefaults;
use crate::source::Define;
use crate::syntax::glsl::lexer;
use crate::syntax::lexer::Tokens;

pub const DEFINITION: Definition = Definition {
    recognises: |file| header::has_header(&file.text),
    gather,
    defaults: PresetDefaults::OPENGL,
    screen_modules: &[],
};

/// The define that says which of the header's passes is meant. Each is compiled by itself.
pub const PASS_INDEX: &str = "PASSINDEX";

/// The inputs of a filter and of a transition.
const FILTERED_IMAGES: [&str; 3] = ["inputImage", "startImage", "endImage"];

fn gather(request: &mut Request<'_>) -> Result<Text, Diagnostic> {
    let header = Header::read(&request.root)?;
    let pass_index = match request.options.defines.get(PASS_INDEX) {
        Some(&Define::Integer(index)) => usize::try_from(index).unwrap_or(0).min(header.passes.len() - 1),
        _ => header.passes.len() - 1,
    };

    let vertex = match request.vertex.clone() {
        None => pair::vertex_beside(request.files, &request.root)?,
        named => named,
    };

    let files = &*request.files;
    let stage = |kind: StageKind, file: SourceFile| {
        let mut host = Host::opengl(files, kind);
        let own = built_in(files, if kind == StageKind::Vertex { "isf/vertex.glsl" } else { "isf/fragment.glsl" });
        host.preludes.extend([built_in(files, "isf/common.glsl"), own, declarations(&header, pass_index)]);
        host.kept = header.inputs.iter().map(|input| input.name.clone()).collect();
        StageFiles { kind, parts: vec![built_in(files, "isf/macros.glsl"), file], host }
    };

    let mut stages = Vec::from_iter(vertex.map(|file| stage(StageKind::Vertex, file)));
    stages.push(stage(StageKind::Fragment, request.root.clone()));

    let mut text = request.preprocess(stages)?;
    stretch_filtered_images(&mut text);
    text.used_defines.constants.insert(PASS_INDEX.to_owned());
    Ok(Text::Glsl(text))
}

/// An image that is filtered and read by pixel counts as having the size of the picture.
fn stretch_filtered_images(text: &mut GlslText) {
    let all_tokens: Vec<Tokens> = text.stages.iter().map(|stage| lexer::tokens(stage.code.text.clone())).collect();
    let is_read_by_pixel = |image: &&str| {
        let reads = |tokens: &Tokens| {
            (0..tokens.len()).any(|at| tokens.word(at) == "IMG_PIXEL" && tokens.word(at + 2) == *image)
        };
        all_tokens.iter().any(reads)
    };
    let images: Vec<&str> = FILTERED_IMAGES.into_iter().filter(is_read_by_pixel).collect();

    for (stage, tokens) in text.stages.iter_mut().zip(&all_tokens) {
        let replacement = |at: usize| match tokens.word(at) {
            name @ ("IMG_PIXEL" | "IMG_SIZE") => {
                images.contains(&tokens.word(at + 2)).then(|| format!("stretched_{name}"))
            }
            name => match name.strip_prefix('_')?.rsplit_once('_').filter(|(image, _)| images.contains(image))?.1 {
                "imgSize" => Some("kiln_output_size".to_owned()),
                "imgRect" => Some("vec4(0, 0, kiln_output_size)".to_owned()),
                _ => None,
            },
        };
        let edits = (0..tokens.len()).filter_map(|at| Some((tokens.bytes(at), replacement(at)?)));
        stage.code = stage.code.edited(edits.collect());
    }
}

/// The inputs, with hints that make the controls which the header asks for, and the images.
fn declarations(header: &Header, pass_index: usize) -> SourceFile {
    let mut text = format!("const int PASSINDEX = {pass_index};\n");
    let mut seen = HashSet::new();

    for input in header.inputs.iter().filter(|input| seen.insert(&input.name)) {
        text += &format!("\n{}", declare(input));
    }
    for imported in header.imported.iter().filter(|imported| seen.insert(&imported.name)) {
        text += &image(&imported.name, if imported.files.len() == 6 { "samplerCube" } else { "sampler2D" });
    }
    for target in header.passes.iter().flat_map(|pass| &pass.target).filter(|name| seen.insert(name)) {
        text += &image(target, "sampler2D");
    }
    SourceFile::new("(ISF inputs)", text)
}

/// Declares an image, and the variables from which older files read its size.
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
    let label = |choice: &Choice| match plain(&choice.label) {
        label if label.is_empty() => choice.value.to_string(),
        label => label,
    };
    let labels: Vec<String> = choices.iter().map(label).collect();

    // `@default` takes a label before it takes an index, so the index is written in a form that no label has.
    let chosen = choices.iter().position(|choice| input.default.first() == Some(&f64::from(choice.value))).unwrap_or(0);
    let hints = format!("// @manual @enum({}) @default({chosen}e0)", labels.join(", "));

    if choices.iter().map(|choice| choice.value).eq((0..).take(choices.len())) {
        return format!("{}uniform int {name}; {hints}\n", tooltip(input));
    }
    let values = joined(choices.iter().map(|choice| f64::from(choice.value)));
    format!(
        "{}uniform int {name}_choice; {hints} @name({name})\nint {name} = int[]({values})[{name}_choice];\n",
        tooltip(input)
    )
}

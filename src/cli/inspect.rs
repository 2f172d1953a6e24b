//! `shaderkiln inspect`

use std::path::PathBuf;

use serde::Serialize;
use serde_json::{Value, json};
use shaderkiln_base::diagnostic::printable;
use shaderkiln_base::words::{self, Keyword};
use shaderkiln_render::Failure;
use shaderkiln_scene::inputs::FrameInputs;
use shaderkiln_scene::values::Builtins;
use shaderkiln_scene::{DebugOptions, Scene, values};
use shaderkiln_shader::{Scalar, Shape, UniformStorage};

use super::opened::Opened;
use super::terminal::print_lines;

#[derive(clap::Args)]
pub struct Arguments {
    /// A shader, a preset, or a built-in preset's name
    file: PathBuf,
    /// Print JSON and not a table
    #[arg(long)]
    json: bool,
    /// Apply one of the preset's variants
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,
}

#[derive(Serialize)]
struct PassRows {
    name: String,
    uniforms: Vec<Row>,
}

/// An `override` has no group, binding or offset, and a built-in has no widget.
#[derive(Serialize)]
struct Row {
    name: String,
    r#type: String,
    group: Option<u32>,
    binding: Option<u32>,
    offset: Option<usize>,
    source: &'static str,
    widget: Option<&'static str>,
    value: Value,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut opened = Opened::new(&arguments.file, arguments.variant.as_deref())?;
    let scene = opened.build_strictly(&DebugOptions::default())?;
    let passes: Vec<PassRows> = (0..scene.shaders.len())
        .map(|pass| PassRows { name: scene.preset.passes[pass].label(), uniforms: rows(&scene, pass) })
        .collect();

    if arguments.json {
        let passes = std::collections::BTreeMap::from([("passes", passes)]);
        return print_lines(serde_json::to_string_pretty(&passes)?.lines());
    }
    print_lines(passes.iter().map(table).collect::<Vec<_>>().join(&String::new()))
}

fn rows(scene: &Scene, index: usize) -> Vec<Row> {
    let preset = &scene.preset;
    let pass = &preset.passes[index];
    let inputs = FrameInputs::first(super::render::DEFAULT_SIZE);
    let builtins = Builtins::at_start(scene, index, &inputs);

    let mut rows: Vec<Row> = Vec::new();
    for shader in &scene.shaders[index] {
        let earlier = rows.len();
        let mut resolved = values::resolve(shader, &[&preset.values, &pass.values]);
        for (uniform, motion) in values::motions(shader, preset, pass) {
            resolved[uniform] = motion.at(inputs.moment()).into();
        }
        let filled = resolved.into_iter().zip(values::sources(shader, preset, pass));

        for (uniform, (numbers, source)) in shader.uniforms.list.iter().zip(filled) {
            if scene.is_buffered(shader, uniform) || rows[..earlier].iter().any(|row| row.name == uniform.name) {
                continue;
            }

            let block = if let UniformStorage::Block { resource, offset } = uniform.storage {
                Some((&shader.resources[resource], offset))
            } else {
                None
            };

            let fed = source.map(|builtin| builtins.numbers(builtin, uniform).map(|number| words::rounded(number, 7)));

            rows.push(Row {
                name: uniform.name.clone(),
                r#type: uniform.shape.to_string(),
                group: block.map(|(resource, _)| resource.group),
                binding: block.map(|(resource, _)| resource.binding),
                offset: block.map(|(_, offset)| offset),
                source: source.map_or(values::CONTROL, Keyword::word),
                widget: match source {
                    Some(_) => None,
                    None if uniform.control.is_hidden => Some("hidden"),
                    None => Some(uniform.control.widget.name()),
                },
                value: value(uniform.shape, fed.as_ref().map_or(&numbers, |fed| &fed[..uniform.shape.count()])),
            });
        }
    }
    rows
}

fn value(shape: Shape, numbers: &[f64]) -> Value {
    let one = |&number: &f64| match shape.scalar {
        Scalar::Bool => json!(number != 0.0),
        scalar if scalar.is_float() => json!(number),
        _ => json!(number as i64),
    };
    if let [number] = numbers { one(number) } else { numbers.iter().map(one).collect() }
}

fn table(pass: &PassRows) -> Vec<String> {
    let cells = |row: &Row| {
        let place = match (row.group, row.binding, row.offset) {
            (Some(group), Some(binding), Some(offset)) => format!("{group}:{binding} +{offset}"),
            _ => "override".to_owned(),
        };
        let value = if row.widget.is_some() { row.value.to_string().replace(',', ", ") } else { String::new() };
        // The name is escaped here already, so that its column gets the right width.
        [
            printable(&row.name).into_owned(),
            row.r#type.clone(),
            place,
            row.source.into(),
            row.widget.unwrap_or("").into(),
            value,
        ]
    };

    let header = ["NAME", "TYPE", "BINDING", "SOURCE", "WIDGET", "VALUE"].map(String::from);
    let lines: Vec<[String; 6]> = std::iter::once(header).chain(pass.uniforms.iter().map(cells)).collect();
    let widths: [usize; 6] =
        std::array::from_fn(|column| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0));
    let padded = |line: &[String; 6]| {
        line.iter().zip(widths).map(|(cell, width)| format!("  {cell:width$}")).collect::<String>()
    };
    let rows = lines.iter().map(|line| padded(line).trim_end().to_owned());
    std::iter::once(format!("pass {}", pass.name)).chain(rows).collect()
}

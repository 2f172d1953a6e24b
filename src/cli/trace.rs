//! `shaderkiln trace`

use std::path::PathBuf;

use serde_json::{Value, json};
use shaderkiln_base::{Diagnostic, paths};
use shaderkiln_render::trace::{self, Fragment, Outcome, PixelTrace};
use shaderkiln_render::{Canvas, Compiler, Failure, Gpu};
use shaderkiln_scene::{ColorTarget, DebugOptions, Feeder};
use shaderkiln_shader::passes::trace::{Event, TracedValue};

use super::frames::{FrameArguments, compile, end_if_stuck, numbers};
use super::opened::{Opened, adjust};
use super::terminal::{print_lines, report};

#[derive(clap::Args)]
pub struct Arguments {
    /// A shader, a preset, or a built-in preset's name
    file: PathBuf,
    /// The pixel, from the top left. For a compute stage it names the invocation
    #[arg(long, value_name = "X,Y", value_parser = |text: &str| numbers(text, ',', "X,Y"))]
    at: [u32; 2],
    /// A pixel of this off-screen target, in place of the picture
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    frames: FrameArguments,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let trace = take(arguments)?;
    print_lines(if arguments.json { vec![as_json(&trace).to_string()] } else { listing(&trace) })?;
    trace.runaway.map_or(Ok(()), |error| Err(error.into()))
}

/// Of the last frame. Those before it are drawn as ever.
fn take(Arguments { file, at, target, frames, .. }: &Arguments) -> Result<PixelTrace, Failure> {
    let job = frames.job(None)?;
    let mut opened = Opened::new(file, frames.variant.as_deref())?;
    let _reusable = adjust(&mut opened, &frames.set, frames.mesh.as_deref(), job.size)?;

    let plain = DebugOptions { screen_size: Some(job.size), ..DebugOptions::default() };
    let scene = opened.build_strictly(&plain)?;
    scene.devices_left_out("this trace").iter().for_each(report);
    let surface = target.clone().map_or(ColorTarget::Output, ColorTarget::Named);
    let traced = opened.build(&DebugOptions { trace: Some(surface.clone()), ..plain })?;

    let ([x, y], [width, height]) = (*at, trace::surface_size(&scene, &surface, job.size));
    if x >= width || y >= height {
        let what = target.as_ref().map_or("the picture".into(), |name| format!("the target `{name}`"));
        return Err(Diagnostic::error(format!("the pixel {x},{y} is outside {what}, which is {width}x{height}")).into());
    }

    let gpu = Gpu::headless()?;
    end_if_stuck(&gpu, &scene)?;
    let mut compiler = Compiler::new(gpu.clone());
    let mut canvas = Canvas::new(&gpu);
    let mut feeder = Feeder::default();
    if job.frames > 1 {
        let program = compile(&mut compiler, scene)?;
        for frame in 0..job.frames - 1 {
            canvas
                .draw(&program, &program.scene.preset, &job.inputs(frame, &program.scene, &mut feeder)?, &|_| true)?;
        }
    }

    let program = compile(&mut compiler, traced)?;
    let at = [(x, width), (y, height)].map(|(at, side)| (f64::from(at) + 0.5) / f64::from(side));
    let inputs = job.inputs(job.frames - 1, &program.scene, &mut feeder)?;
    PixelTrace::take(&canvas, &mut Canvas::new(&gpu), (&program, &program.scene.preset), &inputs, at, &|_| true)
}

fn as_json(trace: &PixelTrace) -> Value {
    let color = |color: Option<[f32; 4]>| color.map(|color| value_as_json(&TracedValue::of_floats(&color)));

    let fragment = |fragment: &Fragment| {
        let is_listed = |&step: &usize| !matches!(fragment.site(step).event, Event::Jump | Event::Store);
        let step = |step: usize| {
            let (place, value) = (fragment.place(step), fragment.value(step).map(value_as_json));
            json!({ "file": place.path.to_string_lossy(), "line": place.line, "name": fragment.site(step).name, "value": value })
        };
        let fault = fragment.fault.as_ref().map(|fault| {
            json!({ "file": fault.place.path.to_string_lossy(), "line": fault.place.line, "cause": fault.cause })
        });

        json!({
            "pass": fragment.pass,
            "object": fragment.object,
            "instance": fragment.instance,
            "depth": fragment.depth.map(|depth| value_as_json(&TracedValue::Float(depth))),
            "discarded": fragment.outcome == Outcome::Discarded,
            "outcome": fragment.outcome.word(),
            "color": color(fragment.color),
            "truncated": fragment.is_truncated,
            "fault": fault,
            "steps": (0..fragment.steps.len()).filter(is_listed).map(step).collect::<Vec<_>>(),
        })
    };

    let fragments: Vec<Value> = trace.fragments.iter().map(fragment).collect();
    json!({ "fragments": fragments, "left_out": trace.left_out, "before": color(Some(trace.before)), "after": color(trace.after), "drawn": color(trace.drawn) })
}

fn value_as_json(value: &TracedValue) -> Value {
    match value {
        // By way of its digits, so that 0.1 does not become 0.10000000149. JSON has no NaN and no infinity.
        TracedValue::Float(number) if number.is_finite() => json!(number.to_string().parse::<f64>().ok()),
        TracedValue::Float(number) => json!(number.to_string()),
        TracedValue::Whole(number) => json!(number),
        TracedValue::Bool(on) => json!(on),
        TracedValue::List(parts) => parts.iter().map(value_as_json).collect(),
        TracedValue::Struct(members) => {
            members.iter().map(|(name, member)| (name.clone(), value_as_json(member))).collect()
        }
        TracedValue::Unrecorded => Value::Null,
    }
}

fn listing(trace: &PixelTrace) -> Vec<String> {
    let [x, y] = trace.pixel;
    let surface = trace.surface.name().map_or(String::new(), |name| format!(" of the target {name}"));
    let mut lines = vec![format!("Pixel {x},{y}{surface} starts as {:.4}.", TracedValue::of_floats(&trace.before))];

    let mut paragraphs: Vec<Vec<String>> = trace.fragments.iter().map(listing_of_fragment).collect();
    if trace.left_out > 0 {
        paragraphs.push(vec![format!("{} more fragments are left out.", trace.left_out)]);
    }
    if let Some(doubt) = trace.doubt() {
        paragraphs.push(vec![doubt.to_string()]);
    }
    for paragraph in paragraphs {
        lines.push(String::new());
        lines.extend(paragraph);
    }

    if trace.fragments.is_empty() {
        lines.push("Nothing covers it.".to_owned());
    } else if let Some(after) = &trace.after {
        lines.extend([String::new(), format!("It ends as {:.4}.", TracedValue::of_floats(after))]);
    }
    lines
}

fn listing_of_fragment(fragment: &Fragment) -> Vec<String> {
    let mut lines = vec![fragment.title()];
    let outermost = fragment.steps.iter().map(|step| step.depth).min().unwrap_or(0);

    for (index, step) in fragment.steps.iter().enumerate() {
        let at = format!("{}:{}", paths::file_name(&fragment.place(index).path), fragment.place(index).line);
        lines.push(format!("  {at:<24}{}{}", "  ".repeat(step.depth - outermost), fragment.describe(index)));
        if let Some(fault) = fragment.fault.as_ref().filter(|fault| fault.step == index) {
            lines.push(format!("  ^ the first NaN or infinity: {}", fault.cause));
        }
    }
    if fragment.is_truncated {
        lines.push(format!("  The trace was cut short after {} steps.", fragment.steps.len()));
    }

    let color = fragment.color.map_or(String::new(), |color| format!("colour {}, ", TracedValue::of_floats(&color)));
    lines.push(format!("  {color}{}", fragment.outcome));
    if let Outcome::Written { equations, .. } = &fragment.outcome {
        lines.extend(equations.iter().map(|equation| format!("  {equation}")));
    }
    lines
}

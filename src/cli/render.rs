//! `shaderkiln render`

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};
use shaderkiln_base::{Diagnostic, words};
use shaderkiln_export::media::ExportJob;
use shaderkiln_render::{Canvas, Compiler, Failure, Gpu, Program};
use shaderkiln_scene::preset::{self, Preset, Samples};
use shaderkiln_scene::{DebugOptions, Feeder, View};
use shaderkiln_shader::FileKind;
use shaderkiln_shader::watch::Watch;

use super::frames::{FrameArguments, compile, end_if_stuck, line_and_expression, numbers};
use super::opened::{Opened, adjust};
use super::terminal::{print_lines, report};

pub const DEFAULT_SIZE: [u32; 2] = [1280, 720];

#[derive(clap::Args)]
pub struct Arguments {
    /// A shader, a preset, or a built-in preset's name
    file: PathBuf,
    /// A .png, .exr, .jpg, .gif or .mp4; with %04d in the name, one file for each frame
    #[arg(short, long, value_name = "OUT", required_unless_present_any = ["probe", "stats"])]
    output: Option<PathBuf>,
    #[command(flatten)]
    frames: FrameArguments,
    /// Keep alpha, over a clear background
    #[arg(long)]
    transparent: bool,
    /// Print this pixel, as a shader would read it, as JSON. Repeatable
    #[arg(long, value_name = "X,Y", value_parser = |text: &str| numbers(text, ',', "X,Y"))]
    probe: Vec<[u32; 2]>,
    /// Draw the value of EXPR at this line of the first pass's shader
    #[arg(long, value_name = "LINE:EXPR", value_parser = line_and_expression)]
    show: Option<(usize, String)>,
    /// Print the count of shaded fragments and the frame time, as JSON
    #[arg(long)]
    stats: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let FrameArguments { set, mesh, variant, .. } = &arguments.frames;
    let mut job = arguments.frames.job(arguments.output.clone())?;
    let size = job.size;

    if let Some([x, y]) = arguments.probe.iter().find(|[x, y]| *x >= size[0] || *y >= size[1]) {
        return Err(Diagnostic::error(format!(
            "the probe {x},{y} is outside the picture, which is {}x{}",
            size[0], size[1]
        ))
        .into());
    }

    let mut opened = Opened::new(&arguments.file, variant.as_deref())?;
    if FileKind::of(&opened.path) == FileKind::Mesh && set.iter().any(|(name, _)| is_of_lit_mesh(name)) {
        opened.preset = Preset::for_lit_mesh(&opened.path);
    }

    let _reusable = adjust(&mut opened, set, mesh.as_deref(), size)?;
    arguments.frames.fit_to_loop(&mut job, &opened.preset);
    if opened.preset.output.msaa.0 > 1 && !job.affords_multisampling() {
        opened.preset.output.msaa = Samples(1);
        report(&Diagnostic::warning("a picture this large is drawn without multisampling"));
    }

    let view = arguments.show.clone().map_or(View::Shaded, |(line, expression)| {
        View::Value(Watch { path: opened.preset.passes[0].shader.clone(), line, column: 0, expression }, Some(0))
    });
    let debug = DebugOptions {
        view,
        is_transparent: arguments.transparent,
        screen_size: Some(size),
        ..DebugOptions::default()
    };
    let scene = opened.build_strictly(&debug)?;
    scene.devices_left_out("this picture").iter().for_each(report);
    for file in job.outside_files(&opened.path, &scene) {
        report(&file.warning("the video"));
    }

    let gpu = Gpu::headless()?;
    end_if_stuck(&gpu, &scene)?;
    let mut compiler = Compiler::new(gpu.clone());
    let mut canvas = Canvas::new(&gpu);
    let program = compile(&mut compiler, scene)?;
    program.warnings().for_each(report);

    let mut feeder = Feeder::default();
    let picture = with_progress(&job, |proceed| job.run(&mut canvas, &program, &mut feeder, proceed))?;
    feeder.faults(&program.scene).iter().for_each(report);

    for &point in &arguments.probe {
        let pixel = picture.read(&gpu, point, [1, 1])?[0];
        // JSON has no numbers for NaN and infinity.
        let parts = pixel.map(|part| if part.is_finite() { format!("{part:?}") } else { format!("\"{part}\"") });
        print_lines([format!("[{}]", parts.join(", "))])?;
    }

    if arguments.stats {
        let counting = compile(&mut compiler, opened.build(&DebugOptions { counts_fragments: true, ..debug })?)?;
        print_lines([statistics(&mut canvas, &program, &counting, &job)?.to_string()])?;
    }
    Ok(())
}

/// Commands that set these on a model were written for the `lit-mesh` template, and go on getting it.
fn is_of_lit_mesh(name: &str) -> bool {
    matches!(name.trim_start_matches("params."), "gloss" | "shininess" | "tint") || name.starts_with("pass.lit-mesh.")
}

/// Shows a bar for several frames, and lets Ctrl+C stop them in good order, so that drafts get cleaned away.
fn with_progress<T>(job: &ExportJob, work: impl FnOnce(&dyn Fn(u32) -> bool) -> T) -> T {
    static CANCELLED: AtomicBool = AtomicBool::new(false);
    if job.frames == 1 {
        return work(&|_| true);
    }

    let _ = ctrlc::set_handler(|| {
        if CANCELLED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });

    let bar = indicatif::ProgressBar::new(job.frames.into());
    let result = work(&|done| {
        bar.set_position(done.into());
        !CANCELLED.load(Ordering::Relaxed)
    });

    bar.finish_and_clear();
    result
}

/// The time is that of one more frame, when the driver has compiled everything; counting would slow it.
fn statistics(canvas: &mut Canvas, plain: &Program, counting: &Program, job: &ExportJob) -> Result<Value, Failure> {
    let preset = &plain.scene.preset;
    let inputs = job.inputs(job.frames - 1, &plain.scene, &mut Feeder::default())?;
    canvas.times_passes = true;
    let timed = canvas.draw(plain, preset, &inputs, &|_| true)?;
    canvas.times_passes = false;
    let counted = canvas.draw(counting, preset, &inputs, &|_| true)?;

    let short = |ms: f64| words::rounded(ms, 4);
    let pass = |(index, pass): (usize, &preset::Pass)| {
        let gpu_ms = timed.pass_ms.get(index).copied().flatten().map(short);
        json!({ "name": pass.label(), "fragments": counted.fragments[index], "gpu_ms": gpu_ms })
    };
    let passes: Vec<Value> = preset.passes.iter().enumerate().map(pass).collect();
    Ok(
        json!({ "fragments": counted.fragments.iter().sum::<u64>(), "frame_ms": short(timed.frame_ms), "passes": passes }),
    )
}

//! Gathers the report, and writes it as text.

use std::fmt;
use std::path::Path;
use std::process::Stdio;

use shaderkiln_base::children;
use shaderkiln_base::desktop::{self, UserFolders};
use shaderkiln_render::{Gpu, adapter};

use super::checks::Check;

/// The variables that change how we draw.
const VARIABLE_PREFIXES: [&str; 3] = ["SHADERKILN_", "WGPU_", "VK_"];

#[derive(Clone)]
pub struct Report {
    /// Each a title and its lines.
    pub sections: Vec<(&'static str, Vec<String>)>,
    pub checks: Vec<Check>,
}

impl Report {
    /// `gpu` is the device in use, or why there is none.
    pub fn gather(gpu: Result<&Gpu, String>, folders: &UserFolders) -> Self {
        let mut sections = vec![("Program", program()), ("Adapters", adapters())];
        match &gpu {
            Ok(gpu) => sections.extend(device(gpu)),
            Err(error) => sections.push(("In use", vec![error.clone()])),
        }
        sections.extend([("ffmpeg", vec![ffmpeg()]), ("Folders", places(folders)), ("Variables", variables())]);

        for (_, lines) in sections.iter_mut().filter(|(_, lines)| lines.is_empty()) {
            lines.push("none".into());
        }
        Self { sections, checks: gpu.map(Check::run_all).unwrap_or_default() }
    }

    pub fn is_healthy(&self) -> bool {
        !self.checks.is_empty() && self.checks.iter().all(Check::is_right)
    }

    pub fn verdict(&self) -> String {
        match self.checks.iter().filter(|check| !check.is_right()).count() {
            _ if self.checks.is_empty() => "The test picture could not be drawn.".into(),
            0 => "The test picture is right.".into(),
            wrong => format!("The test picture is wrong in {wrong} of its {} parts.", self.checks.len()),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let checks = self.checks.iter().map(|check| format!("{}: {}", check.name, check.verdict())).collect();

        for (title, lines) in self.sections.iter().chain([&("Test picture", checks)]) {
            for (index, line) in lines.iter().enumerate() {
                writeln!(out, "{:<14}{line}", if index == 0 { title } else { "" })?;
            }
        }
        writeln!(out, "\n{}", self.verdict())
    }
}

fn program() -> Vec<String> {
    use std::env::consts::{ARCH, OS};
    let windows = desktop::window_system().map_or("no display".into(), |system| format!("{system:?}"));
    vec![format!("Shaderkiln {} on {OS} {ARCH}, with {windows}", env!("CARGO_PKG_VERSION"))]
}

fn adapters() -> Vec<String> {
    let describe = |adapter: wgpu::Adapter| {
        let wgpu::AdapterInfo { name, backend, device_type, driver, driver_info, .. } = adapter.get_info();
        format!("{name}: {backend:?}, {device_type:?}, driver {}", format!("{driver} {driver_info}").trim())
    };
    adapter::all().map(describe).collect()
}

fn device(gpu: &Gpu) -> [(&'static str, Vec<String>); 5] {
    let info = gpu.adapter.get_info();
    let used = gpu.device.features();
    let names = |features: wgpu::Features| {
        let names: Vec<String> = features.iter_names().map(|(name, _)| name.to_lowercase().replace('_', "-")).collect();
        names.chunks(3).map(|row| row.join(", ")).collect()
    };

    let limits = gpu.device.limits();
    let limits = vec![
        format!("{} pixels along a texture's side", limits.max_texture_dimension_2d),
        format!("{} bytes in a storage buffer", limits.max_storage_buffer_binding_size),
        format!(
            "{} uniform buffers, {} storage buffers and {} textures in a stage",
            limits.max_uniform_buffers_per_shader_stage,
            limits.max_storage_buffers_per_shader_stage,
            limits.max_sampled_textures_per_shader_stage
        ),
    ];

    [
        ("In use", vec![format!("{}, vendor {:#06x}, device {:#06x}", gpu.name(), info.vendor, info.device)]),
        ("Features", names(used)),
        ("Lacking", names(adapter::usable_features() - used)),
        ("Limits", limits),
        ("Quirks", gpu.quirks.in_force()),
    ]
}

fn ffmpeg() -> String {
    let answer = children::command("ffmpeg").arg("-version").stdin(Stdio::null()).output();
    let version = answer.ok().and_then(|answer| {
        let text = String::from_utf8_lossy(&answer.stdout);
        Some(format!("version {}", text.strip_prefix("ffmpeg version ")?.split_whitespace().next()?))
    });
    version.unwrap_or_else(|| "not found; only video, cameras and some sound formats need it".into())
}

fn places(folders: &UserFolders) -> Vec<String> {
    let describe = |(what, folder): (&str, &Path)| {
        // A folder that is not there yet will be made in the nearest one that is.
        let existing = folder.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
        let state = if tempfile::tempfile_in(existing).is_ok() { "writable" } else { "NOT WRITABLE" };
        format!("{what} in {} ({state})", without_home(&folder.to_string_lossy()))
    };
    [("settings", folders.config.as_path()), ("journal", &folders.journals)].map(describe).into()
}

fn variables() -> Vec<String> {
    let all = std::env::vars_os().map(|(name, value)| format!("{}={}", name.display(), value.display()));
    let ours = all.filter(|line| VARIABLE_PREFIXES.iter().any(|prefix| line.starts_with(prefix)));
    ours.map(|line| without_home(&line)).collect()
}

/// A report is pasted in public, and need not give the user's name away.
fn without_home(text: &str) -> String {
    let home = std::env::home_dir().filter(|home| home.parent().is_some());
    home.map_or_else(|| text.to_owned(), |home| text.replace(&*home.to_string_lossy(), "~"))
}

//! A folder to run the program in, and ways to compare what it draws.

use std::path::{Path, PathBuf};
use std::process::Command;

use image::RgbaImage;

pub struct Dir(tempfile::TempDir);

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

pub fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Fails a test that `scripts/test quick` would run, though it needs what quick does without.
#[cfg(target_os = "linux")]
#[track_caller]
pub fn assert_test_is_in(module: &str) {
    // A test's thread has the test's path for its name. A thread that the test has started has none.
    if let Some(test) = std::thread::current().name() {
        assert!(test.split("::").any(|name| name == module), "move {test} into a module named `{module}`");
    }
}

/// The variable that chooses Chromium's Vulkan driver, as `Dir::run` takes it.
#[cfg(target_os = "linux")]
pub const SWIFTSHADER: &str = "VK_ICD_FILENAMES=/usr/lib/chromium/vk_swiftshader_icd.json";

/// The variables that choose each driver that the tests have on this system. The usual one needs none.
#[cfg(target_os = "linux")]
pub const DRIVERS: &[&str] = &["", SWIFTSHADER, "WGPU_BACKEND=gl"];
#[cfg(not(target_os = "linux"))]
pub const DRIVERS: &[&str] = &[""];

pub fn preset_names() -> Vec<String> {
    let stem =
        |file: std::io::Result<std::fs::DirEntry>| file.unwrap().path().file_stem().unwrap().display().to_string();
    let mut names: Vec<String> = std::fs::read_dir(repo("presets")).unwrap().map(stem).collect();
    names.sort();
    names
}

/// The arguments with which `scripts/bake` drew a preset's reference picture.
pub fn reference_arguments(preset: &str) -> String {
    let frames = if preset == "game-of-life" { 90 } else { 1 };
    format!("{preset} --size 360x240 --frames {frames}")
}

pub fn reference_picture(preset: &str) -> RgbaImage {
    image::open(repo(&format!("assets/thumbnails/{preset}.png"))).unwrap().into_rgba8()
}

/// A fragment stage that takes `inputs` and runs `body`.
pub fn fragment(head: &str, inputs: &str, body: &str) -> String {
    format!("{head}\n@fragment fn main({inputs}) -> @location(0) vec4f {{\n{body}\n}}\n")
}

/// A shader that takes a driver the longer to compile, the longer its array is.
pub fn with_array(length: u32) -> String {
    let body = format!("var a: array<f32, {length}>; a[u32(uv.x * 99.0)] = uv.y; return vec4f(a[u32(uv.y * 99.0)]);");
    fragment("", "@location(0) uv: vec2f", &body)
}

pub const TINT: &str =
    "@group(0) @binding(0) var<uniform> tint: vec4f;\n@fragment fn main() -> @location(0) vec4f { return tint; }\n";
/// Shows -1..1 of the world, with numbers stored as they are.
pub const FLAT: &str = "[output]\nclear = [0, 0, 0, 0]\nformat = 'rgba16float'\n[camera]\northo_height = 2\n";

impl Dir {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let dir = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| dir.write(name, text));
        dir
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self) -> Command {
        self.placed(Command::new(env!("CARGO_BIN_EXE_shaderkiln")))
    }

    /// The script has the program as `$0`.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Command {
        let mut command = self.placed(Command::new("sh"));
        command.args(["-c", script, env!("CARGO_BIN_EXE_shaderkiln")]);
        command
    }

    fn placed(&self, mut command: Command) -> Command {
        command
            .current_dir(self.0.path())
            .env("SHADERKILN_HOME", self.path("home"))
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Words like `A=b` in front are environment variables, and `~` is a space.
    pub fn run(&self, line: &str) -> Ran {
        let (mut command, mut words) = (self.command(), line.split_whitespace().peekable());
        while let Some(pair) = words.next_if(|word| word.contains('=')) {
            command.envs(pair.split_once('='));
        }
        Ran::of(command.args(words.map(|word| word.replace('~', " "))))
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let ran = self.run(line);
        assert_eq!(ran.status, 0, "{line}: {}", ran.err);
        ran.out
    }

    #[track_caller]
    pub fn fails(&self, line: &str, words: &[&str]) {
        let ran = self.run(line);
        assert!(
            ran.status == 1 && words.iter().all(|word| ran.err.contains(word)),
            "{line} gave {} and not {words:?}: {:.600}",
            ran.status,
            ran.err
        );
    }

    fn render(arguments: &str) -> String {
        format!("render {arguments}{}", if arguments.contains("--size") { "" } else { " --size 65x65" })
    }

    #[track_caller]
    pub fn probes(&self, arguments: &str, points: &[[u32; 2]]) -> Vec<[f32; 4]> {
        let flags: String = points.iter().map(|[x, y]| format!(" --probe {x},{y}")).collect();
        let printed = self.ok(&(Self::render(arguments) + &flags));
        assert_eq!(printed.lines().count(), points.len(), "{printed}");
        printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn centre(&self, arguments: &str) -> [f32; 4] {
        self.probes(arguments, &[[32, 32]])[0]
    }

    #[track_caller]
    pub fn image(&self, arguments: &str) -> RgbaImage {
        self.ok(&(Self::render(arguments) + " -o out.png"));
        image::open(self.path("out.png")).unwrap().into_rgba8()
    }
}

#[track_caller]
pub fn near(found: [f32; 4], wanted: [f32; 4]) {
    assert!(
        found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= 2.5 / 255.0 * b.abs().max(1.0)),
        "{found:?} is not {wanted:?}"
    );
}

/// The part of the pixels that differ by more than a little.
pub fn difference(a: &RgbaImage, b: &RgbaImage) -> f32 {
    assert_eq!(a.dimensions(), b.dimensions());
    a.pixels().zip(b.pixels()).filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 6)).count() as f32
        / a.pixels().len() as f32
}

/// A repeatable stream of numbers.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % count
    }
}

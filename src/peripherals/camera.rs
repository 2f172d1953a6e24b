//! Cameras, which ffmpeg reads.

use std::ffi::OsString;
use std::process::Stdio;
use std::time::{Duration, Instant};

use shaderkiln_base::paths;
use shaderkiln_scene::assets::video::Frames;
use shaderkiln_scene::assets::{MediaError, ffmpeg};
use shaderkiln_scene::inputs::Captures;

use super::device::{DeviceError, DeviceState};

const BETWEEN_CHECKS: Duration = Duration::from_millis(200);

/// The wait for a frame is this long, since the system may be asking the user for permission first.
const LONGEST_SILENCE: Duration = Duration::from_secs(20);

/// The input format by which ffmpeg reads this system's cameras.
const INPUT_FORMAT: &str = if cfg!(windows) {
    "dshow"
} else if cfg!(target_os = "macos") {
    "avfoundation"
} else {
    "v4l2"
};

#[derive(Clone, Debug, PartialEq)]
pub struct Camera {
    pub name: String,
    /// What ffmpeg's driver for this system knows it by. It never comes from a preset.
    device: OsString,
}

/// The camera that `SHADERKILN_CAMERA` names, or else all that the system has. Listing them turns none on.
pub fn cameras() -> Vec<Camera> {
    if let Some(given) = std::env::var_os("SHADERKILN_CAMERA").filter(|given| !given.is_empty()) {
        let device = if INPUT_FORMAT == "v4l2" { paths::absolute(given.as_ref()).into() } else { given.clone() };
        return vec![Camera { name: given.to_string_lossy().into_owned(), device }];
    }
    if INPUT_FORMAT == "v4l2" {
        return video_devices();
    }

    let mut command = ffmpeg::command("info");
    command.args(["-f", INPUT_FORMAT, "-list_devices", "true", "-i", ""]).stderr(Stdio::piped());
    command.output().map(|ran| listed_in(&String::from_utf8_lossy(&ran.stderr))).unwrap_or_default()
}

/// A camera often has a second device for its metadata, whose index is not 0.
fn video_devices() -> Vec<Camera> {
    let mut folders = paths::files_in("/sys/class/video4linux".as_ref());
    folders.sort();

    let mut cameras = Vec::new();
    for folder in folders {
        let read = |file: &str| std::fs::read_to_string(folder.join(file)).unwrap_or_default().trim().to_owned();
        let device = paths::file_name(&folder);
        if device.starts_with("video") && read("index") == "0" {
            cameras
                .push(Camera { name: format!("{} ({device})", read("name")), device: format!("/dev/{device}").into() });
        }
    }
    cameras
}

/// Windows lists `"NAME" (video)`, and macOS `[0] NAME`, with its screens and then its microphones after.
fn listed_in(log: &str) -> Vec<Camera> {
    let camera = |line: &str| {
        let (_, said) = line.split_once("[info] ")?;
        if let Some(name) = said.trim().strip_suffix("\" (video)").and_then(|rest| rest.strip_prefix('"')) {
            return Some(Camera { name: name.to_owned(), device: format!("video={name}").into() });
        }

        let (index, name) = said.strip_prefix('[')?.split_once("] ")?;
        let device = format!("{}:none", index.parse::<u32>().ok()?).into();
        if name.starts_with("Capture screen") { None } else { Some(Camera { name: name.to_owned(), device }) }
    };
    log.lines().take_while(|line| !line.contains("AVFoundation audio devices")).filter_map(camera).collect()
}

pub fn capture(state: &DeviceState, camera: Option<&Camera>, captures: &Captures) -> Result<(), DeviceError> {
    let mut input: Vec<OsString> = vec!["-f".into(), INPUT_FORMAT.into()];
    if cfg!(target_os = "macos") {
        // Its default of 29.97 is one that few cameras have.
        input.extend(["-framerate".into(), "30".into()]);
    }
    input.extend(["-i".into(), camera.ok_or(DeviceError::Missing)?.device.clone()]);

    let result = pass_frames(state, Frames::start(&input, 0.0)?, captures);
    captures.see(None);
    result
}

fn pass_frames(state: &DeviceState, mut frames: Frames, captures: &Captures) -> Result<(), DeviceError> {
    let mut last_frame_at = Instant::now();

    while state.is_wanted() {
        match frames.next(BETWEEN_CHECKS) {
            Ok(Some(frame)) => {
                captures.see(Some(frame));
                last_frame_at = Instant::now();
            }
            Err(MediaError::Stalled) if last_frame_at.elapsed() < LONGEST_SILENCE => {}
            Ok(None) | Err(MediaError::Stalled) => return Err(DeviceError::Stopped),
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

#[test]
fn the_lists_of_windows_and_macos_give_only_cameras() {
    let devices = |log: &str| listed_in(log).into_iter().map(|camera| camera.device).collect::<Vec<_>>();
    let windows = "[dshow @ 01] [info] \"HD Cam\" (video)\n[dshow @ 01] [info] \"Mic (USB)\" (audio)";
    let macos = "[a @ 0x1] [info] AVFoundation video devices:\n[a @ 0x1] [info] [0] Built-in\n\
        [a @ 0x1] [info] [1] Capture screen 0\n[a @ 0x1] [info] AVFoundation audio devices:\n[a @ 0x1] [info] [0] Mic";

    assert_eq!(devices(windows), ["video=HD Cam"]);
    assert_eq!(devices(macos), ["0:none"]);
}

//! An X server of our own, with the editor on it.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat};
use x11rb::rust_connection::RustConnection;

use crate::support::*;

pub struct Running(pub Child);

impl Running {
    /// They change when the editor restarts itself.
    pub fn arguments(&self) -> String {
        std::fs::read_to_string(format!("/proc/{}/cmdline", self.0.id())).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(180), "it never came true");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub fn shader(color: &str) -> String {
    fragment("", "", &format!("return vec4f({color}, 1);"))
}

pub fn journals(dir: &Dir) -> Vec<PathBuf> {
    let files = std::fs::read_dir(dir.path("home/journal")).unwrap().map(|file| file.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|ending| ending == "json")).collect()
}

pub struct Desk {
    pub x: RustConnection,
    pub display: String,
    _server: Running,
}

impl Desk {
    pub fn new() -> Self {
        assert_test_is_in("needs_display");
        let arguments = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x720x24"];
        let mut server = Running(Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).spawn().expect("Xvfb"));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        Self { x: x11rb::connect(Some(&display)).unwrap().0, display, _server: server }
    }

    pub fn open(&self, mut command: Command, file: &str) -> Running {
        Running(command.env("DISPLAY", &self.display).arg(file).spawn().unwrap())
    }

    /// Four bytes for each pixel, blue first.
    pub fn pixels(&self, [x, y]: [i16; 2], [width, height]: [u16; 2]) -> Vec<u8> {
        let image = self.x.get_image(ImageFormat::Z_PIXMAP, self.x.setup().roots[0].root, x, y, width, height, !0);
        image.unwrap().reply().unwrap().data
    }

    /// Whether the viewport has this colour.
    pub fn shows(&self, [r, g, b]: [u8; 3]) -> bool {
        self.pixels([850, 400], [1, 1])[..3] == [b, g, r]
    }

    /// Whether anything on the screen has the dark theme's colour for errors, which is #ff7070.
    pub fn shows_error(&self) -> bool {
        let is_red = |&[b, g, r, _]: &[u8; 4]| r > 0xe0 && [g, b].iter().all(|part| (0x60..=0x70).contains(part));
        self.pixels([0, 0], [1280, 720]).as_chunks().0.iter().any(is_red)
    }

    pub fn shows_banner(&self) -> bool {
        self.pixels([3, 45], [1, 1])[..3] == [0x18, 0x38, 0x45]
    }

    /// Opens the palette, which dims a viewport of this colour, and closes it. So the window has handled all keys before.
    pub fn await_answer(&self, color: [u8; 3]) {
        self.act("key ctrl+p");
        eventually(|| !self.shows(color));
        self.act("key Escape");
        eventually(|| self.shows(color));
    }

    pub fn act(&self, line: &str) {
        assert!(Command::new("xdotool").env("DISPLAY", &self.display).args(line.split(' ')).status().unwrap().success())
    }

    /// The text may have no spaces.
    pub fn replace_code(&self, text: &str) {
        self.act(
            "search --name Shaderkiln windowfocus mousemove 300 400 sleep 0.5 click 1 sleep 0.5 key ctrl+a sleep 0.3",
        );
        self.act(&format!("type {text}"));
    }

    pub fn type_magenta(&self) {
        self.replace_code("@fragment\tfn\tm()->@location(0)vec4f{return(vec4f(1,0,1,1));}");
        eventually(|| self.shows([255, 0, 255]));
    }
}

//! The real window, under Xvfb.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ClientMessageEvent, ConnectionExt, EventMask, ImageFormat};
use x11rb::rust_connection::RustConnection;

use crate::support::*;

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[track_caller]
fn eventually(mut holds: impl FnMut() -> bool) {
    assert!((0..1500).any(|_| holds() || (std::thread::sleep(std::time::Duration::from_millis(20)), false).1));
}

struct Desk {
    x: RustConnection,
    display: String,
    _server: Running,
}

impl Desk {
    fn new() -> Self {
        let arguments = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x720x24"];
        let mut server = Running(Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).spawn().expect("Xvfb"));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        Self { x: x11rb::connect(Some(&display)).unwrap().0, display, _server: server }
    }

    fn open(&self, mut command: Command, file: &str) -> Running {
        Running(command.env("DISPLAY", &self.display).arg(file).spawn().unwrap())
    }

    fn shows(&self, [r, g, b]: [u8; 3]) -> bool {
        let image = self.x.get_image(ImageFormat::Z_PIXMAP, self.x.setup().roots[0].root, 850, 400, 1, 1, !0);
        image.unwrap().reply().unwrap().data[..3] == [b, g, r]
    }

    fn act(&self, line: &str) {
        assert!(Command::new("xdotool").env("DISPLAY", &self.display).args(line.split(' ')).status().unwrap().success())
    }

    fn type_magenta(&self) {
        self.act(
            "search --name Shaderkiln windowfocus mousemove 300 500 sleep 0.5 click 1 sleep 0.5 key ctrl+a sleep 0.3",
        );
        self.act("type @fragment\tfn\tm()->@location(0)vec4f{return(vec4f(1,0,1,1));}");
        eventually(|| self.shows([255, 0, 255]));
    }
}

fn shader(color: &str) -> String {
    fragment("", "", &format!("return vec4f({color}, 1);"))
}

#[test]
fn the_window_follows_saves_and_survives_a_lost_device_and_a_kill() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader("0.5, 0.5, 0.5"))]));
    let editor = desk.open(dir.command(), "a.wgsl");
    eventually(|| desk.shows([188; 3]));
    dir.write("a.wgsl", "broken");
    std::thread::sleep(std::time::Duration::from_millis(600));
    assert!(desk.shows([188; 3]));
    dir.write("a.wgsl", shader("0, 1, 0"));
    eventually(|| desk.shows([0, 255, 0]));

    desk.type_magenta();
    let journals = || {
        std::fs::read_dir(dir.path("home/journal"))
            .unwrap()
            .map(|file| file.unwrap().path())
            .filter(|path| path.extension().is_some_and(|ending| ending == "json"))
            .collect::<Vec<_>>()
    };
    let first = journals();
    desk.act("key ctrl+p sleep 0.5 type graphics");
    desk.act("sleep 0.5 key Return");
    eventually(|| journals().len() == 1 && journals() != first && desk.shows([255, 0, 255]));
    // Closing over unsaved work asks, in a dialog that dims the window.
    let found = Command::new("xdotool")
        .env("DISPLAY", &desk.display)
        .args(["search", "--name", "Shaderkiln"])
        .output()
        .unwrap();
    let window: u32 = String::from_utf8_lossy(&found.stdout).lines().last().unwrap().parse().unwrap();
    let atom = |name: &str| desk.x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let close = ClientMessageEvent::new(32, window, atom("WM_PROTOCOLS"), [atom("WM_DELETE_WINDOW"), 0, 0, 0, 0]);
    desk.x.send_event(false, window, EventMask::NO_EVENT, close).unwrap().check().unwrap();
    eventually(|| !desk.shows([255, 0, 255]));
    desk.act("search --name Shaderkiln windowfocus sleep 0.5 key Escape");
    eventually(|| desk.shows([255, 0, 255]));
    drop(editor);
    assert!(std::fs::read_to_string(&journals()[0]).unwrap().contains("1,0,1,1"));
    assert_eq!(dir.read("a.wgsl"), shader("0, 1, 0"));
}

#[test]
fn a_compile_that_never_ends_gives_way_to_the_next_edit_and_dies_with_the_editor() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader("0, 1, 0"))]));
    let mut command = dir.command();
    command.env("SHADERKILN_COMPILE_SECONDS", "3600");
    let editor = desk.open(command, "a.wgsl");
    // After a process's name come its state and its parent.
    let word = |process: &Path, nth: usize| {
        let stat = std::fs::read_to_string(process.join("stat")).ok()?;
        Some(stat.rsplit_once(')')?.1.split_whitespace().nth(nth)?.to_owned())
    };
    let children = || {
        let all = std::fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
        all.filter(|process| word(process, 1) == Some(editor.0.id().to_string())).collect::<Vec<_>>()
    };
    eventually(|| desk.shows([0, 255, 0]));
    dir.write("a.wgsl", with_array(60_000));
    eventually(|| !children().is_empty());
    assert!(desk.shows([0, 255, 0]));
    desk.type_magenta();
    eventually(|| children().is_empty());
    desk.act("key ctrl+s");
    eventually(|| dir.read("a.wgsl").contains("1,0,1,1"));
    dir.write("a.wgsl", with_array(50_000));
    let mut found = Vec::new();
    eventually(|| (found = children(), !found.is_empty()).1);
    drop(editor);
    eventually(|| word(&found[0], 0).is_none_or(|state| state == "Z"));
}

#[test]
fn a_read_only_folder_or_a_full_disk_keeps_the_old_file_and_the_work() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    let (desk, dir) = (Desk::new(), Dir::with(&[("work/a.wgsl", &shader("0, 1, 0"))]));
    // The superuser writes to any folder, unless that power is taken away.
    let humble =
        if dir.path("work").metadata().unwrap().uid() == 0 { "setpriv --bounding-set -dac_override" } else { "" };
    let editor = desk.open(dir.shell(&format!("trap '' XFSZ; exec {humble} \"$0\" \"$@\"")), "work/a.wgsl");
    let hinder = |mode: u32, most_bytes: &str| {
        std::fs::set_permissions(dir.path("work"), std::fs::Permissions::from_mode(mode)).unwrap();
        // A limit on the size of files fails a write as a full disk does.
        let limit = [format!("--pid={}", editor.0.id()), format!("--fsize={most_bytes}:")];
        assert!(Command::new("prlimit").args(limit).status().unwrap().success());
    };
    eventually(|| desk.shows([0, 255, 0]));
    desk.type_magenta();
    for (mode, most_bytes) in [(0o555, "unlimited"), (0o755, "10")] {
        hinder(mode, most_bytes);
        desk.act("key ctrl+s");
        // The error's dialog dims the window.
        eventually(|| !desk.shows([255, 0, 255]));
        assert_eq!(dir.read("work/a.wgsl"), shader("0, 1, 0"));
        assert_eq!(std::fs::read_dir(dir.path("work")).unwrap().count(), 1);
        desk.act("sleep 0.5 key Escape");
        eventually(|| desk.shows([255, 0, 255]));
    }
    hinder(0o755, "unlimited");
    desk.act("key ctrl+s");
    eventually(|| dir.read("work/a.wgsl").contains("1,0,1,1"));
}

#[test]
fn work_that_cannot_be_sliced_and_never_ends_restarts_the_editor_paused_with_its_text() {
    // The index of a primitive keeps a draw call in one piece.
    let stubborn = "enable primitive_index;
        @vertex fn v(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
            var x = f32(i); for (var j = 0; j < 30000; j++) { x = sin(x); } return vec4f(x); }
        @fragment fn f(@builtin(primitive_index) p: u32) -> @location(0) vec4f { return vec4f(f32(p)); }";
    let preset = "[[pass]]\nshader = 'a.wgsl'\n";
    let dir = Dir::with(&[("a.wgsl", &shader("0, 1, 0")), ("b.wgsl", stubborn), ("p.toml", preset)]);
    let (desk, mut command) = (Desk::new(), dir.command());
    command.env("SHADERKILN_COMPILE_SECONDS", "0.1").env("VK_LOADER_DRIVERS_SELECT", "*lvp*");
    let editor = desk.open(command, "p.toml");
    eventually(|| desk.shows([0, 255, 0]));
    desk.type_magenta();
    dir.write("p.toml", format!("{preset}[[pass]]\nshader = 'b.wgsl'\nvertices = 30000000"));
    eventually(|| std::fs::read_to_string(format!("/proc/{}/cmdline", editor.0.id())).unwrap().contains("--resume"));
    eventually(|| !desk.shows([255, 0, 255]) && !desk.shows([0; 3]));
    desk.act("search --sync --name Shaderkiln windowfocus sleep 1 key ctrl+s");
    eventually(|| dir.read("a.wgsl").contains("1,0,1,1"));
}

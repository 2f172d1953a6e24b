//! The real window, under Xvfb.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use x11rb::protocol::xproto::{ClientMessageEvent, ConnectionExt, EventMask, ImageFormat};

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

#[test]
fn the_window_follows_saves_and_survives_a_lost_device_and_a_kill() {
    let mut server = Running(
        Command::new("Xvfb")
            .args(["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x720x24"])
            .stdout(Stdio::piped())
            .spawn()
            .expect("Xvfb"),
    );
    let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
    let (x, screen) = x11rb::connect(Some(&display)).unwrap();
    let root = x11rb::connection::Connection::setup(&x).roots[screen].root;
    let shows = |[r, g, b]: [u8; 3]| {
        x.get_image(ImageFormat::Z_PIXMAP, root, 850, 400, 1, 1, !0).unwrap().reply().unwrap().data[..3] == [b, g, r]
    };
    let act = |line: &str| {
        assert!(Command::new("xdotool").env("DISPLAY", &display).args(line.split(' ')).status().unwrap().success())
    };
    let shader = |color: &str| fragment("", "", &format!("return vec4f({color}, 1);"));
    let dir = Dir::with(&[("a.wgsl", &shader("0.5, 0.5, 0.5"))]);
    let start = || Running(dir.command().env("DISPLAY", &display).arg("a.wgsl").spawn().unwrap());
    let editor = start();
    eventually(|| shows([188; 3]));
    dir.write("a.wgsl", "broken");
    std::thread::sleep(std::time::Duration::from_millis(600));
    assert!(shows([188; 3]));
    dir.write("a.wgsl", shader("0, 1, 0"));
    eventually(|| shows([0, 255, 0]));

    act(
        "search --name Shaderkiln windowfocus mousemove 300 500 sleep 0.5 click 1 sleep 0.5 key ctrl+a sleep 0.3 type @fragment\tfn\tm()->@location(0)vec4f{return(vec4f(1,0,1,1));}",
    );
    eventually(|| shows([255, 0, 255]));
    let journals = || {
        std::fs::read_dir(dir.path("home/journal"))
            .unwrap()
            .map(|file| file.unwrap().path())
            .filter(|path| path.extension().is_some_and(|ending| ending == "json"))
            .collect::<Vec<_>>()
    };
    let first = journals();
    act("key ctrl+p sleep 0.5 type graphics");
    act("sleep 0.5 key Return");
    eventually(|| journals().len() == 1 && journals() != first && shows([255, 0, 255]));
    // Closing over unsaved work asks, in a dialog that dims the window.
    let found =
        Command::new("xdotool").env("DISPLAY", &display).args(["search", "--name", "Shaderkiln"]).output().unwrap();
    let window: u32 = String::from_utf8_lossy(&found.stdout).lines().last().unwrap().parse().unwrap();
    let atom = |name: &str| x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let close = ClientMessageEvent::new(32, window, atom("WM_PROTOCOLS"), [atom("WM_DELETE_WINDOW"), 0, 0, 0, 0]);
    x.send_event(false, window, EventMask::NO_EVENT, close).unwrap().check().unwrap();
    eventually(|| !shows([255, 0, 255]));
    act("search --name Shaderkiln windowfocus sleep 0.5 key Escape");
    eventually(|| shows([255, 0, 255]));
    drop(editor);
    assert!(std::fs::read_to_string(&journals()[0]).unwrap().contains("1,0,1,1"));
    assert_eq!(std::fs::read_to_string(dir.path("a.wgsl")).unwrap(), shader("0, 1, 0"));
}

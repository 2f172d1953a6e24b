//! The editor under Wayland, on OpenGL, and beside other programs.

use std::cell::RefCell;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use crate::desk::*;
use crate::support::*;

/// Returns the editor and Weston once the picture shows, or `None` if Weston has ended.
fn start_under_weston(desk: &Desk, dir: &Dir, socket: &str) -> Option<[Running; 2]> {
    // Its panel leaves room for the title bar. With no launcher named, a stray click there would open a terminal.
    dir.write("weston.ini", "[shell]\nstartup-animation=none\n[launcher]\nicon=none\npath=/bin/true\n");

    let mut weston = Command::new("weston");
    weston.arg("--config").arg(dir.path("weston.ini"));
    weston.args(["--backend=x11-backend.so", "--use-pixman", "--idle-time=0", "--socket", socket]);
    weston.args(["--width=1280", "--height=720"]).env("DISPLAY", &desk.display).env("XDG_RUNTIME_DIR", dir.path(""));
    let weston = RefCell::new(Running(weston.stderr(Stdio::null()).spawn().expect("weston")));
    let has_ended = || weston.borrow_mut().0.try_wait().unwrap().is_some();
    eventually(|| dir.path(socket).exists() || has_ended());
    desk.act("sleep 1");

    let mut editor = dir.command();
    editor.env("WAYLAND_DISPLAY", socket).env("XDG_RUNTIME_DIR", dir.path("")).arg("a.wgsl");
    let editor = Running(editor.spawn().unwrap());
    eventually(|| desk.shows([0, 255, 0]) || has_ended());

    let is_up = !has_ended();
    is_up.then(|| [editor, weston.into_inner()])
}

#[test]
fn under_wayland_the_window_follows_saves_and_its_title_bar_has_the_title() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader("0, 1, 0"))]));
    std::fs::set_permissions(dir.path(""), std::fs::Permissions::from_mode(0o700)).unwrap();

    // Weston 10 sometimes crashes just after its start.
    let mut tries = ["first", "second", "third", "fourth"].into_iter();
    let _running = tries.find_map(|socket| start_under_weston(&desk, &dir, socket)).expect("Weston keeps ending");
    dir.write("a.wgsl", shader("0, 0, 1"));
    eventually(|| desk.shows([0, 0, 255]));

    // Weston adds up the pointer's moves, and may have missed where it began. A sweep into the corner puts that right.
    let click_in_the_code = || {
        desk.act("mousemove 1279 719 sleep 0.2 mousemove 0 0 sleep 0.2");
        desk.act("mousemove 300 500 sleep 0.5 click 1 sleep 1");
    };
    click_in_the_code();

    // Unsaved work puts a dot before the title, and nothing else up there changes.
    let title_bar = || desk.pixels([500, 2], [300, 26]);
    let saved = title_bar();
    eventually(|| {
        click_in_the_code();
        desk.act("key space sleep 0.3");
        title_bar() != saved
    });
}

#[test]
fn with_no_vulkan_the_window_draws_through_opengl() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader("0.5, 0.5, 0.5"))]));
    let mut command = dir.command();
    command.env("VK_ICD_FILENAMES", dir.path("none.json"));

    let _editor = desk.open(command, "a.wgsl");
    eventually(|| desk.shows([188; 3]));
    desk.type_magenta();
}

#[test]
fn letters_that_our_own_fonts_lack_come_from_the_systems() {
    let comment = |letters: &str| format!("// {letters}\n{}", shader("0, 1, 0"));
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &comment("漢かな한"))]));
    let _editor = desk.open(dir.command(), "a.wgsl");
    eventually(|| desk.shows([0, 255, 0]));
    desk.act("sleep 1");

    // Boxes would look the same for any four letters.
    let first_line = || desk.pixels([0, 60], [300, 30]);
    let before = first_line();
    dir.write("a.wgsl", comment("字ひら글").replace("0, 1, 0", "0, 0, 1"));
    eventually(|| desk.shows([0, 0, 255]));
    assert_ne!(first_line(), before);
}

#[test]
fn open_in_my_editor_hands_the_path_to_the_systems_opener_as_one_word() {
    let name = "a $(b); c.wgsl";
    let opener = "#!/bin/sh\nprintf '%s|' \"$@\" > opened\n";
    let (desk, dir) = (Desk::new(), Dir::with(&[(name, &shader("0, 1, 0")), ("bin/xdg-open", opener)]));
    std::fs::set_permissions(dir.path("bin/xdg-open"), std::fs::Permissions::from_mode(0o755)).unwrap();

    let mut command = dir.command();
    command.env("PATH", dir.path("bin")).env_remove("SHADERKILN_EDITOR");
    let _editor = desk.open(command, name);
    let ask = || {
        eventually(|| desk.shows([0, 255, 0]));
        desk.act("search --name Shaderkiln windowfocus sleep 0.5 key ctrl+p sleep 0.5 type editor");
        desk.act("sleep 0.5 key Return sleep 1");
    };

    ask();
    let wanted = format!("{}|", dir.path(name).display());
    eventually(|| std::fs::read_to_string(dir.path("opened")).is_ok_and(|opened| opened == wanted));

    // An opener that fails brings a dialog, which dims the window.
    dir.write("bin/xdg-open", "#!/bin/sh\nexit 3\n");
    ask();
    eventually(|| !desk.shows([0, 255, 0]));
}

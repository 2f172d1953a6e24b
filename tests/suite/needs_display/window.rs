//! The real window, under Xvfb.

use std::path::Path;
use std::process::Command;

use x11rb::protocol::xproto::{ClientMessageEvent, ConnectionExt, EventMask};

use crate::desk::*;
use crate::driver_faults::STUBBORN;
use crate::support::*;

#[test]
fn the_window_follows_saves_and_survives_a_lost_device_and_a_kill() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader("0.5, 0.5, 0.5"))]));
    let editor = desk.open(dir.command(), "a.wgsl");
    eventually(|| desk.shows([188; 3]));
    assert!(!desk.shows_error());
    dir.write("a.wgsl", "broken");
    eventually(|| desk.shows_error());
    assert!(desk.shows([188; 3]));
    dir.write("a.wgsl", shader("0, 1, 0"));
    eventually(|| desk.shows([0, 255, 0]));

    desk.type_magenta();
    let journals = || journals(&dir);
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
    eventually(|| {
        found = children();
        !found.is_empty()
    });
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
fn endless_work_that_cannot_be_sliced_leaves_the_window_free_and_then_restarts_the_editor_paused_with_its_text() {
    let preset = "[[pass]]\nshader = 'a.wgsl'\n";
    let dir = Dir::with(&[("a.wgsl", &shader("0, 1, 0")), ("b.wgsl", STUBBORN), ("p.toml", preset)]);
    let (desk, mut command) = (Desk::new(), dir.command());
    command.env("SHADERKILN_COMPILE_SECONDS", "0.1").env("VK_LOADER_DRIVERS_SELECT", "*lvp*");
    let editor = desk.open(command, "p.toml");
    eventually(|| desk.shows([0, 255, 0]));
    desk.type_magenta();
    dir.write("p.toml", format!("{preset}[[pass]]\nshader = 'b.wgsl'\nvertices = 30000000"));

    desk.act("sleep 2");
    desk.await_answer([255, 0, 255]);

    eventually(|| editor.arguments().contains("--resume"));
    eventually(|| !desk.shows([255, 0, 255]) && !desk.shows([0; 3]));
    desk.act("search --sync --name Shaderkiln windowfocus sleep 1 key ctrl+s");
    eventually(|| dir.read("a.wgsl").contains("1,0,1,1"));
}

//! The editor on a driver that refuses a shader, crashes on it, or drops a frame without a word.

use std::process::Stdio;

use crate::desk::*;
use crate::driver_faults::{COMPUTE, logged, on_mock};
use crate::support::*;

/// Whether the viewport has the card that says why the shader was not built. Its grey is dithered.
fn offers_to_build(desk: &Desk) -> bool {
    desk.pixels([850, 400], [1, 1]).iter().zip([0x2e, 0x28, 0x25]).all(|(part, wanted)| part.abs_diff(wanted) <= 2)
}

#[test]
fn a_refused_shader_restarts_the_editor_once_and_is_built_again_only_after_an_edit_or_on_request() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", COMPUTE)]));
    let editor = desk.open(on_mock(&dir, "refuse"), "a.wgsl");
    eventually(|| editor.arguments().contains("--resume"));
    eventually(|| offers_to_build(&desk));
    let after_restart = editor.arguments();
    assert_eq!(logged(&dir, "compile"), 1);

    // From here on a second process meets the refusal.
    desk.act("search --name Shaderkiln windowfocus sleep 0.3 key F6");
    eventually(|| logged(&dir, "compile") == 2);
    dir.write("a.wgsl", COMPUTE.replace("0, 1, 0", "1, 1, 0"));
    eventually(|| logged(&dir, "compile") == 3);

    desk.type_magenta();
    assert_eq!((editor.arguments(), logged(&dir, "compile")), (after_restart, 3));
}

#[test]
fn after_a_crash_in_the_driver_every_start_comes_up_until_the_shader_is_mended() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", COMPUTE)]));
    assert!(!desk.open(on_mock(&dir, "crash"), "a.wgsl").0.wait().unwrap().success());

    for quits in [true, false] {
        let mut editor = Running(on_mock(&dir, "crash").env("DISPLAY", &desk.display).spawn().unwrap());
        eventually(|| {
            assert!(editor.0.try_wait().unwrap().is_none());
            offers_to_build(&desk)
        });
        if quits {
            desk.act("search --name Shaderkiln windowfocus sleep 0.3 key ctrl+q");
            assert!(editor.0.wait().unwrap().success());
            eventually(|| !offers_to_build(&desk));
        }
    }

    dir.write("a.wgsl", shader("0, 0, 1"));
    let _editor = desk.open(on_mock(&dir, "crash"), "a.wgsl");
    eventually(|| desk.shows([0, 0, 255]));
    assert_eq!(logged(&dir, "compile"), 1);
}

#[test]
fn the_keystroke_that_crashes_the_driver_is_in_the_journal() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader("0, 1, 0"))]));
    let mut editor = desk.open(on_mock(&dir, "crash"), "a.wgsl");
    eventually(|| desk.shows([0, 255, 0]));

    desk.replace_code("@compute@workgroup_size(1)fn\tm(){}");
    assert!(!editor.0.wait().unwrap().success());
    assert!(std::fs::read_to_string(&journals(&dir)[0]).unwrap().contains("m(){}"));
}

#[test]
fn a_driver_that_can_draw_nothing_ends_the_editor_with_a_message() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader("0, 1, 0"))]));

    for (habit, words) in [("dead", "its driver refused the window"), ("flaky", "at each of 3 starts")] {
        let mut command = on_mock(&dir, habit);
        command.env("WGPU_BACKEND", "vulkan").stderr(Stdio::piped());

        let mut editor = desk.open(command, "a.wgsl");
        eventually(|| editor.0.try_wait().unwrap().is_some());
        let said = std::io::read_to_string(editor.0.stderr.take().unwrap()).unwrap();
        assert!(editor.0.wait().unwrap().code() == Some(3) && said.contains(words), "{said}");
    }
}

#[test]
fn a_frame_that_was_killed_and_reported_as_done_is_not_shown() {
    let (desk, dir) = (Desk::new(), Dir::with(&[("a.wgsl", &shader("0, 0, 1"))]));
    let _editor = desk.open(on_mock(&dir, "kill"), "a.wgsl");
    eventually(|| desk.shows([0, 0, 255]));
    assert!(!desk.shows_error());

    dir.write("a.wgsl", COMPUTE);
    eventually(|| desk.shows_error());
    assert!(desk.shows([0, 0, 255]));
}

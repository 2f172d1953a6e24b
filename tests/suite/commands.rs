//! The commands themselves: what they print, and how they end.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn inspect_gives_nagas_offsets_and_needs_no_gpu() {
    let dir = Dir::with(&[(
        "a.wgsl",
        &fragment(
            "struct S { time: f32, tint: vec3f,\nk: f32, // @rnage(0, 1) @default(3)\nm: mat3x3f }\n@group(1) @binding(2) var<uniform> s: S;",
            "",
            "return vec4f(s.k);",
        ),
    )]);
    let ran = dir.run("WGPU_BACKEND=none inspect a.wgsl --json");
    assert!(ran.err.contains("a.wgsl:2:12: warning") && ran.err.contains("@range"), "{}", ran.err);
    let found: Value = serde_json::from_str(&ran.out).unwrap();
    let uniforms = found["passes"][0]["uniforms"].as_array().unwrap();
    assert_eq!(
        uniforms
            .iter()
            .map(|one| (one["offset"].as_u64().unwrap(), one["source"].as_str().unwrap()))
            .collect::<Vec<_>>(),
        [(0, "time"), (16, "control"), (28, "control"), (32, "control")]
    );
    assert_eq!(
        uniforms[2],
        json!({ "name": "s.k", "type": "f32", "group": 1, "binding": 2, "offset": 28, "source": "control", "widget": "slider", "value": 3.0 })
    );
}

#[test]
fn exit_statuses_say_whose_fault_it_is() {
    let dir = Dir::with(&[]);
    dir.fails("check brik", &["did you mean `brick`"]);
    assert_eq!(dir.run("render brick").status, 2);
    let ran = dir.run("WGPU_BACKEND=none render brick -o a.png");
    assert!(ran.status == 3 && ran.err.contains("install"));
    #[cfg(target_os = "linux")]
    assert!(dir.run("brick").err.contains("shaderkiln render"));
    assert!(dir.ok("completions bash").contains("--transparent"));
}

#[test]
fn new_makes_a_whole_copy_and_overwrites_nothing() {
    let dir = Dir::with(&[]);
    dir.ok("new mine --from windows");
    assert!(!dir.read("mine/windows.toml").contains(".."));
    assert!(dir.image("mine/windows.toml") == dir.image("windows"));
    dir.fails("new mine --from windows", &["exists already"]);
}

#[test]
fn the_frozen_version_1_preset_opens_whole() {
    let (dir, preset) =
        (Dir::with(&[]), repo("tests/frozen/v1/every-key.toml").display().to_string().replace(' ', "~"));
    assert_eq!(dir.run(&format!("check {preset}")).err, "");
    near(dir.centre(&preset), [0.25, 0.5, 0.75, 1.0]);
    near(dir.centre(&format!("{preset} --variant other")), [1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn check_finds_each_thing_that_a_lesson_points_at_in_vain() {
    let dir = Dir::with(&[("a.wgsl", TINT)]);
    for (key, words) in [
        ("controls = ['tnit']", "this step has no control `tnit`; did you mean `tint`?"),
        ("lines = ['return color']", "no line of the shaders holds `return color`"),
        ("show = 'tint'", "none of this step's `lines` holds `tint`"),
        ("variant = 'red'", "`red`"),
        ("compare = 'red'", "`red`"),
        ("pass = 'b'", "no pass is named `b`"),
        ("target = 'glow'", "no target is named `glow`"),
        ("settings = ['cul']", "did you mean `cull`?"),
        ("set.values.tint = 'red'", "`tint`"),
    ] {
        dir.write("a.toml", format!("[[pass]]\nshader = 'a.wgsl'\n[[lesson]]\ntitle = 'One'\n{key}\n"));
        dir.fails("check a.toml", &["a.toml:5:", words]);
    }
}

/// Clears the screen twice over, reverses the text, and starts a line.
const CONTROLS: &str = "\x1b[2J\u{9b}2J\u{202e}\r\nFORGED";

#[track_caller]
fn assert_escaped(text: &str) {
    assert!(text.contains("\\u001b[2J\\u009b2J\\u202e"), "{text:?}");
    assert!(!text.contains(['\x1b', '\u{9b}', '\u{202e}', '\r']) && !text.contains("\nFORGED"), "{text:?}");
}

#[test]
fn control_characters_in_a_preset_are_printed_as_escapes() {
    let name = json!(CONTROLS);
    let head = "@group(0) @binding(0) var<uniform> gain: f32; // @name(g\x1b\u{202e})";
    let dir = Dir::with(&[
        ("a.wgsl", &fragment(head, "", "return vec4f(gain);")),
        ("a.toml", &format!("[[pass]]\nname = {name}\nshader = 'a.wgsl'")),
        ("key.toml", &format!("{name} = 1\n[[pass]]\nshader = 'a.wgsl'")),
        ("value.toml", &format!("[[pass]]\nshader = 'a.wgsl'\nstate.cull = {name}")),
    ]);

    for line in ["check key.toml", "check value.toml", "export a.toml --to wgsl --pass other"] {
        assert_escaped(&dir.run(line).err);
    }
    for line in ["inspect a.toml", "trace a.toml --size 2x2 --at 0,0"] {
        assert_escaped(&dir.ok(line));
    }

    for (line, pointer) in [
        ("inspect a.toml --json", "/passes/0/name"),
        ("trace a.toml --size 2x2 --at 0,0 --json", "/fragments/0/pass"),
        ("render a.toml --size 2x2 --stats", "/passes/0/name"),
    ] {
        let printed = dir.ok(line);
        assert_escaped(&printed);
        assert_eq!(serde_json::from_str::<Value>(&printed).unwrap().pointer(pointer), Some(&name), "{line}");
    }
}

#[cfg(unix)]
#[test]
fn control_characters_in_a_files_name_are_printed_as_escapes() {
    let name = format!("{CONTROLS}.wgsl");
    let dir = Dir::with(&[(&name, TINT)]);
    assert_escaped(&Ran::of(dir.command().args(["new", "copy", "--from", &name])).out);

    dir.write(&name, "fn");
    assert_escaped(&Ran::of(dir.command().args(["check", &name])).err);

    let ran = Ran::of(dir.command().args(["list", "\u{9b}\u{202e}"]));
    assert!(ran.status == 2 && ran.err.contains("'\\u009b\\u202e'"), "{:?}", ran.err);
}

#[cfg(target_os = "linux")]
#[test]
fn exported_code_is_escaped_for_a_terminal_and_exact_for_a_pipe() {
    let dir = Dir::with(&[("a.wgsl", &format!("// \x1b[2J\n{TINT}"))]);
    assert!(dir.ok("export a.wgsl --to wgsl").contains("// \x1b[2J\n"));

    // `script` gives its command a terminal.
    let shown = Ran::of(&mut dir.shell(r#"PROGRAM=$0 script -qc '"$PROGRAM" export a.wgsl --to wgsl' /dev/null"#)).out;
    assert!(shown.contains("// \\u001b[2J\r\n"), "{shown:?}");
}

#[cfg(unix)]
#[test]
fn the_command_that_new_suggests_can_be_pasted_whatever_the_preset_is_called() {
    let name = "it's $(echo run) `echo run`";
    let dir = Dir::with(&[(&format!("{name}.wgsl"), TINT)]);
    let printed = Ran::of(dir.command().args(["new", "copy", "--from", &format!("{name}.wgsl")])).out;

    let (_, argument) = printed.split_once("Open it with: shaderkiln ").unwrap();
    assert_eq!(Ran::of(&mut dir.shell(&format!("printf %s {argument}"))).out, format!("copy/{name}.toml"));
}

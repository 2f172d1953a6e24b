//! Shadertoy's tabs, exports and channels.

use image::{Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::glsl::{corner, tab};
use crate::support::*;

/// Red at the top, and blue at the bottom.
pub fn write_flag(dir: &Dir, name: &str) {
    RgbaImage::from_fn(1, 2, |_, y| Rgba(if y == 0 { [255, 0, 0, 255] } else { [0, 0, 128, 255] }))
        .save(dir.path(name))
        .unwrap();
}

fn pass(kind: &str, id: Value, body: &str, inputs: Value) -> Value {
    let code = if kind == "common" { body.to_owned() } else { tab("", body) };
    json!({ "type": kind, "name": "any", "code": code, "inputs": inputs, "outputs": [{ "id": id, "channel": 0 }] })
}

/// A adds 1 to itself, B is ten times A, and the Image shows both. They are listed out of order, as the site does it.
pub fn export_with_buffers() -> Value {
    let buffer = |channel: u32, id: &str| json!({ "channel": channel, "type": "buffer", "id": id, "sampler": { "filter": "nearest" } });
    json!({ "info": { "name": "Counter", "username": "someone" }, "renderpass": [
        pass("image", json!("4dfGRr"), "c = vec4(READ(iChannel2).r, READ(iChannel0).rg, iChannelResolution[2].y);", json!([buffer(2, "4dXGR8"), buffer(0, "XsXGR8")])),
        pass("buffer", json!("XsXGR8"), "c = READ(iChannel1) * 10.;", json!([buffer(1, "4dXGR8")])),
        pass("buffer", json!("4dXGR8"), "c = vec4(READ(iChannel0).r + 1., p.y, 0, 0);", json!([buffer(0, "4dXGR8")])),
        pass("common", json!(""), "#define READ(channel) texelFetch(channel, ivec2(p), 0)", json!([])),
    ]})
}

#[test]
fn y_runs_upwards_everywhere() {
    let dir = Dir::with(&[
        (
            "a.glsl",
            &tab(
                "",
                "c = vec4(gl_FragCoord.y, dFdy(p.y), texture(iChannel0, vec2(.5, .25)).b, texelFetch(iChannel0, ivec2(0, 1), 0).r);",
            ),
        ),
        (
            "b.glsl",
            &tab(
                "",
                "c = vec4(textureGather(iChannel0, vec2(.5), 0).xw, textureLodOffset(iChannel0, vec2(.5, .25), 0., ivec2(0, 1)).r, texelFetch(iChannel0, ivec2(0, 2), 0).a);",
            ),
        ),
    ]);
    dir.write("c.glsl", tab("", "c = textureProj(iChannel0, vec4(2, 1, 9, 4));"));
    write_flag(&dir, "flag.png");

    near(corner(&dir, "c.glsl --set textures.iChannel0='flag.png'"), [0.0, 0.0, 0.5, 1.0]);
    near(corner(&dir, "a.glsl --set textures.iChannel0='flag.png'"), [0.5, 1.0, 0.5, 1.0]);
    near(corner(&dir, "a.glsl --set textures.iChannel0={file='flag.png',flip=true}"), [0.5, 1.0, 0.0, 0.0]);
    near(corner(&dir, "b.glsl --set textures.iChannel0={file='flag.png',wrap='clamp-to-edge'}"), [1.0, 0.0, 1.0, 0.0]);
}

#[test]
fn the_inputs_are_fixed_in_a_render_and_keep_their_old_names() {
    let dir = Dir::with(&[
        ("date.glsl", &tab("", "c = iDate;")),
        ("time.glsl", &tab("", "c = vec4(iTime, iFrame, iFrameRate, iMouse.z);")),
    ]);
    assert_eq!(corner(&dir, "date.glsl --time 3"), [2000.0, 0.0, 1.0, 3.0]);
    assert_eq!(corner(&dir, "time.glsl --frames 3 --fps 4"), [0.5, 2.0, 4.0, 0.0]);

    dir.write("a.toml", "sources = { 'shadertoy.time' = 'control', mouse = 'control' }\nvalues = { 'shadertoy.time' = 7, mouse = [0, 0, 3, 0] }\n[[pass]]\nshader = 'time.glsl'");
    near(corner(&dir, "a.toml"), [7.0, 0.0, 60.0, 3.0]);
}

#[test]
fn an_export_runs_its_buffers_in_order_in_each_of_its_forms() {
    let shader = export_with_buffers();
    let by_api = shader
        .to_string()
        .replace("\"4dXGR8\"", "257")
        .replace("\"XsXGR8\"", "258")
        .replace("},\"type\"", "},\"ctype\"");
    let dir = Dir::with(&[
        ("bare.json", &shader.to_string()),
        ("api.json", &format!("{{\"Shader\":{by_api}}}")),
        ("list.json", &json!([shader]).to_string()),
        ("named.toml", "[[pass]]\nshader = 'bare.json'"),
    ]);

    for file in ["bare.json", "api.json", "list.json", "named.toml"] {
        assert_eq!(corner(&dir, &format!("{file} --frames 3")), [3.0, 30.0, 5.0, 4.0], "{file}");
        assert_eq!(dir.run(&format!("check {file}")).err, "");
    }
}

#[test]
fn a_copy_of_an_export_has_a_file_for_each_tab_or_is_wgsl() {
    let dir = Dir::with(&[("sea.json", &export_with_buffers().to_string())]);
    dir.ok("new tabs --from sea.json");
    dir.ok("new plain --from sea.json --wgsl");
    std::fs::remove_file(dir.path("sea.json")).unwrap();

    let names = |folder: &str| {
        let mut names: Vec<String> = dir
            .path(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names.join(" ")
    };
    assert_eq!(names("tabs"), "sea-BufferA.glsl sea-BufferB.glsl sea-Common.glsl sea-Image.glsl sea.toml");
    assert_eq!(names("plain"), "sea-buffer-a.wgsl sea-buffer-b.wgsl sea-image.wgsl sea.toml");

    for preset in ["tabs/sea.toml", "plain/sea.toml"] {
        assert_eq!(corner(&dir, &format!("{preset} --frames 3")), [3.0, 30.0, 5.0, 4.0]);
        assert!(dir.read(preset).contains("By someone"));
    }
}

#[test]
fn a_folder_of_tabs_is_one_document_and_says_that_its_wiring_is_guessed() {
    let dir = Dir::with(&[
        (
            "toy/Common.glsl",
            "#define READ(channel) texelFetch(channel, ivec2(p), 0)\n#define MAIN void mainImage(out vec4 c, vec2 p)",
        ),
        ("toy/Buffer A.glsl", "MAIN { c = READ(iChannel0) + 1.; }"),
        ("toy/Buffer B.glsl", &tab("", "c = READ(iChannel0) * 10.;")),
        ("toy/Image.glsl", &tab("// iChannel3: Buf A", "c = vec4(READ(iChannel1).r,\nREAD(iChannel3).r, 0, 1);")),
    ]);
    for file in ["toy", "toy/Image.glsl"] {
        assert_eq!(corner(&dir, &format!("{file} --frames 2")), [20.0, 2.0, 0.0, 1.0]);
        assert!(dir.run(&format!("check {file}")).err.contains("guessed"));
    }
}

#[test]
fn media_get_a_stand_in_of_their_kind_and_a_warning_until_they_are_supplied() {
    let input = |channel: u32, kind: &str, file: &str| json!({ "channel": channel, "ctype": kind, "id": 1, "src": format!("/media/a/{file}"), "sampler": { "wrap": "repeat", "vflip": "false" } });
    let body = "float repeats = abs(texelFetch(iChannel0, ivec2(40, 20), 0).g - texelFetch(iChannel0, ivec2(3, 3), 0).r);
        c = vec4(iChannelResolution[0].x + repeats, textureSize(iChannel1, 0).z, texture(iChannel2, vec3(0, 1, 0)).b > .8, texelFetch(iChannel3, ivec2(0), 0).r);";
    let inputs = json!([
        input(0, "texture", "f735bee5b6.png"),
        input(1, "volume", "a.bin"),
        input(2, "cubemap", "b.png"),
        input(3, "texture", "mine.png")
    ]);
    let sound = json!({ "type": "sound", "code": "\nvec2 mainSound(int n, float t) { return vec2(0); }" });
    let dir =
        Dir::with(&[("a.json", &json!({ "renderpass": [pass("image", json!(1), body, inputs), sound] }).to_string())]);

    let said = dir.run("check a.json").err;
    for words in [
        "Image.glsl:3:32: warning: `iChannel0` has no image; the built-in noise",
        "textures.iChannel3 = ",
        "Sound.glsl:2:6: warning",
    ] {
        assert!(said.contains(words), "{said}");
    }

    write_flag(&dir, "mine.png");
    assert_eq!(corner(&dir, "a.json"), [256.0, 32.0, 1.0, 1.0]);
    assert!(!dir.run("check a.json").err.contains("`iChannel3`"));
}

#[test]
fn a_bare_tab_shows_by_its_code_that_a_channel_is_a_cube_or_a_volume() {
    let dir = Dir::with(&[(
        "a.glsl",
        &tab(
            "vec4 sky(samplerCube s) { return texture(s, vec3(0, 1, 0)); }",
            "c = sky(iChannel1) * texture(iChannel0, p).a;",
        ),
    )]);
    assert!(corner(&dir, "a.glsl")[2] > 0.8);
    assert!(dir.run("check a.glsl").err.contains("`iChannel1` has no image; the built-in sky"));

    dir.write("b.glsl", tab("", "c = texture(iChannel0, p.xyx);\nc = vec4(textureSize(iChannel0, 0).z);"));
    assert_eq!(corner(&dir, "b.glsl"), [32.0; 4]);
}

#[test]
fn a_fault_in_an_export_has_its_place() {
    let mut export = export_with_buffers();
    export["renderpass"][1]["code"] = tab("", "c = nope;").into();
    let dir =
        Dir::with(&[("tab.json", &export.to_string()), ("cut.json", "{\n  \"renderpass\": [,"), ("other.json", "{}")]);

    dir.fails("check tab.json", &["tab.json/Buffer B.glsl:3:5: error"]);
    dir.fails("check cut.json", &["cut.json:2:18: error"]);
    dir.fails("check other.json", &["not an export from Shadertoy"]);
}

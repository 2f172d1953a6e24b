//! The Interactive Shader Format.

use crate::glsl::corner;
use crate::shadertoy::write_flag;
use crate::support::*;

fn isf(header: &str, body: &str) -> String {
    format!("/*{{\n{header}\n}}*/\nvoid main() {{\n{body}\n}}\n")
}

#[test]
fn inputs_become_controls_from_a_header_that_is_not_quite_json() {
    let header = r#""DESCRIPTION": "two
        lines", // a remark
        "INPUTS": [
            { "NAME": "time", "TYPE": "float", "MIN": 0, "MAX": 8, "DEFAULT": "3", "LABEL": "a */ \n @hide )", },
            { "NAME": "mode", "TYPE": "long", "VALUES": [10, 20], "LABELS": ["1", "fine, (very)"], "DEFAULT": 20 },
            { "NAME": "filter", "TYPE": "bool", "DEFAULT": true },
            { "NAME": "tint", "TYPE": "color", "DEFAULT": [0.5, 0.25, 1] },
            { "NAME": "spot", "TYPE": "point2D", "DEFAULT": [1, 2] },
        ],"#;
    let body = "gl_FragColor = vec4(time + TIME, mode, filter ? tint.g + tint.a : 0.0, spot.y * isf_FragNormCoord.y * RENDERSIZE.y);";
    let dir = Dir::with(&[("a.fs", &isf(&header.replace("*/", "*\\/"), body))]);

    assert_eq!(dir.run("check a.fs").err, "");
    assert_eq!(corner(&dir, "a.fs --time 1"), [4.0, 20.0, 1.25, 1.0]);
    assert_eq!(corner(&dir, "a.fs --set time=5 --set mode='1' --set filter=false"), [5.0, 10.0, 0.0, 1.0]);
}

#[test]
fn passes_have_their_sizes_and_formats_and_a_persistent_one_lasts() {
    let header = r#""INPUTS": [{ "NAME": "part", "TYPE": "float", "DEFAULT": 4 }],
        "PASSES": [
            { "TARGET": "count", "PERSISTENT": true, "FLOAT": true },
            { "TARGET": "count", "PERSISTENT": true, "FLOAT": true },
            { "TARGET": "small", "WIDTH": "floor($WIDTH / $part)", "HEIGHT": 1 },
            {}
        ]"#;
    let body = "if (PASSINDEX < 2) gl_FragColor = IMG_THIS_PIXEL(count) + 1.0;
        else if (PASSINDEX == 2) gl_FragColor = IMG_THIS_PIXEL(small) + vec4(9.0, 0.25, RENDERSIZE.x / 8.0, 1.0);
        else gl_FragColor = vec4(IMG_PIXEL(count, gl_FragCoord.xy).r, IMG_NORM_PIXEL(small, vec2(0.5)).rg, IMG_SIZE(small).x);";
    let dir = Dir::with(&[("a.fs", &isf(header, body))]);
    dir.ok("new plain --from a.fs --wgsl");

    for file in ["a.fs", "plain/a.toml"] {
        near(corner(&dir, &format!("{file} --frames 3")), [6.0, 1.0, 0.25, 2.0]);
    }
    assert_eq!(corner(&dir, "a.fs --set part=2")[3], 4.0);
}

#[test]
fn a_last_pass_with_a_target_is_shown_upright() {
    let dir = Dir::with(&[(
        "a.fs",
        &isf(r#""PASSES": [{ "TARGET": "last", "FLOAT": true }]"#, "gl_FragColor = vec4(gl_FragCoord.xy, 0, 1);"),
    )]);
    near(corner(&dir, "a.fs"), [0.5, 0.5, 0.0, 1.0]);
}

#[test]
fn a_filter_gets_its_images_and_its_vertex_stage() {
    let header =
        r#""INPUTS": [{ "NAME": "inputImage", "TYPE": "image" }], "IMPORTED": { "flag": { "PATH": "flag.png" } }"#;
    let body = "gl_FragColor = vec4(IMG_NORM_PIXEL(flag, above).r, IMG_THIS_NORM_PIXEL(inputImage).b, above.y, _inputImage_imgRect.w);";
    let dir = Dir::with(&[
        ("a.fs", &isf(header, body).replace("void main", "varying vec2 above;\nvoid main")),
        ("a.vs", "varying vec2 above; void main() { isf_vertShaderInit(); above = isf_FragNormCoord + vec2(0, 1); }"),
    ]);
    write_flag(&dir, "flag.png");

    assert!(dir.run("check a.fs").err.contains("`inputImage` has no image; the built-in picture stands in"));
    for file in ["a.fs", "a.vs"] {
        near(corner(&dir, &format!("{file} --set textures.inputImage='flag.png'")), [1.0, 0.5, 1.125, 2.0]);
    }
}

#[test]
fn a_filter_that_reads_by_pixel_sees_all_of_its_input() {
    let body = "gl_FragColor = vec4(IMG_PIXEL(inputImage, vec2(4, 1)).b, IMG_PIXEL(inputImage, vec2(4, 3)).r, IMG_SIZE(inputImage));";
    let dir = Dir::with(&[("a.fs", &isf(r#""INPUTS": [{ "NAME": "inputImage", "TYPE": "image" }]"#, body))]);
    write_flag(&dir, "flag.png");
    near(corner(&dir, "a.fs --set textures.inputImage='flag.png'"), [0.5, 1.0, 8.0, 4.0]);
}

#[test]
fn a_fault_in_the_header_has_its_place() {
    for (header, words) in [
        (r#""INPUTS": [ } ]"#, "a.fs:2:13: error: the ISF header is not valid JSON"),
        (
            r#""INPUTS": [{ "NAME": "a", "TYPE": "flaot" }]"#,
            "a.fs:2:36: error: ISF has no input type `flaot`; did you mean `float`?",
        ),
        (r#""INPUTS": [{ "NAME": "a; int b", "TYPE": "float" }]"#, "a.fs:2:23: error: `a; int b` cannot be the name"),
    ] {
        Dir::with(&[("a.fs", &isf(header, ""))]).fails("check a.fs", &[words]);
    }
}

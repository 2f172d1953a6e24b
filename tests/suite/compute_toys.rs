//! Shaders that were written for compute.toys.

use crate::glsl::corner;
use crate::support::*;

fn entry(name: &str, body: &str) -> String {
    format!("@compute @workgroup_size(4, 4)\nfn {name}(@builtin(global_invocation_id) id: uint3) {{\n{body}\n}}\n")
}

fn showing(value: &str) -> String {
    entry("main_image", &format!("textureStore(screen, id.xy, float4({value}));"))
}

#[test]
fn the_prelude_and_the_sliders_are_there_and_the_screen_is_linear() {
    let dir = Dir::with(&[
        ("a.wgsl", &showing("time.elapsed, custom.gain, float(id.y) + float(mouse.click), 1")),
        ("a.wgsl.json", r#"{ "uniforms": [{ "name": "gain", "value": 0.25, "maxRange": 4 }] }"#),
    ]);
    assert_eq!(corner(&dir, "a.wgsl --time 2"), [2.0, 0.25, 3.0, 1.0]);
    assert!((187..=188).contains(&dir.image("a.wgsl --set gain=0.5").get_pixel(0, 0)[1]));
}

#[test]
fn every_entry_point_runs_as_its_directives_say() {
    let text = [
        "#define TIMES 3\n#calcdefine GROUPS TIMES - 1\n#storage sums array<atomic<u32>>\n#data table u32 5,6\n",
        "#dispatch_once start\n#workgroup_count start GROUPS 1 1\n",
        &entry("start", "atomicAdd(&sums[1000000], data.table[1]);"),
        "#dispatch_count step TIMES\n",
        &entry("step", "passStore(2, int2(id.xy), passLoad(2, int2(id.xy), 0) + float(dispatch.id + 1));"),
        &entry("count", "atomicAdd(&sums[0], 1u);"),
        &showing("float(atomicLoad(&sums[1000000])), passLoad(2, int2(id.xy), 0).r, float(atomicLoad(&sums[0])), 1"),
    ];
    let dir = Dir::with(&[("a.wgsl", &text.concat())]);
    dir.ok("new plain --from a.wgsl --wgsl");

    for file in ["a.wgsl", "plain/a.toml"] {
        assert_eq!(
            corner(&dir, &format!("{file} --frames 2")),
            [2.0 * 16.0 * 6.0, 2.0 * 6.0, 2.0 * 32.0, 1.0],
            "{file}"
        );
    }
    assert_eq!(corner(&dir, "a.wgsl --set TIMES=2")[..2], [16.0 * 6.0, 3.0]);
}

#[test]
fn the_size_of_the_screen_is_a_constant_and_each_sampler_is_what_its_name_says() {
    let read = |sampler: &str| format!("textureSampleLevel(pass_in, {sampler}, vec2(1.125, 0.5), 0, 0.0).r");
    let text = entry("fill", "passStore(0, int2(id.xy), float4(float(id.x)));");
    let dir = Dir::with(&[
        (
            "size.wgsl",
            &("var<private> row: array<f32, SCREEN_WIDTH>;\n".to_owned()
                + &showing("SCREEN_WIDTH, SCREEN_HEIGHT, row[0], 1")),
        ),
        (
            "samplers.wgsl",
            &(text
                + &showing(&format!(
                    "{}, {}, {}, 1",
                    read("bilinear"),
                    read("bilinear_repeat"),
                    read("nearest_repeat")
                ))),
        ),
    ]);
    assert_eq!(corner(&dir, "size.wgsl"), [8.0, 4.0, 0.0, 1.0]);
    assert_eq!(corner(&dir, "samplers.wgsl"), [7.0, 0.5, 1.0, 1.0]);
}

#[test]
fn an_include_is_the_users_file_or_else_a_stand_in_that_says_so() {
    let head = "#include <string>\n#include <float>\n#include \"Dave_Hoskins/hash\"\n";
    let dir = Dir::with(&[(
        "a.wgsl",
        &(head.to_owned() + &showing("float(itoa(-42).chars[1]), float(\"abc\".len), hash11(FLT_EPSILON), 1")),
    )]);
    assert!(dir.run("check a.wgsl").err.contains("a.wgsl:3:1: warning: functions of our own stand in"));

    dir.write("Dave_Hoskins/hash.wgsl", "fn hash11(x: float) -> float { return 9.0; }");
    assert_eq!(corner(&dir, "a.wgsl"), [52.0, 3.0, 9.0, 1.0]);
    assert_eq!(dir.run("check a.wgsl").err, "");
}

#[test]
fn a_fault_has_its_place_and_plain_wgsl_with_a_screen_stays_plain() {
    for (head, words) in [
        ("\n#workgroup_count main_image 1 1\n", "a.wgsl:2:1: error: expected an entry point and three counts"),
        ("#define A oops\n\nconst b = A;\n", "a.wgsl:3:11: error: nothing is called `oops`"),
        ("#include \"someone/else\"\n", "save it from the site's library as `someone/else.wgsl`"),
    ] {
        Dir::with(&[("a.wgsl", &(head.to_owned() + &showing("1")))]).fails("check a.wgsl", &[words]);
    }

    let own = "@group(0) @binding(0) var screen: texture_storage_2d<rgba16float, write>;\n".to_owned() + &showing("1");
    let dir = Dir::with(&[("a.wgsl", &own), ("a.toml", "[[pass]]\nshader = 'a.wgsl'\ndialect = 'compute-toys'")]);
    dir.fails("check a.wgsl", &["`uint3`"]);
    assert_eq!(corner(&dir, "a.toml"), [1.0; 4]);
}

//! What `check --web` says.

use crate::support::*;

pub const IN_A_BRANCH: &str = "@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var smoothly: sampler;
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let is_left = uv.x < 0.5;
    if is_left {
        return textureSample(picture, smoothly, uv);
    }
    return vec4f(1);
}";

#[test]
fn a_refusal_names_the_call_the_branch_the_value_and_the_cure() {
    let dir = Dir::with(&[
        ("a.wgsl", IN_A_BRANCH),
        ("b.wgsl", &format!("diagnostic(off, derivative_uniformity);\n{IN_A_BRANCH}")),
    ]);
    dir.ok("check a.wgsl");
    dir.fails(
        "check --web a.wgsl",
        &["a.wgsl:6:16: error", "`textureSample`", "branch on line 4", "input `uv` (line 3)", "textureSampleLevel"],
    );
    dir.ok("check --web b.wgsl");

    // GLSL has no such rule, so its translation turns it off.
    dir.write(
        "c.glsl",
        "void mainImage(out vec4 c, in vec2 p) {\n  if (p.x > 3.) return;\n  c = texture(iChannel0, p);\n}",
    );
    dir.ok("check --web c.glsl");
    dir.ok(&format!("check --web {}", preset_names().join(" ")));
}

#[test]
fn features_and_limits_are_warnings_and_additions_of_wgpu_are_errors() {
    let compute = |head: &str, size: u32, body: &str| {
        format!(
            "{head}\n@group(4) @binding(0) var<storage, read_write> sum: f32;\n@compute @workgroup_size({size}) fn run() {{ {body} }}"
        )
    };
    let dir = Dir::with(&[
        ("a.wgsl", &compute("enable f16;", 512, "sum = f32(f16(sum));")),
        ("b.wgsl", &compute("", 1, "sum = f32(f64(sum) * 3.0lf);")),
    ]);

    let ran = dir.run("check --web a.wgsl");
    let wanted = ["`shader-f16`", "`maxComputeInvocationsPerWorkgroup` to be 512", "`maxBindGroups` to be 5"];
    assert!(ran.status == 0 && wanted.iter().all(|words| ran.err.contains(words)), "{}", ran.err);
    dir.fails("check --web b.wgsl", &["no browser has"]);
}

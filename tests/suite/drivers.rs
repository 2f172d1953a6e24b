//! Allowances for drivers, and the log.

use crate::support::*;

#[test]
fn the_log_is_silent_until_asked_for_and_shows_that_allowances_can_be_turned_off() {
    let dir = Dir::with(&[("a.wgsl", TINT)]);
    let log = |variables: &str| dir.run(&format!("{variables} render a.wgsl --size 4x4 --probe 0,0")).err;
    assert!(!log("RUST_LOG=").contains("shaderkiln::"));

    let usual = log("RUST_LOG=shaderkiln=debug SHADERKILN_QUIRKS=on");
    assert!(usual.contains("drawing on") && usual.contains("making the render pipeline"), "{usual}");
    assert_eq!(usual.contains("compiles_slowly: true"), usual.contains("llvmpipe"), "{usual}");

    let without = log("RUST_LOG=shaderkiln=info SHADERKILN_QUIRKS=off");
    let quirks = without.lines().find(|line| line.contains("Quirks")).unwrap();
    assert!(!quirks.contains("true") && !quirks.contains("Some"), "{quirks}");
}

#[test]
fn a_derivative_of_the_sixth_uniform_block_is_right_along_every_edge() {
    let head: String = (0..6).map(|at| format!("@group(0) @binding({at}) var<uniform> u{at}: f32;\n")).collect();
    let body = "return vec4f(dpdx(p.x * u5), dpdy(p.y * u5), u0 + u1 + u2 + u3 + u4, 1.0);";
    let values = "[values]\nu0 = 1\nu1 = 0\nu2 = 0\nu3 = 0\nu4 = 0\nu5 = 0.5\n";
    let dir = Dir::with(&[
        ("a.wgsl", &fragment(&head, "@builtin(position) p: vec4f", body)),
        ("p.toml", &format!("{FLAT}{values}[[pass]]\nshader = 'a.wgsl'\nmesh = 'sphere'")),
    ]);

    // A row through the middle crosses the edges of many triangles.
    let row: Vec<[u32; 2]> = (22..42).map(|x| [x, 30]).collect();
    for pixel in dir.probes("p.toml --set output.msaa=1", &row) {
        assert_eq!(pixel, [0.5, 0.5, 1.0, 1.0]);
    }
}

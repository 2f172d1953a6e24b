use crate::support::*;

const TWO: &str = "struct Out { @location(0) first: vec4f, @location(1) second: vec4f }
    @fragment fn main() -> Out { return Out(vec4f(0.25, 0, 0, 1), vec4f(0, 3, 0, 1)); }";

fn drawn_then_added(more: &str) -> Dir {
    let head = "@group(0) @binding(0) var a: texture_2d<f32>; @group(0) @binding(1) var b: texture_2d<f32>;";
    let body = "return textureLoad(a, vec2u(at.xy), 0) + textureLoad(b, vec2u(at.xy), 0);";
    let preset = format!(
        "{FLAT}[target.a]\nclear = [0, 0, 0, 0]\n{more}\n[target.b]\nclear = [0, 0, 0, 0]\n{more}
        [[pass]]\nname = 'two'\nshader = 'two.wgsl'\nmesh = 'quad'\ntargets = ['a', 'b']\nobjects = [{{ position = [1, 0, 0] }}]
        [[pass]]\nshader = 'add.wgsl'"
    );
    Dir::with(&[
        ("two.wgsl", TWO),
        ("add.wgsl", &fragment(head, "@builtin(position) at: vec4f", body)),
        ("p.toml", &preset),
    ])
}

#[test]
fn one_pass_fills_several_targets() {
    let dir = drawn_then_added("");
    assert_eq!(dir.probes("p.toml", &[[10, 32], [50, 32]]), [[0.0; 4], [0.25, 3.0, 0.0, 2.0]]);

    dir.write("small.toml", dir.read("p.toml").replace("[target.b]", "[target.b]\nscale = 0.5"));
    dir.fails("check small.toml", &["`a` and `b`", "same size"]);
    dir.write("two.wgsl", TINT);
    dir.fails("check p.toml", &["no `@location(1)` output", "`b`"]);
}

#[test]
fn a_multisampled_target_is_read_as_the_mean_of_its_samples() {
    // The quad's edge runs through the middle of the middle column.
    let dir = drawn_then_added("msaa = 4");
    let seen = dir.probes("p.toml", &[[31, 20], [32, 20], [33, 20]]);
    assert_eq!(seen, [[0.0; 4], [0.125, 1.5, 0.0, 1.0], [0.25, 3.0, 0.0, 2.0]]);

    drawn_then_added("msaa = 4\nformat = 'rgba32float'").fails("check p.toml", &["`a`", "msaa = 1"]);
}

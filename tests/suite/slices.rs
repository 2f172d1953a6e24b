//! Work that is large enough is sent in slices, and gives the result of one piece.

use crate::support::*;

/// Makes a shader count as costly, so that it is cut early.
const LOOP: &str = "var one = 0u; for (var i = 0u; i < 1u; i++) { one += 1u; }";

/// Does the same with no loop.
const NO_LOOP: &str = "let one = 1u;";

/// Draws one frame into `out.exr`, and reads from the log how often its work was cut.
///
/// The first slice of a first frame has a fixed size, so whether there is any cut does not depend on the clock.
fn draw(dir: &Dir, arguments: &str) -> (image::Rgba32FImage, u32) {
    let ran = dir.run(&format!("RUST_LOG=shaderkiln_render=trace render {arguments} -o out.exr"));
    assert_eq!(ran.status, 0, "{}", ran.err);

    let (before, _) = ran.err.split_once(" cuts,").unwrap_or_else(|| panic!("no frame in the log: {}", ran.err));
    let cuts = before.rsplit(' ').next().unwrap().parse().unwrap();
    (image::open(dir.path("out.exr")).unwrap().into_rgba32f(), cuts)
}

#[test]
fn each_compute_invocation_runs_once_and_knows_its_place() {
    let shader = format!(
        "struct In {{ @builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) local: vec3u }}
        @group(0) @binding(0) var<storage, read_write> marks: array<atomic<u32>>;
        override side = 4u;
        @compute @workgroup_size(side, 2, 2) fn c(in: In, @builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {{
            {LOOP}
            let is_right = all(groups == vec3(70, 9, 5)) && all(id == in.group * vec3(4, 2, 2) + in.local);
            workgroupBarrier();
            atomicAdd(&marks[id.x + 280 * (id.y + 18 * id.z)], select(9u, one, is_right));
        }}"
    );
    let show = fragment(
        "@group(0) @binding(0) var<storage> marks: array<u32>;",
        "@builtin(position) at: vec4f",
        "return vec4f(f32(marks[u32(at.x) + 280 * u32(at.y)] == 1));",
    );
    let preset = "[buffer.marks]\nsize = 201600\n[[pass]]\nshader = 'c.wgsl'\nworkgroups = [70, 9, 5]\n[[pass]]\nshader = 's.wgsl'";
    let dir = Dir::with(&[("c.wgsl", &shader), ("s.wgsl", &show), ("p.toml", preset)]);
    let (cut, cuts) = draw(&dir, "p.toml --size 280x180");
    assert!(cuts > 0 && cut.pixels().all(|pixel| pixel.0 == [1.0; 4]), "{cuts} cuts");

    dir.write("c.wgsl", shader.replace(LOOP, NO_LOOP));
    assert!(draw(&dir, "p.toml --size 280x180") == (cut, 0));
}

#[test]
fn each_pixel_of_each_instance_is_drawn_once_and_in_order() {
    // Halving what is there and adding a bit leaves the last eight instances' bits in order.
    let shader = format!(
        "struct Out {{ @builtin(position) at: vec4f, @location(0) @interpolate(flat) bit: f32 }}
        @vertex fn v(@builtin(vertex_index) i: u32, @builtin(instance_index) n: u32) -> Out {{
            return Out(vec4f(f32(i / 2) / f32(STEPS) * 2 - 1, f32(i % 2) * 2 - 1, 0, 1), f32(n % 3 == 0));
        }}
        @fragment fn f(in: Out) -> @location(0) vec4f {{ {LOOP} return vec4f(in.bit * f32(one), 0, 0, 0.5); }}"
    );
    // One goes in bands, one by instances, and one in parts of a strip.
    for (steps, instances) in [(1, 5), (1, 500), (1500, 4)] {
        let preset = format!(
            "{FLAT}[[pass]]\nshader = 'a.wgsl'\nvertices = {}\ninstances = {instances}\n\
             state = {{ topology = 'triangle-strip', cull = 'front', blend = 'alpha', depth_test = 'always' }}",
            2 * steps + 2
        );
        let dir = Dir::with(&[("a.wgsl", &shader.replace("STEPS", &steps.to_string())), ("p.toml", &preset)]);
        let red = (0..instances).fold(0.0, |red, n| (red + f32::from(n % 3 == 0)) / 2.0);
        let (picture, cuts) = draw(&dir, "p.toml --size 1500x15 --set output.msaa=1");
        assert!(cuts > 0, "{steps} {instances}");
        assert!(picture.pixels().all(|pixel| (pixel[0] - red).abs() < 0.002), "{steps} {instances}");
        let counted: serde_json::Value =
            serde_json::from_str(&dir.ok("render p.toml --size 1500x15 --set output.msaa=1 --stats")).unwrap();
        assert_eq!(counted["fragments"], 1500 * 15 * instances);
    }
}

#[test]
fn cutting_a_mesh_changes_no_pixel() {
    let body = "return vec4f(abs(normal) * f32(one), 0.4);";
    let shader = |head: &str| fragment("", "@location(0) normal: vec3f", &format!("{head} {body}"));
    let dir = Dir::with(&[("whole.wgsl", &shader(NO_LOOP)), ("cut.wgsl", &shader(LOOP))]);
    for rest in ["", "order = 'independent'\nstate.blend = 'alpha'", "state = { polygon = 'line', line_width = 2 }"] {
        let [(whole, cuts_in_whole), (cut, cuts)] = ["whole", "cut"].map(|name| {
            dir.write("p.toml", format!("[[pass]]\nshader = '{name}.wgsl'\nmesh = 'torus'\n{rest}"));
            draw(&dir, "p.toml --size 65x65")
        });
        assert!(cuts_in_whole == 0 && cuts > 0, "{rest}: {cuts_in_whole} and {cuts} cuts");
        assert!(whole == cut && whole.pixels().any(|pixel| pixel != whole.get_pixel(0, 0)), "{rest}");
    }
}

//! Exported pages, in Chromium.

use std::io::Read;

use base64::Engine;
use image::RgbaImage;
use serde_json::json;

use crate::browser::Browser;
use crate::model::{CORNERS, Model};
use crate::support::*;

const STILL: &str = "time=1&frames=2&size=160x120&bare";

/// How far two pictures are apart. A mean over the whole picture would hide a small object.
#[derive(Clone, Copy, Debug)]
struct Distance {
    /// The mean difference in the worst tile of 4 × 4 pixels, in steps of 255.
    worst_tile: f64,
    /// The share of the pixels that differ by more than 8 steps.
    outliers: f64,
}

/// On one driver, a page and `render` differ only by rounding.
const ALLOWED: Distance = Distance { worst_tile: 1.5, outliers: 0.0002 };

impl Distance {
    fn between(a: &RgbaImage, b: &RgbaImage) -> Self {
        const TILE: u32 = 4;
        assert_eq!(a.dimensions(), b.dimensions());

        let at = |x: u32, y: u32| (0..3).map(|channel| a[(x, y)][channel].abs_diff(b[(x, y)][channel])).max().unwrap();
        let tile = |left: u32, top: u32| {
            let sum: u32 = (0..TILE * TILE).map(|index| u32::from(at(left + index % TILE, top + index / TILE))).sum();
            f64::from(sum) / f64::from(TILE * TILE)
        };
        let tiles = (0..=a.height() - TILE).flat_map(|top| (0..=a.width() - TILE).map(move |left| tile(left, top)));
        let outliers = a.enumerate_pixels().filter(|&(x, y, _)| at(x, y) > 8).count();

        Self { worst_tile: tiles.fold(0.0, f64::max), outliers: outliers as f64 / a.pixels().len() as f64 }
    }

    fn is_small(self) -> bool {
        self.worst_tile <= ALLOWED.worst_tile && self.outliers <= ALLOWED.outliers
    }
}

/// Between `a.html`, with `more` in its address, and what `render` makes of these arguments on Chromium's driver.
#[track_caller]
fn distance(browser: &mut Browser<'_>, dir: &Dir, more: &str, arguments: &str) -> Distance {
    browser.open_with(&format!("a.html#{STILL}{more}"), json!({ "viewport": [200, 150] }));

    // WebGPU draws no triangles as lines, and the lines that stand in for them cover other samples.
    dir.ok(&format!(
        "{SWIFTSHADER} SHADERKILN_WITHOUT=line-mode render {arguments} --time 1 --frames 2 --size 160x120 -o out.png"
    ));
    let found = Distance::between(&browser.picture(), &image::open(dir.path("out.png")).unwrap().into_rgba8());

    println!("{arguments}: {found:.4?}");
    found
}

#[track_caller]
pub fn assert_same(browser: &mut Browser<'_>, dir: &Dir, more: &str, arguments: &str) {
    let found = distance(browser, dir, more, arguments);
    assert!(found.is_small(), "{arguments}: {found:?}");
}

/// The page's package, inflated.
pub fn package(html: &str) -> Vec<u8> {
    let (_, rest) = html.split_once("type=\"application/octet-stream\">").unwrap();
    let deflated = base64::engine::general_purpose::STANDARD.decode(rest.split('<').next().unwrap()).unwrap();

    let mut inflated = Vec::new();
    flate2::read::DeflateDecoder::new(&deflated[..]).read_to_end(&mut inflated).unwrap();
    inflated
}

pub fn centre(picture: &RgbaImage) -> [u8; 4] {
    picture[(picture.width() / 2, picture.height() / 2)].0
}

#[test]
fn the_page_of_every_preset_draws_what_render_does() {
    let dir = Dir::with(&[]);
    let mut browser = Browser::new(&dir);

    for name in preset_names() {
        dir.ok(&format!("export {name} --to html -o a.html"));
        assert_same(&mut browser, &dir, "", &name);

        let preset = std::fs::read_to_string(repo(&format!("presets/{name}.toml"))).unwrap();
        let size = dir.read("a.html").len();
        assert!(
            size < 300_000
                || preset.contains("assets/textures")
                || dir.ok(&format!("inspect {name}")).contains("assets/textures"),
            "{name}: {size}"
        );
    }
}

#[test]
fn the_comparison_fails_for_a_small_object_that_is_missing_and_for_a_region_that_is_wrong() {
    let head = "@group(0) @binding(0) var<uniform> wrong: vec3f; // @default(0, 0, 0)";
    let body = "let is_in_square = all(abs(p.xy - vec2f(82, 62)) < vec2f(wrong.x / 2));
        return vec4f(0.5 + wrong.y * f32(is_in_square), p.xy / 160, 1);";
    let preset = "output.format = 'rgba8unorm'\n[[pass]]\nshader = 'a.wgsl'";
    let dir = Dir::with(&[("a.wgsl", &fragment(head, "@builtin(position) p: vec4f", body)), ("a.toml", preset)]);
    let mut browser = Browser::new(&dir);
    dir.ok("export a.toml --to html -o a.html");
    assert_same(&mut browser, &dir, "", "a.toml");

    // A square of this side is this much redder: by 51, 3 and 10 steps. Over the whole picture, that is next to nothing.
    for (side, amount) in [(2, 0.2), (8, 0.012), (4, 0.04)] {
        let found = distance(&mut browser, &dir, "", &format!("a.toml --set wrong=[{side},{amount},0]"));
        assert!(!found.is_small(), "{side}, {amount}: {found:?}");
    }
}

#[test]
fn variants_and_values_in_the_address_mean_what_they_do_to_render() {
    let dir = Dir::with(&[]);
    let mut browser = Browser::new(&dir);
    dir.ok("export outline --to html -o a.html");

    assert_same(&mut browser, &dir, "&variant=hull", "outline --variant hull");
    let values = ["material.diffuse=[0,0,1]", "intensity=2", "camera.position=[-3,-1,2]"];
    let [in_address, as_flags] = ["&set=", " --set "].map(|lead| values.map(|value| format!("{lead}{value}")).concat());
    assert_same(
        &mut browser,
        &dir,
        &in_address.replace("=inten", "=lights[0].inten"),
        &format!("outline{}", as_flags.replace(" inten", " lights[0].inten")),
    );

    for (fault, words) in [
        ("variant=none", "no variant"),
        ("set=none=1", "no such control"),
        ("size=0x0", "size has to be"),
        ("set=material.diffuse=[1,2]", "does not suit"),
    ] {
        assert_eq!(browser.open(&format!("a.html#time=0&{fault}")), "error");
        assert!(browser.text("#message").contains(words), "{fault}");
    }
}

/// Each built-in, and each kind of uniform, fills a stripe with the fractions of its numbers.
#[test]
fn a_page_fills_uniforms_as_the_editor_does() {
    let matrices = [
        "model",
        "view",
        "projection",
        "model_view",
        "view_projection",
        "mvp",
        "normal_matrix",
        "world_normal_matrix",
        "inverse_model",
        "inverse_view",
        "inverse_projection",
        "inverse_view_projection",
    ];
    let others = [
        "vec4f(u.time, u.delta_time, f32(u.frame) / 8, u.aspect_ratio)",
        "u.resolution",
        "u.camera_position",
        "vec4f(u.turn, f32(u.count) / 8, scale, 0)",
        "vec4f(u.small[1], 0)",
    ];
    let columns = matrices.iter().flat_map(|name| (0..4).map(move |column| format!("u.{name}[{column}]")));
    let stripes: Vec<String> = columns.chain(others.map(String::from)).collect();

    let members = matrices.map(|name| format!("{name}: mat4x4f,")).concat();
    let head = format!(
        "override scale = 0.25;\nstruct U {{ {members} @size(32) time: f32, delta_time: f32, @align(64) frame: u32, aspect_ratio: f32,
         resolution: vec4f, camera_position: vec4f, count: i32, small: mat3x3f,\n/// @angle @default(30)\nturn: f32 }}
         @group(7) @binding(9) var<uniform> u: U;"
    );
    let body = format!(
        "var all = array({});\nreturn vec4f(0.5 + 0.5 * sin(3 * all[u32(p.x / 3) % {}][u32(p.y / 30)]));",
        stripes.join(", "),
        stripes.len()
    );
    let preset = "[output]\nformat = 'rgba8unorm'\n[camera]\nposition = [1, 2, 3]\ntarget = [0.2, 0, 0]\n[values]\ncount = -3\n[[pass]]\nshader = 'a.wgsl'\nmesh = 'screen'
        objects = [{ position = [0.1, 0.2, 0.3], rotation = [10, 20, 30], scale = [1, 2, 0.5] }]\n[variant.flat]\ncamera.ortho_height = 3\ncamera.position = [0.2, 40, 0]";

    let dir = Dir::with(&[("a.wgsl", &fragment(&head, "@builtin(position) p: vec4f", &body)), ("a.toml", preset)]);
    let mut browser = Browser::new(&dir);
    dir.ok("export a.toml --to html -o a.html");
    assert_same(&mut browser, &dir, "&set=scale=0.7&set=turn=80", "a.toml --set scale=0.7 --set turn=80");
    assert_same(&mut browser, &dir, "&variant=flat", "a.toml --variant flat");
}

#[test]
fn other_dialects_go_along() {
    let shadertoy = "void mainImage(out vec4 c, in vec2 p) { c = vec4(p / iResolution.xy, fract(iTime * 0.7), 1.); if (p.x > 80.) c.r = fwidth(p.x); }";
    let isf = r#"/*{ "INPUTS": [{ "NAME": "gain", "TYPE": "float", "DEFAULT": 0.3 }],
        "PASSES": [{ "TARGET": "sum", "PERSISTENT": true, "WIDTH": "floor($HEIGHT / 7.0)", "HEIGHT": "$WIDTH / 9.0" }, {}] }*/
        void main() { vec4 held = IMG_NORM_PIXEL(sum, isf_FragNormCoord);
            gl_FragColor = PASSINDEX == 0 ? held + vec4(gain * mod(floor(gl_FragCoord.xy), 2.0), 0.1, 1.0) : held; }"#;
    let compute_toys = "@compute @workgroup_size(16, 16) fn main_image(@builtin(global_invocation_id) id: vec3u) {
        textureStore(screen, id.xy, vec4f(vec2f(id.xy) / vec2f(textureDimensions(screen)), time.elapsed / 4, 1)); }";

    let files = [("a.glsl", shadertoy), ("b.fs", isf), ("c.wgsl", compute_toys)];
    let dir = Dir::with(&files);
    let mut browser = Browser::new(&dir);
    for (name, _) in files {
        dir.ok(&format!("export {name} --to html -o a.html"));
        assert_same(&mut browser, &dir, "", name);
    }
}

#[test]
fn a_model_goes_along_with_its_parts_its_maps_and_its_animation() {
    let mut model = Model::square();
    let colors = model.texture(&[[255, 0, 0, 255], [0, 0, 255, 255]], 33071);
    model.material()["pbrMetallicRoughness"] = json!({ "baseColorTexture": colors, "baseColorFactor": [1, 1, 0.5, 1] });

    let mut second = model.primitive().clone();
    second["attributes"]["POSITION"] = model.floats("VEC3", &CORNERS.map(|[x, y, _]| [x / 3.0, y / 3.0, 0.5]));
    second["material"] =
        model.push("materials", json!({ "pbrMetallicRoughness": { "baseColorFactor": [0, 1, 0, 1] } }));
    model.0["meshes"][0]["primitives"].as_array_mut().unwrap().push(second);

    let (input, output) =
        (model.floats("SCALAR", &[0.0_f32, 0.7]), model.floats("VEC3", &[[0.0_f32; 3], [1.5, 0.5, 0.0]]));
    let channel = json!({ "sampler": 0, "target": { "node": 0, "path": "translation" } });
    model.push("animations", json!({ "samplers": [{ "input": input, "output": output }], "channels": [channel] }));

    let dir = model.shown("texel.base_color, 1");
    dir.write("p.toml", dir.read("p.toml") + "\nanimation = 0");
    let mut browser = Browser::new(&dir);
    dir.ok("export p.toml --to html -o a.html");
    assert_same(&mut browser, &dir, "", "p.toml");
}

#[test]
fn keys_move_a_slider_and_the_camera_and_the_address_brings_both_back() {
    let head = "/// @range(0, 1, 0.2) @default(0.2)\n@group(0) @binding(0) var<uniform> level: f32;";
    let preset = "[output]\nformat = 'rgba8unorm'\n[[pass]]\nshader = 'a.wgsl'\nmesh = 'cube'";
    let dir = Dir::with(&[("a.wgsl", &fragment(head, "", "return vec4f(level, 0, 1, 1);")), ("a.toml", preset)]);
    let mut browser = Browser::new(&dir);
    dir.ok("export a.toml --to html -o a.html");

    browser.open("a.html");
    assert_eq!(centre(&browser.picture()), [51, 0, 255, 255]);
    browser.press("#controls [type=range]", "ArrowRight");
    let before = browser.picture();
    assert_eq!(centre(&before), [102, 0, 255, 255]);

    browser.order(json!({ "to": "drag", "from": [200, 300], "until": [260, 340] }));
    browser.press("canvas", "ArrowLeft");
    browser.evaluate("document.activeElement.blur()");
    let sent = browser.picture();
    assert!(difference(&before, &sent) > 0.02);

    let hash = browser.hash();
    assert!(hash.starts_with("#set=level=0.4&set=camera.position=["), "{hash}");
    browser.open(&format!("a.html{hash}"));
    assert!(difference(&browser.picture(), &sent) < 0.001);
}

#[test]
fn a_pause_puts_the_time_into_the_address() {
    let shader = fragment("@group(0) @binding(0) var<uniform> time: f32;", "", "return vec4f(fract(time), 0, 0, 1);");
    let dir = Dir::with(&[("a.wgsl", &shader)]);
    let mut browser = Browser::new(&dir);
    dir.ok("export a.wgsl --to html -o a.html");

    browser.open("a.html#size=8x8");
    browser.press("#play", "Enter");
    let (paused, hash) = (centre(&browser.picture()), browser.hash());
    let time: f64 = hash.strip_prefix("#time=").unwrap().split('&').next().unwrap().parse().unwrap();

    assert!(time > 0.0);
    assert!(paused[0].abs_diff(centre(&dir.image(&format!("a.wgsl --time {time}")))[0]) <= 1);
    browser.press("#play", "Enter");
    assert_eq!(browser.hash(), "#size=8x8");
}

/// `put` and `add` give or add `level` to the buffer, and `show` and `show_buffer` put a result on the screen.
const CHAIN: &str = "@group(0) @binding(0) var<uniform> level: f32; // @default(0.1)
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var<storage, read_write> sums: array<f32, 4>;
@group(0) @binding(3) var<uniform> frame: u32;
@fragment fn fill() -> @location(0) vec4f { return vec4f(level); }
@fragment fn grow() -> @location(0) vec4f { return textureLoad(source, vec2(0), 0) + level; }
@fragment fn show() -> @location(0) vec4f { return vec4f(textureLoad(source, vec2(0), 0).r, f32(frame) / 5, 0, 1); }
@fragment fn put() { sums[0] = level; }
@compute @workgroup_size(1) fn add() { sums[0] += level; }
@fragment fn show_buffer() -> @location(0) vec4f { return vec4f(sums[0], f32(frame) / 5, 0, 1); }";

#[test]
fn a_paused_page_draws_the_whole_frame_and_feedback_stands_still() {
    let fill = "fragment = 'fill'\ntarget = 't'";
    let blend = "fragment = 'fill'\ntarget = 't'\nstate.blend = 'additive'";
    let (show, show_buffer) = ("fragment = 'show'", "fragment = 'show_buffer'");

    // The third frame shows so many times the level of the first two frames, and so many times its own.
    let chains: [(&str, &[&str], f32, f32); 6] = [
        ("", &[fill, blend, show], 0.0, 2.0),
        ("", &["fragment = 'put'", show_buffer], 0.0, 1.0),
        ("", &[blend, show], 2.0, 1.0),
        ("msaa = 4", &[blend, show], 2.0, 1.0),
        ("", &["fragment = 'grow'\ntarget = 't'", show], 2.0, 1.0),
        ("", &["compute = 'add'", show_buffer], 2.0, 1.0),
    ];
    let dir = Dir::with(&[("a.wgsl", CHAIN)]);
    let mut browser = Browser::new(&dir);

    for (target, passes, earlier, own) in chains {
        let passes: String = passes.iter().map(|keys| format!("[[pass]]\nshader = 'a.wgsl'\n{keys}\n")).collect();
        let head = "output.format = 'rgba8unorm'\ntextures.source.target = 't'";
        dir.write("a.toml", format!("{head}\n[target.t]\n{target}\n{passes}"));
        dir.ok("WGPU_BACKEND=none export a.toml --to html -o a.html");
        browser.open("a.html#time=0&frames=3&size=8x8");

        for level in [0.1, 0.3, 0.1] {
            let field = "document.querySelector('#controls [type=number]')";
            browser.evaluate(&format!("{field}.value = {level}; void {field}.oninput()"));
            let found = centre(&browser.picture()).map(|part| f32::from(part) / 255.0);

            println!("{target}\n{passes}at {level}");
            near(found, [earlier * 0.1 + own * level, 2.0 / 5.0, 0.0, 1.0]);
        }
    }
}

#[test]
fn every_step_of_a_lesson_draws_and_points_at_its_lines() {
    let dir = Dir::with(&[]);
    let mut browser = Browser::new(&dir);
    dir.ok("export shadow-mapping --to html -o a.html");

    browser.open("a.html#time=0&size=80x60");
    let mut pictures: Vec<RgbaImage> = Vec::new();
    let mut pointed_lines = 0;
    while browser.text("#next") != "Finish" {
        browser.press("#next", "Enter");
        pictures.push(browser.picture());
        pointed_lines += browser.evaluate("document.querySelectorAll('#code .pointed').length").as_u64().unwrap();
        assert!(browser.hash().contains(&format!("step={}", pictures.len())));
    }
    assert!(pictures.len() > 2 && pointed_lines > 2 && pictures.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn text_stays_text_and_the_authors_folders_stay_at_home() {
    let nasty = "</script></title><img src=x onerror=alert(1)>\"'{{script}}<!--";
    let dir = Dir::with(&[("lib/half.glsl", "float halved(float x) { return x / 2.; }")]);
    let folder = dir.path("").display().to_string();
    dir.write("a.frag", format!("#include \"{folder}lib/half.glsl\"\n// {nasty}\nuniform float gain;\nvoid main() {{ gl_FragColor = vec4(halved(gain)); }}"));
    let quoted = json!(nasty);
    dir.write("a.toml", format!("name = {quoted}\nabout = {quoted}\n[[pass]]\nname = {quoted}\nshader = 'a.frag'\n[variant.{quoted}]\n[[lesson]]\ntitle = {quoted}\ntext = {quoted}"));
    dir.ok(&format!("export {folder}a.toml --to html -o a.html"));

    let mut browser = Browser::new(&dir);
    browser.open("a.html#step=1");
    browser.picture();
    for selector in ["title", "h1", "#about", "#lesson-title", "#lesson-text", "#variants", "#code"] {
        assert!(browser.text(selector).contains(nasty), "{selector}");
    }

    let html = dir.read("a.html");
    let inflated = String::from_utf8_lossy(&package(&html)).into_owned();
    assert!(inflated.contains("half.glsl") && !inflated.contains(&folder) && !html.contains(&folder));

    assert_eq!(browser.open("a.html#variant=<img%20src=x%20onerror=alert(1)>&set=__proto__=<b>&set=%"), "error");
    assert!(browser.text("#message").contains("<img src=x"));
    assert_eq!(browser.evaluate("document.querySelectorAll('img').length"), 1);
    assert_eq!(browser.order(json!({ "to": "events" })), json!([]));
}

#[test]
fn no_name_of_the_users_is_taken_for_one_of_the_addresss_own() {
    let head = "struct Camera { fov: f32 }\n@group(0) @binding(0) var<uniform> camera: Camera; // @manual
        @group(0) @binding(1) var<uniform> gain: f32; // @name(a=b) @default(0)";
    let preset = "output.format = 'rgba8unorm'\n[[pass]]\nshader = 'a.wgsl'\n[variant.base]\nvalues.'a=b' = 1";
    let dir =
        Dir::with(&[("a.wgsl", &fragment(head, "", "return vec4f(camera.fov, gain, 0, 1);")), ("a.toml", preset)]);
    let mut browser = Browser::new(&dir);
    dir.ok("export a.toml --to html --variant base -o a.html");

    browser.open("a.html");
    assert_eq!(centre(&browser.picture())[1], 255);
    browser.evaluate("variants.selectedIndex = 0; void variants.onchange()");
    assert_eq!(centre(&browser.picture())[1], 0);

    browser.evaluate("document.querySelectorAll('#controls [type=number]').forEach((field) => { field.value = 0.2; field.oninput(); })");
    assert_eq!(centre(&browser.picture()), [51, 51, 0, 255]);
    let hash = browser.hash();
    browser.open(&format!("a.html{hash}"));
    assert_eq!(centre(&browser.picture()), [51, 51, 0, 255]);
}

#[test]
fn a_page_that_cannot_draw_shows_its_poster_and_says_why() {
    let dir = Dir::with(&[]);
    let mut browser = Browser::new(&dir);
    assert!(dir.run("export blend-lab --to html -o a.html").err.contains("without `dual-source-blending`"));

    let lose_device = "const request = GPUAdapter.prototype.requestDevice;
        GPUAdapter.prototype.requestDevice = async function (wanted) { const device = await request.call(this, wanted); device.destroy(); return device; }";
    let no_features = "Object.defineProperty(GPUAdapter.prototype, 'features', { get: () => new Set() })";
    for (before, hash, words) in [
        ("delete Navigator.prototype.gpu", "", "has no WebGPU"),
        ("GPU.prototype.requestAdapter = async () => null", "", "finds no GPU"),
        (lose_device, "", "GPU was lost"),
        (no_features, "#variant=dual-source", "dual-source-blending"),
    ] {
        browser.open_with(&format!("a.html{hash}"), json!({ "before": before }));
        assert_eq!(browser.settle(), "error");
        assert!(browser.text("#message").contains(words), "{}", browser.text("#message"));
        assert_eq!(browser.evaluate("poster.checkVisibility() && poster.naturalWidth"), 640);
        assert!(browser.text("#code").contains("TwoSources"));
    }
}

#[test]
fn what_cannot_go_along_is_a_warning() {
    let shader = "override side = 2u;\n@group(0) @binding(0) var<storage, read_write> sums: array<f32, 4>;
        @compute @workgroup_size(side) fn run() { sums[0] = 1; }";
    let dir = Dir::with(&[
        ("a.wgsl", shader),
        ("a.toml", "[[pass]]\nshader = 'a.wgsl'\n[variant.broken]\npass.a.shader = 'gone.wgsl'"),
    ]);

    let ran = dir.run("export a.toml --to html -o a.html");
    assert!(
        ran.status == 0 && ran.err.contains("no control for `side`") && ran.err.contains("`broken` is left out"),
        "{}",
        ran.err
    );
    assert_eq!(Browser::new(&dir).open("a.html"), "drawn");
    dir.fails("export a.toml --to html --pass a", &["every pass"]);
}

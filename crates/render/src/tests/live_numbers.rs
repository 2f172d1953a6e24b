//! An edit to numbers alone compiles once at most, and ends just as a fresh compile does.

use std::collections::HashMap;

use proptest::prelude::*;
use shaderkiln_testing::seeded;

use super::*;

/// In these, `#` is a float, `%` a whole number, and `@@` a whole number that has to be a constant.
const LIBRARY: &str = "const GAIN = # * 2.0;
const TINT = vec3f(#, #, GAIN).zyx;
const TABLE = array(vec2f(#, #), vec2f(#), vec2f());
struct Ring { centre: vec2f, radius: f32, count: u32 }
const RING = Ring(vec2f(#, 0.5), #, %u);
var<private> bias = vec2(#, #);
fn ring(uv: vec2f) -> f32 { return abs(distance(uv, RING.centre) - RING.radius) * f32(RING.count) + bias.y; }";

const WGSL: &str = "import package::lib::{GAIN, TINT, TABLE, ring};
override scale = #;
override derived = scale * #;
@group(0) @binding(0) var image: texture_2d<f32>; // @default(0.5, 0.25, 1)
@group(0) @binding(1) var image_sampler: sampler;
struct Out { @builtin(position) clip: vec4f, @location(0) uv: vec2f }
@vertex fn vs(@builtin(vertex_index) i: u32) -> Out {
    let corner = vec2f(f32(i & 1u), f32(i >> 1u)) * 4.0 - 1.0;
    return Out(vec4f(corner, 0.0, 1.0), corner * # + #);
}
@fragment fn fs(in: Out) -> @location(0) vec4f {
    const HALF = GAIN / 2.0;
    var sum = vec3f(#, HALF, -#);
    var cells: array<f32, @@ + 1>;
    for (var i = 0; i < %; i++) { var step = #; step += in.uv.x; sum.x += step * TABLE[i % 3].y; }
    if # > # { sum += TINT; } else { sum -= sqrt(# + 1.0); }
    switch % { case @@ { sum.y += 1.0; } default { cells[0] = f32(7 / (% + 1 - @@)); } }
    let turned = mat2x2f(#, #, -#, #) * in.uv;
    let texel = textureSample(image, image_sampler, in.uv, vec2(@@, 1)).r;
    return vec4f(sum * ring(turned), pow(in.uv.x - 0.5, 2.0) * derived + cells[0] + texel + f32(1u << %u));
}";

const GLSL: &str = "#define SPEED #
const vec2 CENTRE = vec2(#, 0.3) * 2.0;
void mainImage(out vec4 color, in vec2 pixel) {
    vec2 uv = pixel / iResolution.xy - CENTRE;
    float weights[@@ + 1];
    weights[0] = #;
    vec3 sum = vec3(#, #, #);
    for (int i = 0; i < %; i++) sum += sin(uv.x * SPEED + float(i)) * weights[0];
    color = vec4(uv.y > # ? sum : sum * #, 1.0);
}";

/// One version of the files. Each placeholder takes its number from a list, round and round.
fn files(floats: &[f32], wholes: &[u32], constant: u32) -> Files {
    let (mut floats, mut wholes) = (floats.iter().cycle(), wholes.iter().cycle());
    let mut fill = |template: &str| {
        let template = template.replace("@@", &constant.to_string()).replace("#define", "$").replace(" % 3", "~");
        let number = |c: char| match c {
            '#' => format!("({:?})", floats.next().unwrap()),
            '%' => wholes.next().unwrap().to_string(),
            '$' => "#define".into(),
            '~' => " % 3".into(),
            other => other.into(),
        };
        template.chars().map(number).collect::<String>().into()
    };
    shaderkiln_testing::files().with_unsaved(
        [("lib.wgsl", LIBRARY), ("a.wgsl", WGSL), ("a.glsl", GLSL)]
            .map(|(path, text)| (path.into(), fill(text)))
            .into(),
    )
}

fn picture(compiler: &mut Compiler, files: &Files, path: &str) -> Result<(Vec<[f32; 4]>, Program), Failure> {
    let mut preset = Preset::for_shader(path.as_ref());
    preset.output.format = shaderkiln_scene::preset::OutputFormat::Half;

    let program = compiler.compile(build(&mut files.clone(), &preset, &DebugOptions::default())?, &|_| true)?;
    Ok((draw_on(&mut Canvas::new(&GPU), &program, &FrameInputs::first([9, 7]))?, program))
}

/// WGSL leaves open what follows from an overflow, so a pixel that had one only has to have one in both forms.
fn is_same_pixel(live: &[f32; 4], fresh: &[f32; 4]) -> bool {
    let has_overflow = |pixel: &[f32; 4]| pixel.iter().any(|part| part.is_infinite());
    let is_same = |(a, b): (&f32, &f32)| (a - b).abs() <= 2e-3 * b.abs().max(1.0) || (a.is_nan() && b.is_nan());
    (has_overflow(live) && has_overflow(fresh)) || live.iter().zip(fresh).all(is_same)
}

/// For each placeholder, whether it gets a zero.
fn zeros(floats: &[f32], wholes: &[u32]) -> Vec<bool> {
    let count = |mark: char| LIBRARY.matches(mark).count() + WGSL.matches(mark).count();
    let floats = floats.iter().cycle().take(count('#')).map(|&float| float == 0.0);
    floats.chain(wholes.iter().cycle().take(count('%')).map(|&whole| whole == 0)).collect()
}

fn edit() -> impl Strategy<Value = (Vec<f32>, Vec<u32>, u32)> {
    let float =
        prop_oneof![40 => -0.9..2.0_f32, 12 => prop::sample::select(&[1.0, 0.5]), 1 => Just(0.0), 1 => Just(-3e38)];
    let whole = prop_oneof![30 => 1..6_u32, 1 => Just(0), 1 => Just(40)];
    (prop::collection::vec(float, 1..12), prop::collection::vec(whole, 1..5), prop::sample::select(&[1, 1, 1, 1, 0]))
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn an_edit_to_numbers_ends_as_a_fresh_compile_does(edits in prop::collection::vec(edit(), 7)) {
        for path in ["a.wgsl", "a.glsl"] {
            let mut compiler = Compiler::for_edits(GPU.clone());
            let mut programs = Vec::new();

            for (floats, wholes, constant) in &edits {
                // GLSL lets a constant overflow, and infinity is no literal.
                let floats: Vec<f32> = floats.iter().map(|float| if path == "a.glsl" { float.max(-9.0) } else { *float }).collect();
                let files = files(&floats, wholes, *constant);
                match (picture(&mut compiler, &files, path), picture(&mut Compiler::new(GPU.clone()), &files, path)) {
                    (Ok((live, program)), Ok((fresh, _))) => {
                        let differing = live.iter().zip(&fresh).find(|(live, fresh)| !is_same_pixel(live, fresh));
                        prop_assert_eq!(differing, None, "{}", path);
                        programs.push(((*constant, zeros(&floats, wholes)), program));
                    }
                    (live, fresh) => prop_assert_eq!(live.err(), fresh.err()),
                }
            }

            // Each value of the constant is code of its own, with a folded and a general form. So is a factor of zero.
            let mut builds_by_code = HashMap::new();
            for (code, _) in &programs {
                *builds_by_code.entry(code).or_insert(0) += 1;
            }
            let most: u64 = builds_by_code.values().map(|&builds| u64::min(builds, 2)).sum();
            prop_assert!(compiler.pipelines_made() <= most, "{path}: {}", compiler.pipelines_made());
        }
    }
}

#[test]
fn a_number_that_a_fresh_compile_refuses_is_refused_among_live_ones() {
    let mut compiler = Compiler::for_edits(GPU.clone());
    let programs = [0.5, 0.25].map(|float| picture(&mut compiler, &files(&[float], &[2], 1), "a.wgsl").unwrap().1);
    assert_eq!(programs.each_ref().map(Program::awaits_folding), [false, true]);

    // Too large a float, a shift by 40, and a division by zero.
    for (float, whole) in [(3e38, 2), (0.5, 40), (0.5, 0)] {
        assert!(picture(&mut compiler, &files(&[float], &[whole], 1), "a.wgsl").is_err(), "{float} {whole}");
    }
}

/// Each relies on what a driver makes of a number that it knows. `x` is below zero in half of the picture.
const RELYING_ON_CONSTANTS: [(&str, &str); 15] = [
    ("fn fall(x: f32, e: f32) -> f32 { return pow(x, e); }", "let y = fall(x, 2.0);"),
    (
        "fn a(x: f32, e: f32) -> f32 { return pow(x, e); } fn b(e: f32, x: f32) -> f32 { return a(x, e); }",
        "let y = b(4.0, x);",
    ),
    ("fn two() -> f32 { return 2.0; }", "let y = pow(x, two());"),
    ("fn put(e: ptr<function, f32>) { *e = 2.0; }", "var e: f32; put(&e); let y = pow(x, e);"),
    ("var<private> e = 2.0;", "let y = pow(x, e);"),
    ("struct Look { gain: f32, e: f32 }", "var look = Look(0.7, 2.0); let y = pow(x, look.e) * look.gain;"),
    ("", "var e = vec2f(2.0); let y = pow(vec2f(x), e).y;"),
    ("", "var half = 0.5; let y = pow(x, half + 1.5);"),
    ("", "var mode = 7; var e = 2.5; if mode > 5 { e = 2.0; } let y = pow(x, e);"),
    ("", "var at = 1; let table = array(2.5, 2.0); let y = pow(x, table[at]);"),
    ("", "var y = 0.0; for (var i = 1; i < 3; i++) { y += pow(x, f32(i) * 2.0); }"),
    ("", "var y = 0.0; for (var i = 0; i < 3; i++) { y += pow(-1.0, f32(i)) * x; }"),
    ("", "let y = x + 0.0 * sqrt(x);"),
    ("fn scaled(x: f32, k: f32) -> f32 { return x * k; }", "let y = x + scaled(sqrt(x), 0.0);"),
    ("", "let y = mix(x, sqrt(x), 0.0);"),
];

/// Builds a shader with two values in place of its `GAIN`, and returns the second picture and whether that is live.
fn edited(path: &str, text: &str) -> (Vec<[f32; 4]>, bool) {
    let mut compiler = Compiler::for_edits(GPU.clone());
    let version = |gain: &str| files_with(&[(path, &text.replace("GAIN", gain))]);
    let _first = picture(&mut compiler, &version("0.8"), path).unwrap();

    let (live, program) = picture(&mut compiler, &version("0.9"), path).unwrap();
    let (folded, _) = picture(&mut Compiler::new(GPU.clone()), &version("0.9"), path).unwrap();
    assert!(live.iter().zip(&folded).all(|(live, folded)| is_same_pixel(live, folded)), "{text}: {:?}", live[0]);
    (live, program.awaits_folding())
}

#[test]
fn an_edit_to_another_number_keeps_what_the_driver_makes_of_a_constant() {
    for (head, body) in RELYING_ON_CONSTANTS {
        let text = format!(
            "{head}\n@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {{
                let x = uv.x - 0.5; {body} return vec4f(y * GAIN); }}"
        );
        let (_, is_live) = edited("a.wgsl", &text);
        assert!(is_live, "{text}");
    }

    let glsl = "float falloff(float x, float e) { return pow(x, e); }
        void mainImage(out vec4 o, vec2 p) { o = vec4(falloff(p.x / iResolution.x * 2.0 - 1.0, 2.0) * GAIN); }";
    let (pixels, is_live) = edited("a.glsl", glsl);
    assert!(is_live && (pixels[0][0] - 0.9 * (8.0_f32 / 9.0).powi(2)).abs() < 2e-3, "{:?}", pixels[0]);
}

#[test]
fn an_exponent_that_a_driver_can_make_nothing_of_stays_live() {
    let head = "fn shine(x: f32, e: f32) -> f32 { return pow(x, e); }";
    for exponent in ["GAIN", "2.0 * uv.y + GAIN"] {
        let text = format!(
            "{head}\n@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {{
                return vec4f(shine(uv.x, {exponent})); }}"
        );
        assert!(edited("a.wgsl", &text).1, "{text}");
    }
}

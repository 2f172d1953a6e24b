//! An edit to numbers alone compiles once at most, and ends just as a fresh compile does.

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

fn edit() -> impl Strategy<Value = (Vec<f32>, Vec<u32>, u32)> {
    let float = prop_oneof![40 => -0.9..2.0_f32, 12 => prop::sample::select(&[0.0, 1.0, 0.5]), 1 => Just(-3e38)];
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
                        let is_same = |(a, b): (&f32, &f32)| a == b || (a - b).abs() <= 2e-3 * b.abs().max(1.0) || (a.is_nan() && b.is_nan());
                        prop_assert!(live.as_flattened().iter().zip(fresh.as_flattened()).all(is_same), "{path}: {:?} {:?}", live[0], fresh[0]);
                        programs.push((*constant, program));
                    }
                    (live, fresh) => prop_assert_eq!(live.err(), fresh.err()),
                }
            }

            // Each value of the constant is code of its own, with a folded and a general form.
            let most = |constant: u32| programs.iter().filter(|built| built.0 == constant).count().min(2) as u64;
            prop_assert!(compiler.pipelines_made() <= most(0) + most(1), "{path}: {}", compiler.pipelines_made());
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

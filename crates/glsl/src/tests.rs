use std::path::Path;

use proptest::prelude::*;
use shaderkiln_base::arithmetic::{self, Division};
use shaderkiln_base::{Diagnostic, threads};
use shaderkiln_shader::Shader;
use shaderkiln_shader::dialect::{Gathered, Language, Setting};
use shaderkiln_testing::seeded;

use crate::COMPILER;

const SAMPLES: [(&str, &str); 3] = [
    (
        "a.glsl",
        "#define N 3\n#define MIX(a, b) mix(a, b, .5)\n#if N > 2\nstruct S { vec2 p[N]; sampler2D t; };\n#endif
        uniform S s; // @range(0, 1)\n const float k[] = float[](1., 2.); in Block { flat int n; } b;
        float f(inout float x, S t) { do { switch (b.n) { case 1: x++; default: break; } } while (x < 2.); return texture(t.t, t.p[b.n]).x; }
        void mainImage(out vec4 c, vec2 p) { for (int i; i < N; i++) c.xy += p.x > 1. && f(p.y, s) > k[i] ? MIX(p, p.yx) : -p; }",
    ),
    (
        "a.fs",
        r#"/*{ "INPUTS": [{ "NAME": "a", "TYPE": "long", "VALUES": [1, 2], "LABELS": ["x", "y"], "DEFAULT": 2 },
        { "NAME": "inputImage", "TYPE": "image" }], "PASSES": [{ "TARGET": "t", "WIDTH": "$WIDTH / 2" }, {}] }*/
        varying vec2 v; void main() { gl_FragColor = IMG_PIXEL(inputImage, v) * float(a + PASSINDEX) + IMG_THIS_PIXEL(t); }"#,
    ),
    (
        "a.wgsl",
        "#define N 4\n#calcdefine M N * 2\n#include <string>\n#storage s array<f32, M>\n#data d u32 1,2\n#ifdef N\n#workgroup_count main N 1 1\n#else\n#endif
        @compute @workgroup_size(N) fn main() { \n#assert true\n s[data.d[0]] = custom.x; textureStore(screen, vec2(\"ab\".len), float4(time.elapsed)); }",
    ),
];

fn compile(name: &str, text: &str) -> Result<Shader, Diagnostic> {
    let path = Path::new("never").join(name);
    let mut files = shaderkiln_testing::files().with_unsaved([(path.clone(), text.into())].into());
    threads::shielded(|| {
        Shader::compile(Gathered::read_for(
            &mut files,
            &[&path],
            Default::default(),
            &Setting::default(),
            Some(COMPILER),
        )?)
    })
}

#[test]
fn the_samples_are_valid() {
    for (name, text) in SAMPLES {
        compile(name, text).unwrap();
    }
}

/// An expression in C's terms, and its value.
fn expression() -> impl Strategy<Value = (String, i64)> {
    (0..20_i64).prop_map(|number| (number.to_string(), number)).prop_recursive(3, 12, 2, |inner| {
        (inner.clone(), 0..6_usize, inner).prop_map(|((left, a), operator, (right, b))| {
            let value = [a + b, a - b, a * b, i64::from(a < b), i64::from(a != 0 && b != 0), a ^ b][operator];
            (format!("({left} {} {right})", ["+", "-", "*", "<", "&&", "^"][operator]), value)
        })
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_file_compiles_or_gets_an_error_with_a_place(
        sample in 0..SAMPLES.len(),
        changes in prop::collection::vec(any::<(prop::sample::Index, prop::sample::Index, bool)>(), 1..4),
    ) {
        let (name, text) = SAMPLES[sample];
        let mut words: Vec<&str> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        for (at, from, is_removed) in changes {
            let (at, from) = (at.index(words.len()), from.index(words.len()));
            words[at] = if is_removed { "" } else { words[from] };
        }

        let text = words.concat();
        Language::Glsl.locals(&text, text.len() / 2);
        if let Err(error) = compile(name, &text) {
            prop_assert!(error.location.is_some() && !error.message.contains("internal"), "{error}\n{text}");
        }
    }

    #[test]
    fn arithmetic_gives_what_c_gives((text, value) in expression()) {
        prop_assert_eq!(arithmetic::evaluate(&text, Division::Whole, &|_| None), Ok(value as f64));
    }
}

//! `check --web` and exported JavaScript, against Chromium's own compiler.

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::support::*;
use crate::web::IN_A_BRANCH;

const DEVICE: &str = "const device = await (await navigator.gpu.requestAdapter()).requestDevice(wanted);";

/// Writes functions of branches, loops, calls and pointers, around one call that needs uniform flow.
struct Writer {
    dice: Dice,
    is_compute: bool,
    /// The functions that the present one may call.
    helpers: usize,
    is_in_helper: bool,
}

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.dice.below(choices.len())].to_owned()
    }

    fn value(&mut self) -> String {
        match self.dice.below(14) {
            0 => "x".into(),
            1 if self.dice.below(2) == 0 => self.pick(&["own", "written[0]", "f32(arrayLength(&written))"]),
            2 if self.is_in_helper => "*p".into(),
            3 | 4 if self.helpers > 0 => {
                let pointer = self.pick(&["&a", "&b"]);
                format!("helper{}({}, {pointer})", self.dice.below(self.helpers), self.value())
            }
            5 => format!("({} + {})", self.value(), self.value()),
            6 => format!("pair[i32({})]", self.value()),
            _ => self.pick(&["a", "b", "a", "b", "fixed", "pair.x", "read[1]"]),
        }
    }

    fn condition(&mut self) -> String {
        let first = format!("{} > 0", self.value());
        if self.dice.below(5) > 0 {
            first
        } else {
            format!("{first} {} {} > 1", self.pick(&["&&", "||"]), self.value())
        }
    }

    fn demand(&mut self) -> String {
        match self.is_compute {
            true => self.pick(&["workgroupBarrier();", "a = workgroupUniformLoad(&common_value);"]),
            false => self.pick(&["_ = dpdx(fixed);", "b = textureSample(picture, smoothly, vec2f()).x;"]),
        }
    }

    fn block(&mut self, depth: usize, is_in_loop: bool) -> String {
        (0..=self.dice.below(3)).map(|_| self.statement(depth, is_in_loop) + "\n").collect()
    }

    fn statement(&mut self, depth: usize, is_in_loop: bool) -> String {
        let leave = if self.is_in_helper { "return a;" } else { "return;" };
        match self.dice.below(if depth == 0 { 7 } else { 14 }) {
            0 => self.demand(),
            1 if is_in_loop => format!("if {} {{ {} }}", self.condition(), self.pick(&["break;", "continue;"])),
            2 if self.dice.below(2) == 0 => format!("if {} {{ {leave} }}", self.condition()),
            3 if self.is_in_helper => format!("*p = {};", self.value()),
            3 if !self.is_compute => format!("if {} {{ discard; }}", self.condition()),
            1..=6 => {
                format!("{} {};", self.pick(&["a =", "b =", "a +=", "pair.y =", "pair = vec2f(1) *"]), self.value())
            }
            7 | 8 => format!("if {} {{\n{}}}", self.condition(), self.block(depth - 1, is_in_loop)),
            9 => {
                let [first, second] = [(); 2].map(|()| self.block(depth - 1, is_in_loop));
                format!("if {} {{\n{first}}} else {{\n{second}}}", self.condition())
            }
            10 => format!("for (var i = 0.0; i < {}; i += 1) {{\n{}}}", self.value(), self.block(depth - 1, true)),
            11 => format!("while {} {{\n{}}}", self.condition(), self.block(depth - 1, true)),
            12 => {
                let body = self.block(depth - 1, true);
                format!("loop {{\n{body}continuing {{ b = {}; break if {}; }} }}", self.value(), self.condition())
            }
            _ => {
                let [first, second] = [(); 2].map(|()| self.block(depth - 1, is_in_loop));
                format!("switch i32({}) {{ case 0, 1: {{\n{first}}} default: {{\n{second}}} }}", self.value())
            }
        }
    }

    fn shader(seed: u64) -> String {
        let mut writer = Self { dice: Dice(seed), is_compute: seed.is_multiple_of(2), helpers: 0, is_in_helper: true };
        let locals = "var a = 1.0; var b = fixed; var pair = vec2f();";
        let mut text = "@group(0) @binding(0) var<uniform> fixed: f32;
            @group(0) @binding(1) var<storage> read: array<f32>;
            @group(0) @binding(2) var<storage, read_write> written: array<f32>;
            @group(0) @binding(3) var picture: texture_2d<f32>;
            @group(0) @binding(4) var smoothly: sampler;
            var<private> own: f32; var<workgroup> common_value: f32;\n"
            .to_owned();

        for index in 0..writer.dice.below(3) {
            let body = writer.block(1, false);
            text += &format!(
                "fn helper{index}(x: f32, p: ptr<function, f32>) -> f32 {{ {locals}\n{body}return {}; }}\n",
                writer.value()
            );
            writer.helpers += 1;
        }

        writer.is_in_helper = false;
        let head = match writer.is_compute {
            true => {
                let input = writer.pick(&["local_invocation_id", "global_invocation_id", "workgroup_id"]);
                format!("@compute @workgroup_size(4) fn main(@builtin({input}) id: vec3u) {{ let x = f32(id.x);")
            }
            false => "@fragment fn main(@location(0) x: f32) {".to_owned(),
        };
        format!(
            "{text}{head} {locals}\n{}if {} {{ {} }}\n}}",
            writer.block(2, false),
            writer.condition(),
            writer.demand()
        )
    }
}

/// Returns Chromium's error for each shader, which is empty for one that it accepts.
fn assert_agreement(shaders: &[String]) -> Vec<String> {
    let dir = Dir::with(&[("empty.html", "")]);
    shaders.iter().enumerate().for_each(|(index, text)| dir.write(&format!("s{index}.wgsl"), text));
    let ours =
        dir.run(&(0..shaders.len()).fold("check --web".to_owned(), |line, index| format!("{line} s{index}.wgsl"))).err;

    let mut browser = Browser::new(&dir);
    browser.open_with("empty.html", json!({}));
    let theirs = browser.evaluate(&format!(
        "(async (wanted) => {{ {DEVICE} device.pushErrorScope('validation');
            const infos = await Promise.all({}.map((code) => device.createShaderModule({{ code }}).getCompilationInfo()));
            return infos.map((info) => info.messages.find((message) => message.type === 'error')?.message ?? ''); }})()",
        json!(shaders)
    ));
    let theirs: Vec<String> = serde_json::from_value(theirs).unwrap();

    let disagrees = |&(index, verdict): &(usize, &String)| {
        let is_own_error = |line: &str| line.starts_with(&format!("s{index}.wgsl:")) && line.contains(": error: ");
        ours.lines().any(is_own_error) == verdict.is_empty()
    };
    let disputed: Vec<_> = theirs.iter().enumerate().filter(disagrees).collect();
    if let Some((index, verdict)) = disputed.iter().min_by_key(|(index, _)| shaders[*index].len()) {
        panic!("{} are disputed. Of this one Chromium says {verdict:?}:\n{}", disputed.len(), shaders[*index]);
    }
    theirs
}

/// `SHADERKILN_WEB_SHADERS` sets how many there are.
#[test]
fn the_uniformity_analysis_agrees_with_chromium_on_generated_shaders() {
    let count = std::env::var("SHADERKILN_WEB_SHADERS").map_or(300, |count| count.parse().unwrap());
    let verdicts = assert_agreement(&(0..count).map(Writer::shader).collect::<Vec<_>>());

    let refused = verdicts.iter().filter(|verdict| verdict.contains("uniform")).count() as u64;
    println!("{refused} of {count} are refused");
    assert!((count / 5..count * 4 / 5).contains(&refused));
}

#[test]
fn operators_constants_loops_and_pointers_are_judged_as_chromium_does() {
    let signs = ["+", "*", "<<", "&", "|", "^"];
    let pairs = signs.iter().flat_map(|first| signs.map(|second| format!("let c = i {first} i {second} ~i;")));
    let others = [
        "let c = x > 0 && x < 1 || x > 5;",
        "let c = x > 0 && (x < 1 || -x + 2 > 5) && i << 1 > i + 1;",
        "let c = i < 1 == true;",
        "var c = i; c &= i + 1; c <<= i * 2; c = array<u32, 2>()[i & 1] + i;",
        "let c = smoothstep(1.0, 1.0, x);",
        "let c = smoothstep(1.0, 0.0, x);",
        "let c = clamp(vec2f(x), vec2f(0, 1), vec2f(0.5));",
        "let low = 1.0; let c = clamp(x, low, 0.0);",
        "let c = bitcast<f32>(0x7fc00000u);",
        "let bits = 0x7fc00000u; let c = bitcast<f32>(bits);",
        "loop { switch i { default: { break; } } }",
        "loop { if x > 0 { return vec4f(); } }",
        "var a = 1.0; copy(&a, &a);",
        "var a = 1.0; var b = 1.0; copy(&a, &b);",
    ];

    let head = "fn copy(a: ptr<function, f32>, b: ptr<function, f32>) { *a = *b; }";
    let shader =
        |line: String| fragment(head, "@location(0) x: f32", &format!("let i = u32(x);\n{line}\nreturn vec4f();"));
    assert_agreement(&pairs.chain(others.map(String::from)).map(shader).collect::<Vec<_>>());
}

#[test]
fn chromium_makes_the_pipelines_of_exported_javascript() {
    let mixed = fragment("", "@location(0) uv: vec2f", "return vec4f(f32(u32(uv.x) >> 1 & 3));");
    let dir = Dir::with(&[("empty.html", ""), ("a.wgsl", IN_A_BRANCH), ("b.wgsl", &mixed)]);
    let mut browser = Browser::new(&dir);
    browser.open_with("empty.html", json!({}));

    for document in preset_names().into_iter().chain(["a.wgsl", "b.wgsl"].map(String::from)) {
        let script = dir.ok(&format!("export {document} --to js"));
        assert_eq!(script.contains("turns that check off"), document == "a.wgsl");

        let made = browser.evaluate(&format!(
            "(async () => {{
                const wanted = await import(URL.createObjectURL(new Blob([{}], {{ type: 'text/javascript' }})));
                {DEVICE} device.pushErrorScope('validation');
                const passes = Object.values(wanted).filter((pass) => typeof pass === 'function').map((pass) => pass(device));
                return [passes.length > 0, (await device.popErrorScope())?.message ?? null]; }})()",
            json!(script)
        ));
        assert_eq!(made, json!([true, Value::Null]), "{document}");
    }
}

#[test]
fn any_name_is_a_key_of_its_own_in_exported_javascript_and_none_is_run() {
    let names =
        ["plain", "line-width", "line-width", "__proto__", "a;window.ran=1;let b", "2\"\\`${window.ran=1}\u{202e}z"];
    let declare = |(at, name): (usize, &&str)| {
        format!("@group(0) @binding({at}) var<uniform> u{at}: f32; // @name({name}) @default({at})\n")
    };
    let head: String = names.iter().enumerate().map(declare).collect();
    let label = json!("a\u{2028}window.ran = 1 // \n window.ran = 1");
    let dir = Dir::with(&[
        ("empty.html", ""),
        ("a.wgsl", &fragment(&head, "", "return vec4f(u0 + u1 + u2 + u3 + u4 + u5);")),
        (
            "a.toml",
            &["'a'", "'a shaders'", &label.to_string()]
                .map(|name| format!("[[pass]]\nname = {name}\nshader = 'a.wgsl'\n"))
                .concat(),
        ),
    ]);

    let mut browser = Browser::new(&dir);
    browser.open_with("empty.html", json!({}));
    let found = browser.evaluate(&format!(
        "(async () => {{
            const wanted = await import(URL.createObjectURL(new Blob([{}], {{ type: 'text/javascript' }})));
            {DEVICE} const {{ uniforms }} = wanted.pass_a_shaders(device);
            const values = Object.entries(uniforms).map(([key, bytes]) => [key, new Float32Array(bytes)[0]]);
            return [values.filter(([key]) => key !== 'supplied'), 'ran' in window]; }})()",
        json!(dir.ok("export a.toml --to js"))
    ));

    let keys = ["plain", "line-width", "line-width_2", "__proto___2", names[4], names[5]];
    assert_eq!(found, json!([keys.iter().zip(0..).collect::<Vec<(_, u32)>>(), false]));
}

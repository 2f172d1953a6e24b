//! Random programs, full of side effects and jumps, give on the GPU what a small interpreter says that they give.

use crate::support::*;

/// Three locals, and a global.
const NAMES: [&str; 4] = ["a", "b", "c", "g"];

const HELPERS: &str = "uint g;
uint touch() { g = g * 3u + 1u; return g; }
uint bump(inout uint x) { x += 5u; return x * 2u; }
uint split(uint x, out uint low) { x >>= 1; low = x & 7u; return x; }";

type State = [u32; 4];

/// Some GLSL, and what it does.
type Code<T> = (String, Box<dyn Fn(&mut State) -> T>);

#[derive(PartialEq)]
enum Flow {
    Next,
    Break,
    Continue,
    Return,
}

fn number(dice: &mut Dice, depth: usize) -> Code<u32> {
    let at = dice.below(4);
    let name = NAMES[at];

    match dice.below(if depth == 0 { 5 } else { 12 }) {
        0 | 1 => (name.into(), Box::new(move |s| s[at])),
        2 => (format!("{name}++"), Box::new(move |s| s[at].tap(|old| s[at] = old.wrapping_add(1)))),
        3 => ("touch()".into(), Box::new(|s| s[3].wrapping_mul(3).wrapping_add(1).tap(|new| s[3] = new))),
        4 => (format!("bump({name})"), Box::new(move |s| s[at].wrapping_add(5).tap(|new| s[at] = new).wrapping_mul(2))),
        5 => {
            let (text, value) = number(dice, depth - 1);
            (format!("({name} = {text})"), Box::new(move |s| value(s).tap(|new| s[at] = new)))
        }
        6 => {
            let (text, value) = number(dice, depth - 1);
            (format!("split({text}, {name})"), Box::new(move |s| (value(s) >> 1).tap(|half| s[at] = half & 7)))
        }
        7 | 8 => {
            let ((test, holds), (yes, if_true), (no, if_false)) =
                (truth(dice, depth - 1), number(dice, depth - 1), number(dice, depth - 1));
            (format!("({test} ? {yes} : {no})"), Box::new(move |s| if holds(s) { if_true(s) } else { if_false(s) }))
        }
        _ => {
            let ((left, first), (right, second), operator) =
                (number(dice, depth - 1), number(dice, depth - 1), dice.below(4));
            let apply = [u32::wrapping_add, u32::wrapping_sub, u32::wrapping_mul, std::ops::BitXor::bitxor][operator];
            (
                format!("({left} {} {right})", ["+", "-", "*", "^"][operator]),
                Box::new(move |s| apply(first(s), second(s))),
            )
        }
    }
}

trait Tap: Copy {
    fn tap(self, effect: impl FnOnce(Self)) -> Self {
        effect(self);
        self
    }
}

impl Tap for u32 {}

fn truth(dice: &mut Dice, depth: usize) -> Code<bool> {
    if depth == 0 || dice.below(2) == 0 {
        let (text, value) = number(dice, depth);
        return (format!("({text} % 3u < 2u)"), Box::new(move |s| value(s) % 3 < 2));
    }

    let ((left, first), (right, second)) = (truth(dice, depth - 1), truth(dice, depth - 1));
    match dice.below(3) {
        0 => (format!("({left} && {right})"), Box::new(move |s| first(s) && second(s))),
        1 => (format!("({left} || {right})"), Box::new(move |s| first(s) || second(s))),
        _ => (format!("(!{left} || !{right})"), Box::new(move |s| !first(s) || !second(s))),
    }
}

fn block(dice: &mut Dice, depth: usize, is_in_loop: bool) -> Code<Flow> {
    let (texts, steps): (Vec<_>, Vec<_>) = (0..=dice.below(3)).map(|_| statement(dice, depth, is_in_loop)).unzip();
    let run =
        move |s: &mut State| steps.iter().map(|step| step(s)).find(|flow| *flow != Flow::Next).unwrap_or(Flow::Next);
    (format!("{{\n{}\n}}", texts.join("\n")), Box::new(run))
}

fn statement(dice: &mut Dice, depth: usize, is_in_loop: bool) -> Code<Flow> {
    let (at, (text, value), (test, holds)) = (dice.below(4), number(dice, 2), truth(dice, 1));
    let jump = |word: &str| format!("if {test} {word};");

    match dice.below(if depth == 0 { 4 } else { 10 }) {
        0 if is_in_loop => (jump("break"), Box::new(move |s| if holds(s) { Flow::Break } else { Flow::Next })),
        1 if is_in_loop => (jump("continue"), Box::new(move |s| if holds(s) { Flow::Continue } else { Flow::Next })),
        2 if depth == 0 && at == 0 => {
            (jump("return SUM"), Box::new(move |s| if holds(s) { Flow::Return } else { Flow::Next }))
        }
        4 | 5 => {
            let ((yes, if_true), (no, if_false)) =
                (block(dice, depth - 1, is_in_loop), statement(dice, depth - 1, is_in_loop));
            (format!("if {test} {yes} else {no}"), Box::new(move |s| if holds(s) { if_true(s) } else { if_false(s) }))
        }
        kind @ (6 | 7) => {
            let (inside, body) = block(dice, depth - 1, true);
            let text = match kind {
                // With effects in its step as well, Mesa 22 gets some of these wrong where other drivers do not.
                6 => format!("for (int i = 0; i < 3 && {test}; i++) {inside}"),
                _ => format!("{{ int i; do {inside} while ({text}, ++i < 3 && {test}); }}"),
            };
            let run = move |s: &mut State| {
                for round in 0..3 {
                    if (kind == 6 || round > 0) && !holds(s) {
                        break;
                    }
                    match body(s) {
                        Flow::Return => return Flow::Return,
                        Flow::Break => break,
                        _ if kind == 6 => 0,
                        _ => value(s),
                    };
                }
                Flow::Next
            };
            (text, Box::new(run))
        }
        8 => {
            let (texts, cases): (Vec<_>, Vec<_>) = (0..3).map(|_| block(dice, depth - 1, is_in_loop)).unzip();
            let run = move |s: &mut State| {
                let taken = match value(s) % 4 {
                    0 => &cases[..2],
                    1 | 3 => &cases[1..2],
                    _ => &cases[2..],
                };
                taken
                    .iter()
                    .map(|case| case(s))
                    .find(|flow| *flow != Flow::Next)
                    .filter(|flow| *flow != Flow::Break)
                    .unwrap_or(Flow::Next)
            };
            (
                format!(
                    "switch ({text} % 4u) {{ case 0u: {} default: case 3u: {} break; case 2u: {} }}",
                    texts[0], texts[1], texts[2]
                ),
                Box::new(run),
            )
        }
        _ => {
            let run = move |s: &mut State| {
                s[at] = value(s);
                Flow::Next
            };
            (format!("{} = {text};", NAMES[at]), Box::new(run))
        }
    }
}

#[test]
fn a_translated_program_does_all_things_in_the_same_order() {
    let mut dice = Dice(12);
    let count: usize = std::env::var("PROPTEST_CASES").map_or(96, |count| count.parse().unwrap());

    for _ in 0..count.div_ceil(16) {
        let programs: Vec<Code<Flow>> = (0..16).map(|_| block(&mut dice, 2, false)).collect();
        let mut text = format!("#define SUM (a + b * 31u + c * 961u + g * 29791u)\n{HELPERS}\n");
        for (index, (body, _)) in programs.iter().enumerate() {
            text += &format!("uint run{index}(uint a) {{ uint b = a * 7u, c = 2u; g = 1u;\n{body}\nreturn SUM; }}\n");
        }

        let calls: String =
            (0..16).map(|index| format!("if (int(p.x) == {index}) sum = run{index}(uint(p.y));\n")).collect();
        let body = format!("uint sum;\n{calls}sum ^= sum >> 16; c = vec4(sum & 255u, sum >> 8 & 255u, 0, 255) / 255.;");
        let picture = Dir::with(&[("a.glsl", &crate::glsl::tab(&text, &body))]).image("a.glsl --size 16x6");

        for (x, y, pixel) in picture.enumerate_pixels() {
            let (source, run) = &programs[x as usize];
            let mut state = [5 - y, (5 - y) * 7, 2, 1];
            run(&mut state);

            let sum = state.iter().rev().fold(0_u32, |sum, part| sum.wrapping_mul(31).wrapping_add(*part));
            assert_eq!(pixel.0[..2], (sum ^ sum >> 16).to_le_bytes()[..2], "for a = {}:\n{source}", 5 - y);
        }
    }
}

//! The value view shows what the shader itself worked out.

use crate::support::*;

const HEAD: &str = "var<private> seed = 0.0; fn next() -> f32 { seed += 0.125; return seed; } \
    fn bump(p: ptr<function, f32>) -> f32 { *p += 1.0; return 0.0; } \
    struct Pair { a: vec2f, b: f32 } @group(0) @binding(0) var<uniform> unused: f32; /* @default(7) */";

/// Shows `expression` at `line`, which follows a line that sets `x` to 0.25.
#[track_caller]
fn shown(line: &str, expression: &str) -> [f32; 4] {
    let body = format!("var x = 0.25; var pair = Pair(uv, 3.0); var flag = true;\n{line}\nreturn vec4f(x);");
    let dir = Dir::with(&[("a.wgsl", &fragment(HEAD, "@location(0) uv: vec2f", &body))]);
    dir.centre(&format!("a.wgsl --show 4:{}", expression.replace(' ', "~")))
}

#[track_caller]
fn shows(cases: &[(&str, &str, f32)]) {
    for &(line, expression, value) in cases {
        let found = shown(line, expression);
        assert!((found[0] - value).abs() < 1e-4 && found[3] == 1.0, "`{expression}` in `{line}` is {found:?}");
    }
}

#[test]
fn an_expression_has_the_value_that_its_statement_computed() {
    shows(&[
        ("x = x * 2.0;", "x * 2.0", 0.5),
        ("x = x * 2.0;", "x*2.0", 0.5),
        ("x = (x + 1.0) * 2.0;", "(x + 1.0)", 1.25),
        ("x = x * 2.0;", "2.0", 2.0),
        ("pair.b = pair.b + 1.0; x = 9.0;", "pair.b + 1.0", 4.0),
        ("let y = x + bump(&x);", "x", 0.25),
        ("let y = bump(&x) + x * 2.0;", "x * 2.0", 2.5),
        ("x = pair.b; pair.b = 9.0;", "pair.b", 3.0),
    ]);
}

#[test]
fn a_watched_call_runs_once() {
    shows(&[
        ("let a = next();", "next()", 0.125),
        ("let a = uv + next();", "next()", 0.125),
        ("for (var i = 0; i < 3; i++) { x += next(); }", "next()", 0.375),
        ("let a = array(uv, uv.yx * 3.0)[u32(next() * 8.0)].x;", "next() * 8.0", 1.0),
    ]);
    // A scalar stays a grey, though naga widens it to add it to a vector.
    assert_eq!(shown("let a = uv + next();", "next()"), [0.125, 0.125, 0.125, 1.0]);
}

#[test]
fn a_condition_shows_what_was_tested() {
    shows(&[
        ("if x < 0.5 { x = 1.0; }", "x < 0.5", 1.0),
        ("if x > 0.5 || flag { flag = false; }", "x > 0.5 || flag", 1.0),
        ("if flag { flag = false; }", "flag", 1.0),
        ("while x < 1.5 { x *= 2.0; }", "x", 2.0),
        ("while x < 1.5 { x *= 2.0; }", "x < 1.5", 0.0),
    ]);
    // What a short circuit skips is not reached.
    assert_eq!(shown("if x > 0.5 && next() > 0.0 { x = 1.0; }", "next()"), [0.0; 4]);
}

#[test]
fn a_name_that_is_declared_or_assigned_shows_its_new_value() {
    shows(&[
        ("x = x * 2.0;", "x", 0.5),
        ("x += 1.0; x = 9.0;", "x", 1.25),
        ("var y = x + 1.0; y = 9.0;", "y", 1.25),
        ("pair.a.x = 4.0;", "pair.a", 4.0),
        ("for (var i = 0; i < 4; i++) { x += 1.0; }", "i", 3.0),
    ]);
}

#[test]
fn an_expression_that_is_not_on_the_line_is_worked_out_after_it() {
    shows(&[
        ("x = x * 2.0;", "x + 1.0", 1.5),
        ("let value = 3.0;", "value * 2.0", 6.0),
        ("x = 1.0;", "unused", 7.0),
        ("x = 1.0 + x * 2.0;", "1.0 + x", 1.25),
    ]);
}

#[test]
fn an_expression_in_an_included_or_importing_file_uses_that_files_names() {
    let shader =
        fragment("import package::lib::k as other;\nconst k = 1.0;", "", "let y = other;\nreturn vec4f(y + k);");
    let dir = Dir::with(&[("a.wgsl", &shader), ("lib.wgsl", "const k = 0.25;")]);
    near(dir.centre("a.wgsl --show 4:other"), [0.25, 0.25, 0.25, 1.0]);
    near(dir.centre("a.wgsl --show 5:vec2f(other,k)"), [0.25, 1.0, 0.0, 1.0]);
}

#[test]
fn what_cannot_be_shown_is_refused_at_its_line() {
    let shader = fragment(HEAD, "", "let pair = Pair(vec2f(), next());\nreturn vec4f(pair.b);");
    let dir = Dir::with(&[("a.wgsl", &shader)]);
    for (show, place, reason) in [
        ("3:pair", "a.wgsl:3:5:", "only scalars and vectors"),
        ("3:1);}fn~f(){(1", "a.wgsl:3:1:", "not one whole expression"),
        ("4:pair.c", "a.wgsl:4:1:", "`c`"),
        ("9:pair", "a.wgsl", "has no line 9"),
    ] {
        dir.fails(&format!("render a.wgsl --probe 0,0 --show {show}"), &[place, reason]);
    }
}

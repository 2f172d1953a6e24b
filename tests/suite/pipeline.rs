use crate::support::*;

fn quads(passes: &str) -> Dir {
    Dir::with(&[
        ("t.wgsl", TINT),
        ("p.toml", &format!("{FLAT}{}", passes.replace("[[pass]]", "[[pass]]\nshader = 't.wgsl'\nmesh = 'quad'"))),
    ])
}

#[test]
fn cull_and_winding_follow_their_truth_table() {
    let dir = quads(
        "[[pass]]\nvalues.tint = 1\nobjects = [{ position = [-0.5, 0, 0], scale = 0.4 }, { position = [0.5, 0, 0], scale = 0.4, rotation = [0, 180, 0] }]",
    );
    for (cull, ccw) in [("none", [1.0, 1.0]), ("back", [1.0, 0.0]), ("front", [0.0, 1.0]), ("both", [0.0, 0.0])] {
        for (winding, wanted) in [("ccw", ccw), ("cw", [ccw[1], ccw[0]])] {
            let seen = dir.probes(
                &format!("p.toml --set pass.t.state.cull={cull} --set pass.t.state.front_face={winding}"),
                &[[16, 32], [48, 32]],
            );
            assert_eq!([seen[0][0], seen[1][0]], wanted, "{cull} {winding}");
        }
    }
}

#[test]
fn a_seeded_sweep_of_blend_states_agrees_with_the_equation() {
    let (src, src1, dst, constant) =
        ([0.8, 0.3, 0.5, 0.6], [0.1, 0.9, 0.4, 0.3], [0.2, 0.6, 0.4, 0.8], [0.7, 0.2, 0.9, 0.4]);
    let mut names: Vec<String> = ["zero", "one", "src-alpha-saturated"].map(String::from).into();
    names.extend(
        ["src", "dst", "constant", "src1"]
            .iter()
            .flat_map(|name| {
                ["", "one-minus-"].map(|minus| ["", "-alpha"].map(|alpha| format!("{minus}{name}{alpha}")))
            })
            .flatten(),
    );
    let factor = |name: &str, channel: usize| -> f32 {
        let (plain, channel_read) = (
            name.trim_start_matches("one-minus-").trim_end_matches("-alpha"),
            if name.ends_with("-alpha") { 3 } else { channel },
        );
        let sources = [
            ("src", src),
            ("dst", dst),
            ("constant", constant),
            ("src1", src1),
            ("one", [1.0; 4]),
            ("zero", [0.0; 4]),
            ("src-alpha-saturated", [0.2, 0.2, 0.2, 1.0]),
        ];
        let value = sources.iter().find(|found| found.0 == plain).unwrap().1[channel_read];
        if name.starts_with("one-minus") { 1.0 - value } else { value }
    };
    let mut preset = format!(
        "[output]\nclear = {dst:?}\nformat = 'rgba8unorm'\nmsaa = 1\n[camera]\northo_height = 2\n[values]\ncolor = {src:?}\nsecond_color = {src1:?}\n"
    );
    let (mut dice, mut wanted) = (Dice(7), Vec::new());
    for case in 0..57 {
        let color_src = &names[case % 19];
        let color_dst = std::iter::repeat_with(|| &names[dice.below(19)])
            .find(|name| !name.contains("constant") || !color_src.contains("constant"))
            .unwrap();
        let ops = ["add", "subtract", "reverse-subtract", "min", "max"];
        let parts = [
            [color_src, color_dst, ops[if case < 19 { 0 } else { dice.below(5) }]],
            [&names[dice.below(19)], &names[dice.below(19)], ops[dice.below(5)]],
        ];
        let [color, alpha] = parts.map(|[src, dst, op]| format!("{{ src = '{src}', dst = '{dst}', op = '{op}' }}"));
        preset += &format!(
            "[[pass]]\nshader = 'kiln:/shaders/blend-lab.wgsl'\nobjects = [{{ position = [{}, 0, 0] }}]\nstate = {{ blend_constant = {constant:?}, blend = {{ color = {color}, alpha = {alpha} }} }}\n",
            2 * case as i32 - 56
        );
        wanted.push([0, 1, 2, 3].map(|channel| {
            let [from, to, op] = parts[channel / 3];
            let (s, d) = (src[channel] * factor(from, channel), dst[channel] * factor(to, channel));
            [s + d, s - d, d - s, src[channel].min(dst[channel]), src[channel].max(dst[channel])]
                [ops.iter().position(|known| *known == op).unwrap()]
            .clamp(0.0, 1.0)
        }));
    }
    let seen = Dir::with(&[("p.toml", &preset)])
        .probes("p.toml --size 228x4", &(0..57).map(|case| [4 * case + 2, 2]).collect::<Vec<_>>());
    seen.into_iter().zip(wanted).for_each(|(seen, wanted)| near(seen, wanted));
}

fn over(layers: &[[f32; 4]]) -> [f32; 4] {
    layers.iter().fold([0.0; 4], |under, top| {
        [0, 1, 2, 3].map(|at| if at == 3 { top[3] } else { top[at] * top[3] } + under[at] * (1.0 - top[3]))
    })
}

#[test]
fn independent_order_is_right_for_crossing_panes_and_a_shuffled_stack() {
    let (red, blue) = ([1.0, 0.0, 0.0, 0.5], [0.0, 0.0, 1.0, 0.7]);
    let pass = |objects: String| {
        quads(&format!("[[pass]]\norder = 'independent'\nstate.blend = 'alpha'\nobjects = [{objects}]"))
    };
    let seen = pass(format!(
        "{{ rotation = [0, 30, 0], values.tint = {red:?} }}, {{ rotation = [0, -30, 0], values.tint = {blue:?} }}"
    ))
    .probes("p.toml", &[[16, 20], [48, 20]]);
    near(seen[0], over(&[blue, red]));
    near(seen[1], over(&[red, blue]));
    let layers: Vec<[f32; 4]> =
        (0..8).map(|at| [at as f32 / 7.0, (at % 2) as f32, (at % 3) as f32 / 2.0, 0.4]).collect();
    let stack = pass(
        [3, 7, 0, 5, 1, 6, 2, 4]
            .map(|at| format!("{{ position = [0, 0, 0.{at}], values.tint = {:?} }}", layers[at]))
            .join(","),
    );
    for order in ["independent", "far-to-near"] {
        stack
            .probes(&format!("p.toml --set pass.t.order={order}"), &[[32, 32], [10, 40]])
            .into_iter()
            .for_each(|seen| near(seen, over(&layers)));
    }
}

#[test]
fn lines_are_as_wide_as_asked_with_or_without_line_mode() {
    let dir = quads("[[pass]]\nvalues.tint = 1\nobjects = [{ scale = 0.5 }]\nstate.polygon = 'line'");
    for (lacking, width) in
        ["", "line-mode"].into_iter().flat_map(|lacking| [1.0, 3.0, 7.0].map(|width| (lacking, width)))
    {
        let flags: String = (0..25).map(|x| format!(" --probe {x},30")).collect();
        let render = |more: &str| {
            dir.ok(&format!("SHADERKILN_WITHOUT={lacking} render p.toml --size 65x65 --set pass.t.state.line_width={width} {more} {flags}"))
        };
        let measure =
            |out: String| out.lines().map(|line| serde_json::from_str::<[f32; 4]>(line).unwrap()[0]).sum::<f32>();
        let found = measure(render(""));
        assert!(found > 0.0 && (found - width).abs() <= 1.0, "{lacking} {width}: {found}");
        assert_eq!(measure(render("--set pass.t.state.cull=front")), 0.0);
    }
}

#[test]
fn stencil_bias_mask_and_coverage_do_their_jobs() {
    let dir = quads(
        "[[pass]]\nname = 'a'\nvalues.tint = [1, 0, 0, 1]\nobjects = [{ scale = 0.5 }]\nstate.stencil = { pass = 'replace', reference = 3 }\n[[pass]]\nname = 'b'\nvalues.tint = [0, 1, 1, 0.5]",
    );
    let seen = |state: &str| dir.probes(&format!("p.toml --set pass.b.state={{{state}}}"), &[[32, 32], [2, 2]]);
    assert_eq!(seen("")[0], [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(seen("depth_bias=-500,write_mask='g'")[0], [1.0, 1.0, 0.0, 1.0]);
    assert_eq!(seen("depth_test='always',stencil={compare='equal',reference=3}"), [[0.0, 1.0, 1.0, 0.5], [0.0; 4]]);
    assert_eq!(seen("alpha_to_coverage=true")[1][1], 0.5);
    dir.fails(
        "render p.toml -o a.png --set pass.b.state.blend.color={src='constant',dst='constant-alpha'}",
        &["cannot share"],
    );
    dir.fails(
        "SHADERKILN_WITHOUT=point-mode render p.toml -o a.png --set pass.b.state.polygon=point",
        &["no point mode"],
    );
}

//! What each pass does to a module. That none changes a picture is tested in `render`.

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{AddressSpace, Binding, BuiltIn, Module, ShaderStage, Statement};
use shaderkiln_base::{Files, embedded};

use super::value_tap::{TapError, TapKind};
use super::*;
use crate::dialect::Gathered;
use crate::{Shader, ir};

const GUARD: LoopGuard = LoopGuard { budget: 100, reports: true };

fn compile_file(files: &mut Files, path: &str) -> Shader {
    Shader::compile(Gathered::read(files, &[path.as_ref()], Default::default()).unwrap()).unwrap()
}

fn compile(text: &str) -> Shader {
    compile_file(&mut shaderkiln_testing::files().with_unsaved([("a.wgsl".into(), text.into())].into()), "a.wgsl")
}

#[track_caller]
fn run_on(shader: &Shader, entry: usize, options: &PassOptions) -> StageModule {
    let stage = run(shader, None, &shader.entries[entry], options);
    let validated = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&stage.module);
    validated.unwrap_or_else(|error| panic!("{:?} with {options:?}: {error:?}", shader.path()));
    stage
}

fn count(module: &Module, is_wanted: impl Fn(&Statement) -> bool) -> usize {
    let mut found = 0;
    for function in ir::functions(module) {
        ir::visit(&function.body, &mut |statement, _| found += usize::from(is_wanted(statement)));
    }
    found
}

#[test]
fn every_shipped_stage_stays_valid_under_every_combination_of_passes() {
    let outputs = [
        FragmentOutput::Own,
        FragmentOutput::Widened,
        FragmentOutput::SrgbEncoded,
        FragmentOutput::Depth,
        FragmentOutput::One,
    ];
    let peels =
        [None, Some(Peel { step: PeelStep::Find, samples: 1 }), Some(Peel { step: PeelStep::Draw, samples: 4 })];

    for name in embedded::preset_names(shaderkiln_testing::files().system()) {
        let shader = compile_file(&mut shaderkiln_testing::files(), &format!("kiln:/shaders/{name}.wgsl"));
        for entry in 0..shader.entries.len() {
            for (index, (output, peel)) in
                outputs.iter().flat_map(|&output| peels.map(|peel| (output, peel))).enumerate()
            {
                let options = PassOptions {
                    guard: (index % 2 == 0).then_some(GUARD),
                    driver_limits_loops: index % 4 == 0,
                    counts_fragments: index % 4 < 2,
                    output,
                    peel,
                    ..PassOptions::default()
                };
                assert_eq!(run_on(&shader, entry, &options).module.entry_points.len(), 1);
            }
        }
    }
}

#[test]
fn the_guard_reaches_every_loop_wherever_it_stands() {
    let shader = compile(
        "fn helper() { loop { } }
        @fragment fn main(@builtin(position) p: vec4f) {
            if (p.x > 0) { loop { } } else { switch (i32(p.y)) { default { loop { continuing { loop { } } } } } }
            { helper(); }
        }",
    );
    let has_no_way_out = |statement: &Statement| {
        let Statement::Loop { body, break_if, .. } = statement else { return false };
        let mut leaves = break_if.is_some();
        ir::visit(body, &mut |inner, _| leaves |= matches!(inner, Statement::Break));
        !leaves
    };

    let plain = run_on(&shader, 0, &PassOptions::default());
    assert!(!plain.is_guarded && count(&plain.module, has_no_way_out) == 4);

    let guarded = run_on(&shader, 0, &PassOptions { guard: Some(GUARD), ..PassOptions::default() });
    assert!(guarded.is_guarded && count(&guarded.module, has_no_way_out) == 0);
    assert_eq!(guarded.added, [AddedResource::Report]);
}

#[test]
fn a_stage_without_loops_or_a_report_gets_no_resource() {
    let shader = compile(
        "@vertex fn looping() -> @builtin(position) vec4f { var x = 0.0; while (x < 1) { x += 0.5; } return vec4f(x); }
        @fragment fn straight() -> @location(0) vec4f { return vec4f(); }",
    );

    let straight = run_on(&shader, 1, &PassOptions { guard: Some(GUARD), ..PassOptions::default() });
    assert!(straight.added.is_empty() && !straight.is_guarded);

    let silent =
        run_on(&shader, 0, &PassOptions { guard: Some(LoopGuard { reports: false, ..GUARD }), ..Default::default() });
    assert!(silent.added.is_empty() && silent.is_guarded);
}

#[test]
fn a_long_row_of_loops_is_fenced_only_for_a_driver_that_needs_it() {
    let loops = |in_a_row: usize, driver_limits_loops: bool| {
        let row = "for (var i = 0.0; i < p.x; i += 1) { x += i; }".repeat(in_a_row);
        let shader = compile(&format!(
            "@fragment fn main(@builtin(position) p: vec4f) -> @location(0) f32 {{ var x = 0.0; {row} return x; }}"
        ));
        let options = PassOptions { guard: Some(GUARD), driver_limits_loops, ..PassOptions::default() };
        count(&run_on(&shader, 0, &options).module, |statement| matches!(statement, Statement::Loop { .. })) - in_a_row
    };

    assert_eq!(loops(20, false), 0);
    assert!(loops(20, true) > loops(8, true));
}

#[test]
fn peeling_gives_a_stage_its_position_once_and_drops_an_early_depth_test() {
    let peel = Some(Peel { step: PeelStep::Draw, samples: 1 });
    for inputs in ["", "@builtin(position) p: vec4f", "in: In"] {
        let shader = compile(&format!(
            "struct In {{ @location(0) uv: vec2f, @builtin(position) p: vec4f }}
            @fragment @early_depth_test(force) fn main({inputs}) -> @location(0) vec4f {{ return vec4f(1); }}"
        ));

        // Validation refuses a built-in that comes twice.
        let stage = run_on(&shader, 0, &PassOptions { peel, ..PassOptions::default() });
        assert!(stage.module.entry_points[0].early_depth_test.is_none());
        assert!(stage.added.contains(&AddedResource::LayerDepth));
        assert!(count(&stage.module, |statement| matches!(statement, Statement::Kill)) > 0);
    }
}

#[test]
fn a_replaced_colour_keeps_the_shaders_own_depth() {
    let shader = compile(
        "struct Out { @builtin(frag_depth) depth: f32, @location(0) id: u32 }
        @fragment fn main() -> Out { return Out(0.25, 7); }",
    );
    let module = run_on(&shader, 0, &PassOptions { output: FragmentOutput::One, ..PassOptions::default() }).module;

    let result = module.entry_points[0].function.result.as_ref().unwrap();
    let naga::TypeInner::Struct { members, .. } = &module.types[result.ty].inner else { panic!("{result:?}") };
    let bindings: Vec<_> = members.iter().map(|member| member.binding.clone().unwrap()).collect();
    assert!(bindings.len() == 2 && bindings.contains(&Binding::BuiltIn(BuiltIn::FragDepth)), "{bindings:?}");
}

#[test]
fn only_a_compute_stage_that_asks_where_it_is_gets_the_dispatch_offset() {
    for (input, is_needed) in [("global_invocation_id", true), ("num_workgroups", true), ("local_invocation_id", false)]
    {
        let shader = compile(&format!(
            "@group(0) @binding(0) var<storage, read_write> out: vec3u;
            @compute @workgroup_size(4) fn main(@builtin({input}) id: vec3u) {{ out = id; }}"
        ));
        assert_eq!(
            run_on(&shader, 0, &PassOptions::default()).added.contains(&AddedResource::DispatchOffset),
            is_needed
        );
    }
}

#[test]
fn rebinding_puts_everything_in_one_group_with_added_resources_last() {
    let shader = compile(
        "@group(3) @binding(7) var<uniform> a: f32;\n@group(1) @binding(7) var<uniform> b: f32;
        @fragment fn main() -> @location(0) f32 { return a + b; }",
    );
    let rebinding = |name: &str, binding: u32, access: BufferAccess| Rebinding {
        variable: shader.resources.iter().find(|found| found.name == name).unwrap().handle,
        binding,
        access,
    };
    let rebindings = vec![rebinding("a", 0, BufferAccess::AsDeclared), rebinding("b", 1, BufferAccess::Storage)];
    let options = PassOptions { rebindings, first_added_binding: 2, counts_fragments: true, ..PassOptions::default() };

    let module = run_on(&shader, 0, &options).module;
    let bound = module.global_variables.iter().filter_map(|(_, variable)| {
        variable.binding.map(|place| (place.group, place.binding, variable.space == AddressSpace::Uniform))
    });
    let mut bound: Vec<_> = bound.collect();
    bound.sort();
    assert_eq!(bound, [(0, 0, true), (0, 1, false), (0, 2, false)]);
}

#[test]
fn a_tap_adds_no_call_and_refuses_what_is_no_vector() {
    let text = "var<private> calls: f32;\nfn next() -> f32 { calls += 1; return calls; }
        @fragment fn main() -> @location(0) vec4f { let m = mat2x2f(calls, 0, 0, 1) * 2; return vec4f(next() + m[0].x); }";
    let shader = compile(text);
    let find = |expression: &str| {
        let start = text.rfind(expression).unwrap();
        value_tap::find(&shader, TapKind::Expression, "a.wgsl".as_ref(), &(start..start + expression.len()))
    };
    assert!(matches!(find("mat2x2f(calls, 0, 0, 1) * 2"), Err(TapError::Composite)));
    assert!(matches!(find("@fragment"), Err(TapError::NotFound)));

    let output = FragmentOutput::Tapped(find("next()").unwrap());
    let module = run_on(&shader, 0, &PassOptions { output, ..PassOptions::default() }).module;
    let calls_next = |statement: &Statement| matches!(statement, Statement::Call { function, .. } if module.functions[*function].name.as_deref() == Some("next"));
    assert_eq!(count(&module, calls_next), 1);
}

#[test]
fn a_report_gives_back_the_loop_and_its_stage() {
    let report = |tag: u32| bytemuck::cast::<[u32; 2], Report>([tag, 0]).runaway();

    assert_eq!(report(0), None);
    assert_eq!(
        report(Report::tag(0, ShaderStage::Vertex)),
        Some(Runaway { in_vertex_stage: true, index: 0, stopped_by: StoppedBy::Budget })
    );
    assert_eq!(
        report(Report::tag(4_000_000, ShaderStage::Fragment) | Report::BY_DRIVER),
        Some(Runaway { in_vertex_stage: false, index: 4_000_000, stopped_by: StoppedBy::Driver })
    );
}

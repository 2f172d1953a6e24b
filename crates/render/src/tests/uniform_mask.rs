//! A driver that leaks the shaders into which it has built uniforms gets none that it could build in.

use naga::{AddressSpace, BinaryOperator, Expression, Function, Handle, Module, Statement};
use shaderkiln_shader::ir;

use super::*;

/// Whether this points into one of the user's uniform blocks. Ours, and those that are hidden, have no names.
fn is_plain_uniform(module: &Module, function: &Function, pointer: Handle<Expression>) -> bool {
    match function.expressions[pointer] {
        Expression::GlobalVariable(variable) => {
            let variable = &module.global_variables[variable];
            variable.space == AddressSpace::Uniform && variable.name.is_some()
        }
        Expression::Access { base, .. } | Expression::AccessIndex { base, .. } => {
            is_plain_uniform(module, function, base)
        }
        _ => false,
    }
}

/// How many values from the user's uniform blocks go anywhere but into a function that XORs them.
fn unmasked_reads(module: &Module) -> usize {
    let is_mask = |function: Handle<Function>| {
        let function = &module.functions[function];
        let is_xor =
            |expression: &Expression| matches!(expression, Expression::Binary { op: BinaryOperator::ExclusiveOr, .. });
        function.name.is_none() && function.expressions.iter().any(|(_, expression)| is_xor(expression))
    };

    let mut count = 0;
    for function in ir::functions(module) {
        let mut masked = Vec::new();
        ir::visit(&function.body, &mut |statement, _| match statement {
            Statement::Call { function, arguments, .. } if is_mask(*function) => {
                masked.extend(arguments.iter().copied())
            }
            _ => {}
        });
        for (value, expression) in function.expressions.iter() {
            if let Expression::Load { pointer } = *expression {
                count += usize::from(is_plain_uniform(module, function, pointer) && !masked.contains(&value));
            }
        }
    }
    count
}

fn gpu_that_leaks(leaks: bool) -> Gpu {
    let mut gpu = GPU.clone();
    gpu.quirks.inlines_uniforms = false;
    gpu.quirks.leaks_inlined_shaders = leaks;
    gpu
}

#[test]
fn no_shipped_shader_reads_a_uniform_without_a_mask() {
    let [plain, masked] = [false, true].map(|leaks| {
        let gpu = gpu_that_leaks(leaks);
        let mut count = 0;
        for preset in shipped_presets() {
            let scene = build(&mut shaderkiln_testing::files(), &preset, &DebugOptions::default()).unwrap();
            for step in &scene.steps {
                let description = pipeline::StepDescription::new(&gpu, &scene, step);
                let lowered = pipeline::Lowerer::default().lower(&gpu, step, description);
                count += lowered.stages.iter().map(|stage| unmasked_reads(&stage.folded.module)).sum::<usize>();
            }
        }
        count
    });
    assert!(plain > 200, "{plain}");
    assert_eq!(masked, 0);
}

#[test]
fn a_mask_changes_no_value_of_any_type_in_a_block_of_any_size() {
    let shader = "struct Light { tint: vec3f, count: u32 }
        struct Block { turn: mat2x2f, lights: array<Light, 2>, shift: vec2i, rest: array<vec4f, 64> }
        @group(0) @binding(0) var<uniform> block: Block;
        override gain = 2.0;
        fn count_of(whole: Block) -> u32 { return whole.lights[1].count; }
        @fragment fn main() -> @location(0) vec4f {
            var sum = 0.0;
            loop { sum += gain; continuing { break if sum > f32(block.lights[1].count); } }
            let tint = block.lights[block.shift.y].tint;
            return vec4f((block.turn * vec2f(1, 10)).y, tint.z, f32(block.shift.x), sum + f32(count_of(block)));
        }";
    let preset = "output.format = 'rgba16float'\n[values]\nturn = [1, 2, 3, 4]\nshift = [-7, 1]\n\
        'lights[1].tint' = [0, 0, -0.5]\n'lights[1].count' = 5\n[[pass]]\nshader = 'a.wgsl'";

    let gpu = gpu_that_leaks(true);
    let program = compile(&gpu, build_text(preset, &[("a.wgsl", shader)], &DebugOptions::default())).unwrap();
    assert!(program.steps[0].lowered.stages.iter().all(|stage| unmasked_reads(&stage.folded.module) == 0));

    let pixels = draw_on(&mut Canvas::new(&gpu), &program, &FrameInputs::first([1, 1])).unwrap();
    assert_eq!(pixels, [[42.0, -0.5, -7.0, 11.0]]);
}

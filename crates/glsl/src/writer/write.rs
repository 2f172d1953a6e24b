//! Writes the whole shader.

use std::collections::{HashMap, HashSet};

use shaderkiln_base::SourceFile;
use shaderkiln_shader::dialect::Additions;
use shaderkiln_shader::dialect::glsl::{StageKind, UNSET};
use shaderkiln_shader::source::map::MappedText;

use super::expression::Expression;
use super::program::{CompiledStage, Constants, Program, Shared, Stage, Written};
use super::sources::Sources;
use super::{entry_points, function, uniforms};
use crate::lowered::unescaped;
use crate::spirv::{Id, Usage, effects_of_functions};

/// A vertex stage, a fragment stage, or both in that order. `root` is the file that the user opened.
pub fn write(root: &SourceFile, compiled: &[CompiledStage], constants: Constants) -> Written<(MappedText, Additions)> {
    let files = std::iter::once(root).chain(compiled.iter().flat_map(|stage| &stage.lowered.code.files));
    let mut program = Program::new(Sources::new(files));
    for name in [uniforms::BUFFER, uniforms::BUFFER_TYPE, entry_points::VERTEX, entry_points::FRAGMENT, "input"] {
        program.names.claim(name);
    }

    for CompiledStage { module, .. } in compiled {
        module.uniforms.iter().for_each(|uniform| program.types.add_stored(&module.ty(uniform.id), &mut program.names));

        let mut ids: Vec<&Id> = module.types.keys().collect();
        ids.sort();
        ids.into_iter().for_each(|id| program.types.add(&module.types[id], &mut program.names));
    }

    let stages =
        compiled.iter().map(|stage| write_stage(&mut program, stage, constants)).collect::<Written<Vec<_>>>()?;
    let entries = entry_points::write(&mut program, &stages)?;
    let structs = uniforms::structs(&mut program, compiled);

    // GLSL lets a derivative be taken anywhere, and so must the WGSL.
    let mut parts = vec![program.sources.heading(), "diagnostic(off, derivative_uniformity);\n".to_owned()];
    parts.extend(structs);
    if !program.uniform_members.is_empty() {
        let (name, ty, start) = (uniforms::BUFFER, uniforms::BUFFER_TYPE, Sources::mark_of_start());
        parts.push(format!("{start}struct {ty} {{\n{}}}\n", program.uniform_members));
        parts.push(format!("{start}@group(0) @binding(0) var<uniform> {name}: {ty}; // @inline @opengl\n"));
    }
    parts.extend([program.textures, program.globals, Sources::mark_of_start()]);
    parts.extend(program.helpers.definitions().chain(program.functions).chain(entries));

    let separated = |part: &String| if part.ends_with('\n') { format!("{part}\n") } else { part.clone() };
    let marked = parts.iter().map(separated).collect::<String>().trim_end().to_owned() + "\n";
    Ok((program.sources.resolve(&marked), program.additions))
}

fn write_stage<'a>(program: &mut Program, compiled: &'a CompiledStage, constants: Constants) -> Written<Stage<'a>> {
    let CompiledStage { lowered, module } = compiled;
    let usages: Vec<Usage<'a>> = module.functions.iter().map(|function| Usage::of(module, function)).collect();
    let mut stage = Stage {
        module,
        lowered,
        constants,
        globals: HashMap::new(),
        uniforms: module.uniforms.iter().map(|uniform| uniform.id).collect(),
        function_names: HashMap::new(),
        effects: effects_of_functions(module, &usages),
        change_counts: HashMap::new(),
        used: usages.iter().flat_map(|usage| usage.uses.keys().copied()).collect::<HashSet<Id>>(),
        initializers: HashMap::new(),
    };
    for (variable, changes) in usages.iter().flat_map(|usage| &usage.changes) {
        *stage.change_counts.entry(*variable).or_default() += changes.count;
    }

    let position = |id: Id| lowered.declared(module.name(id)).map(|declared| declared.name);
    let mut in_order = module.uniforms.clone();
    in_order.retain(|uniform| !module.name(uniform.id).starts_with(UNSET));
    in_order.sort_by_key(|uniform| position(uniform.id));
    for uniform in in_order {
        stage.globals.insert(uniform.id, uniforms::declare(program, compiled, uniform)?);
    }

    let mut globals: Vec<Id> = module.globals.clone();
    globals.sort_by_key(|&id| position(id));
    globals.retain(|&id| name_global(program, &mut stage, id));

    for function in &module.functions {
        let own_name = if lowered.kind == StageKind::Vertex { "vertex_body" } else { "fragment_body" };
        let wanted = if module.name(function.id) == "main" { own_name } else { module.name(function.id) };
        stage.function_names.insert(function.id, program.names.claim(wanted));
    }

    // `main` comes first, since it shows which globals are constants.
    let functions =
        module.functions.iter().zip(&usages).map(|(found, usage)| function::write(program, &mut stage, found, usage));
    let mut functions = functions.collect::<Written<Vec<_>>>()?;
    functions.sort_by_key(|function| function.position);
    program.functions.extend(functions.into_iter().map(|function| function.text));

    globals.into_iter().for_each(|id| declare_global(program, &stage, id));
    Ok(stage)
}

/// Returns whether it still has to be declared.
fn name_global(program: &mut Program, stage: &mut Stage<'_>, id: Id) -> bool {
    let (name, ty) = (stage.module.name(id), stage.module.ty(id));
    let is_interface = stage.lowered.interface.iter().any(|variable| variable.name == name);

    if !is_interface && !stage.used.contains(&id) {
        return false;
    }

    let shared = program.interface.iter().find(|known| is_interface && known.name == name && known.ty == ty);
    let wgsl_name = shared.map(|known| known.value.text.clone());
    let is_new = wgsl_name.is_none();
    let wgsl_name = wgsl_name.unwrap_or_else(|| program.names.claim(unescaped(name)));

    if is_new && is_interface {
        program.interface.push(Shared { name: name.to_owned(), ty, value: Expression::name(&wgsl_name) });
    }
    stage.globals.insert(id, Expression::variable(id, &wgsl_name));
    is_new
}

fn declare_global(program: &mut Program, stage: &Stage<'_>, id: Id) {
    let (global, declared) = (&stage.globals[&id], stage.lowered.declared(stage.module.name(id)));
    let mut comments =
        declared.map(|found| program.sources.comments(stage.lowered, found.tokens.clone())).unwrap_or_default();
    if program.globals.is_empty() {
        comments.above.retain(|comment| !comment.is_empty());
    }

    let keyword = if global.is_constant { "const " } else { "var<private> " };
    let head = program.sources.marked_name(stage.lowered, declared, keyword, &global.text);
    let value = stage.initializers.get(&id).map_or_else(String::new, |value| format!(" = {value}"));
    program.globals += &comments.around("", &format!("{head}: {}{value};", program.types.name(&stage.module.ty(id))));
}

//! Writes the whole shader.

use std::collections::{HashMap, HashSet};

use shaderkiln_base::SourceFile;

use super::body::Written;
use super::entry::{self, Entry, VaryingOrigin};
use super::expression::Expression;
use super::interface::{self, Leaf};
use super::places::reading;
use super::program::{Program, Shared};
use super::sources::Sources;
use super::stage::{CompiledStage, Constants, Stage};
use super::{function, uniforms};
use crate::dialect::glsl::glslang::StageKind;
use crate::dialect::glsl::lowered::{Direction, UNSET, unescaped};
use crate::dialect::glsl::spirv::{Id, Usage, effects_of_functions};
use crate::source::map::MappedText;

/// A vertex stage, a fragment stage, or both in that order. `root` is the file that the user opened.
pub fn write(root: &SourceFile, compiled: &[CompiledStage], constants: Constants) -> Written<MappedText> {
    let files = std::iter::once(root).chain(compiled.iter().flat_map(|stage| &stage.lowered.code.files));
    let mut program = Program::new(Sources::new(files));
    for name in [uniforms::BUFFER, uniforms::BUFFER_TYPE, entry::VERTEX, entry::FRAGMENT, "input"] {
        program.names.claim(name);
    }

    for CompiledStage { module, .. } in compiled {
        module.uniforms.iter().for_each(|&(id, _)| program.types.add_stored(&module.ty(id), &mut program.names));

        let mut ids: Vec<&Id> = module.types.keys().collect();
        ids.sort();
        ids.into_iter().for_each(|id| program.types.add(&module.types[id], &mut program.names));
    }

    let stages =
        compiled.iter().map(|stage| write_stage(&mut program, stage, constants)).collect::<Written<Vec<_>>>()?;
    let entries = entry_points(&mut program, &stages)?;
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
    Ok(program.sources.resolve(&(parts.iter().map(separated).collect::<String>().trim_end().to_owned() + "\n")))
}

fn write_stage<'a>(program: &mut Program, compiled: &'a CompiledStage, constants: Constants) -> Written<Stage<'a>> {
    let CompiledStage { lowered, module } = compiled;
    let usages: Vec<Usage<'a>> = module.functions.iter().map(|function| Usage::of(module, function)).collect();
    let mut stage = Stage {
        module,
        lowered,
        constants,
        globals: HashMap::new(),
        uniforms: module.uniforms.iter().map(|&(id, _)| id).collect(),
        function_names: HashMap::new(),
        effects: effects_of_functions(module, &usages),
        change_counts: HashMap::new(),
        used: usages.iter().flat_map(|usage| usage.uses.keys().copied()).collect::<HashSet<Id>>(),
        initializers: HashMap::new(),
    };
    for (variable, (count, _)) in usages.iter().flat_map(|usage| &usage.changes) {
        *stage.change_counts.entry(*variable).or_default() += count;
    }

    let position = |id: Id| lowered.declared(module.name(id)).map(|declared| declared.name);
    let mut in_order = module.uniforms.clone();
    in_order.retain(|&(id, _)| !module.name(id).starts_with(UNSET));
    in_order.sort_by_key(|&(id, _)| position(id));
    for (id, initializer) in in_order {
        stage.globals.insert(id, uniforms::declare(program, compiled, id, initializer)?);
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
    functions.sort_by_key(|(position, _)| *position);
    program.functions.extend(functions.into_iter().map(|(_, text)| text));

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
    stage.globals.insert(id, reading(id, &wgsl_name));
    is_new
}

fn declare_global(program: &mut Program, stage: &Stage<'_>, id: Id) {
    let (global, declared) = (&stage.globals[&id], stage.lowered.declared(stage.module.name(id)));
    let mut remarks =
        declared.map(|found| program.sources.remarks(stage.lowered, found.tokens.clone())).unwrap_or_default();
    if program.globals.is_empty() {
        remarks.above.retain(|comment| !comment.is_empty());
    }

    let keyword = if global.is_constant { "const " } else { "var<private> " };
    let head = program.sources.marked_name(stage.lowered, declared, keyword, &global.text);
    let value = stage.initializers.get(&id).map_or_else(String::new, |value| format!(" = {value}"));
    program.globals += &remarks.around("", &format!("{head}: {}{value};", program.types.name(&stage.module.ty(id))));
}

fn entry_points(program: &mut Program, stages: &[Stage<'_>]) -> Written<Vec<String>> {
    let varyings = |leaves: &[Leaf]| leaves.iter().filter(|leaf| leaf.is_varying()).cloned().collect::<Vec<Leaf>>();
    let mut parts = Vec::new();

    for stage in stages {
        let (inputs, outputs) =
            (interface::leaves(program, stage, Direction::In), interface::leaves(program, stage, Direction::Out));
        let mut entry = Entry::default();
        entry.add_built_in_inputs(&inputs);

        let (attribute, name) = if stage.lowered.kind == StageKind::Vertex {
            let handed_on = match stages.get(1) {
                Some(next) => {
                    interface::link(&outputs, &varyings(&interface::leaves(program, next, Direction::In)), next)?
                }
                None => varyings(&outputs),
            };
            entry.add_attributes(&varyings(&inputs));
            entry.add_vertex_outputs(interface::position(&outputs), &handed_on);
            ("@vertex\nfn ", entry::VERTEX)
        } else {
            entry.add_varyings(
                &varyings(&inputs),
                if stages.len() > 1 { VaryingOrigin::Glsl } else { VaryingOrigin::Supplied },
            );
            entry.add_fragment_outputs(&outputs);
            ("@fragment\nfn ", entry::FRAGMENT)
        };

        // Hints such as `@mesh` stand above the function that the user thinks of as the entry point.
        let lowered = stage.lowered;
        let mut declared = lowered.declared("mainImage").or(lowered.declared("main")).cloned();
        declared.iter_mut().for_each(|declared| declared.tokens.end = declared.name + 1);
        let mut remarks = program.sources.hints(lowered, declared.as_ref());
        remarks.above.retain(|comment| comment.contains('@'));

        let head = remarks.around("", &program.sources.marked_name(lowered, declared.as_ref(), attribute, name));
        let main = stage.module.functions.first().map_or("", |main| &stage.function_names[&main.id]);
        let written = entry.finish(&mut program.names, lowered.kind, head.trim_end(), main);
        let start = program.sources.marked_name(lowered, declared.as_ref(), "", "");
        parts.extend(written.into_iter().map(|part| format!("{start}{part}")));
    }
    Ok(parts)
}

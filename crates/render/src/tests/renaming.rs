//! What a shader calls things does not change its picture.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use proptest::prelude::*;
use proptest::sample::Index;
use shaderkiln_scene::{Work, values};
use shaderkiln_shader::Shader;
use shaderkiln_shader::dialect::Gathered;
use shaderkiln_shader::syntax::lexer::{Kind, Tokens};
use shaderkiln_shader::syntax::{language, outline};
use shaderkiln_testing::seeded;

use super::*;

/// Built-ins that our own additions have a use for, and so the likeliest to clash.
const BUILTINS_THAT_WE_USE: &str =
    "saturate max min floor pow select clamp normalize textureLoad atomicAdd f32 i32 u32 vec3f vec4f";

/// The names in the code that we write: default stages, probes, live literals and the linker's own.
const OUR_NAMES: &str = "value main vs_main fs_main steps report live_literal kiln_steps kiln_main kiln_report kiln_0 \
    position uv normal out mesh_Camera kiln_mesh_Camera";

/// Every use of one name: as a member, or as anything else.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Identifier {
    name: String,
    is_member: bool,
}

/// Each word of the text that could be a name of the author's, with its token.
fn identifiers(tokens: &Tokens) -> Vec<(usize, Identifier)> {
    let structs = outline::declarations(tokens).into_iter().filter(|declaration| declaration.kind(tokens) == "struct");
    let members: BTreeSet<usize> = structs.flat_map(|found| found.members(tokens)).map(|member| member.name).collect();

    let is_name = |&at: &usize| {
        let is_builtin_value =
            at >= 2 && tokens.before(at) == "(" && matches!(tokens.word(at - 2), "builtin" | "interpolate");
        let is_module = tokens.word(at + 1).starts_with("::");
        tokens.is(at, Kind::Word) && tokens.before(at) != "@" && !is_builtin_value && !is_module
    };
    let identifier = |at: usize| {
        let is_member = tokens.before(at) == "." || members.contains(&at);
        (at, Identifier { name: tokens.word(at).into(), is_member })
    };
    (0..tokens.len()).filter(is_name).map(identifier).collect()
}

fn rename(text: &Arc<str>, old: &Identifier, new: &str) -> Arc<str> {
    let tokens = Tokens::new(text.clone());
    let uses = identifiers(&tokens).into_iter().filter(|(_, found)| found == old);
    shaderkiln_shader::source::map::apply(text, uses.map(|(at, _)| (tokens.bytes(at), new.to_owned())).collect()).into()
}

fn mentions(text: &Arc<str>, name: &str, is_member: bool) -> bool {
    identifiers(&Tokens::new(text.clone())).iter().any(|(_, found)| found.name == name && found.is_member == is_member)
}

/// Whether the renamed files are valid and mean the same. naga judges that on the shader as it was linked before.
fn keeps_meaning(shader: &Shader, old: &Identifier, new: &str) -> bool {
    let linked = shader.wgsl.as_ref().unwrap();
    let texts = || shader.code.files.iter().map(|file| &file.text);
    if !texts().any(|text| mentions(text, &old.name, old.is_member)) {
        return true;
    }

    // Only a name that the shader declares can be renamed, and not one of the language's.
    if !mentions(linked, &old.name, old.is_member) || naga_verdict(&rename(linked, old, "neutral_name")).is_err() {
        return false;
    }
    let is_builtin = language::is_type(new) || language::functions().any(|(name, _)| name == new);
    if !is_builtin {
        return !texts().any(|text| mentions(text, new, old.is_member));
    }

    // Each file has a scope of its own, so other files may go on using the built-in.
    let meets = |text: &Arc<str>| mentions(text, &old.name, old.is_member) && mentions(text, new, old.is_member);
    if !texts().any(meets) {
        return true;
    }

    // A function or a type could take the place of the built-in. A value that is used in its place is an error.
    let module = &shader.module;
    let callables =
        module.functions.iter().map(|(_, function)| &function.name).chain(module.types.iter().map(|(_, ty)| &ty.name));
    let is_callable = callables.flatten().any(|name| *name == old.name);
    let is_declared =
        naga_verdict(&rename(linked, &Identifier { name: new.into(), ..old.clone() }, "neutral_name")).is_ok();
    !is_callable && !is_declared && naga_verdict(&rename(linked, old, new)).is_ok()
}

/// Whether the name also means something outside the code: to a preset, a built-in, a control or a default stage.
fn is_public(shader: &Shader, name: &str) -> bool {
    let uniforms = shader.uniforms.list.iter().flat_map(|uniform| uniform.name.split(['.', '[']));
    let resources = shader.resources.iter().map(|resource| resource.name.as_str());
    let entries = shader.entries.iter().flat_map(|entry| {
        let varyings = entry.inputs.iter().chain(&entry.outputs).map(|varying| varying.name.as_str());
        varyings.chain([entry.name.as_str()])
    });
    uniforms.chain(resources).chain(entries).any(|public| public == name)
}

/// The scene with its code compiled anew from `files`, and fed exactly as before.
fn with_new_code(mut scene: Scene, files: &mut Files) -> Scene {
    for step in &mut scene.steps {
        let is_named = |shader: &&mut Arc<Shader>| scene.shaders[step.pass].iter().any(|named| named.id == shader.id);
        for shader in step.shaders.iter_mut().filter(is_named) {
            let mut new =
                Shader::compile(Gathered::read(files, &[shader.path()], Default::default()).unwrap()).unwrap();

            let uniforms = new.uniforms.list.iter().zip(&shader.uniforms.list);
            let as_before =
                uniforms.map(|(new, old)| shaderkiln_shader::Uniform { storage: new.storage.clone(), ..old.clone() });
            new.uniforms = shaderkiln_shader::Uniforms::new(as_before.collect());
            *shader = Arc::new(new);
        }

        let stages = match &mut step.work {
            Work::Compute(stage) => vec![stage],
            Work::Draw(draw) => vec![&mut draw.vertex, &mut draw.fragment],
        };
        for stage in stages {
            stage.constants =
                values::constants(&step.shaders[stage.shader], &scene.preset, &scene.preset.passes[step.pass]);
        }
    }
    scene
}

fn new_names() -> impl Strategy<Value = &'static str> {
    let pick = |names: Vec<&'static str>| prop::sample::select(names);
    prop_oneof![
        pick(language::functions().map(|(name, _)| name).collect()),
        pick(language::TYPES.to_vec()),
        pick(BUILTINS_THAT_WE_USE.split_whitespace().collect()),
        pick(OUR_NAMES.split_whitespace().collect()),
    ]
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_identifier_of_a_shipped_shader_can_take_any_name(which: Index, at: Index, new in new_names(), counts_fragments: bool) {
        let preset = which.get(&shipped_presets()).clone();
        let debug = DebugOptions { counts_fragments, ..DebugOptions::default() };
        let original = || build(&mut shaderkiln_testing::files(), &preset, &debug).unwrap();

        let scene = original();
        let shaders: Vec<Arc<Shader>> = scene.shaders.concat();
        let texts: HashMap<PathBuf, Arc<str>> =
            shaders.iter().flat_map(|shader| &shader.code.files).map(|file| (file.path.to_path_buf(), file.text.clone())).collect();

        // The first identifier from `at` on that can take the name.
        let all = texts.values().flat_map(|text| identifiers(&Tokens::new(text.clone()))).map(|(_, found)| found);
        let mut all = Vec::from_iter(BTreeSet::from_iter(all));
        let start = at.index(all.len());
        all.rotate_left(start);
        let old = all.into_iter().find(|old| old.name != new && shaders.iter().all(|shader| keeps_meaning(shader, old, new)));
        prop_assume!(old.is_some());
        let old = old.unwrap();

        let mut files = shaderkiln_testing::files().with_unsaved(texts.iter().map(|(path, text)| (path.clone(), rename(text, &old, new))).collect());
        let renamed = if shaders.iter().any(|shader| is_public(shader, &old.name)) {
            Ok(with_new_code(original(), &mut files))
        } else {
            build(&mut files, &preset, &debug)
        };

        let what = format!("{old:?} as `{new}` in {:?}", preset.passes[0].shader);
        let renamed = renamed.map_err(|error| TestCaseError::fail(format!("{what}: {}", error.diagnostic())))?;
        let has_new_name = renamed.steps.iter().flat_map(|step| &step.shaders).flat_map(|shader| &shader.code.files).any(|file| {
            texts.get(&*file.path).is_some_and(|text| *text != file.text)
        });
        prop_assume!(has_new_name);

        let after = pixels(renamed).map_err(|error| TestCaseError::fail(format!("{what}: {}", error.diagnostic())))?;
        prop_assert!(after == pixels(scene).unwrap(), "{what} changed the picture");
    }
}

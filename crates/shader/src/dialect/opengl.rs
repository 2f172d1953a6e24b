//! GLSL with a `main`: a vertex and fragment pair, or a file for the Book of Shaders, glslViewer or GLSL Sandbox.

use std::collections::BTreeSet;

use shaderkiln_base::{Diagnostic, Files, SourceFile, paths};

use super::definition::{Definition, Request, Text};
use super::glsl::{Host, StageFiles, StageKind, UNSET, built_in};
use super::translation::PresetDefaults;
use super::{pair, shadertoy};
use crate::source::map::{MappedText, insert};
use crate::syntax::glsl::{lexer, outline};
use crate::syntax::lexer::Tokens;

pub const DEFINITION: Definition =
    Definition { recognises: |_| false, gather, defaults: PresetDefaults::OPENGL, screen_modules: &[] };

fn gather(request: &mut Request<'_>) -> Result<Text, Diagnostic> {
    let root = request.root.clone();
    let mut vertex = request.vertex.clone();
    let kind = if vertex.is_some() { StageKind::Fragment } else { pair::stage_of(&root) };
    if vertex.is_none() && kind == StageKind::Fragment {
        vertex = pair::vertex_beside(request.files, &root)?;
    }

    // glslViewer draws its buffers over the whole screen, whatever the picture is drawn on.
    let defines = request.options.defines;
    if vertex.is_some() && buffers_of_viewer(&root.text).iter().any(|buffer| defines.contains_key(&buffer.flag)) {
        vertex = None;
    }
    let unusable = vertex.as_ref().and_then(|vertex| pair::unusable_stage(request.files, &vertex.path));

    let mut stages = Vec::from_iter(vertex.map(|file| vertex_stage(request.files, file)));
    stages.push(match kind {
        StageKind::Vertex => vertex_stage(request.files, root),
        StageKind::Fragment => fragment_stage(request.files, &root),
    });

    let mut text = request.preprocess(stages)?;
    for stage in &mut text.stages {
        stage.code = with_derived_uniforms(&stage.code);
    }

    // The flag of a buffer is ours to set, and so is no checkbox.
    let is_buffer = |name: &str| name.trim_start_matches("DOUBLE_").starts_with("BUFFER_");
    let used = &mut text.used_defines;
    used.constants.extend(used.flags.extract_if(.., |name| is_buffer(name)));

    if let Some((path, kind)) = unusable {
        let message = format!("{} is left out, since WebGPU has no {kind} stage", paths::file_name(&path));
        text.warnings.push(Diagnostic::warning(message).at(request.files.text(&path)?.location(0..0)));
    }
    Ok(Text::Glsl(text))
}

fn vertex_stage(files: &Files, file: SourceFile) -> StageFiles {
    let kind = StageKind::Vertex;
    StageFiles { kind, parts: vec![built_in(files, "glsl/macros.glsl"), file], host: Host::opengl(files, kind) }
}

/// Files are often moved between playgrounds, so it has Shadertoy's inputs too.
fn fragment_stage(files: &Files, file: &SourceFile) -> StageFiles {
    let parts =
        vec![built_in(files, "glsl/macros.glsl"), viewer_macros(&lexer::tokens(file.text.clone())), file.clone()];
    StageFiles { kind: StageKind::Fragment, parts, host: shadertoy::host(files, shadertoy::MAIN_OF_IMAGE) }
}

/// Some uniforms follow from others. Each of those becomes a variable that is set at the start.
fn with_derived_uniforms(code: &MappedText) -> MappedText {
    let tokens = lexer::tokens(code.text.clone());
    let mut uniforms = outline::declarations(&tokens);
    uniforms.retain(|declaration| declaration.qualifier(&tokens, "uniform").is_some());

    let type_of = |name: &str| {
        let found =
            uniforms.iter().find(|uniform| uniform.declarators.iter().any(|found| tokens.word(found.name) == name));
        found.map_or("", |uniform| tokens.word(uniform.ty.start))
    };
    let is_for_sandbox = type_of("resolution") == "vec2" && type_of("mouse") == "vec2";

    let value_of = |name: &str| match name.strip_suffix("Resolution") {
        Some(texture) if type_of(texture) == "sampler2D" && type_of(name) == "vec2" => {
            Some(format!("vec2(textureSize({texture}, 0))"))
        }
        None if name == "mouse" && is_for_sandbox => Some("kiln_pointer / resolution".to_owned()),
        _ => None,
    };

    // They are declared again after the last uniform that they need, since that may come later.
    let mut edits = Vec::new();
    for found in
        uniforms.iter().flat_map(|uniform| &uniform.declarators).filter(|found| tokens.word(found.name + 1) != "[")
    {
        let name = tokens.word(found.name);
        let Some(value) = value_of(name) else { continue };

        let is_needed = |uniform: &&outline::Declaration| {
            uniform.names(&tokens).iter().any(|&at| value.contains(tokens.word(at)) || at == found.name)
        };
        let end = uniforms.iter().rfind(is_needed).map_or(0, |last| tokens.span(last.tokens.clone()).end);
        edits.extend([
            (tokens.bytes(found.name), format!("{UNSET}{name}")),
            insert(end, format!("\nvec2 {name} = {value};")),
        ]);
    }
    code.edited(edits)
}

/// glslViewer tells a shader by these macros what its mesh has. One that asks for normals is meant for a mesh.
fn viewer_macros(tokens: &Tokens) -> SourceFile {
    let is_for_mesh = tokens.find(0..tokens.len(), "MODEL_VERTEX_NORMAL").is_some();
    let normal = if is_for_mesh { "#define MODEL_VERTEX_NORMAL v_normal\n" } else { "" };
    SourceFile::new("(glslViewer)", format!("#define MODEL_VERTEX_TEXCOORD v_texcoord\n{normal}"))
}

/// One of glslViewer's off-screen pictures. The same file draws it, with a flag defined.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct ViewerBuffer {
    /// A double buffer can read what it drew in the frame before. Those are drawn first.
    pub is_single: bool,
    pub number: u8,
    pub flag: String,
    pub texture: String,
}

/// In the order in which they are drawn.
pub fn buffers_of_viewer(text: &str) -> BTreeSet<ViewerBuffer> {
    if !text.contains("BUFFER_") {
        return BTreeSet::new();
    }

    let words: BTreeSet<&str> = lexer::scan(text).map(|token| &text[token.bytes]).collect();
    let buffer = |flag: &&str| {
        let is_single = !flag.starts_with("DOUBLE_");
        let number: u8 = flag.trim_start_matches("DOUBLE_").strip_prefix("BUFFER_")?.parse().ok()?;
        let texture = format!("u_{}{number}", if is_single { "buffer" } else { "doubleBuffer" });
        words.contains(texture.as_str()).then(|| ViewerBuffer { is_single, number, flag: (*flag).to_owned(), texture })
    };
    words.iter().filter_map(buffer).collect()
}

//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It feeds any bytes to the parsers that are our own, for `scripts/fuzz`. No program links it.

use std::path::Path;

use shaderkiln_base::text::TextFile;
use shaderkiln_base::{Diagnostic, Files, SourceFile};
use shaderkiln_ide::refactor;
use shaderkiln_scene::assets;
use shaderkiln_scene::preset::{self, MeshSource, Node, Preset, SizeFormula};
use shaderkiln_shader::dialect::shadertoy_export::Export;
use shaderkiln_shader::dialect::{Gathered, Language, Setting, buffers_of_viewer, isf};
use shaderkiln_shader::hints::{self, Hints};
use shaderkiln_shader::syntax::lexer::Tokens;
use shaderkiln_shader::syntax::symbols::Symbols;
use shaderkiln_shader::{Shader, source, syntax};

/// Returns the message that a user would get for these bytes, if the parser refuses them.
pub fn feed(parser: &str, bytes: &[u8]) -> Result<(), String> {
    let read_text = match parser {
        "wgsl" => wgsl,
        "glsl" => glsl,
        "preset" => preset,
        "export" => shadertoy_export,
        "obj" | "ply" | "stl" | "gltf" | "glb" | "ktx2" | "dds" => {
            return asset(parser, bytes).map_err(|error| error.to_string());
        }
        _ => panic!("there is no parser `{parser}`; docs/testing.md lists them"),
    };

    let file = TextFile::decode(bytes).map_err(|error| error.to_string())?;
    file.encode(&file.text);
    read_text(&file.text).map_err(|error| error.to_string())
}

fn asset(ending: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let path = folder.path().join(format!("a.{ending}"));
    std::fs::write(&path, bytes).expect("the folder can be written");

    let mut files = shaderkiln_testing::files();
    if matches!(ending, "ktx2" | "dds") {
        assets::image::load(&mut files, &[path], assets::Layout::Flat, Default::default())?;
    } else {
        assets::load_mesh(&mut files, &MeshSource::File(path), true)?;
    }
    Ok(())
}

/// What can be read is written back unchanged, and can be read again after an edit.
fn preset(text: &str) -> Result<(), Diagnostic> {
    let file = SourceFile::new("kiln:/presets/a.toml", text);
    let mut read = Preset::parse(&file)?;
    assert_eq!(preset::rewrite(Some(&file), &read, &file.path), text);

    read.passes.reverse();
    read.values.set("a.b", Node::numbers(&[1.0]));
    read.passes[0].state.depth_write ^= true;
    let written = preset::rewrite(Some(&file), &read, &file.path);
    Preset::parse(&SourceFile::new(&file.path, written)).expect("what was written can be read");
    Ok(())
}

fn shadertoy_export(text: &str) -> Result<(), Diagnostic> {
    Export::read(&SourceFile::new("a.json", text))?;
    Ok(())
}

fn files_with(path: &Path, text: &str) -> Files {
    shaderkiln_testing::files().with_unsaved([(path.to_owned(), text.into())].into())
}

/// ISF's header, the preprocessor, the outline, and all the way through glslang to WGSL.
fn glsl(text: &str) -> Result<(), Diagnostic> {
    let path = Path::new("kiln:/shaders/a.fs");
    let file = SourceFile::new(path, text);
    Language::Glsl.locals(text, text.floor_char_boundary(text.len() / 2));
    syntax::glsl::symbols::globals(&file);
    buffers_of_viewer(text);

    for pass in isf::Header::read(&file).into_iter().flat_map(|header| header.passes) {
        for formula in pass.size.iter().flatten() {
            drop(SizeFormula::parse(formula));
        }
    }

    let (mut files, compiler) = (files_with(path, text), Some(shaderkiln_glsl::COMPILER));
    Shader::compile(Gathered::read_for(&mut files, &[path], Default::default(), &Setting::default(), compiler)?)?;
    Ok(())
}

/// The lexer, directives, conditions, includes, imports, scopes and hints, without naga.
fn wgsl(text: &str) -> Result<(), Diagnostic> {
    let path = Path::new("kiln:/shaders/a.wgsl");
    Hints::default().read(text, 0, &mut Vec::new());
    let middle = text.floor_char_boundary(text.len() / 2);
    Language::Wgsl.locals(text, middle);
    refactor::expression_at(text, middle);
    refactor::float_literal_at(text, middle);

    // This way also goes through the directives of Bevy or of compute.toys, if the text has any.
    drop(Gathered::read(&mut files_with(path, text), &[path], Default::default()));

    let linked = source::link(&mut files_with(path, text), &[path], Default::default())?;
    let tokens = Tokens::new(linked.code.text);
    let declarations = syntax::outline::declarations(&tokens);
    Symbols::new(&tokens, &declarations);
    hints::sites::collect(&tokens, &declarations);
    for declaration in &declarations {
        source::scope::resolve(&tokens, declaration);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A parser that refused everything at its door would never be found at fault.
    #[test]
    fn a_sound_input_gets_through_and_a_broken_one_gets_a_message() {
        let export = r#"{ "info": { "name": "a" }, "renderpass": [{ "type": "image", "code": "", "inputs": [] }] }"#;
        for (parser, sound, broken) in [
            ("wgsl", "import kiln::noise::value_noise;", "#include \"missing.wgsl\""),
            ("glsl", "void main() { gl_FragColor = vec4(1); }", "void main() { gl_FragColor = missing; }"),
            ("preset", "[[pass]]\nshader = 'a.wgsl'\n", "[[pass"),
            ("export", export, "{"),
            ("obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "v 0 0 0\nf 1 2 3\n"),
        ] {
            assert_eq!(feed(parser, sound.as_bytes()), Ok(()), "{parser}");
            assert!(feed(parser, broken.as_bytes()).is_err(), "{parser}");
        }
    }
}

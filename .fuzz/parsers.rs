//! Feeds the parsers that are our own. `PARSER` is `preset`, `glsl`, `export`, the ending of a model or of an image,
//! or else that of WGSL.
//!
//! The modules are taken by path, because the library exports none of them.
#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../src/assets/mod.rs"]
mod assets;
#[path = "../src/base/mod.rs"]
mod base;
#[path = "../src/preset/mod.rs"]
mod preset;
#[path = "../src/shader/mod.rs"]
mod shader;

use std::path::Path;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let parser = std::env::var("PARSER").unwrap_or_default();
    if matches!(parser.as_str(), "obj" | "ply" | "gltf" | "glb" | "ktx2" | "dds") {
        return asset(&parser, bytes);
    }

    let Ok(file) = base::text::TextFile::decode(bytes) else { return };
    file.encode(&file.text);
    match parser.as_str() {
        "preset" => presets(&file.text),
        "glsl" => glsl(&file.text),
        "export" => drop(base::shadertoy_export::Export::read(&base::SourceFile::new("a.json", file.text))),
        _ => shaders(&file.text),
    }
});

fn asset(ending: &str, bytes: &[u8]) {
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let path = folder.path().join(format!("a.{ending}"));
    std::fs::write(&path, bytes).expect("the folder can be written");

    let mut files = base::Files::default();
    if matches!(ending, "ktx2" | "dds") {
        drop(assets::image::load(&mut files, &[path], assets::Layout::Flat, Default::default()));
    } else {
        drop(assets::load_mesh(&mut files, &preset::MeshSource::File(path), true));
    }
}

fn presets(text: &str) {
    let file = base::SourceFile::new("kiln:/presets/a.toml", text);
    let Ok(mut read) = preset::Preset::parse(&file) else { return };
    assert_eq!(preset::rewrite(Some(&file), &read, &file.path), text);
    read.passes.reverse();
    read.values.set("a.b", preset::Node::numbers(&[1.0]));
    read.passes[0].state.depth_write ^= true;
    let written = preset::rewrite(Some(&file), &read, &file.path);
    preset::Preset::parse(&base::SourceFile::new(&file.path, written)).expect("what was written can be read");
}

/// ISF's header, the preprocessor, the outline, and all the way through glslang to WGSL.
fn glsl(text: &str) {
    use shader::dialect::{Gathered, Language, buffers_of_viewer, isf};

    let path = Path::new("kiln:/shaders/a.fs");
    let file = base::SourceFile::new(path, text);
    Language::Glsl.locals(text, text.floor_char_boundary(text.len() / 2));
    shader::syntax::glsl::symbols::globals(&file);
    buffers_of_viewer(text);

    for pass in isf::Header::read(&file).into_iter().flat_map(|header| header.passes) {
        pass.size.iter().flatten().for_each(|formula| drop(preset::SizeFormula::parse(formula)));
    }

    let mut files = base::Files::with_unsaved([(path.to_owned(), text.into())].into());
    if let Err(error) = Gathered::read(&mut files, &[path], Default::default()).and_then(shader::Shader::compile) {
        drop(error.to_string());
    }
}

/// The lexer, directives, conditions, includes, imports, scopes and hints, without naga.
fn shaders(text: &str) {
    let path = Path::new("kiln:/shaders/a.wgsl");
    shader::hints::Hints::default().read(text, 0, &mut Vec::new());
    let middle = text.floor_char_boundary(text.len() / 2);
    shader::syntax::symbols::locals(text, middle);
    shader::editing::refactor::expression_at(text, middle);
    shader::editing::refactor::float_literal_at(text, middle);

    // This way also goes through the directives of Bevy or of compute.toys, if the text has any.
    let mut files = base::Files::with_unsaved([(path.to_owned(), text.into())].into());
    drop(shader::dialect::Gathered::read(&mut files, &[path], Default::default()));

    match shader::source::link(&mut base::Files::with_unsaved([(path.to_owned(), text.into())].into()), &[path], Default::default()) {
        Ok(linked) => {
            let tokens = shader::syntax::lexer::Tokens::new(linked.code.text);
            let declarations = shader::syntax::outline::declarations(&tokens);
            shader::syntax::symbols::Symbols::new(&tokens, &declarations);
            shader::hints::sites::collect(&tokens, &declarations);
            for declaration in &declarations {
                shader::source::scope::resolve(&tokens, declaration);
            }
        }
        Err(error) => drop(error.to_string()),
    }
}

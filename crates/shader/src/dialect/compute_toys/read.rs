//! Recognises and reads a shader, with what has to be known to run it.

use std::collections::HashSet;

use shaderkiln_base::{Diagnostic, Files, SourceFile, limits};

use super::directives::{Dispatches, Preprocessor};
use super::prelude::{self, Sidecar};
use crate::compile::text_limits;
use crate::dialect::definition::{Definition, Text};
use crate::dialect::translation::PresetDefaults;
use crate::source::map::TextBuilder;
use crate::source::{Linked, ReadOptions};
use crate::syntax::lexer::Tokens;
use crate::syntax::outline;

pub const DEFINITION: Definition = Definition {
    recognises,
    gather: |request| Ok(Text::Wgsl(read(request.files, &request.root, request.options)?.linked)),
    defaults: PresetDefaults { size_defines: &SIZE_DEFINES, ..PresetDefaults::WEBGPU },
    screen_modules: &[],
};

/// The defines that hold the size of the picture, and their values where that is not known.
pub const SIZE_DEFINES: [&str; 2] = ["SCREEN_WIDTH", "SCREEN_HEIGHT"];
pub const USUAL_SIZE: [u32; 2] = [1280, 720];

const DIRECTIVES: [&str; 7] =
    ["storage", "workgroup_count", "dispatch_once", "dispatch_count", "calcdefine", "assert", "data"];

/// It has a directive that no other tool has, or it stores to `screen` and declares nothing of that name.
fn recognises(file: &SourceFile) -> bool {
    if !file.text.contains("compute") {
        return false;
    }

    let tokens = Tokens::new(file.text.clone());
    let any = |holds: &dyn Fn(usize) -> bool| (0..tokens.len()).any(holds);
    let has_directive = any(&|at| tokens.word(at) == "#" && DIRECTIVES.contains(&tokens.word(at + 1)));

    let stores = any(&|at| tokens.word(at) == "textureStore" && tokens.word(at + 2) == "screen");
    let declares = any(&|at| {
        tokens.word(at) == "screen" && matches!(tokens.before(at), "var" | "as" | "::") || tokens.word(at) == "import"
    });

    // An included file could declare it too, unless that is one of the site's own.
    let includes_own_file =
        any(&|at| tokens.before(at) == "#" && tokens.word(at) == "include" && tokens.word(at + 1).contains('.'));
    has_directive || stores && !declares && !includes_own_file
}

pub struct Toy {
    pub linked: Linked,
    /// In the order of the file, which is the order in which they run.
    pub entry_points: Vec<(String, Dispatches)>,
    /// The buffers that end in an array with no length.
    pub open_buffers: Vec<String>,
    pub sidecar: Sidecar,
    /// The names of the declarations that it has got from the prelude, and of its own textures.
    declared: HashSet<String>,
}

impl Toy {
    /// Whether it has this variable, which the site would supply.
    pub fn uses(&self, variable: &str) -> bool {
        self.declared.contains(variable)
    }
}

pub fn read(files: &mut Files, root: &SourceFile, options: ReadOptions<'_>) -> Result<Toy, Diagnostic> {
    let sidecar = Sidecar::beside(files, &root.path)?;
    let mut preprocessor = Preprocessor::new(files, options);
    for (name, usual) in SIZE_DEFINES.into_iter().zip(USUAL_SIZE) {
        preprocessor
            .macros
            .insert(name.to_owned(), options.defines.get(name).map_or(usual.to_string(), ToString::to_string));
    }
    preprocessor.out.mention(root);
    preprocessor.paste(root, 0)?;

    let Preprocessor { out, used, dispatches, storage, data, mut warnings, .. } = preprocessor;
    let own = out.finish();
    let tokens = Tokens::new(own.text.clone());
    text_limits::check_text(&own, &tokens)?;

    let declarations = outline::declarations(&tokens);
    let is_entry = |found: &&outline::Declaration| {
        found.name.is_some_and(|name| {
            (found.tokens.start..name).any(|at| tokens.word(at) == "compute" && tokens.before(at) == "@")
        })
    };
    let names = declarations.iter().filter(is_entry).map(|found| found.name(&tokens).to_owned());
    let entry_points = names.map(|name| (name.clone(), dispatches.get(&name).cloned().unwrap_or_default())).collect();

    let open_buffers = storage.into_iter().filter(|name| is_open(&tokens, &declarations, name)).collect();

    if sidecar.uniforms.is_empty() && prelude::read_sliders(&tokens).next().is_some() {
        let at = tokens.find(0..tokens.len(), "custom").and_then(|at| own.location(tokens.bytes(at)));
        let message =
            "the values of `custom` are in a `.json` file, and none is beside this shader; each starts at 0.5";
        warnings.push(Diagnostic::warning(message).at(at));
    }

    // WGSL wants `enable` and its like before all declarations, and the site takes them anywhere.
    let is_directive =
        |found: &&outline::Declaration| matches!(tokens.word(found.tokens.start), "enable" | "requires" | "diagnostic");
    let late: Vec<_> = declarations
        .iter()
        .skip_while(is_directive)
        .filter(is_directive)
        .map(|found| tokens.span(found.tokens.clone()))
        .collect();

    let mut code = TextBuilder::default();
    own.files.iter().for_each(|file| code.mention(file));
    late.iter().for_each(|bytes| code.copy(&own, bytes.clone()));
    code.copy_edited(&own, 0..own.text.len(), late.into_iter().map(|bytes| (bytes, String::new())).collect());
    let mut declared = prelude::write(files, &mut code, &tokens, &sidecar, &data);
    let is_texture =
        |found: &&outline::Declaration| found.kind(&tokens) == "var" && found.name == Some(found.keyword + 1);
    declared.extend(declarations.iter().filter(is_texture).map(|found| found.name(&tokens).to_owned()));

    let linked = Linked { used_defines: used, warnings, ..Linked::plain(code.finish()) };
    Ok(Toy { linked, entry_points, open_buffers, sidecar, declared })
}

/// Whether the type of a variable is an array with no length, or a struct that ends in one.
fn is_open(tokens: &Tokens, declarations: &[outline::Declaration], variable: &str) -> bool {
    let mut name = variable;

    // Each round goes to the type of a variable, of an alias, or of a struct's last member.
    for _ in 0..limits::NESTING.max {
        let Some(found) = declarations.iter().find(|found| found.name(tokens) == name) else { break };
        let Some(ty) = found.tokens.clone().rfind(|&at| matches!(tokens.before(at), ":" | "=")) else { break };
        if tokens.word(ty) == "array" {
            let after_element = tokens.past_template(ty + 3);
            return tokens.word(after_element) != "," || tokens.word(after_element + 1) == ">";
        }
        name = tokens.word(ty);
    }
    false
}

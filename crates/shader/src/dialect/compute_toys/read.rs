//! Reads a shader, and what has to be known to run it.

use shaderkiln_base::{Diagnostic, Files, SourceFile, limits};

use super::directives::{Dispatches, Preprocessor};
use super::prelude;
use super::sidecar::Sidecar;
use crate::compile::text_limits;
use crate::source::map::TextBuilder;
use crate::source::{Linked, ReadOptions};
use crate::syntax::lexer::Tokens;
use crate::syntax::outline;

/// The defines that hold the size of the picture, and their values where that is not known.
pub const SCREEN_SIZE: [(&str, u32); 2] = [("SCREEN_WIDTH", 1280), ("SCREEN_HEIGHT", 720)];

pub struct Toy {
    pub linked: Linked,
    /// In the order of the file, which is the order in which they run.
    pub entry_points: Vec<(String, Dispatches)>,
    /// The buffers that end in an array with no length.
    pub open_buffers: Vec<String>,
    pub sidecar: Sidecar,
}

impl Toy {
    /// Whether it has got this declaration of the prelude.
    pub fn uses(&self, variable: &str) -> bool {
        self.linked.code.text.contains(&format!("var {variable}:"))
    }
}

pub fn read(files: &mut Files, root: &SourceFile, options: ReadOptions<'_>) -> Result<Toy, Diagnostic> {
    let sidecar = Sidecar::beside(files, &root.path)?;
    let mut preprocessor = Preprocessor::new(files, options);
    for (name, usual) in SCREEN_SIZE {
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
    prelude::write(files, &mut code, &tokens, &sidecar, &data);

    let linked = Linked { used_defines: used, warnings, ..Linked::plain(code.finish()) };
    Ok(Toy { linked, entry_points, open_buffers, sidecar })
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

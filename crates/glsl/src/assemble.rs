//! Joins a stage's text with the parts of its host's preludes that it needs.

use std::collections::{HashMap, HashSet};

use shaderkiln_base::{Diagnostic, SourceFile};
use shaderkiln_shader::dialect::glsl::StageText;
use shaderkiln_shader::source::map::{Edit, MappedText, TextBuilder};
use shaderkiln_shader::syntax::glsl::lexer;
use shaderkiln_shader::syntax::glsl::outline::{self, Declaration};
use shaderkiln_shader::syntax::lexer::Tokens;

struct Prelude {
    code: MappedText,
    tokens: Tokens,
    declarations: Vec<Declaration>,
}

impl Prelude {
    fn of(file: &SourceFile) -> Self {
        let tokens = lexer::tokens(file.text.clone());
        Self { code: MappedText::whole(file), declarations: outline::declarations(&tokens), tokens }
    }
}

/// `extra` are further preludes, which depend on the attempt.
pub fn assemble(
    stage: &StageText,
    tokens: &Tokens,
    root: &SourceFile,
    extra: &[SourceFile],
) -> Result<MappedText, Diagnostic> {
    let preludes: Vec<Prelude> = stage.host.preludes.iter().chain(extra).map(Prelude::of).collect();
    let offered: HashMap<&str, &str> =
        preludes.iter().flat_map(|prelude| types_by_name(&prelude.tokens, &prelude.declarations)).collect();

    // A file that was made to run elsewhere too often declares the host's inputs again.
    let mut own = HashSet::new();
    let mut edits: Vec<Edit> = Vec::new();
    let declarations = outline::declarations(tokens);
    for declaration in &declarations {
        let names: Vec<&str> = declaration.names(tokens).into_iter().map(|name| tokens.word(name)).collect();
        let is_repeat = |name: &&str| {
            let is_same = offered.get(name) == Some(&tokens.word(declaration.ty.start))
                && declaration.qualifier(tokens, "uniform").is_some();
            is_same
                || name.starts_with("gl_")
                    && offered.contains_key(name)
                    && declaration.qualifier(tokens, "origin_upper_left").is_none()
        };

        if !names.is_empty() && names.iter().all(is_repeat) || names.contains(&"gl_PerVertex") {
            edits.push((tokens.span(declaration.tokens.clone()), String::new()));
        } else {
            own.extend(names);
        }
    }

    let main = match stage.host.main.as_ref() {
        _ if own.contains("main") => None,
        Some(main) if own.contains("mainImage") => Some(Prelude::of(main)),
        _ => return Err(no_main(stage, tokens, root)),
    };
    if main.is_some() {
        edits.extend(declarations.iter().filter_map(|declaration| color_as_inout(tokens, declaration)));
    }

    // A declaration uses only those before it, so one walk backwards finds all that are needed.
    let mut wanted: HashSet<&str> =
        [Some(tokens), main.as_ref().map(|main| &main.tokens)].into_iter().flatten().flat_map(words).collect();
    wanted.extend(stage.host.kept.iter().map(String::as_str));

    let mut needed = Vec::new();
    for Prelude { code, tokens, declarations } in preludes.iter().rev() {
        for declaration in declarations.iter().rev() {
            let mut names = declaration.names(tokens).into_iter().map(|name| tokens.word(name));
            if names.any(|name| wanted.contains(name) && !own.contains(name)) {
                wanted.extend(declaration.tokens.clone().map(|at| tokens.word(at)));
                needed.push((code, tokens.span(declaration.tokens.clone())));
            }
        }
    }

    let mut out = TextBuilder::default();
    stage.code.files.iter().for_each(|file| out.mention(file));
    for (code, bytes) in needed.into_iter().rev() {
        out.copy(code, bytes);
        out.push("\n");
    }
    out.copy_edited(&stage.code, 0..stage.code.text.len(), edits);
    if let Some(Prelude { code, tokens, .. }) = &main {
        out.copy(code, tokens.span(0..tokens.len()));
    }
    Ok(out.finish())
}

fn words(tokens: &Tokens) -> impl Iterator<Item = &str> {
    (0..tokens.len()).map(|at| tokens.word(at))
}

fn types_by_name<'a>(tokens: &'a Tokens, declarations: &'a [Declaration]) -> impl Iterator<Item = (&'a str, &'a str)> {
    let names = |declaration: &'a Declaration| {
        declaration.declarators.iter().map(|found| (tokens.word(found.name), tokens.word(declaration.ty.start)))
    };
    declarations.iter().flat_map(names)
}

/// Short shaders add to the colour before they set it, and count on the value that Shadertoy starts it with.
fn color_as_inout(tokens: &Tokens, declaration: &Declaration) -> Option<Edit> {
    let open = declaration.parameters.filter(|&open| tokens.before(open) == "mainImage")?;
    let out = tokens.find(open..outline::end_of_list_item(tokens, open + 1, &[","]), "out")?;
    Some((tokens.bytes(out), "inout".into()))
}

fn no_main(stage: &StageText, tokens: &Tokens, root: &SourceFile) -> Diagnostic {
    let others =
        [("mainSound", "a sound tab"), ("mainCubemap", "a cube map tab"), ("mainVR", "a picture for a headset")];
    for (name, what) in others {
        if let Some(at) = tokens.find(0..tokens.len(), name) {
            return Diagnostic::error(format!("`{name}` makes {what}, which cannot run here"))
                .at(stage.code.location(tokens.bytes(at)));
        }
    }

    // A brace that is missing hides all that follows it.
    if let Some(at) =
        (0..tokens.len()).find(|&at| matches!(tokens.word(at), "main" | "mainImage") && tokens.before(at) == "void")
    {
        let message = "this function is inside something else: a `}`, a `)` or a `;` is missing above it";
        return Diagnostic::error(message).at(stage.code.location(tokens.bytes(at)));
    }

    // The stage that lacks it may be the partner of the file that was opened.
    let file = if stage.code.file(&root.path).is_some() { root } else { stage.code.files.last().unwrap_or(root) };
    Diagnostic::error("this GLSL file has no `main` and no `mainImage`")
        .at(file.location(0..0))
        .help("write `void main()`, or `void mainImage(out vec4 fragColor, in vec2 fragCoord)`")
}

//! Tells a file for compute.toys from other WGSL.

use shaderkiln_base::SourceFile;

use crate::syntax::lexer::Tokens;

const DIRECTIVES: [&str; 7] =
    ["storage", "workgroup_count", "dispatch_once", "dispatch_count", "calcdefine", "assert", "data"];

/// It has a directive that no other tool has, or it stores to `screen` and declares nothing of that name.
pub fn is_written_for_it(file: &SourceFile) -> bool {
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

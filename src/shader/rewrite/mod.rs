//! Rewrites of a checked shader for the GPU alone. Nothing made here is ever exported or shown.

mod fence;
mod guard;
mod lift;
mod show;
mod slice;
mod wrap;

use std::ops::Range;
use std::path::PathBuf;

pub use guard::is_loop;
pub use show::Watch;
pub use slice::Slice;

use super::lexer::Tokens;
use super::mapped::{Edit, insert};
use super::outline::{self, Declaration};
use super::{Entry, Shader, Shape, check};
use crate::base::Diagnostic;

/// The variables that rewrites add, in the order of the bindings that they are given.
pub const REPORT: &str = "_kiln_report";
pub const LIFTED: &str = "_kiln_lifted";
pub const PEELED: &str = "_kiln_peeled";
pub const LAYER: &str = "_kiln_layer";
pub const SLICE: &str = "_kiln_slice";

/// What a shader writes into `REPORT`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Report {
    /// The tag of the innermost loop that used most of the budget, or else of the one in which it ran out; or 0.
    pub culprit: u32,
    pub fragments: u32,
}

/// The loop to blame for a frame.
pub struct Runaway {
    pub in_vertex_stage: bool,
    /// Of its keyword, in that stage's code.
    pub offset: usize,
    /// Whether the driver ended it, before the budget was spent.
    pub by_driver: bool,
}

impl Report {
    const IN_VERTEX_STAGE: u32 = 2;
    const BY_DRIVER: u32 = 4;

    fn tag(offset: usize, stage: naga::ShaderStage) -> u32 {
        (offset as u32) << 3 | if stage == naga::ShaderStage::Vertex { Self::IN_VERTEX_STAGE } else { 0 } | 1
    }

    pub fn runaway(self) -> Option<Runaway> {
        (self.culprit != 0).then_some(Runaway {
            in_vertex_stage: self.culprit & Self::IN_VERTEX_STAGE != 0,
            offset: (self.culprit >> 3) as usize,
            by_driver: self.culprit & Self::BY_DRIVER != 0,
        })
    }
}

/// What the fragment stage writes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Output {
    #[default]
    Own,
    /// Its own colour, made into four floats.
    Widened,
    /// The same, a fifth of a percent brighter: see `Gpu::rounds_srgb_low`.
    Nudged,
    /// The same, through the sRGB curve.
    Encoded,
    Depth,
    One,
    Watched(Watch),
}

/// The two draws that each layer of depth peeling takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Peel {
    /// Writes the depth of the farthest fragment in front of the layer before.
    Find,
    /// Keeps only the fragments at that depth.
    Draw,
}

/// A number in a user's file: its path and bytes.
pub type Literal = (PathBuf, Range<usize>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Plan {
    /// Loop steps that one invocation may take.
    pub loop_budget: Option<u32>,
    /// Needs a budget, and a stage that may write to storage.
    pub reports_runaways: bool,
    /// See `Gpu::own_loop_limit`.
    pub driver_counts_steps: bool,
    /// To be read from `LIFTED`.
    pub lifted: Option<Literal>,
    pub counts_fragments: bool,
    pub output: Output,
    /// With the sample count of the layers.
    pub peel: Option<(Peel, u32)>,
}

pub struct Rewritten {
    pub module: naga::Module,
    /// The shape of the watched value.
    pub watched: Option<Shape>,
    /// Whether every loop in it is sure to end.
    pub is_guarded: bool,
}

/// The shader's text, and the changes to it so far.
struct Draft<'a> {
    shader: &'a Shader,
    tokens: Tokens,
    declarations: Vec<Declaration>,
    /// Index in `declarations` of the entry point.
    entry: usize,
    edits: Vec<Edit>,
    /// New declarations, to go at the end.
    tail: String,
}

impl Draft<'_> {
    fn at_start_of_entry(&mut self, statement: &str) {
        if let Some(body) = self.declarations[self.entry].body(&self.tokens) {
            self.edits.push(insert(self.tokens.bytes(body).end, statement));
        }
    }

    /// A new `break`, or a `discard` that is now conditional, opens a way to the end of a function.
    fn end_functions_with_return(&mut self) {
        for function in self.declarations.iter().filter(|found| found.kind(&self.tokens) == "fn") {
            let tokens = &self.tokens;
            let may_fall_through =
                function.tokens.clone().any(|at| matches!(tokens.word(at), "loop" | "while" | "for" | "discard"));
            if let (true, Some(result), Some(body)) = (may_fall_through, function.result(tokens), function.body(tokens))
            {
                let ty = tokens.slice(tokens.past_attributes(result.start)..result.end);
                let close = tokens.bytes(tokens.past_brackets(body) - 1).start;
                self.edits.push(insert(close, format!(" var _kiln_nothing: {ty}; return _kiln_nothing; ")));
            }
        }
    }
}

pub fn rewrite(shader: &Shader, entry: &Entry, plan: &Plan) -> Result<Rewritten, Diagnostic> {
    // Fences stand on the guard. With that off, they get one that outlasts the driver's count and never reports.
    let needs_fences = plan.driver_counts_steps && entry.loops > fence::LONGEST_ROW as u64;
    let budget = plan.loop_budget.or(needs_fences.then_some(1 << 20));
    let wraps = plan.counts_fragments || plan.output != Output::Own || plan.peel.is_some();
    if budget.is_none() && plan.lifted.is_none() && !wraps && !slice::is_needed(entry) {
        return Ok(Rewritten { module: shader.module.clone(), watched: None, is_guarded: false });
    }
    let tokens = Tokens::new(shader.code.text.clone());
    let declarations = outline::declarations(&tokens);
    let index = declarations.iter().position(|found| found.name(&tokens) == entry.name);
    let index = index.ok_or_else(|| Diagnostic::error(format!("cannot find `{}`", entry.name)))?;
    let mut draft = Draft { shader, tokens, declarations, entry: index, edits: Vec::new(), tail: String::from("\n") };

    if plan.reports_runaways || plan.counts_fragments {
        draft.tail += &format!(
            "struct _KilnReport {{ culprit: u32, fragments: atomic<u32> }}\n\
             @group(255) @binding(0) var<storage, read_write> {REPORT}: _KilnReport;\n"
        );
    }
    if let Some(budget) = budget {
        guard::add(&mut draft, budget, plan, entry.stage);
    }
    if slice::is_needed(entry) {
        slice::add(&mut draft, entry);
    }
    if let Some(literal) = &plan.lifted {
        lift::add(&mut draft, literal);
    }
    let watched = match &plan.output {
        Output::Watched(watch) => Some(show::add(&mut draft, watch)?),
        _ => None,
    };
    draft.end_functions_with_return();
    if wraps {
        wrap::add(&mut draft, entry, plan);
    }
    draft.edits.push(insert(shader.code.text.len(), draft.tail));
    let (mut module, _) = check::compile(&shader.code.edited(draft.edits))?;
    if needs_fences {
        fence::add(&mut module);
    }
    Ok(Rewritten { module, watched, is_guarded: budget.is_some() })
}

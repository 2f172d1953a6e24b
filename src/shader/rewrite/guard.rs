//! The loop guard: every loop draws on one budget of steps, and leaves when it is spent.
//!
//! The first invocation to run out raises a flag in storage. Those that start later see it and get no budget,
//! so a frame with an endless loop costs little more than one invocation.

use std::ops::Range;

use super::{Draft, Plan, REPORT, Report};
use crate::shader::mapped::insert;

/// The variable that holds what is left of the budget.
pub const STEPS: &str = "_kiln_steps";
/// A value that it does not come to, though no compiler can know that.
pub const NEVER: i32 = -(1 << 30);

pub fn is_loop(word: &str) -> bool {
    matches!(word, "loop" | "for" | "while")
}

pub fn add(draft: &mut Draft<'_>, budget: u32, plan: &Plan, stage: naga::ShaderStage) {
    let budget = budget.min(i32::MAX as u32);
    draft.tail += &format!("var<private> {STEPS}: i32 = {budget};\n");
    let (tokens, mut loops) = (&draft.tokens, Vec::new());
    for keyword in (0..tokens.len()).filter(|&at| is_loop(tokens.word(at))) {
        let Some(body) = tokens.find(keyword..tokens.len(), "{") else { continue };
        let (start, past) = (tokens.bytes(keyword).start, tokens.past_brackets(body));
        draft.edits.push(insert(tokens.bytes(body).end, format!(" {STEPS} -= 1; if {STEPS} < 0 {{ break; }} ")));
        if plan.reports_runaways {
            // Blame is worked out after the loop, to keep the work of each step small.
            let tag = Report::tag(start, stage);
            draft.edits.push(insert(start, format!(" let _kiln_had_{start} = {STEPS}; ")));
            draft.edits.push(insert(tokens.bytes(past - 1).end, format!(" _kiln_blame({tag}u, _kiln_had_{start}); ")));
        }
        loops.push(body..past);
    }
    if plan.reports_runaways {
        draft.tail += &blame(budget);
        draft.at_start_of_entry(&format!(" {STEPS} = select({STEPS}, -1, {REPORT}.culprit != 0u); "));
        tell_on_leaving(draft, plan.driver_counts_steps.then_some(&loops));
    }
}

/// `culprit` is for when the budget runs out. A finite loop inside an endless one may be where that happens, but it did
/// not use most of it.
///
/// `suspect`, the innermost loop that took most steps, is for when the driver's own count runs out first: that also
/// counts the steps of neighbouring invocations and of branches not taken. No loop goes round twice after it, which the
/// probe finds. It asks for three rounds, since a count that is read after such an exit can be one ahead.
fn blame(budget: u32) -> String {
    let (half, by_driver) = (budget / 2, Report::BY_DRIVER);
    format!(
        "var<private> _kiln_culprit: u32;
        var<private> _kiln_bar: i32;
        var<private> _kiln_suspect: u32;
        var<private> _kiln_most: i32;
        fn _kiln_blame(tag: u32, had: i32) {{
            let is_worse = ({STEPS} < 0) & (had >= _kiln_bar);
            _kiln_culprit = select(_kiln_culprit, tag, is_worse);
            _kiln_bar = select(_kiln_bar, select({half}, 2147483647, had >= {half}), is_worse);
            let took = had - {STEPS};
            _kiln_suspect = select(_kiln_suspect, tag, took > _kiln_most);
            _kiln_most = select(_kiln_most, took + (took >> 3u), took > _kiln_most);
        }}
        fn _kiln_probe() {{
            var rounds = 0;
            loop {{ rounds += 1; if rounds >= select(3, {STEPS}, {STEPS} == {NEVER}) {{ break; }} }}
            let is_cut = (rounds < 3) & (_kiln_suspect != 0u) & ({STEPS} >= 0);
            _kiln_culprit = select(_kiln_culprit, _kiln_suspect | {by_driver}u, is_cut);
        }}
        fn _kiln_tell() {{ if _kiln_culprit != 0u {{ {REPORT}.culprit = _kiln_culprit; }} }}\n"
    )
}

/// A write to storage beside every loop would keep a software renderer's compiler busy for minutes.
///
/// Given the loops' tokens, each way out that is outside them also probes the driver; inside, that would use up steps.
fn tell_on_leaving(draft: &mut Draft<'_>, loops: Option<&Vec<Range<usize>>>) {
    let (tokens, entry) = (&draft.tokens, &draft.declarations[draft.entry]);
    let Some(body) = entry.body(tokens) else { return };
    let result = entry.result(tokens).map(|result| tokens.slice(tokens.past_attributes(result.start)..result.end));
    let tell = |at: usize| match loops {
        Some(loops) if !loops.iter().any(|body| body.contains(&at)) => " _kiln_probe(); _kiln_tell(); ",
        _ => " _kiln_tell(); ",
    };
    for at in 0..tokens.len() {
        match (tokens.word(at), result) {
            ("return", Some(ty)) if entry.tokens.contains(&at) => {
                let end = tokens.find(at..tokens.len(), ";").unwrap_or(at);
                draft.edits.push((tokens.bytes(at), format!("{{ let _kiln_returned: {ty} = ")));
                draft.edits.push((tokens.bytes(end), format!(";{}return _kiln_returned; }}", tell(at))));
            }
            ("return", None) if entry.tokens.contains(&at) => {
                draft.edits.push(insert(tokens.bytes(at).start, tell(at)))
            }
            ("discard", _) => draft.edits.push(insert(tokens.bytes(at).start, " _kiln_tell(); ")),
            _ => {}
        }
    }
    if result.is_none() {
        let close = tokens.past_brackets(body) - 1;
        draft.edits.push(insert(tokens.bytes(close).start, tell(close)));
    }
}

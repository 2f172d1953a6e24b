//! The loop guard: every loop draws on one budget of steps, and leaves when it is spent.
//!
//! The first invocation to run out raises a flag in storage. Those that start later see it and get no budget,
//! so a frame with an endless loop costs little more than one invocation.

use super::{Draft, REPORT};
use crate::shader::mapped::insert;

pub fn is_loop(word: &str) -> bool {
    matches!(word, "loop" | "for" | "while")
}

pub fn add(draft: &mut Draft<'_>, budget: u32, can_report: bool, stage: naga::ShaderStage) {
    let budget = budget.min(i32::MAX as u32);
    draft.tail += &format!("var<private> _kiln_steps: i32 = {budget};\n");
    let tokens = &draft.tokens;
    for keyword in (0..tokens.len()).filter(|&at| is_loop(tokens.word(at))) {
        let Some(body) = tokens.find(keyword..tokens.len(), "{") else { continue };
        let start = tokens.bytes(keyword).start;
        draft.edits.push(insert(tokens.bytes(body).end, " _kiln_steps -= 1; if _kiln_steps < 0 { break; } "));
        if can_report {
            // Blame is worked out after the loop, to keep the work of each step small.
            let tag = (start as u32) << 2 | u32::from(stage == naga::ShaderStage::Vertex) << 1 | 1;
            draft.edits.push(insert(start, format!(" let _kiln_had_{start} = _kiln_steps; ")));
            let end = tokens.bytes(tokens.past_brackets(body) - 1).end;
            draft.edits.push(insert(end, format!(" _kiln_blame({tag}u, _kiln_had_{start}); ")));
        }
    }
    if can_report {
        // A finite loop inside an endless one may be where the budget ends, but it did not use most of it.
        draft.tail += &format!(
            "var<private> _kiln_culprit: u32;
            var<private> _kiln_bar: i32;
            fn _kiln_blame(tag: u32, had: i32) {{
                let is_worse = (_kiln_steps < 0) & (had >= _kiln_bar);
                _kiln_culprit = select(_kiln_culprit, tag, is_worse);
                _kiln_bar = select(_kiln_bar, select({half}, 2147483647, had >= {half}), is_worse);
            }}
            fn _kiln_tell() {{ if _kiln_culprit != 0u {{ {REPORT}.culprit = _kiln_culprit; }} }}\n",
            half = budget / 2
        );
        draft.at_start_of_entry(&format!(" _kiln_steps = select(_kiln_steps, -1, {REPORT}.culprit != 0u); "));
        tell_on_leaving(draft);
    }
}

/// A write to storage beside every loop would keep a software renderer's compiler busy for minutes.
fn tell_on_leaving(draft: &mut Draft<'_>) {
    let (tokens, entry) = (&draft.tokens, &draft.declarations[draft.entry]);
    let Some(body) = entry.body(tokens) else { return };
    let result = entry.result(tokens).map(|result| tokens.slice(tokens.past_attributes(result.start)..result.end));
    for at in 0..tokens.len() {
        match (tokens.word(at), result) {
            ("return", Some(ty)) if entry.tokens.contains(&at) => {
                let end = tokens.find(at..tokens.len(), ";").unwrap_or(at);
                draft.edits.push((tokens.bytes(at), format!("{{ let _kiln_returned: {ty} = ")));
                draft.edits.push((tokens.bytes(end), "; _kiln_tell(); return _kiln_returned; }".into()));
            }
            ("return", None) if entry.tokens.contains(&at) => {
                draft.edits.push(insert(tokens.bytes(at).start, " _kiln_tell(); "))
            }
            ("discard", _) => draft.edits.push(insert(tokens.bytes(at).start, " _kiln_tell(); ")),
            _ => {}
        }
    }
    if result.is_none() {
        draft.edits.push(insert(tokens.bytes(tokens.past_brackets(body) - 1).start, " _kiln_tell(); "));
    }
}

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
            draft
                .edits
                .push(insert(end, format!(" if _kiln_steps < 0 {{ _kiln_blame({tag}u, _kiln_had_{start}); }} ")));
        }
    }
    if can_report {
        // A finite loop inside an endless one may be where the budget ends, but it did not use most of it.
        draft.tail += &format!(
            "var<private> _kiln_blamed: bool;\n\
             fn _kiln_blame(tag: u32, had: i32) {{\n\
                 if had >= 0 && !_kiln_blamed {{\n\
                     {REPORT}.stopped_in = tag;\n\
                     if had > {} {{ {REPORT}.culprit = tag; _kiln_blamed = true; }}\n\
                 }}\n\
             }}\n",
            budget / 2
        );
        draft.at_start_of_entry(&format!(" if {REPORT}.stopped_in != 0u {{ _kiln_steps = -1; }} "));
    }
}

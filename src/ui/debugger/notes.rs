//! What to write beside each line of the code.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use shaderkiln_render::trace::Fragment;
use shaderkiln_shader::passes::trace::{Event, TracedValue};
use shaderkiln_shader::statements::Place;

/// A longer value is cut short. The inspector has the whole.
const MAX_LETTERS: usize = 44;

/// The room for one number, such as `-0.123, `.
const NUMBER_LETTERS: usize = 8;

#[derive(Default)]
pub struct Note {
    /// The steps of the line's main statement, in order. There are none if the line did not run.
    pub runs: Vec<usize>,
    /// The step whose value the note shows.
    pub step: usize,
    pub text: String,
    pub color: Option<[f32; 3]>,
    /// The letters to keep free, which stay the same from step to step.
    pub width: usize,
    pub is_current: bool,
    /// Whether it has run only after the current step.
    pub is_ahead: bool,
    pub has_fault: bool,
    pub last_line: usize,
    /// Whether other statements share the line.
    needs_name: bool,
}

pub struct FileNotes {
    /// The text that was traced.
    pub text: Arc<str>,
    /// By the line, counted from 1.
    pub lines: BTreeMap<usize, Note>,
}

/// Of the statements on a line, the one with the highest rank gets the note. Earlier fields weigh more.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    has_value: bool,
    /// A loop's test runs once more than its counter moves, and says less.
    is_no_condition: bool,
    run_count: usize,
}

impl Rank {
    /// A statement that never ran has none, and so ranks lowest.
    fn of(fragment: &Fragment, runs: &[usize]) -> Option<Self> {
        let &first = runs.first()?;
        Some(Self {
            has_value: fragment.value(first).is_some(),
            is_no_condition: fragment.site(first).event != Event::Condition,
            run_count: runs.len(),
        })
    }
}

#[derive(Default)]
pub struct Notes(HashMap<Arc<Path>, FileNotes>);

impl Notes {
    pub fn new(fragment: &Fragment) -> Self {
        let tracing = &fragment.tracing;
        let mut runs = vec![Vec::new(); tracing.sites.len()];
        for (index, step) in fragment.steps.iter().enumerate() {
            runs[fragment.records[step.record].site].push(index);
        }

        let mut notes = Self::default();
        for file in &tracing.code.files {
            notes.0.insert(file.path.clone(), FileNotes { text: file.text.clone(), lines: BTreeMap::new() });
        }
        for (site, runs) in tracing.sites.iter().zip(runs) {
            if matches!(site.event, Event::Call(..) | Event::Refresh | Event::MoreAssignment) {
                continue;
            }
            let Some(note) = site.place.as_ref().and_then(|place| notes.at(place)) else { continue };
            note.needs_name |= !note.runs.is_empty() && !runs.is_empty();

            if Rank::of(fragment, &runs) > Rank::of(fragment, &note.runs) {
                note.runs = runs;
            }
        }

        for note in notes.0.values_mut().flat_map(|file| file.lines.values_mut()) {
            let Some(&first) = note.runs.first() else { continue };
            let count = fragment.value(first).map_or(0, |value| value.numbers().len());
            let name = if note.needs_name { fragment.site(first).name.len() + 3 } else { 0 };
            let rounds = if note.runs.len() > 1 { note.runs.len().to_string().len() + 3 } else { 0 };
            note.width = (count * NUMBER_LETTERS + name).min(MAX_LETTERS) + rounds;
        }
        if let Some(note) = fragment.fault.as_ref().and_then(|fault| notes.at(fragment.place(fault.step))) {
            note.has_fault = true;
        }
        notes
    }

    fn at(&mut self, place: &Place) -> Option<&mut Note> {
        let note = self.0.get_mut(&place.path)?.lines.entry(place.line).or_default();
        note.last_line = note.last_line.max(place.last_line);
        Some(note)
    }

    pub fn of(&self, path: &Path) -> Option<&FileNotes> {
        self.0.get(path)
    }

    /// Each line gets the value that it had last by then, or else its first.
    pub fn show_step(&mut self, fragment: &Fragment, current: usize) {
        for (path, file) in &mut self.0 {
            for (&line, note) in file.lines.iter_mut().filter(|(_, note)| !note.runs.is_empty()) {
                let place = fragment.place(current);
                let done = note.runs.partition_point(|&step| step <= current);
                note.is_current = place.path == *path && place.line == line;
                note.is_ahead = done == 0 && !note.is_current;
                note.step = if note.is_current { current } else { note.runs[done.saturating_sub(1)] };

                let (site, value) = (fragment.site(note.step), fragment.value(note.step));
                let name = if note.needs_name && site.event != Event::Condition {
                    format!("{} = ", site.name)
                } else {
                    String::new()
                };
                let mut text = value.map_or(String::new(), |value| format!("{name}{value:.3}"));
                if let Some((cut, _)) = text.char_indices().nth(MAX_LETTERS) {
                    text.replace_range(cut.., "…");
                }

                note.text = if note.runs.len() > 1 { format!("{text}  ×{}", note.runs.len()) } else { text };
                note.color = value.and_then(|value| as_color(&site.name, value));
            }
        }
    }
}

/// Three or four floats, if their name or their range suggests a colour.
pub fn as_color(name: &str, value: &TracedValue) -> Option<[f32; 3]> {
    let TracedValue::List(parts) = value else { return None };
    let [TracedValue::Float(red), TracedValue::Float(green), TracedValue::Float(blue), ..] = parts[..] else {
        return None;
    };
    let rgb = [red, green, blue];

    let is_named_so = ["col", "rgb", "tint", "albedo"].iter().any(|word| name.to_lowercase().contains(word));
    let is_in_range = rgb.iter().all(|part| (0.0..=1.0).contains(part));
    if parts.len() <= 4 && value.is_finite() && (is_named_so || is_in_range) { Some(rgb) } else { None }
}

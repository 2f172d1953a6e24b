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
    /// The one that it shows, and its text.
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

#[derive(Default)]
pub struct Notes(HashMap<Arc<Path>, FileNotes>);

impl Notes {
    pub fn new(fragment: &Fragment) -> Self {
        let tracing = &fragment.tracing;
        let mut runs = vec![Vec::new(); tracing.sites.len()];
        for (index, step) in fragment.steps.iter().enumerate() {
            runs[fragment.records[step.record].site].push(index);
        }

        let files = tracing.code.files.iter();
        let mut notes = Self(
            files
                .map(|file| (file.path.clone(), FileNotes { text: file.text.clone(), lines: BTreeMap::new() }))
                .collect(),
        );
        let sites = tracing.sites.iter().zip(runs);
        for (site, runs) in
            sites.filter(|(site, _)| !matches!(site.event, Event::Call(..) | Event::Refresh | Event::MoreAssignment))
        {
            let Some(note) = site.place.as_ref().and_then(|place| notes.at(place)) else { continue };
            note.needs_name |= !note.runs.is_empty() && !runs.is_empty();

            // A loop's test runs once more than its counter moves, and says less.
            let rank = |runs: &[usize]| {
                runs.first().map(|&step| {
                    (fragment.value(step).is_some(), fragment.site(step).event != Event::Condition, runs.len())
                })
            };
            if rank(&runs) > rank(&note.runs) {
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
                note.is_current = (&place.path, place.line) == (path, line);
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
    (parts.len() <= 4 && value.is_finite() && (is_named_so || is_in_range)).then_some(rgb)
}

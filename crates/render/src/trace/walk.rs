//! Moving through a fragment's steps, and what is in scope at each.

use std::ops::Range;
use std::path::Path;

use shaderkiln_shader::passes::trace::{Event, TracedValue, Variable};
use shaderkiln_shader::statements::Place;

use super::fragment::Fragment;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stride {
    Into,
    Over,
    Out,
    BackInto,
    BackOver,
}

/// One call that is under way.
pub struct Frame<'a> {
    pub function: &'a str,
    /// Where it has got to. `None` in code that a dialect has added.
    pub place: Option<&'a Place>,
    /// The newest is last, and hides any other of its name.
    variables: Vec<Held<'a>>,
    index: usize,
}

struct Held<'a> {
    /// As the shader's code has it, and as the user wrote it.
    linked_name: &'a str,
    name: &'a str,
    scope: Range<usize>,
    value: &'a TracedValue,
}

impl<'a> Frame<'a> {
    /// In the order of their declarations, without those that are hidden.
    pub fn variables(&self) -> impl Iterator<Item = (&'a str, &'a TracedValue)> {
        let is_hidden =
            |index: usize| self.variables[index + 1..].iter().any(|later| later.name == self.variables[index].name);
        self.variables
            .iter()
            .enumerate()
            .filter(move |(index, _)| !is_hidden(*index))
            .map(|(_, held)| (held.name, held.value))
    }
}

impl Fragment {
    /// `from` itself if there is no such step.
    pub fn stride(&self, from: usize, stride: Stride) -> usize {
        let Some(here) = self.steps.get(from) else { return from };
        let (mut later, mut earlier) = (from + 1..self.steps.len(), (0..from).rev());

        let found = match stride {
            Stride::Into => later.next(),
            Stride::Over => later.find(|&step| self.steps[step].depth <= here.depth),
            Stride::Out => later.find(|&step| self.steps[step].depth < here.depth),
            Stride::BackInto => earlier.next(),
            Stride::BackOver => earlier.find(|&step| self.steps[step].depth <= here.depth),
        };
        found.unwrap_or(from)
    }

    /// The next step on this line, going round to the start if there is none after `from`.
    pub fn next_on_line(&self, from: usize, path: &Path, line: usize) -> Option<usize> {
        let is_on_it = |place: &Place| &*place.path == path && (place.line..=place.last_line).contains(&line);
        (from + 1..self.steps.len()).chain(0..self.steps.len()).find(|&step| is_on_it(self.place(step)))
    }

    /// The calls that are under way just after this step, the innermost last; and the globals that have been set.
    pub fn state_after(&self, step: usize) -> (Vec<Frame<'_>>, Vec<(&str, &TracedValue)>) {
        let (mut frames, mut globals): (Vec<Frame<'_>>, Vec<(&str, &TracedValue)>) = Default::default();
        let last = self.steps[step].record;
        let is_part_of_it =
            |site: usize| matches!(self.tracing.sites[site].event, Event::Refresh | Event::MoreAssignment);
        let function = self.site(step).function;
        let more = self.records[last + 1..]
            .iter()
            .take_while(|record| is_part_of_it(record.site) && self.tracing.sites[record.site].function == function);

        for record in self.records[..=last].iter().chain(more) {
            let site = &self.tracing.sites[record.site];
            frames.truncate(frames.iter().position(|frame| frame.index == site.function).map_or(0, |at| at + 1));

            if let Some(frame) = frames.last_mut() {
                frame.place = site.place.as_ref();
                frame.variables.retain(|held| held.scope.contains(&site.token));

                match (&site.event, &site.variable, record.values.first()) {
                    (Event::Declaration(scope), Some(Variable::Local(linked_name)), Some(value)) => {
                        frame.variables.retain(|held| held.scope != *scope);
                        frame.variables.push(Held { linked_name, name: &site.name, scope: scope.clone(), value });
                    }
                    (_, Some(Variable::Local(name)), Some(value)) => {
                        if let Some(held) = frame.variables.iter_mut().rfind(|held| held.linked_name == name) {
                            held.value = value;
                        }
                    }
                    (_, Some(Variable::Global(name)), Some(value)) if site.place.is_some() => {
                        globals.retain(|(other, _)| other != name);
                        globals.push((name, value));
                    }
                    _ => {}
                }
            }

            if let Event::Call(index, names) = &site.event {
                let parameter = |(name, value)| Held { linked_name: name, name, scope: 0..usize::MAX, value };
                let variables = names.iter().map(String::as_str).zip(&record.values).map(parameter).collect();
                frames.push(Frame {
                    function: &self.tracing.function_names[*index],
                    place: None,
                    variables,
                    index: *index,
                });
            }
        }
        (frames, globals)
    }
}

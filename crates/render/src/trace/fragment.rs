//! One run of a shader, read from its records.

use std::sync::Arc;

use shaderkiln_shader::passes::trace::{Event, LogHeader, Site, TracedValue, Tracing};
use shaderkiln_shader::statements::Place;

use super::history::Outcome;

/// A fragment, or an invocation of a compute stage.
pub struct Fragment {
    pub pass: String,
    pub object: u32,
    pub instance: u32,
    /// `None` for a compute stage.
    pub depth: Option<f32>,
    /// `None` if it was discarded.
    pub color: Option<[f32; 4]>,
    pub outcome: Outcome,
    /// Whether its records were cut short, or a loop of the frame was stopped.
    pub is_truncated: bool,
    pub records: Vec<Record>,
    /// Those that the user can stop at, in the order in which they ran.
    pub steps: Vec<Step>,
    pub fault: Option<Fault>,
    pub tracing: Arc<Tracing>,
}

pub struct Record {
    pub site: usize,
    pub values: Vec<TracedValue>,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub record: usize,
    /// How many calls deep it is.
    pub depth: usize,
}

/// The first NaN or infinity.
pub struct Fault {
    /// The step whose statement made it.
    pub step: usize,
    pub place: Place,
    /// Such as `sqrt(-1.0) = NaN`.
    pub cause: String,
}

impl Fragment {
    pub(super) fn read(pass: String, tracing: Arc<Tracing>, header: &LogHeader, words: &[u32]) -> Self {
        let mut fragment = Self {
            pass,
            object: header.object,
            instance: header.instance,
            depth: None,
            color: if header.has_ended == 0 { None } else { Some(header.color) },
            outcome: Outcome::Computed,
            is_truncated: header.length as usize > words.len(),
            records: Vec::new(),
            steps: Vec::new(),
            fault: None,
            tracing: tracing.clone(),
        };

        let mut functions = Vec::new();
        let mut steps_before_fault = 0;
        let mut rest = words.iter().copied();
        while let Some(record) = read_record(&tracing, &mut rest) {
            fragment.add(record, &tracing, &mut functions);
            if words.len() - rest.len() <= header.fault_at as usize {
                steps_before_fault = fragment.steps.len();
            }
        }

        fragment.fault = fragment.find_fault(header, steps_before_fault);
        fragment
    }

    /// `functions` is the stack of calls. No function can be in it twice, so a record's own function tells the depth.
    fn add(&mut self, mut record: Record, tracing: &Tracing, functions: &mut Vec<usize>) {
        let site = &tracing.sites[record.site];
        functions.truncate(functions.iter().position(|&function| function == site.function).map_or(0, |at| at + 1));
        let depth = functions.len();

        match site.event {
            Event::Call(callee, _) => functions.push(callee),
            Event::MoreAssignment => {
                let last = self.steps.last().and_then(|step| self.records[step.record].values.first_mut());
                if let Some((whole, more)) = last.zip(record.values.pop()) {
                    match whole {
                        TracedValue::List(parts) => parts.push(more),
                        first => *first = TracedValue::List(vec![first.clone(), more]),
                    }
                }
            }
            Event::Refresh => {}
            _ if site.place.is_some() => self.steps.push(Step { record: self.records.len(), depth }),
            _ => {}
        }
        self.records.push(record);
    }

    /// An operation gets the blame, unless a value from outside came first.
    fn find_fault(&self, header: &LogHeader, steps_before: usize) -> Option<Fault> {
        let operation = self.tracing.operations.get((header.fault as usize).wrapping_sub(1));
        let unblamed = 0..if operation.is_some() { steps_before } else { self.steps.len() };

        if let Some(step) = unblamed.into_iter().find(|&step| self.value(step).is_some_and(|value| !value.is_finite()))
        {
            let cause = format!("{} = {}, from an input or a sum", self.site(step).name, self.value(step)?);
            return Some(Fault { step, place: self.place(step).clone(), cause });
        }

        let operation = operation?;
        let value = |(floats, &size): (&[f32; 4], &usize)| match size {
            1 => TracedValue::Float(floats[0]).to_string(),
            _ => TracedValue::of_floats(&floats[..size]).to_string(),
        };
        let values: Vec<String> = header.fault_values.iter().zip(&operation.sizes).map(value).collect();
        let cause = match &values[1..] {
            [left, right] if operation.is_operator => format!("{left} {} {right} = {}", operation.name, values[0]),
            operands => format!("{}({}) = {}", operation.name, operands.join(", "), values[0]),
        };
        Some(Fault { step: steps_before.min(self.steps.len().checked_sub(1)?), place: operation.place.clone(), cause })
    }

    pub fn title(&self) -> String {
        let Some(depth) = self.depth else { return format!("{}, a compute stage", self.pass) };
        let instance = if self.instance > 0 { format!(", instance {}", self.instance) } else { String::new() };
        format!("{}, object {}{instance}, depth {:.6}", self.pass, self.object, TracedValue::Float(depth))
    }

    /// In a few words, such as `sum = 1.5`.
    pub fn describe(&self, step: usize) -> String {
        let Site { name, event, .. } = self.site(step);
        match (event, self.value(step)) {
            (_, None) => name.clone(),
            (Event::Condition, Some(value)) => format!("{name} is {value}"),
            (Event::Return | Event::Store, Some(value)) => format!("{name} {value}"),
            (_, Some(value)) => format!("{name} = {value}"),
        }
    }

    pub fn site(&self, step: usize) -> &Site {
        &self.tracing.sites[self.records[self.steps[step].record].site]
    }

    pub fn place(&self, step: usize) -> &Place {
        self.site(step).place.as_ref().expect("only a record with a place is a step")
    }

    /// `None` for a jump, or a `return` with no value.
    pub fn value(&self, step: usize) -> Option<&TracedValue> {
        self.records[self.steps[step].record].values.first()
    }
}

fn read_record(tracing: &Tracing, words: &mut dyn Iterator<Item = u32>) -> Option<Record> {
    let site = (words.next()? as usize).checked_sub(1)?;
    let values = tracing.sites.get(site)?.layouts.iter().map(|layout| layout.read(words)).collect::<Option<_>>()?;
    Some(Record { site, values })
}

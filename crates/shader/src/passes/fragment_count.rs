//! Counts the fragments that are shaded, into the report.

use naga::{AtomicFunction, Statement};

use super::added::Instrumented;
use super::report::Report;
use super::wrapper::wrap_entry;

pub fn add(shader: &mut Instrumented) {
    let report = Report::variable(shader);

    wrap_entry(&mut shader.module, |entry| {
        let report = entry.code.global(report);
        let pointer = entry.code.part(report, Report::FRAGMENTS);
        let one = entry.code.u32(1);
        entry.code.push(Statement::Atomic { pointer, fun: AtomicFunction::Add, value: one, result: None });
        entry.call()
    });
}

//! Puts a fault in a preset into words, with the likely fix.

use std::fmt;

use shaderkiln_base::words;

use super::field::{Fault, Problem};
use super::{Camera, Output, Pass, State};

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.fault {
            Fault::BadValue(message) => out.write_str(message),
            Fault::UnknownKey { key, known } => write!(out, "unknown key `{key}`{}", advice_for_key(key, known)),
        }
    }
}

impl std::error::Error for Problem {}

/// A key that is unknown here is often a right one under the wrong table.
fn advice_for_key(key: &str, known: &[&str]) -> String {
    let tables =
        [("pass", Pass::KEYS), ("pass.state", State::KEYS), ("output", Output::KEYS), ("camera", Camera::KEYS)];

    match tables.iter().find(|(_, keys)| keys.contains(&key) && *keys != known) {
        Some(("pass", _)) => "; it belongs directly under [[pass]]".to_owned(),
        Some((table, _)) => format!("; it belongs under [{table}]"),
        None => words::suggest(key, known),
    }
}

//! This crate is internal to Shaderkiln, and keeps no API.
//!
//! It holds what the tests of several crates share, and no program links it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};
use shaderkiln_base::file_system::{Bytes, Disk, EntryKind, ReadCause, Stamp};
use shaderkiln_base::limits::Limit;
use shaderkiln_base::{FileSystem, Files, embedded};

/// Settings for a property test that tries the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 100, ..Config::default() }
}

/// For one build.
pub fn files() -> Files {
    Files::new(Arc::new(Checkout))
}

/// The disk, with the built-in files read from the checkout as a test runs. So editing one rebuilds no test.
pub struct Checkout;

fn on_disk(path: &Path) -> PathBuf {
    match path.strip_prefix(embedded::ROOT) {
        Ok(rest) => Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(rest),
        Err(_) => path.to_owned(),
    }
}

impl FileSystem for Checkout {
    fn read(&self, path: &Path, limit: Limit) -> Result<Bytes, ReadCause> {
        match Disk.read(&on_disk(path), limit) {
            Err(_) if embedded::contains(path) => Err(ReadCause::NotBuiltIn),
            read => read,
        }
    }

    fn kind(&self, path: &Path) -> Option<EntryKind> {
        Disk.kind(&on_disk(path))
    }

    fn entries<'a>(&'a self, folder: &'a Path) -> Box<dyn Iterator<Item = (PathBuf, EntryKind)> + 'a> {
        let real_folder = on_disk(folder);
        let found = Disk.entries(&real_folder).filter_map(|(path, kind)| Some((folder.join(path.file_name()?), kind)));
        Box::new(found.collect::<Vec<_>>().into_iter())
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        if embedded::contains(path) { None } else { Disk.stamp(path) }
    }
}

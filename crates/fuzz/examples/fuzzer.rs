//! What libFuzzer runs. `scripts/fuzz` builds it, and names the parser in `PARSER`.
#![no_main]

use std::sync::LazyLock;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").unwrap_or_default());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // An error is a right answer. Only a crash, a hang or too much memory is a fault.
    drop(shaderkiln_fuzz::feed(&PARSER, bytes));
});

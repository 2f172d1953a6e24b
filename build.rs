//! Has Cargo watch the folders that `src/files.rs` embeds.

fn main() {
    for folder in ["shaders", "presets", "assets"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}

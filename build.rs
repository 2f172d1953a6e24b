//! `include_dir!` cannot tell Cargo about the folders that it embeds.

fn main() {
    for folder in ["shaders", "presets", "assets"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}

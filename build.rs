//! Tells `include_dir!` where the embedded folders are, and Cargo to watch them. The fuzz crate shares this file.

fn main() {
    let root = if env!("CARGO_PKG_NAME") == "shaderkiln" { "" } else { "/.." };
    let root = std::env::var("CARGO_MANIFEST_DIR").unwrap_or_default() + root;
    println!("cargo::rustc-env=SHADERKILN_SOURCE={root}");
    for folder in ["shaders", "presets", "assets"] {
        println!("cargo::rerun-if-changed={root}/{folder}");
    }
}

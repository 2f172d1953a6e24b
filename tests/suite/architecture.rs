//! The rules of docs/architecture.md, checked against the manifests and against what each source file uses.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

use crate::support::repo;
use crate::workspace::*;

/// Each may use only those before it.
const CRATES: [&str; 10] = [
    "shaderkiln-base",
    "shaderkiln-shader",
    "shaderkiln-glsl",
    "shaderkiln-ide",
    "shaderkiln-scene",
    "shaderkiln-render",
    "shaderkiln-export",
    "shaderkiln-controls",
    "shaderkiln-embed",
    "shaderkiln",
];

/// Only these keep an API.
const PUBLIC_CRATES: [&str; 2] = ["shaderkiln-embed", "shaderkiln"];

/// Each may use only those before it.
const ROOT_MODULES: [&str; 7] = ["files", "peripherals", "doctor", "document", "live", "ui", "cli"];

/// Each may use only those before it, and the scene's other modules come after them all.
const SCENE_MODULES: [&str; 3] = ["preset", "assets", "inputs"];

const GPU: &[&str] = &["wgpu", "wgpu-core", "wgpu-hal"];
const WINDOW: &[&str] = &["winit", "eframe"];
const EGUI: &[&str] = &["egui"];
const LANGUAGE_SERVER: &[&str] = &["lsp-types", "lsp-server"];
const FILE_FORMATS: &[&str] =
    &["naga", "serde_json", "json5", "toml", "toml_edit", "image", "exr", "gltf", "symphonia"];

/// Prints a line for each breach, so that one run shows them all.
#[track_caller]
fn assert_none(breaches: BTreeSet<String>) {
    assert!(breaches.is_empty(), "\n{}", Vec::from_iter(breaches).join("\n"));
}

#[test]
fn a_crate_uses_only_those_before_it() {
    let rank = |name: &str| CRATES.iter().position(|&known| known == name);
    let mut breaches = BTreeSet::new();

    for user in PACKAGES.iter().filter(|package| package.is_published()) {
        let own_rank = rank(&user.name).unwrap_or_else(|| panic!("{} has no place in the order", user.name));
        for dependency in user.manifest["dependencies"].as_array().unwrap() {
            let name = dependency["name"].as_str().unwrap();
            let is_ours = dependency["path"].is_string();
            let is_for_tests = dependency["kind"] == "dev";
            if is_ours && !is_for_tests && rank(name).is_none_or(|rank| rank > own_rank) {
                breaches.insert(format!("{} uses {name}", user.name));
            }
        }
    }
    assert_none(breaches);
}

#[test]
fn a_crate_links_nothing_that_its_job_rules_out() {
    let mut breaches = BTreeSet::new();
    for (name, ruled_out) in [
        ("shaderkiln-base", [FILE_FORMATS, GPU, EGUI, WINDOW].concat()),
        ("shaderkiln-shader", [GPU, EGUI, WINDOW, &["glslang-sys"]].concat()),
        ("shaderkiln-ide", [GPU, EGUI, WINDOW, LANGUAGE_SERVER].concat()),
        ("shaderkiln-scene", [GPU, WINDOW].concat()),
        ("shaderkiln-render", [EGUI, WINDOW].concat()),
        ("shaderkiln-controls", WINDOW.to_vec()),
        ("shaderkiln-embed", WINDOW.to_vec()),
    ] {
        let linked = package(name).linked_packages();
        assert!(linked.contains(name), "{linked:?}");

        let found = ruled_out.into_iter().filter(|&other| linked.contains(other));
        breaches.extend(found.map(|other| format!("{name} links {other}")));
    }
    assert_none(breaches);
}

/// Where a crate uses a path that has one of these names in it.
fn uses_of(name: &str, names: &[&str]) -> BTreeSet<String> {
    let uses = package(name).uses().into_iter();
    let found = uses.filter(|found| found.item.split("::").any(|part| names.contains(&part)));
    found.map(|found| format!("{name}: `{}` uses {}", found.user, found.item)).collect()
}

fn uses_of_the_disk_or_of_processes(name: &str) -> BTreeSet<String> {
    let mut found = uses_of(name, &["fs", "Disk", "tempfile", "directories", "process", "children"]);

    // These are the methods by which a `Path` reaches the disk.
    let methods = ["exists", "try_exists", "is_file", "is_dir", "metadata", "canonicalize", "read_dir", "read_link"];
    for module in package(name).modules.values() {
        let called = methods.iter().filter(|&&method| module.getters.contains(method));
        found.extend(called.map(|method| format!("{} calls `{method}`", module.file.display())));
    }
    found
}

#[test]
fn the_shader_crate_reaches_no_disk_and_starts_no_process() {
    assert_none(uses_of_the_disk_or_of_processes("shaderkiln-shader"));
    assert!(!uses_of_the_disk_or_of_processes("shaderkiln-base").is_empty());
}

#[test]
fn the_renderer_draws_on_no_window() {
    assert_none(uses_of("shaderkiln-render", &["SurfaceTexture", "SurfaceTarget", "SurfaceConfiguration"]));
}

fn file_endings_in(name: &str) -> BTreeSet<String> {
    let endings = ["wgsl", "wesl", "glsl", "frag", "toml", "json", "png", "exr", "gltf", "glb", "obj", "wav", "mp4"];
    let mut found = BTreeSet::new();
    for module in package(name).modules.values() {
        let named = module.strings.iter().filter(|string| endings.contains(&string.trim_start_matches('.')));
        found.extend(named.map(|ending| format!("{} names `{ending}`", module.file.display())));
    }
    found
}

#[test]
fn the_base_knows_no_kind_of_file_by_its_ending() {
    assert_none(file_endings_in("shaderkiln-base"));
    assert!(!file_endings_in("shaderkiln-scene").is_empty());
}

#[test]
fn all_crates_have_one_version_and_the_internal_ones_say_so_and_are_pinned() {
    let version = env!("CARGO_PKG_VERSION");
    for package in PACKAGES.iter() {
        let name = package.name.as_str();
        assert_eq!(package.manifest["version"], version, "{name}");

        let text = std::fs::read_to_string(package.folder.join("src/lib.rs")).unwrap();
        let first_line = text.lines().next().unwrap();
        assert_eq!(first_line.contains("internal"), !PUBLIC_CRATES.contains(&name), "{name}: {first_line}");

        for dependency in package.manifest["dependencies"].as_array().unwrap() {
            if CRATES.iter().any(|&ours| dependency["name"] == ours) {
                assert_eq!(dependency["req"], format!("={version}"), "{name} uses {}", dependency["name"]);
            }
        }
    }
}

/// `cargo install --git` refuses to choose between two.
#[test]
fn only_the_root_has_a_binary() {
    let has_binary = |package: &&Package| {
        package.manifest["targets"].as_array().unwrap().iter().any(|target| target["kind"][0] == "bin")
    };
    let names: Vec<&str> = PACKAGES.iter().filter(has_binary).map(|package| package.name.as_str()).collect();
    assert_eq!(names, ["shaderkiln"]);
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    user: String,
    used: String,
}

/// Which modules of a crate use which.
fn edges(package: &Package) -> BTreeSet<Edge> {
    package.uses().into_iter().filter_map(|found| Some(Edge { user: found.user, used: found.owner? })).collect()
}

/// The modules on the shortest way from `start` back to itself, if there is one.
fn shortest_circle<'a>(edges: &'a BTreeSet<Edge>, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        for edge in edges.iter().filter(|edge| edge.user == way[way.len() - 1]) {
            if edge.used == start {
                return Some(way);
            }
            if seen.insert(&edge.used) {
                ways.push_back([&way[..], &[edge.used.as_str()]].concat());
            }
        }
    }
    None
}

#[test]
fn no_files_use_each_other_in_a_circle() {
    let mut breaches = BTreeSet::new();
    for package in PACKAGES.iter() {
        let edges = edges(package);
        for module in package.modules.keys().map(|path| path.join("::")) {
            if let Some(circle) = shortest_circle(&edges, &module) {
                breaches.insert(format!("{}: {} → {module}", package.name, circle.join(" → ")));
            }
        }
    }
    assert_none(breaches);
}

/// The planner names `Scene` by way of the crate's root.
#[test]
fn a_circle_would_be_found_through_a_reexport() {
    let scene = package("shaderkiln-scene");
    let is_from_plan = |found: &Use| found.user.starts_with("plan") && found.item == "Scene";
    let found = scene.uses().into_iter().find(is_from_plan).unwrap();
    let owner = found.owner.unwrap();
    assert!(!owner.is_empty(), "`crate::Scene` was not followed to its definition");

    let mut edges = edges(scene);
    edges.insert(Edge { user: owner.clone(), used: found.user.clone() });
    assert_eq!(shortest_circle(&edges, &owner).unwrap(), [&owner, &found.user]);
}

/// Modules that `order` leaves out come last.
fn uses_against_the_order(name: &str, order: &[&str]) -> BTreeSet<String> {
    let package = package(name);
    for &module in order {
        assert!(package.modules.contains_key(&vec![module.to_owned()]), "{name} has no module `{module}`");
    }

    let rank =
        |module: &str| order.iter().position(|&top| module.split("::").next() == Some(top)).unwrap_or(order.len());
    let upwards = edges(package).into_iter().filter(|edge| rank(&edge.used) > rank(&edge.user));
    upwards.map(|edge| format!("`{}` uses `{}`", edge.user, edge.used)).collect()
}

#[test]
fn a_module_of_the_root_or_of_the_scene_uses_only_those_before_it() {
    for module in package("shaderkiln").modules.keys().filter_map(|path| path.first()) {
        assert!(ROOT_MODULES.contains(&module.as_str()), "`{module}` has no place in the order");
    }
    assert_none(uses_against_the_order("shaderkiln", &ROOT_MODULES));
    assert_none(uses_against_the_order("shaderkiln-scene", &SCENE_MODULES));
    assert!(!uses_against_the_order("shaderkiln-scene", &["assets", "preset"]).is_empty());
}

#[test]
fn passes_read_no_text_and_panels_build_no_scene() {
    let is_in = |found: &Use, module: &str| found.owner.as_ref().is_some_and(|owner| owner.starts_with(module));
    let mut breaches = BTreeSet::new();

    for found in package("shaderkiln-shader").uses() {
        if found.user.starts_with("passes") && is_in(&found, "syntax") {
            breaches.insert(format!("`{}` uses {}", found.user, found.item));
        }
    }
    for found in package("shaderkiln").uses().iter().filter(|found| found.user.starts_with("ui::")) {
        let builds = found.item.split("::").any(|name| ["Loader", "Compiler", "Canvas"].contains(&name));
        let reaches_up = !found.user.starts_with("ui::shell") && is_in(found, "ui::shell");
        if builds || reaches_up {
            breaches.insert(format!("`{}` uses {}", found.user, found.item));
        }
    }
    assert_none(breaches);
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            files.extend(rust_files(&path));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            files.push(path);
        }
    }
    files
}

/// All strings among these tokens, run together as `concat!` does.
fn joined_strings(tokens: TokenStream) -> String {
    let text_of = |token: TokenTree| match token {
        TokenTree::Group(group) => joined_strings(group.stream()),
        other => string_in(&other).unwrap_or_default(),
    };
    tokens.into_iter().map(text_of).collect()
}

/// The paths that `include_str!` and its kind are given.
fn embedded_paths(tokens: TokenStream) -> Vec<String> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut paths = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else { continue };
        match &tokens[..index] {
            [.., TokenTree::Ident(name), TokenTree::Punct(_)] if name.to_string().starts_with("include") => {
                paths.push(joined_strings(group.stream()));
            }
            _ => paths.extend(embedded_paths(group.stream())),
        }
    }
    paths
}

/// So an edit in one of those folders rebuilds the root alone. Tests count too.
#[test]
fn only_the_root_embeds_shaders_presets_or_assets() {
    let folders = ["shaders", "presets", "assets"].map(|name| repo(name).canonicalize().unwrap());
    let (mut breaches, mut count) = (BTreeSet::new(), 0);
    for package in PACKAGES.iter().filter(|package| package.name != "shaderkiln") {
        assert!(!package.folder.join("build.rs").exists(), "a build script of {} could embed anything", package.name);

        for file in rust_files(&package.folder) {
            for written in embedded_paths(tokens_of(&file)) {
                let path = match written.trim_start_matches('$').strip_prefix("CARGO_MANIFEST_DIR/") {
                    Some(rest) => package.folder.join(rest),
                    None => file.with_file_name(&written),
                };
                let path = path.canonicalize().unwrap_or_else(|error| panic!("{file:?} embeds {written}: {error}"));
                if folders.iter().any(|folder| path.starts_with(folder) || folder.starts_with(&path)) {
                    breaches.insert(format!("{} embeds {written}", file.display()));
                }
                count += 1;
            }
        }
    }
    assert_none(breaches);
    assert!(count > 0, "the renderer embeds shaders of its own, and none was found");
}

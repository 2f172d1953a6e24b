//! Joins the page's markup, its style, its script and its data into one file.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use shaderkiln_base::diagnostic::printable_lines;
use shaderkiln_base::{Files, paths};

const FOLDER: &str = "kiln:/assets/page";

/// It starts everything, so it comes after the other modules.
const MAIN_SCRIPT: &str = "main.js";

pub struct Parts<'a> {
    pub title: &'a str,
    pub about: &'a str,
    /// A JPEG.
    pub poster: Option<Vec<u8>>,
    pub package: &'a [u8],
}

/// Only the template is searched for `{{name}}`, so nothing that goes in can be taken for one.
pub fn write(files: &Files, parts: &Parts<'_>) -> String {
    let filling = |name: &str| match name {
        "title" => escaped(parts.title),
        "about" => escaped(parts.about),
        "poster" => parts
            .poster
            .as_ref()
            .map_or("data:,".into(), |jpeg| format!("data:image/jpeg;base64,{}", STANDARD.encode(jpeg))),
        "package" => STANDARD.encode(parts.package),
        "style" => asset(files, "page.css"),
        "script" => script(files),
        _ => String::new(),
    };

    let template = asset(files, "page.html");
    let fill = |piece: &str| piece.split_once("}}").map_or(piece.to_owned(), |(name, rest)| filling(name) + rest);
    template.split("{{").map(fill).collect()
}

fn asset(files: &Files, name: &str) -> String {
    files.built_in(Path::new(FOLDER).join(name)).text.to_string()
}

/// The modules as one, less their imports and their comments. So no two of them may declare one name.
fn script(files: &Files) -> String {
    let mut names: Vec<String> =
        files.system().files_in(Path::new(FOLDER)).iter().map(|path| paths::file_name(path)).collect();
    names.retain(|name| name.ends_with(".js"));
    names.sort_by_key(|name| name == MAIN_SCRIPT);

    let is_code = |line: &&str| {
        let is_only_comment = line.starts_with("/**") && line.find("*/").is_none_or(|end| end + 2 == line.len());
        !line.is_empty()
            && !is_only_comment
            && !["import ", "//", "* ", "*/"].iter().any(|start| line.starts_with(start))
            && *line != "*"
    };
    let modules: String = names.iter().map(|name| asset(files, name)).collect();
    modules.lines().map(str::trim).filter(is_code).flat_map(|line| [line.trim_start_matches("export "), "\n"]).collect()
}

/// For an element's text or an attribute's value. HTML cannot hold control characters, so those are spelled out.
fn escaped(text: &str) -> String {
    printable_lines(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

//! What a paste means outside the code: a file's path, or the text of a shader.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use shaderkiln_base::{Diagnostic, text};
use shaderkiln_shader::dialect::Language;

use crate::document::{Document, Edit, Gesture};

/// The files that the text names, as a terminal or a file manager copies them; none unless it is only that.
pub fn files_in(pasted: &str) -> Vec<PathBuf> {
    // GNOME's file manager puts lines of its own first, and a list of URIs may have comments.
    let is_preamble = |line: &&str| ["x-special/nautilus-clipboard", "copy", "cut", ""].contains(line);
    let lines = pasted.lines().map(str::trim).filter(|line| !is_preamble(line));
    let lines = lines.filter(|line| !(line.starts_with('#') && pasted.contains("file://")));

    lines.map(existing_path).collect::<Option<_>>().unwrap_or_default()
}

fn existing_path(line: &str) -> Option<PathBuf> {
    let unquoted = line.trim_matches(['"', '\'']);
    let from_uri = unquoted.strip_prefix("file://").map(|rest| {
        let path = percent_decode_str(rest.trim_start_matches("localhost")).decode_utf8_lossy();
        PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path })
    });
    let from_home = unquoted.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));

    let as_written = [line, unquoted, &unquoted.replace("\\ ", " ")].map(PathBuf::from);
    from_uri.into_iter().chain(from_home).chain(as_written).find(|path| path.exists())
}

/// A new document that holds the text, unsaved.
pub fn document_of(pasted: &str) -> Result<Document, Diagnostic> {
    let pasted = text::plain_line_ends(pasted).replace('\0', "");
    let Some(language) = Language::of_text(&pasted) else {
        return Err(Diagnostic::error("the clipboard holds neither a shader nor the path of a file"));
    };

    let extension = language.syntax().extensions[0];
    let path = format!("kiln:/assets/blank/pasted.{extension}");
    let mut document = Document::open(Path::new(&path))?;
    let blank = document.snapshot();
    document.apply(Edit::Text { path: path.into(), text: pasted.into(), gesture: Gesture::Single }, &blank)?;
    Ok(document)
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_found_in_every_form_in_which_it_gets_copied() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("my é.wgsl");
        std::fs::write(&path, "").unwrap();

        let plain = path.to_str().unwrap();
        let uri = format!("file://{}", plain.replace(' ', "%20").replace('é', "%C3%A9"));
        let forms = [
            format!("{plain}\n"),
            format!("\"{plain}\""),
            plain.replace(' ', "\\ "),
            format!("# dropped\r\n{uri}\r\n"),
            format!("x-special/nautilus-clipboard\ncopy\n{uri}\n"),
        ];
        for form in forms {
            assert_eq!(files_in(&form), std::slice::from_ref(&path), "{form}");
        }

        // A comment is a path too, as far as the system goes.
        assert!(files_in("//\nfn main() {}").is_empty());
    }
}

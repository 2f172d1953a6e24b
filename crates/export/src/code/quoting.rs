//! Writes the user's text into code, so that it stays text.
//!
//! `@name(line-width)`, a pass's name and a file's name may hold anything. None of them may end a comment or a string,
//! hide what follows it, or be taken for a keyword or for another name.

use serde_json::Value;
use shaderkiln_base::diagnostic::{is_unprintable, printable, printable_lines};
use shaderkiln_base::words;

/// Those of every edition, with the reserved ones.
const RUST_KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait \
    true try type typeof unsafe unsized use virtual where while yield";

/// These cannot be raw identifiers either.
const RUST_PATH_KEYWORDS: [&str; 5] = ["_", "crate", "self", "Self", "super"];

/// For a `//` comment. In a shading language it must not end the line, which a last backslash would join to the next.
///
/// A doc comment is Markdown and a script may be pasted into a page, so `<` and the backtick are escaped too.
pub fn in_comment(text: &str) -> String {
    printable(text).replace('<', "\\u003c").replace('`', "\\u0060")
}

/// As `in_comment`, between double quotes.
pub fn quoted_in_comment(text: &str) -> String {
    in_comment(&Value::from(text).to_string())
}

/// A JavaScript literal, over several lines if it is a list or an object.
pub fn js_value(value: &Value) -> String {
    let lines: Vec<String> = format!("{value:#}").lines().map(|line| printable(line).into_owned()).collect();
    lines.join("\n").replace('<', "\\u003c")
}

/// A template literal, in which a shader keeps its lines.
pub fn js_template(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('`', "\\`").replace("${", "\\${");
    let text = text.replace("</", "<\\/").replace("<!--", "<\\!--");
    format!("`{}`", printable_lines(&text))
}

/// `.name` where JavaScript allows that, and else `["name"]`.
pub fn js_member(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_plain { format!(".{name}") } else { format!("[{}]", js_value(&name.into())) }
}

/// A raw string, in which a shader keeps its lines, unless the text needs escapes.
pub fn rust_string(text: &str) -> String {
    const MAX_HASHES: usize = 255;

    let hashes = "#".repeat(1 + text.split(|c| c != '#').map(str::len).max().unwrap_or(0));
    let is_plain = text.chars().all(|c| c.is_ascii() && (!is_unprintable(c) || matches!(c, '\n' | '\t')));
    if is_plain && hashes.len() <= MAX_HASHES { format!("r{hashes}\"{text}\"{hashes}") } else { format!("{text:?}") }
}

/// A Rust identifier that is as near to `wanted` as can be, and that `is_taken` does not refuse.
pub fn rust_identifier(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name: String = wanted.chars().map(|c| if unicode_ident::is_xid_continue(c) { c } else { '_' }).collect();
    if !name.starts_with(|first| first == '_' || unicode_ident::is_xid_start(first)) {
        name.insert(0, '_');
    }
    if RUST_PATH_KEYWORDS.contains(&name.as_str()) {
        name.push('_');
    }
    if RUST_KEYWORDS.split(' ').any(|keyword| keyword == name) {
        name.insert_str(0, "r#");
    }
    words::unused_name(&name, '_', is_taken)
}

pub fn indent(text: &str) -> String {
    text.lines().map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") }).collect()
}

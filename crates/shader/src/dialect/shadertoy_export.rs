//! Reads the JSON that Shadertoy's API and its export buttons give.
//!
//! An export acts as a folder with a file for each tab: `sea.json/Image.glsl` is read like any other file.

use serde_json::Value;
use shaderkiln_base::{Diagnostic, SourceFile};

use super::json;

pub const IMAGE: &str = "Image.glsl";
pub const COMMON: &str = "Common.glsl";

/// The ids of Buffer A to D, as the site writes them and as the API does.
const BUFFER_IDS: [[&str; 2]; 4] = [["4dXGR8", "257"], ["XsXGR8", "258"], ["4sXGR8", "259"], ["XdfGR8", "260"]];

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("this is not valid JSON: {0}")]
    Syntax(#[from] serde_json::Error),
    #[error("this JSON is not an export from Shadertoy: it has no `renderpass` list")]
    NoPasses,
    #[error("this export has no Image tab")]
    NoImage,
}

#[derive(Debug, Default)]
pub struct Export {
    pub name: String,
    pub author: String,
    pub description: String,
    /// In the order in which they run.
    pub tabs: Vec<Tab>,
    /// How many more shaders the file holds after this one.
    pub others: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TabKind {
    Common,
    /// From 0 for A.
    Buffer(usize),
    Cube,
    Sound,
    Image,
}

#[derive(Debug)]
pub struct Tab {
    pub kind: TabKind,
    pub code: String,
    /// What inputs call the picture that it draws.
    pub output: String,
    pub inputs: Vec<Input>,
}

#[derive(Debug)]
pub struct Input {
    pub channel: u64,
    /// `texture`, `buffer`, `cubemap`, `volume`, `keyboard`, `music` and so on.
    pub kind: String,
    pub id: String,
    /// Its path on the site.
    pub media: String,
    pub filter: String,
    pub wrap: String,
    /// Whether the image's last row is at y = 0, so that it stands upright.
    pub is_upright: bool,
    pub is_srgb: bool,
}

impl TabKind {
    pub fn title(self) -> String {
        match self {
            Self::Buffer(index) => format!("Buffer {}", char::from(b'A' + index as u8)),
            Self::Cube => "Cube A".to_owned(),
            other => format!("{other:?}"),
        }
    }

    pub fn file_name(self) -> String {
        format!("{}.glsl", self.title())
    }
}

/// The first of these keys that is there, as text. Ids and truth values come both with and without quotes.
fn text(object: &Value, keys: &[&str]) -> String {
    match keys.iter().find_map(|key| object.get(key)) {
        Some(Value::String(text)) => text.clone(),
        Some(Value::Null) | None => String::new(),
        Some(other) => other.to_string(),
    }
}

fn list<'a>(object: &'a Value, key: &str) -> &'a [Value] {
    object[key].as_array().map_or(&[], Vec::as_slice)
}

impl Export {
    pub fn read(file: &SourceFile) -> Result<Self, Diagnostic> {
        Self::parse(&file.text).map_err(|error| match error {
            ExportError::Syntax(error) => json::diagnostic(&error, file),
            other => Diagnostic::error(other).at(file.location(0..0)),
        })
    }

    /// The code of the tab that has this file name.
    pub fn into_code(self, file_name: &str) -> Option<String> {
        self.tabs.into_iter().find(|tab| tab.kind.file_name() == file_name).map(|tab| tab.code)
    }

    pub fn parse(json: &str) -> Result<Self, ExportError> {
        let whole: Value = serde_json::from_str(json)?;
        let all = whole.as_array().or(whole["shaders"].as_array()).map_or(std::slice::from_ref(&whole), Vec::as_slice);
        let shader = all.first().map(|first| first.get("Shader").unwrap_or(first)).ok_or(ExportError::NoPasses)?;
        let passes = shader["renderpass"].as_array().ok_or(ExportError::NoPasses)?;

        let mut tabs: Vec<Tab> = Vec::new();
        for pass in passes {
            let output = list(pass, "outputs").first().map(|output| text(output, &["id"])).unwrap_or_default();
            let is_free = |kind: &TabKind| tabs.iter().all(|tab| tab.kind != *kind);

            if let Some(kind) = likely_kinds(pass, &output).into_iter().find(is_free) {
                let inputs = list(pass, "inputs").iter().map(Input::read).collect();
                tabs.push(Tab {
                    kind,
                    code: text(pass, &["code"]).replace("\r\n", "\n").replace('\r', "\n"),
                    output,
                    inputs,
                });
            }
        }

        tabs.sort_by_key(|tab| tab.kind);
        if tabs.last().is_none_or(|tab| tab.kind != TabKind::Image) {
            return Err(ExportError::NoImage);
        }

        let info = |key: &str| text(&shader["info"], &[key]);
        Ok(Self {
            name: info("name"),
            author: info("username"),
            description: info("description"),
            tabs,
            others: all.len() - 1,
        })
    }

    /// The tab that draws what an input reads.
    pub fn source_of(&self, input: &Input) -> Option<&Tab> {
        let by_id = self.tabs.iter().find(|tab| matches!(tab.kind, TabKind::Buffer(_)) && tab.output == input.id);
        let usual = BUFFER_IDS.iter().position(|ids| ids.contains(&input.id.as_str())).map(TabKind::Buffer);
        by_id.or_else(|| self.tabs.iter().find(|tab| Some(tab.kind) == usual))
    }
}

/// Best first. Names vary, so a buffer goes by its id where it can.
fn likely_kinds(pass: &Value, output: &str) -> Vec<TabKind> {
    let name = text(pass, &["name"]);
    match text(pass, &["type"]).as_str() {
        "image" | "" => vec![TabKind::Image],
        "common" => vec![TabKind::Common],
        "sound" => vec![TabKind::Sound],
        "cubemap" => vec![TabKind::Cube],
        "buffer" => {
            let by_id = BUFFER_IDS.iter().position(|ids| ids.contains(&output));
            let by_name = [" A", " B", " C", " D"].iter().position(|letter| name.ends_with(letter));
            by_id.into_iter().chain(by_name).chain(0..BUFFER_IDS.len()).map(TabKind::Buffer).collect()
        }
        _ => Vec::new(),
    }
}

impl Input {
    fn read(input: &Value) -> Self {
        let sampler = |key: &str| text(&input["sampler"], &[key]);
        Self {
            channel: text(input, &["channel"]).parse().unwrap_or(0),
            kind: text(input, &["ctype", "type"]),
            id: text(input, &["id"]),
            media: text(input, &["src", "filepath"]),
            filter: sampler("filter"),
            wrap: sampler("wrap"),
            is_upright: sampler("vflip") != "false",
            is_srgb: sampler("srgb") == "true",
        }
    }
}

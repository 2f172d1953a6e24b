//! The one place that knows which dialects there are.
//!
//! A shader comes in in two steps. Gathering reads its files, which is quick and gives the key for a cache.
//! Translating makes the module.

use std::collections::BTreeSet;
use std::path::Path;

use super::translation::{LiteralSite, PresetDefaults, Translation};
use super::wgsl::live_literal::{self, LiveNames};
use super::{bevy, shadertoy, wgsl};
use crate::base::paths::{self, FileKind};
use crate::base::{Diagnostic, Files, SourceFile};
use crate::shader::source::map::MappedText;
use crate::shader::source::{Linked, ReadOptions, UsedDefines};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// With WESL's imports.
    Wgsl,
    Bevy,
    Shadertoy,
}

impl Dialect {
    /// As far as the name tells. Dialects that share an ending also share their defaults.
    pub fn of(path: &Path) -> Self {
        match paths::extension(path).as_str() {
            "glsl" | "frag" | "fs" | "shadertoy" => Self::Shadertoy,
            _ => Self::Wgsl,
        }
    }

    pub fn defaults(self) -> PresetDefaults {
        match self {
            Self::Wgsl | Self::Bevy => wgsl::DEFAULTS,
            Self::Shadertoy => shadertoy::DEFAULTS,
        }
    }

    /// Whether the editor's tools may write WGSL into this file.
    pub fn takes_wgsl_edits(path: &Path) -> bool {
        FileKind::of(path) == FileKind::Shader && Self::of(path) == Self::Wgsl
    }
}

/// All the text of a shader. Two that are equal give the same module.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Gathered {
    dialect: Dialect,
    linked: Linked,
    live_names: Option<LiveNames>,
}

impl Gathered {
    /// Reads one shader, or several that are to become one, and everything that they import.
    pub fn read(files: &mut Files, roots: &[&Path], options: ReadOptions<'_>) -> Result<Self, Diagnostic> {
        // Only WGSL files can be joined, so a root in another dialect stands alone.
        let root = roots.iter().find(|root| Dialect::of(root) != Dialect::Wgsl).unwrap_or(&roots[0]);
        let dialect = match Dialect::of(root) {
            Dialect::Wgsl if bevy::is_written_for_bevy(&files.text(root)?) => Dialect::Bevy,
            dialect => dialect,
        };

        let linked = match dialect {
            Dialect::Wgsl => crate::shader::source::link(files, roots, options)?,
            Dialect::Bevy => bevy::gather(files, roots, options)?,
            Dialect::Shadertoy => shadertoy::gather(files, root)?,
        };
        Ok(Self { dialect, linked, live_names: None })
    }

    pub fn used_defines(&self) -> &UsedDefines {
        &self.linked.used_defines
    }

    /// For plain WGSL that the program wrote itself.
    pub fn generated(file: &SourceFile) -> Self {
        Self { dialect: Dialect::Wgsl, linked: Linked::plain(MappedText::whole(file)), live_names: None }
    }

    /// The same shader with a number turned into a variable. `None` if that number has to be a constant.
    ///
    /// `set_overrides` names the overrides whose values come from outside, and so do not follow the number.
    pub fn with_live_literal(&self, literal: &LiteralSite, set_overrides: &BTreeSet<String>) -> Option<Self> {
        let (code, names) = match self.dialect {
            Dialect::Wgsl | Dialect::Bevy => live_literal::lift(&self.linked, literal, set_overrides)?,
            Dialect::Shadertoy => return None,
        };
        Some(Self { dialect: self.dialect, linked: Linked { code, ..self.linked.clone() }, live_names: Some(names) })
    }

    pub fn translate(self) -> Result<Translation, Diagnostic> {
        match self.dialect {
            Dialect::Wgsl => wgsl::translate(self.linked, self.live_names.as_ref()),
            Dialect::Bevy => wgsl::translate(self.linked, self.live_names.as_ref()).map(bevy::translate),
            Dialect::Shadertoy => shadertoy::translate(self.linked),
        }
    }
}

//! What moves a control by itself: keys, a band of the sound, or a MIDI controller.

use std::path::Path;

use shaderkiln_base::words::keywords;

use super::field::{self, Field, Problem, keyword_fields};
use super::keys::{Ease, Keys};
use super::shared::Shared;
use super::{Kind, Node};

keywords! {
    Band, "band" {
        #[default]
        Level = "level",
        Bass = "bass",
        Mid = "mid",
        Treble = "treble",
    }
}

keyword_fields!(Band);

/// The values that 0 and 1 become. Unless set, the ends of the slider.
pub type Ends = Option<[Node; 2]>;

#[derive(Clone, Debug, PartialEq)]
pub enum Drive {
    Keys(Keys),
    Audio(Band, Ends),
    /// With the number of the controller, on any channel.
    Midi(u8, Ends),
}

impl Drive {
    pub const KEYS: &[&str] = &["keys", "ease", "audio", "midi", "range"];

    pub fn keys(&self) -> Option<&Keys> {
        if let Self::Keys(keys) = self { Some(keys) } else { None }
    }

    /// Whether the clock decides its value. A controller sets values as a slider does.
    pub fn follows_clock(&self) -> bool {
        !matches!(self, Self::Midi(..))
    }

    /// Every value that it names.
    pub fn values(&self) -> Vec<&Node> {
        match self {
            Self::Keys(keys) => keys.list().iter().map(|key| &key.value).collect(),
            Self::Audio(_, ends) | Self::Midi(_, ends) => ends.iter().flatten().collect(),
        }
    }

    fn read(node: &Node) -> Result<Self, Problem> {
        if let Some((key, value)) = field::entries(node)?.iter().find(|(key, _)| !Self::KEYS.contains(&key.as_str())) {
            return field::unknown_key(key, value, Self::KEYS);
        }
        let ends = node.get("range").map(|range| match &range.kind {
            Kind::List(ends) if ends.len() == 2 => Ok([ends[0].clone(), ends[1].clone()]),
            _ => field::expected("two values, such as [0, 2]", range),
        });

        match (node.get("keys"), node.get("audio"), node.get("midi"), node.get("ease"), node.get("range")) {
            (Some(keys), None, None, ease, None) => read_keys(keys, ease).map(Self::Keys),
            (None, Some(band), None, None, _) => Ok(Self::Audio(field::read_keyword(band)?, ends.transpose()?)),
            (None, None, Some(controller), None, _) => {
                field::check_range("midi", controller, &(0.0..=127.0))?;
                let number: u32 = field::read_new(controller, Path::new(""))?;
                Ok(Self::Midi(number as u8, ends.transpose()?))
            }
            (Some(_), None, None, _, Some(range)) => field::problem(range, "`range` goes with `audio` or `midi`"),
            (None, _, _, Some(ease), _) => field::problem(ease, "`ease` goes with `keys`"),
            _ => field::problem(node, "a control is driven by one of `keys`, `audio` and `midi`"),
        }
    }

    fn write(&self) -> Node {
        let range = |ends: &Ends| ends.clone().map(|ends| Kind::List(ends.into()).into());
        let entries = match self {
            Self::Keys(keys) => {
                let ease = Some(keys.ease).filter(|&ease| ease != Ease::default());
                [("keys", keys.list().to_vec().write()), ("ease", ease.write())]
            }
            Self::Audio(band, ends) => [("audio", band.write()), ("range", range(ends))],
            Self::Midi(controller, ends) => [("midi", u32::from(*controller).write()), ("range", range(ends))],
        };
        Node::table(entries.into_iter().filter_map(|(key, node)| Some((key.to_owned(), node?))))
    }
}

fn read_keys(list: &Node, ease: Option<&Node>) -> Result<Keys, Problem> {
    let ease = ease.map(field::read_keyword).transpose()?.unwrap_or_default();
    match &list.kind {
        Kind::List(items) if !items.is_empty() => Ok(Keys::new(field::read_new(list, Path::new(""))?, ease)),
        _ => field::expected("at least one key, as in [[0, 0.2], [2, 0.8]]", list),
    }
}

/// By the name of the control. Where two names mean one control, the later wins.
#[derive(Clone, Debug, Default)]
pub struct Drives(Shared<Vec<(String, Drive)>>);

impl PartialEq for Drives {
    fn eq(&self, other: &Self) -> bool {
        let has_all = || self.0.iter().all(|(name, drive)| other.get(name) == Some(drive));
        self.0 == other.0 || (self.0.len() == other.0.len() && has_all())
    }
}

impl Drives {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &Drive)> {
        self.0.iter().map(|(name, drive)| (name.as_str(), drive))
    }

    pub fn get(&self, name: &str) -> Option<&Drive> {
        self.iter().find(|(other, _)| *other == name).map(|(_, drive)| drive)
    }

    pub fn set(&mut self, name: &str, drive: Drive) {
        match self.0.iter_mut().find(|(other, _)| other == name) {
            Some(entry) => entry.1 = drive,
            None => self.0.push((name.to_owned(), drive)),
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.0.retain(|(name, _)| keep(name));
    }

    /// Keys take the place of any other drive, and the last key takes the drive with it.
    pub fn change_keys(&mut self, name: &str, change: impl FnOnce(&mut Keys)) {
        let mut keys = self.get(name).and_then(Drive::keys).cloned().unwrap_or_default();
        change(&mut keys);

        if keys.list().is_empty() {
            self.retain(|other| other != name);
        } else {
            self.set(name, Drive::Keys(keys));
        }
    }
}

/// `[drive.wall.size]` without quotes is a nested table to TOML, and one name to us.
pub fn flatten(table: &Node) -> Vec<(String, Node)> {
    let each = |(name, node): &(String, Node)| {
        if node.entries().is_empty() || !node.entries().iter().all(|(_, inner)| inner.is_table()) {
            return vec![(name.clone(), node.clone())];
        }
        flatten(node).into_iter().map(|(inner, node)| (format!("{name}.{inner}"), node)).collect()
    };
    table.entries().iter().flat_map(each).collect()
}

impl Field for Drives {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        field::entries(node)?;
        let mut seen = std::collections::HashSet::new();

        for (name, drive) in flatten(node) {
            if !seen.insert(name.clone()) {
                return field::problem(&drive, format!("`{name}` is driven twice"));
            }
            self.set(&name, Drive::read(&drive)?);
        }
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        Some(Node::table(self.iter().map(|(name, drive)| (name.to_owned(), drive.write()))))
    }
}

//! What moves a control by itself: keys, a band of the sound, or a MIDI controller.

use std::collections::HashSet;
use std::path::Path;

use shaderkiln_base::words::keywords;

use super::field::{self, Field, Problem, keyword_fields};
use super::values::{self, ByName};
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
    /// It holds the number of the controller, which is heard on any channel.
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
                let ease = if keys.ease == Ease::default() { None } else { Some(keys.ease) };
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

/// Where a drive stands: in the pass of this index, or with `None` in the preset itself.
pub type DriveOwner = Option<usize>;

/// The drives of a preset or a pass, by the name of the control.
pub type Drives = ByName<Drive>;

impl Drives {
    /// Changes the keys of a control. They take the place of any other drive, and the drive goes with the last of them.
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

/// `[drive.wall.size]` without quotes is a nested table to TOML, and one name to us. This gives each drive its whole name.
pub fn flatten(table: &Node) -> Vec<(String, Node)> {
    let holds_only_tables =
        |node: &Node| !node.entries().is_empty() && node.entries().iter().all(|(_, inner)| inner.is_table());
    values::flatten_where(table, holds_only_tables)
}

impl Field for Drives {
    fn read(&mut self, node: &Node, _: &Path) -> Result<(), Problem> {
        field::entries(node)?;
        let mut seen = HashSet::new();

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

/// Two times that are closer than this, in seconds, are one.
const SAME_TIME: f64 = 1e-6;

keywords! {
    /// How a value goes from one key to the next.
    Ease, "ease" {
        #[default]
        Linear = "linear",
        Smooth = "smooth",
        Step = "step",
    }
}

keyword_fields!(Ease);

impl Ease {
    /// The part of the way that is done after this part of the time.
    pub fn apply(self, t: f64) -> f64 {
        match self {
            Self::Linear => t,
            Self::Smooth => t * t * (3.0 - 2.0 * t),
            Self::Step => 0.0,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Key {
    pub seconds: f64,
    pub value: Node,
    /// The ease on the way to the next key. Unless it is set, that of all the keys counts.
    pub ease: Option<Ease>,
}

impl Key {
    fn is_at(&self, seconds: f64) -> bool {
        (self.seconds - seconds).abs() < SAME_TIME
    }
}

impl Default for Key {
    fn default() -> Self {
        Self { seconds: 0.0, value: Node::numbers(&[0.0]), ease: None }
    }
}

impl Field for Key {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        let items = node.items();
        let ([seconds, value] | [seconds, value, _]) = items else {
            return field::expected("a key as [seconds, value], such as [2, 0.5]", node);
        };

        let ease = items.get(2).map(|ease| match ease.kind {
            Kind::Number(_) => field::problem(node, "a key has one value; write a vector as a list: [2, [0.3, 0.15]]"),
            _ => field::read_keyword(ease),
        });
        *self = Self { seconds: field::read_new(seconds, folder)?, value: value.clone(), ease: ease.transpose()? };
        Ok(())
    }

    fn write(&self) -> Option<Node> {
        let items = [self.seconds.write(), Some(self.value.clone()), self.ease.write()];
        Some(Kind::List(items.into_iter().flatten().collect()).into())
    }
}

/// Keyframes: a control's values at certain times.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Keys {
    /// In the order of their times. Two at one time make a jump.
    list: Vec<Key>,
    pub ease: Ease,
}

impl Keys {
    pub fn new(mut list: Vec<Key>, ease: Ease) -> Self {
        list.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Self { list, ease }
    }

    pub fn list(&self) -> &[Key] {
        &self.list
    }

    pub fn has_key_at(&self, seconds: f64) -> bool {
        self.list.iter().any(|key| key.is_at(seconds))
    }

    pub fn ease_of(&self, key: &Key) -> Ease {
        key.ease.unwrap_or(self.ease)
    }

    /// Changes the key that is at this time, or adds one.
    pub fn set(&mut self, seconds: f64, value: Node) {
        match self.list.iter_mut().rfind(|key| key.is_at(seconds)) {
            Some(key) => key.value = value,
            None => {
                let place = self.list.partition_point(|key| key.seconds < seconds);
                self.list.insert(place, Key { seconds, value, ease: None });
            }
        }
    }

    pub fn remove(&mut self, seconds: f64) {
        self.list.retain(|key| !key.is_at(seconds));
    }

    pub fn shift(&mut self, from: f64, to: f64) {
        self.list.iter_mut().filter(|key| key.is_at(from)).for_each(|key| key.seconds = to);
        self.list.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    }

    pub fn set_ease(&mut self, seconds: f64, ease: Ease) {
        let own = if ease == self.ease { None } else { Some(ease) };
        self.list.iter_mut().filter(|key| key.is_at(seconds)).for_each(|key| key.ease = own);
    }

    pub fn ease_all(&mut self, ease: Ease) {
        self.ease = ease;
        self.list.iter_mut().for_each(|key| key.ease = None);
    }
}

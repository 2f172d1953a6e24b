//! Keyframes: a control's values at certain times.

use std::path::Path;

use shaderkiln_base::words::keywords;

use super::field::{self, Field, Problem, keyword_fields};
use super::{Kind, Node};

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
    /// On the way to the next key. Unless set, that of all the keys.
    pub ease: Option<Ease>,
}

impl Key {
    pub fn is_at(&self, seconds: f64) -> bool {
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
        let items = if let Kind::List(items) = &node.kind { &items[..] } else { &[] };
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
        *self = Self::new(std::mem::take(&mut self.list), self.ease);
    }

    pub fn set_ease(&mut self, seconds: f64, ease: Ease) {
        let own = Some(ease).filter(|&ease| ease != self.ease);
        self.list.iter_mut().filter(|key| key.is_at(seconds)).for_each(|key| key.ease = own);
    }

    pub fn ease_all(&mut self, ease: Ease) {
        self.ease = ease;
        self.list.iter_mut().for_each(|key| key.ease = None);
    }
}

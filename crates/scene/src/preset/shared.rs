//! A part of a preset that can be large, and is copied only when it is changed.
//!
//! A camera move copies and compares the whole preset several times, which so takes no longer for many objects.

use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::Arc;

use super::Node;
use super::field::{Field, Problem};

#[derive(Clone, Debug, Default)]
pub struct Shared<T>(Arc<T>);

impl<T> Shared<T> {
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> From<T> for Shared<T> {
    fn from(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T: PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        self.is_same(other) || self.0 == other.0
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Clone> DerefMut for Shared<T> {
    fn deref_mut(&mut self) -> &mut T {
        Arc::make_mut(&mut self.0)
    }
}

impl<T: Field + Clone> Field for Shared<T> {
    fn read(&mut self, node: &Node, folder: &Path) -> Result<(), Problem> {
        (**self).read(node, folder)
    }

    fn write(&self) -> Option<Node> {
        (**self).write()
    }
}

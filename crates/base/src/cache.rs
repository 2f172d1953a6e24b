//! Sharing of things that are costly to make.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Weak};

use super::threads::lock;

/// Finds a value again for as long as somebody else holds it, so it never grows stale or large.
pub struct Cache<K, V>(HashMap<K, Weak<V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<K: Eq + Hash, V> Cache<K, V> {
    pub fn get(&self, key: &K) -> Option<Arc<V>> {
        self.0.get(key)?.upgrade()
    }

    pub fn insert(&mut self, key: K, value: V) -> Arc<V> {
        self.0.retain(|_, held| held.strong_count() > 0);
        let value = Arc::new(value);
        self.0.insert(key, Arc::downgrade(&value));
        value
    }

    pub fn get_or_make<E>(&mut self, key: K, make: impl FnOnce() -> Result<V, E>) -> Result<Arc<V>, E> {
        match self.get(&key) {
            Some(value) => Ok(value),
            None => Ok(self.insert(key, make()?)),
        }
    }
}

/// Remembers the answers to the last few questions.
#[derive(Debug)]
pub struct Memo<K, V: ?Sized>(Mutex<Vec<(K, Arc<V>)>>);

impl<K, V: ?Sized> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V: ?Sized> Memo<K, V> {
    const MAX_KEPT: usize = 3;

    pub fn get_or_make(&self, key: K, make: impl FnOnce() -> Arc<V>) -> Arc<V> {
        let mut answers = lock(&self.0);
        if let Some((_, answer)) = answers.iter().find(|(known, _)| *known == key) {
            return answer.clone();
        }

        let answer = make();
        answers.truncate(Self::MAX_KEPT - 1);
        answers.insert(0, (key, answer.clone()));
        answer
    }
}

/// A copy starts with no answers, since it may be changed.
impl<K, V: ?Sized> Clone for Memo<K, V> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// A number that nothing else in this process has, for use as a cache key.
pub fn unique_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

//! Names and numbers as people write and read them.

/// Vowel and tone marks, as Thai and Devanagari have, belong to their word.
fn is_letter_or_digit(c: char) -> bool {
    c.is_alphanumeric() || (c != '_' && unicode_ident::is_xid_continue(c))
}

/// Lower case, letters and digits only: `LessEqual`, `less_equal` and `less-equal` are one word.
pub fn squash(name: &str) -> String {
    name.chars().filter(|&c| is_letter_or_digit(c)).flat_map(char::to_lowercase).collect()
}

/// The words of `snake_case`, `camelCase` or `kebab-case`, in lower case.
pub fn split(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut after_lower = false;
    for c in name.chars() {
        if !is_letter_or_digit(c) || (c.is_uppercase() && after_lower) {
            words.push(std::mem::take(&mut word));
        }
        if is_letter_or_digit(c) {
            word.extend(c.to_lowercase());
        }
        after_lower = c.is_lowercase();
    }
    words.push(word);

    words.retain(|word| !word.is_empty());
    words
}

/// Whether one of the words of `name`, less any number on its end, is among `wanted`.
pub fn mentions(name: &str, wanted: &[&str]) -> bool {
    split(name).iter().any(|word| wanted.contains(&word.trim_end_matches(|c: char| c.is_ascii_digit())))
}

/// "Brick size" for `brick_size`.
pub fn label(name: &str) -> String {
    let words = split(name).join(" ");
    let mut letters = words.chars();
    letters.next().map_or_else(|| name.to_owned(), |first| first.to_uppercase().chain(letters).collect())
}

/// "Brick size" for `wall.brick_size`.
pub fn label_of_path(path: &str) -> String {
    label(path.rsplit('.').next().unwrap_or(path))
}

/// The choice that `word` is most likely a slip for, if it is near enough to any.
pub fn nearest<S: AsRef<str>>(word: &str, choices: impl IntoIterator<Item = S>) -> Option<S> {
    let word: String = squash(word).chars().take(64).collect();
    let distance = |choice: &str| {
        let choice = squash(choice);
        let overlaps = word.len().min(choice.len()) >= 4 && (word.contains(&choice) || choice.contains(&word));
        let edits = strsim::damerau_levenshtein(&word, &choice);
        // A name that holds the other is near it, however much longer it is.
        if overlaps { edits.min(2) } else { edits }
    };

    let measured = choices.into_iter().map(|choice| (distance(choice.as_ref()), choice));
    let (edits, choice) = measured.min_by_key(|(edits, _)| *edits)?;
    let most_edits = word.len().div_ceil(3).min(3);
    if edits <= most_edits { Some(choice) } else { None }
}

/// The end of a message about an unknown word: the likely fix, or else the choices.
pub fn suggest<S: AsRef<str>>(word: &str, choices: impl IntoIterator<Item = S>) -> String {
    let choices: Vec<S> = choices.into_iter().collect();

    match nearest(word, &choices) {
        Some(choice) => format!("; did you mean `{}`?", choice.as_ref()),
        None if (1..=24).contains(&choices.len()) => {
            let quoted: Vec<String> = choices.iter().map(|choice| format!("`{}`", choice.as_ref())).collect();
            format!("; the choices are {}", quoted.join(", "))
        }
        _ => String::new(),
    }
}

/// A word that is none of the choices.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {what} `{word}`{advice}")]
pub struct UnknownWord {
    what: &'static str,
    word: String,
    advice: String,
}

impl UnknownWord {
    pub fn new<S: AsRef<str>>(what: &'static str, word: &str, choices: impl IntoIterator<Item = S>) -> Self {
        Self { what, word: word.to_owned(), advice: suggest(word, choices) }
    }
}

/// Rounds to a count of significant digits, so that a dragged value stays short in a file.
pub fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// `wanted`, or else `wanted-2`, `wanted-3` and so on: the first that is not taken.
pub fn unused_name(wanted: &str, separator: char, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..u32::MAX).map(|number| format!("{wanted}{separator}{number}"));
    std::iter::once(wanted.to_owned()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

/// Declares an enum whose variants each have one spelling in files.
#[macro_export]
macro_rules! keywords {
    ($(#[$doc:meta])* $name:ident, $what:literal { $($(#[$note:meta])* $variant:ident = $word:literal),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub enum $name { $($(#[$note])* $variant),* }

        impl $crate::words::Keyword for $name {
            const WHAT: &'static str = $what;
            const ALL: &'static [Self] = &[$(Self::$variant),*];

            fn word(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }
        }
    };
}
pub use keywords;

/// An enum that `keywords!` has declared.
pub trait Keyword: Copy + PartialEq + 'static {
    /// What messages call it.
    const WHAT: &'static str;
    const ALL: &'static [Self];

    fn word(self) -> &'static str;

    fn from_word(word: &str) -> Result<Self, UnknownWord> {
        let squashed = squash(word);
        Self::ALL
            .iter()
            .copied()
            .find(|choice| squash(choice.word()) == squashed)
            .ok_or_else(|| UnknownWord::new(Self::WHAT, word, Self::ALL.iter().map(|choice| choice.word())))
    }
}

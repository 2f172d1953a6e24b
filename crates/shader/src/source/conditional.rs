//! Keeps track of the nested `#if`s of a preprocessor, to tell which lines count.

#[derive(Debug, thiserror::Error)]
pub enum ConditionalError {
    #[error("there is no `#if` for this")]
    NotOpen,
    #[error("this comes after the `#else` of its `#if`")]
    AfterElse,
    #[error("this condition has no `#endif`")]
    NeverClosed,
}

/// `Place` says where a condition was opened.
pub struct Conditionals<Place>(Vec<Open<Place>>);

struct Open<Place> {
    opening: Place,
    progress: Progress,
    has_seen_else: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    /// No branch has held so far.
    Undecided,
    Active,
    /// An earlier branch held, or the whole condition is in a branch that does not count.
    Over,
}

impl<Place> Default for Conditionals<Place> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<Place> Conditionals<Place> {
    pub fn is_active(&self) -> bool {
        self.0.last().is_none_or(|open| open.progress == Progress::Active)
    }

    /// Whether an `#elif` here has to be worked out.
    pub fn is_undecided(&self) -> bool {
        self.0.last().is_some_and(|open| open.progress == Progress::Undecided)
    }

    pub fn open(&mut self, opening: Place, holds: bool) {
        let progress = match (self.is_active(), holds) {
            (false, _) => Progress::Over,
            (true, true) => Progress::Active,
            (true, false) => Progress::Undecided,
        };
        self.0.push(Open { opening, progress, has_seen_else: false });
    }

    /// For `#elif`.
    pub fn next_branch(&mut self, holds: bool) -> Result<(), ConditionalError> {
        let open = self.0.last_mut().ok_or(ConditionalError::NotOpen)?;
        if open.has_seen_else {
            return Err(ConditionalError::AfterElse);
        }

        open.progress = match open.progress {
            Progress::Undecided if holds => Progress::Active,
            Progress::Undecided => Progress::Undecided,
            Progress::Active | Progress::Over => Progress::Over,
        };
        Ok(())
    }

    /// For `#else`.
    pub fn last_branch(&mut self) -> Result<(), ConditionalError> {
        self.next_branch(true)?;
        if let Some(open) = self.0.last_mut() {
            open.has_seen_else = true;
        }
        Ok(())
    }

    pub fn close(&mut self) -> Result<(), ConditionalError> {
        self.0.pop().map(drop).ok_or(ConditionalError::NotOpen)
    }

    /// At the end of a file.
    pub fn finish(mut self) -> Result<(), (Place, ConditionalError)> {
        self.0.pop().map_or(Ok(()), |open| Err((open.opening, ConditionalError::NeverClosed)))
    }
}

//! What the pointer's button does.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Drag {
    /// Where the pointer was when the button was last down, as fractions of the size from the top left.
    pub at: [f64; 2],
    pub is_down: bool,
    /// Whether it went down since the last frame.
    pub is_new: bool,
}

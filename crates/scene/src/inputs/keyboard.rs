//! The keys, by their codes in JavaScript, as Shadertoy has them.

const CODES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keyboard {
    is_held: [bool; CODES],
    /// How often each has gone down; the count wraps round.
    presses: [u8; CODES],
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { is_held: [false; CODES], presses: [0; CODES] }
    }
}

impl Keyboard {
    /// A key that repeats while it is held is pressed once.
    pub fn set(&mut self, code: u8, is_down: bool) {
        let code = usize::from(code);
        self.presses[code] = self.presses[code].wrapping_add(u8::from(is_down && !self.is_held[code]));
        self.is_held[code] = is_down;
    }

    pub fn release_all(&mut self) {
        self.is_held = [false; CODES];
    }

    /// Held, pressed since `before`, and toggled. A tap that falls between two frames is held in the second.
    pub fn rows(&self, before: &Self) -> [[bool; CODES]; 3] {
        let is_pressed = |code: usize| self.presses[code] != before.presses[code];
        [
            std::array::from_fn(|code| self.is_held[code] || is_pressed(code)),
            std::array::from_fn(is_pressed),
            self.presses.map(|count| count % 2 == 1),
        ]
    }
}

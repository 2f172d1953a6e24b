//! How an image's texels are stored.

/// Always four channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Texels {
    Srgb8,
    Linear8,
    Linear16,
    Half,
}

impl Texels {
    pub fn size_in_bytes(self) -> usize {
        if matches!(self, Self::Linear16 | Self::Half) { 8 } else { 4 }
    }
}

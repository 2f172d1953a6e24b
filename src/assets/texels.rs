//! How an image's texels are stored.

/// Always four channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Texels {
    Srgb8,
    Linear8,
    Half,
}

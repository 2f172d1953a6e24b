//! What fills the resources of a step's shaders.

use std::sync::Arc;

use crate::assets::{Image, Part};
use crate::inputs::Feed;
use crate::preset::{Filter, ModelTexture, Wrap};

/// A resource of one of a step's shaders, and what fills it.
#[derive(Clone, Debug)]
pub struct Binding {
    pub shader: usize,
    pub resource: usize,
    pub source: Source,
    /// What takes the place of its image in each frame.
    pub feed: Option<Feed>,
}

#[derive(Clone, Debug)]
pub enum Source {
    /// Filled from controls and built-ins.
    Values,
    Buffer(String),
    /// An image, with a few words for the user on where it comes from.
    Image(Arc<Image>, String),
    /// Each part of the mesh brings its own; the image is for parts that have none.
    Model(ModelTexture, Arc<Image>),
    /// `is_previous` means as the frame before left it, which is how a step reads what it also writes.
    Target {
        name: String,
        is_depth: bool,
        is_previous: bool,
    },
    Sampler(Sampling),
    /// A texture that no image can fill.
    Blank,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampling {
    pub wrap: Wrap,
    pub wrap_v: Wrap,
    pub filter: Filter,
    pub anisotropy: u32,
    pub mipmaps: bool,
    /// Whether it is a `sampler_comparison`.
    pub compares: bool,
    /// The map whose own settings it takes, for each part of the mesh that has that map.
    pub follows: Option<ModelTexture>,
}

impl Sampling {
    pub(super) fn for_part(self, part: &Part) -> Self {
        match self.follows.and_then(|kind| part.map(kind)) {
            Some(map) => {
                Self { wrap: map.wrap[0], wrap_v: map.wrap[1], filter: map.filter, mipmaps: map.mipmaps, ..self }
            }
            None => self,
        }
    }
}

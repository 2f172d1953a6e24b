//! Which parts of a mesh a draw takes, and in what order.

use std::ops::Range;

use glam::DVec3;

use crate::assets::{Mesh, Part};
use crate::preset::Parts;

/// Each as its index and its range of the mesh's indices. Blended ones come last, from the far to the near.
///
/// `distance` gives that of a point of the mesh from the eye.
pub fn drawn(mesh: &Mesh, wanted: Parts, distance: impl Fn(DVec3) -> f64) -> Vec<(usize, Range<u32>)> {
    let is_wanted = |(_, part): &(usize, &Part)| match wanted {
        Parts::All => true,
        Parts::Opaque => !part.is_blended(),
        Parts::Blended => part.is_blended(),
    };
    let rank = |part: &Part| if part.is_blended() { -distance(part.centre) } else { f64::NEG_INFINITY };

    let mut parts: Vec<(usize, &Part)> = mesh.parts.iter().enumerate().filter(is_wanted).collect();
    parts.sort_by(|a, b| rank(a.1).total_cmp(&rank(b.1)));
    parts.into_iter().map(|(index, part)| (index, part.indices.clone())).collect()
}

//! Reads animations.

use super::container::Container;
use super::schema::{Animation, Channel, item};
use crate::assets::clip::{Clip, Interpolation, Property, Track};
use crate::assets::error::MeshError;

pub fn read(container: &mut Container<'_>, index: usize, animation: &Animation) -> Result<Clip, MeshError> {
    let tracks = animation.channels.iter().filter_map(|channel| track(container, animation, channel).transpose());
    let tracks = tracks.collect::<Result<Vec<_>, _>>();

    let name =
        if animation.name.is_empty() { index.to_string() } else { animation.name.replace(char::is_control, " ") };
    Ok(Clip { name, tracks: tracks? })
}

/// `None` for one that moves something other than a node.
fn track(container: &mut Container<'_>, animation: &Animation, channel: &Channel) -> Result<Option<Track>, MeshError> {
    let (node, property) = match (channel.target.node, channel.target.path.as_str()) {
        (Some(node), "translation") => (node, Property::Translation),
        (Some(node), "rotation") => (node, Property::Rotation),
        (Some(node), "scale") => (node, Property::Scale),
        (Some(node), "weights") => (node, Property::Weights),
        _ => return Ok(None),
    };
    item(&container.root.nodes, node, "node")?;

    let sampler = item(&animation.samplers, channel.sampler, "animation sampler")?;
    let interpolation = match sampler.interpolation.as_str() {
        "STEP" => Interpolation::Step,
        "CUBICSPLINE" => Interpolation::Cubic,
        _ => Interpolation::Linear,
    };

    let (times, values) = (container.floats(sampler.input)?.values, container.floats(sampler.output)?.values);
    Track::new(node, property, interpolation, times, values)
        .map(Some)
        .ok_or_else(|| MeshError::damaged("its keys and its values do not go together"))
}

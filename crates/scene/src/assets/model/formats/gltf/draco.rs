//! Primitives that Draco has compressed.

use std::collections::BTreeMap;

use draco_core::{DecodeLimits, DecoderBuffer, ErrorKind, MeshDecoder, PointIndex};
use shaderkiln_base::limits;

use super::accessor::{Numbers, Unpacked};
use super::container::Container;
use super::schema::{Draco, Primitive, item};
use crate::assets::error::MeshError;

/// Unpacks a primitive's triangles, and those of its attributes that are compressed.
pub fn decode(container: &mut Container<'_>, primitive: &Primitive, draco: &Draco) -> Result<Unpacked, MeshError> {
    let bytes = container.view(draco.buffer_view)?;
    let most = DecodeLimits::default()
        .with_max_faces(limits::TRIANGLES.max)
        .with_max_points(3 * limits::TRIANGLES.max)
        .with_max_decoded_bytes(limits::ASSET_BYTES.max);

    let mut mesh = draco_core::Mesh::new();
    MeshDecoder::new().decode(&mut DecoderBuffer::new(&bytes).with_limits(most), &mut mesh).map_err(
        |error| match error.kind() {
            ErrorKind::LimitExceeded => {
                MeshError::Damaged(format!("its Draco data is over the limit of {} triangles", limits::TRIANGLES.max))
            }
            _ => MeshError::damaged("its Draco data is damaged"),
        },
    )?;

    let mut attributes = BTreeMap::new();
    for (name, &id) in &draco.attributes {
        let (Some(&index), Some(attribute)) = (primitive.attributes.get(name), mesh.attribute_by_unique_id(id)) else {
            continue;
        };
        let accessor = item(&container.root.accessors, index, "accessor")?;
        let width = accessor.width().unwrap_or(1);
        let denormalize = accessor.denormalizer();

        container.reserve(mesh.num_points() * width * size_of::<f32>())?;
        let values = attribute.read_f32s(mesh.num_points(), width).into_iter().map(|number| denormalize(number.into()));
        attributes.insert(name.clone(), Numbers { values: values.collect(), width });
    }
    let triangles = mesh.faces().iter().flatten().map(|PointIndex(index)| *index).collect();
    Ok(Unpacked { attributes, triangles: Some(triangles) })
}

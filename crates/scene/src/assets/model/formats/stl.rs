//! STL, text and binary, through `stl_io`. Its normals are often wrong or zero, so ours are used.

use std::io::Cursor;

use super::common::plain_text;
use crate::assets::error::MeshError;
use crate::assets::{Mesh, Vertex};

const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: usize = 50;

pub fn read(bytes: &[u8]) -> Result<Mesh, MeshError> {
    let promised = bytes.get(80..HEADER_BYTES).map(|count| bytemuck::pod_read_unaligned::<u32>(count) as usize);
    let is_whole = promised.is_some_and(|count| bytes.len() >= HEADER_BYTES + count * TRIANGLE_BYTES && count > 0);
    // Many binary files begin with "solid", as a text file does, so their header is blanked.
    let plain = if is_whole { [&[0; 80], &bytes[80..]].concat() } else { as_one_solid(bytes)?.into_bytes() };

    let read = stl_io::read_stl(&mut Cursor::new(plain))
        .map_err(|_| MeshError::damaged("its facets are not written as STL has them"))?;
    Ok(Mesh {
        vertices: read.vertices.iter().map(|vertex| Vertex::at(vertex.0)).collect(),
        indices: read.faces.iter().flat_map(|face| face.vertices).map(|index| index as u32).collect(),
        ..Mesh::default()
    })
}

/// A text file in lower case, with the facets of all its solids in one.
fn as_one_solid(bytes: &[u8]) -> Result<String, MeshError> {
    let text = plain_text(bytes).unwrap_or_default().to_lowercase();
    if !text.starts_with("solid") {
        return Err(MeshError::damaged("it is cut short, or not STL"));
    }
    if !text.contains("endsolid") {
        return Err(MeshError::damaged("it is cut short: `endsolid` is missing"));
    }

    let facets = text.lines().filter(|line| !line.starts_with("solid") && !line.starts_with("endsolid"));
    let facets: String = facets.flat_map(|line| [line, "\n"]).collect();
    Ok(format!("solid mesh\n{facets}endsolid mesh\n"))
}

//! STL, text and binary, through `stl_io`. Its normals are often wrong or zero, so ours are used.

use std::io::Cursor;

use super::error::MeshError;
use super::{Mesh, Vertex, ply};

const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: usize = 50;

pub fn read(bytes: &[u8]) -> Result<Mesh, MeshError> {
    let promised = bytes.get(80..HEADER_BYTES).map(|count| bytemuck::pod_read_unaligned::<u32>(count) as usize);
    let is_whole = promised.is_some_and(|count| bytes.len() >= HEADER_BYTES + count * TRIANGLE_BYTES && count > 0);
    let plain = if is_whole {
        // Many binary files begin with "solid", as a text file does.
        [&[0; 80], &bytes[80..]].concat()
    } else {
        let text = ply::plain_text(bytes).ok().map(|text| text.to_lowercase()).filter(|text| text.starts_with("solid"));
        let text = text.ok_or_else(|| MeshError::damaged("it is cut short, or not STL"))?;
        if !text.contains("endsolid") {
            return Err(MeshError::damaged("it is cut short: `endsolid` is missing"));
        }
        // Several solids become one.
        let facets = text.lines().filter(|line| !line.starts_with("solid") && !line.starts_with("endsolid"));
        ["solid mesh"]
            .into_iter()
            .chain(facets)
            .chain(["endsolid mesh"])
            .flat_map(|line| [line, "\n"])
            .collect::<String>()
            .into_bytes()
    };

    let read = stl_io::read_stl(&mut Cursor::new(plain))
        .map_err(|_| MeshError::damaged("its facets are not written as STL has them"))?;
    Ok(Mesh {
        vertices: read.vertices.iter().map(|vertex| Vertex::at(vertex.0)).collect(),
        indices: read.faces.iter().flat_map(|face| face.vertices).map(|index| index as u32).collect(),
        ..Mesh::default()
    })
}

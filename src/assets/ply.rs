//! Stanford PLY, text and binary, through `ply-rs-bw`.

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{Property, PropertyAccess, PropertyAccessResult};

use super::error::MeshError;
use super::{Mesh, Vertex, polygon};
use crate::base::text::TextFile;

/// A vertex or a face; the reader wants one type for both.
struct Element {
    vertex: Vertex,
    corners: Vec<u32>,
    /// Some writers give a face its own uvs.
    corner_uvs: Vec<f32>,
}

impl PropertyAccess for Element {
    fn new() -> Self {
        Self { vertex: Vertex::at([0.0; 3]), corners: Vec::new(), corner_uvs: Vec::new() }
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        fn indices<T: Into<i64>>(list: Vec<T>) -> Vec<u32> {
            list.into_iter().map(|index| u32::try_from(index.into()).unwrap_or(u32::MAX)).collect()
        }

        // The number, and what it would be at full brightness.
        let (number, full) = match property {
            Property::Char(n) => (n.into(), 127.0),
            Property::UChar(n) => (n.into(), 255.0),
            Property::Short(n) => (n.into(), 32767.0),
            Property::UShort(n) => (n.into(), 65535.0),
            Property::Int(n) => (n as f32, 255.0),
            Property::UInt(n) => (n as f32, 255.0),
            Property::Float(n) => (n, 1.0),
            Property::Double(n) => (n as f32, 1.0),
            list => {
                match (name, list) {
                    ("texcoord", Property::ListFloat(uvs)) => self.corner_uvs = uvs,
                    (name, _) if !name.starts_with("vertex_ind") => {}
                    (_, Property::ListChar(list)) => self.corners = indices(list),
                    (_, Property::ListUChar(list)) => self.corners = indices(list),
                    (_, Property::ListShort(list)) => self.corners = indices(list),
                    (_, Property::ListUShort(list)) => self.corners = indices(list),
                    (_, Property::ListInt(list)) => self.corners = indices(list),
                    (_, Property::ListUInt(list)) => self.corners = list,
                    _ => {}
                }
                return PropertyAccessResult::Set;
            }
        };

        let among = |names: &[&str], name: &str| names.iter().position(|known| *known == name);
        if let Some(axis) = among(&["x", "y", "z"], name) {
            self.vertex.position[axis] = number;
        } else if let Some(axis) = among(&["nx", "ny", "nz"], name) {
            self.vertex.normal[axis] = number;
        } else if let Some(channel) =
            among(&["red", "green", "blue", "alpha", "r", "g", "b", "a"], name.trim_start_matches("diffuse_"))
        {
            self.vertex.color[channel % 4] = number / full;
        } else if let Some(axis) = among(&["u", "v", "s", "t"], name.trim_start_matches("texture_")) {
            self.vertex.uv[axis % 2] = if axis % 2 == 0 { number } else { 1.0 - number };
        }
        PropertyAccessResult::Set
    }
}

pub fn read(bytes: &[u8]) -> Result<Mesh, MeshError> {
    let is_binary =
        bytes.starts_with(b"ply") && bytes[..bytes.len().min(2048)].windows(14).any(|part| part == b"format binary_");
    let text = if is_binary { None } else { Some(plain_text(bytes)?) };
    let mut bytes = text.as_ref().map_or(bytes, |text| text.as_bytes());
    let parser = Parser::<Element>::new();
    let header = parser.read_header(&mut Reader::new(bytes)).map_err(MeshError::damaged)?;

    // The reader would set memory aside for whatever the header claims.
    if let Some(element) = header.elements.values().find(|element| element.count > bytes.len()) {
        return Err(MeshError::Damaged(format!(
            "its header promises {} of `{}`, more than the file can hold",
            element.count, element.name
        )));
    }

    let mut ply = parser
        .read_ply(&mut bytes)
        .map_err(|error| MeshError::Damaged(format!("it is cut short or inconsistent: {error}")))?;
    let mut take = |name: &str| ply.payload.get_mut(name).map(std::mem::take).unwrap_or_default();
    let mut mesh =
        Mesh { vertices: take("vertex").into_iter().map(|element| element.vertex).collect(), ..Mesh::default() };
    let count = mesh.vertices.len();

    for mut face in take("face") {
        if let Some(index) = face.corners.iter().find(|&&index| index as usize >= count) {
            return Err(MeshError::MissingVertex { index: *index, count });
        }

        for (corner, &[u, v]) in face.corners.iter_mut().zip(face.corner_uvs.as_chunks::<2>().0) {
            mesh.vertices.push(Vertex { uv: [u, 1.0 - v], ..mesh.vertices[*corner as usize] });
            *corner = mesh.vertices.len() as u32 - 1;
        }
        polygon::triangulate(&face.corners, &mesh.vertices, &mut mesh.indices);
    }
    Ok(mesh)
}

/// A text mesh in UTF-8, without empty lines or stray spaces.
pub fn plain_text(bytes: &[u8]) -> Result<String, MeshError> {
    let file = TextFile::decode(bytes)?;
    Ok(file.text.lines().map(str::trim).filter(|line| !line.is_empty()).flat_map(|line| [line, "\n"]).collect())
}

//! Stanford PLY, text and binary, through `ply-rs-bw`.

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{Property, PropertyAccess, PropertyAccessResult};
use shaderkiln_base::color::linear_from_srgb;

use super::common::{plain_text, triangulate, unstrip};
use crate::assets::error::MeshError;
use crate::assets::material::Material;
use crate::assets::model::mesh::check_indices;
use crate::assets::{Mesh, Part, Vertex};

/// A vertex or a face; the reader wants one type for both.
struct Element {
    vertex: Vertex,
    corners: Vec<u32>,
    /// Some writers give a face its own uvs.
    corner_uvs: Vec<f32>,
    has_color: bool,
}

impl Element {
    /// Gives a face vertices of its own, which have its colour and its uvs.
    fn copy_vertices(&mut self, vertices: &mut Vec<Vertex>) {
        for (at, corner) in self.corners.iter_mut().enumerate() {
            let mut vertex = vertices[*corner as usize];
            if let Some(&[u, v]) = self.corner_uvs.as_chunks::<2>().0.get(at) {
                vertex.uv = [u, 1.0 - v];
            }
            if self.has_color {
                vertex.color = self.vertex.color;
            }

            *corner = vertices.len() as u32;
            vertices.push(vertex);
        }
    }
}

impl PropertyAccess for Element {
    fn new() -> Self {
        Self { vertex: Vertex::at([0.0; 3]), corners: Vec::new(), corner_uvs: Vec::new(), has_color: false }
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
            // Whole numbers are as a screen shows them, and floats are linear.
            let is_srgb = full > 1.0 && channel % 4 < 3;
            self.vertex.color[channel % 4] = if is_srgb { linear_from_srgb(number / full) } else { number / full };
            self.has_color = true;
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
    let plain = with_plain_header(text.as_ref().map_or(bytes, |text| text.as_bytes()))?;
    let mut bytes = &plain[..];
    let parser = Parser::<Element>::new();
    let header = parser
        .read_header(&mut Reader::new(bytes))
        .map_err(|_| MeshError::damaged("its header does not describe its elements as PLY does"))?;

    // The reader would set memory aside for whatever the header claims.
    if let Some(element) = header.elements.values().find(|element| element.count > bytes.len()) {
        return Err(MeshError::Damaged(format!(
            "its header promises {} of `{}`, more than the file can hold",
            element.count, element.name
        )));
    }

    let mut ply = parser
        .read_ply(&mut bytes)
        .map_err(|_| MeshError::damaged("it is cut short, or its data is not what its header says"))?;
    let mut take = |name: &str| ply.payload.get_mut(name).map(std::mem::take).unwrap_or_default();
    let mut mesh =
        Mesh { vertices: take("vertex").into_iter().map(|element| element.vertex).collect(), ..Mesh::default() };
    let count = mesh.vertices.len();

    for mut face in take("face") {
        check_indices(&face.corners, count)?;

        if face.has_color || !face.corner_uvs.is_empty() {
            face.copy_vertices(&mut mesh.vertices);
        }
        triangulate(&face.corners, &mesh.vertices, &mut mesh.indices);
    }

    for strips in take("tristrips") {
        // A corner of -1 ends a strip.
        mesh.indices.extend(strips.corners.split(|corner| *corner == u32::MAX).flat_map(unstrip));
    }

    // A scan with no faces is a cloud of points. With no normals to light them by, they show their own colours.
    if mesh.indices.is_empty() {
        let is_unlit = mesh.vertices.first().is_some_and(|vertex| vertex.normal[0].is_nan());
        let material = if is_unlit { Some(Material { is_unlit, ..Material::default() }.into()) } else { None };
        mesh.parts.push(Part { indices: 0..count as u32, material, ..Part::default() });
        mesh.indices = (0..count as u32).collect();
        mesh.is_points = true;
    }

    if !take("edge").is_empty() {
        mesh.warnings.push("its edges are left out".to_owned());
    }
    if header.comments.iter().any(|comment| comment.starts_with("TextureFile")) {
        mesh.warnings.push("its texture is left out; choose that under Textures".to_owned());
    }
    Ok(mesh)
}

/// Old exporters write lines into the header that are no part of the format. Those are taken out.
fn with_plain_header(bytes: &[u8]) -> Result<Vec<u8>, MeshError> {
    if !bytes.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"ply")) {
        return Err(MeshError::damaged("it does not start with `ply`"));
    }

    // Rhino ends its lines with a carriage return alone.
    let line_end = if bytes.get(3) == Some(&b'\r') && bytes.get(4) != Some(&b'\n') { b'\r' } else { b'\n' };

    let mut plain = b"ply\n".to_vec();
    let mut rest = bytes;
    loop {
        let end = rest
            .iter()
            .position(|&byte| byte == line_end)
            .ok_or_else(|| MeshError::damaged("it is cut short in its header"))?;
        let line = String::from_utf8_lossy(rest.split_off(..=end).unwrap_or_default());
        let words: Vec<&str> = line.split_whitespace().collect();

        match words[..] {
            ["end_header"] => return Ok([&plain, &b"end_header\n"[..], rest].concat()),
            ["format" | "element" | "property", ..] => plain.extend((words.join(" ") + "\n").bytes()),
            ["comment", "TextureFile", ..] => plain.extend(b"comment TextureFile\n"),
            _ => {}
        }
    }
}

//! Wavefront OBJ, through `tobj`. Materials are not read.

use std::fmt::Write;
use std::io::Cursor;
use std::path::Path;

use super::{Mesh, Vertex, polygon};
use crate::base::files::ReadError;
use crate::base::text::TextFile;
use crate::base::{Diagnostic, SourceFile};

#[derive(Debug, thiserror::Error)]
enum LineError {
    #[error("this line cannot be read: {0}")]
    Unreadable(tobj::LoadError),
    #[error("a vertex is x y z, and then perhaps r g b")]
    VertexLength,
    #[error("a face needs three corners")]
    FewCorners,
    #[error("`{0}` is not a corner such as 1/2/3")]
    Corner(String),
    #[error("this face uses {what} {index}, but there are {count}")]
    OutOfRange { what: &'static str, index: i64, count: i64 },
}

pub fn read(path: &Path, bytes: &[u8]) -> Result<Mesh, Diagnostic> {
    let decoded = TextFile::decode(bytes).map_err(|error| <ReadError>::new(path, error))?;
    let file = SourceFile::new(path, decoded.text);
    let fail = |line: usize, error: LineError| {
        let start: usize = file.text.split_inclusive('\n').take(line).map(str::len).sum();
        Diagnostic::error(error).at(file.location(start..file.text.len()))
    };

    let regular = regularise(&file.text).map_err(|(line, error)| fail(line, error))?;
    let mut reader = Cursor::new(regular.as_bytes());
    let options = tobj::LoadOptions { single_index: true, triangulate: false, ignore_points: true, ignore_lines: true };

    let (models, _) =
        tobj::load_obj_buf(&mut reader, &options, |_| Err(tobj::LoadError::OpenFileFailed)).map_err(|error| {
            let read = regular[..reader.position() as usize].matches('\n').count();
            fail(read.saturating_sub(1 + PLACEHOLDERS.lines().count()), LineError::Unreadable(error))
        })?;

    let mut mesh = Mesh::default();
    let Some(model) = models.into_iter().next().map(|model| model.mesh) else { return Ok(mesh) };
    let attributes = model
        .positions
        .as_chunks::<3>()
        .0
        .iter()
        .zip(model.normals.as_chunks::<3>().0)
        .zip(model.texcoords.as_chunks::<2>().0);

    mesh.vertices = attributes
        .map(|((&position, &normal), &[u, v])| Vertex { normal, uv: [u, 1.0 - v], ..Vertex::at(position) })
        .collect();

    for (vertex, color) in mesh.vertices.iter_mut().zip(model.vertex_color.as_chunks::<3>().0) {
        vertex.color[..3].copy_from_slice(color);
    }

    if model.vertex_color.iter().any(|&part| part > 1.5) {
        mesh.vertices.iter_mut().for_each(|vertex| vertex.color[..3].iter_mut().for_each(|part| *part /= 255.0));
    }

    let mut rest = model.indices.as_slice();
    for &corners in &model.face_arities {
        let Some((face, after)) = rest.split_at_checked(corners as usize) else { break };
        polygon::triangulate(face, &mesh.vertices, &mut mesh.indices);
        rest = after;
    }

    // With triangles alone `tobj` lists no arities.
    mesh.indices.extend(rest);
    Ok(mesh)
}

/// What a corner without a uv or a normal points to.
const PLACEHOLDERS: &str = "vt NaN NaN\nvn NaN NaN NaN\n";

/// The same lines in the one form that `tobj` keeps in step: a single object, every corner whole, every vertex
/// coloured.
fn regularise(text: &str) -> Result<String, (usize, LineError)> {
    let mut out = String::with_capacity(text.len() * 3 / 2) + PLACEHOLDERS;
    let count =
        |keyword: &str| text.lines().filter(|line| line.split_whitespace().next() == Some(keyword)).count() as i64;
    let totals = [count("v"), count("vt"), count("vn")];
    let mut so_far = [0_i64; 3];
    let mut joined = String::new();

    for (number, line) in text.lines().enumerate() {
        let line = line.split('#').next().unwrap_or("").trim_end();
        joined.push_str(line.trim_end_matches('\\'));
        joined.push(' ');
        let words: Vec<&str> = if line.ends_with('\\') { Vec::new() } else { joined.split_whitespace().collect() };

        match words[..] {
            ["v", x, y, z] | ["v", x, y, z, _] => drop(write!(out, "v {x} {y} {z} 1 1 1")),
            ["v", _, _, _, _, _] => return Err((number, LineError::VertexLength)),
            ["vt", u] => drop(write!(out, "vt {u} 0")),
            ["v" | "vt" | "vn", ..] => out.push_str(&joined),
            ["f", ref corners @ ..] if corners.len() < 3 => return Err((number, LineError::FewCorners)),
            ["f", ref corners @ ..] => {
                out.push('f');
                for corner in corners {
                    let [v, vt, vn] = indices(corner, so_far, totals).map_err(|error| (number, error))?;
                    let _ = write!(out, " {v}/{}/{}", vt + 1, vn + 1);
                }
            }
            _ => {}
        }

        if let Some(kind) = ["v", "vt", "vn"].iter().position(|keyword| words.first() == Some(keyword)) {
            so_far[kind] += 1;
        }

        if !line.ends_with('\\') {
            joined.clear();
        }
        out.push('\n');
    }
    Ok(out)
}

/// A corner's position, uv and normal, from 1; 0 for one that it lacks.
fn indices(corner: &str, so_far: [i64; 3], totals: [i64; 3]) -> Result<[i64; 3], LineError> {
    let mut found = [0; 3];
    for (kind, part) in corner.split('/').take(3).enumerate().filter(|&(kind, part)| kind == 0 || !part.is_empty()) {
        let written: i64 = part.parse().map_err(|_| LineError::Corner(corner.to_owned()))?;
        found[kind] = if written < 0 { so_far[kind] + 1 + written } else { written };
        if !(1..=totals[kind]).contains(&found[kind]) {
            let what = ["vertex", "uv", "normal"][kind];
            return Err(LineError::OutOfRange { what, index: written, count: totals[kind] });
        }
    }
    Ok(found)
}

//! Wavefront OBJ, through `tobj`.

use std::fmt::Write;
use std::io::Cursor;
use std::path::Path;

use glam::Vec4;
use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{Diagnostic, Files, SourceFile};

use super::mtl::Library;
use super::{Mesh, Part, Vertex, polygon};
use crate::preset::ModelTexture;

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

pub fn read(files: &mut Files, path: &Path, bytes: &[u8]) -> Result<Mesh, Diagnostic> {
    let decoded = TextFile::decode(bytes).map_err(|error| <ReadError>::new(path, error))?;
    let file = SourceFile::new(path, decoded.text);
    let fail = |line: usize, error: LineError| {
        let start: usize = file.text.split_inclusive('\n').take(line).map(str::len).sum();
        Diagnostic::error(error).at(file.location(start..file.text.len()))
    };

    let Regular { text: regular, libraries, materials, has_lines } =
        regularise(&file.text).map_err(|(line, error)| fail(line, error))?;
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

    let mut library = Library::new(files, path);
    libraries.iter().for_each(|names| library.add(names));

    // With triangles alone `tobj` lists no arities.
    let mut arities = model.face_arities.iter().map(|&corners| corners as usize).chain(std::iter::repeat(3));
    let mut rest = model.indices.as_slice();
    for (name, faces) in materials.into_iter().filter(|(_, faces)| *faces > 0) {
        let start = mesh.indices.len() as u32;
        for face in arities.by_ref().take(faces).map_while(|corners| rest.split_off(..corners)) {
            polygon::triangulate(face, &mesh.vertices, &mut mesh.indices);
        }
        let material = name.and_then(|name| library.get(&name));
        mesh.parts.push(Part { indices: start..mesh.indices.len() as u32, material, ..Part::default() });
    }

    apply_materials(&mut mesh);
    mesh.warnings
        .extend(library.warnings.into_iter().chain(has_lines.then(|| "its points and lines are left out".to_owned())));
    Ok(mesh)
}

/// A vertex carries its material's colour and the uv that its colour map wants, so two parts cannot share one.
fn apply_materials(mesh: &mut Mesh) {
    if mesh.parts.iter().all(|part| part.material.is_none()) {
        return;
    }

    let shared = std::mem::take(&mut mesh.vertices);
    let mut copies = vec![(usize::MAX, 0); shared.len()];
    for (number, part) in mesh.parts.iter().enumerate() {
        let color = part.material.as_ref().map_or(Vec4::ONE, |material| material.base_color);
        let transform = part.map(ModelTexture::BaseColor).map(|map| map.transform).unwrap_or_default();

        for index in &mut mesh.indices[part.indices.start as usize..part.indices.end as usize] {
            let (vertex, copy) = (shared[*index as usize], &mut copies[*index as usize]);
            if copy.0 != number {
                *copy = (number, mesh.vertices.len() as u32);
                let uv = transform.transform_point2(vertex.uv.into()).into();
                mesh.vertices.push(Vertex {
                    color: (color * Vec4::from(vertex.color)).into(),
                    uv,
                    uv_sets: [vertex.uv; 2],
                    ..vertex
                });
            }
            *index = copy.1;
        }
    }
}

struct Regular {
    text: String,
    /// What follows each `mtllib`.
    libraries: Vec<String>,
    /// In order: a material's name, and how many faces follow that have it.
    materials: Vec<(Option<String>, usize)>,
    has_lines: bool,
}

/// What a corner without a uv or a normal points to.
const PLACEHOLDERS: &str = "vt NaN NaN\nvn NaN NaN NaN\n";

/// The same lines in the one form that `tobj` keeps in step: a single object, every corner whole, every vertex
/// coloured.
fn regularise(text: &str) -> Result<Regular, (usize, LineError)> {
    let mut out = String::with_capacity(text.len() * 3 / 2) + PLACEHOLDERS;
    let count =
        |keyword: &str| text.lines().filter(|line| line.split_whitespace().next() == Some(keyword)).count() as i64;
    let totals = [count("v"), count("vt"), count("vn")];
    let mut so_far = [0_i64; 3];
    let mut joined = String::new();
    let (mut libraries, mut materials, mut has_lines) = (Vec::new(), vec![(None, 0)], false);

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
                materials.last_mut().into_iter().for_each(|(_, faces)| *faces += 1);
                out.push('f');
                for corner in corners {
                    let [v, vt, vn] = indices(corner, so_far, totals).map_err(|error| (number, error))?;
                    let _ = write!(out, " {v}/{}/{}", vt + 1, vn + 1);
                }
            }
            ["mtllib", ref names @ ..] => libraries.push(names.join(" ")),
            ["usemtl", ref name @ ..] => materials
                .push((Some(name.join(" ")).filter(|name| !matches!(name.as_str(), "" | "(null)" | "None")), 0)),
            ["l" | "p" | "curv" | "surf", ..] => has_lines = true,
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
    Ok(Regular { text: out, libraries, materials, has_lines })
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

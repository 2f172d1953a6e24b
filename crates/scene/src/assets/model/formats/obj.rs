//! Wavefront OBJ, through `tobj`.

use std::fmt::Write;
use std::io::Cursor;
use std::path::Path;

use glam::Vec4;
use shaderkiln_base::file_system::ReadError;
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{Diagnostic, Files, SourceFile};

use super::common::triangulate;
use super::mtl::Library;
use crate::assets::{Mesh, Part, Vertex};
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

impl LineError {
    /// `line` counts from 0.
    fn at(self, file: &SourceFile, line: usize) -> Diagnostic {
        let start: usize = file.text.split_inclusive('\n').take(line).map(str::len).sum();
        Diagnostic::error(self).at(file.location(start..file.text.len()))
    }
}

pub fn read(files: &mut Files, path: &Path, bytes: &[u8]) -> Result<Mesh, Diagnostic> {
    let decoded = TextFile::decode(bytes).map_err(|error| <ReadError>::new(path, error))?;
    let file = SourceFile::new(path, decoded.text);
    let normalized = Normalized::of(&file)?;

    let mut reader = Cursor::new(normalized.text.as_bytes());
    let options = tobj::LoadOptions { single_index: true, triangulate: false, ignore_points: true, ignore_lines: true };
    let loaded = tobj::load_obj_buf(&mut reader, &options, |_| Err(tobj::LoadError::OpenFileFailed));
    let (models, _) = loaded.map_err(|error| {
        let lines_read = normalized.text[..reader.position() as usize].matches('\n').count();
        LineError::Unreadable(error).at(&file, lines_read.saturating_sub(1 + PLACEHOLDERS.lines().count()))
    })?;

    let Some(model) = models.into_iter().next().map(|model| model.mesh) else { return Ok(Mesh::default()) };
    let mut mesh = Mesh { vertices: vertices(&model), ..Mesh::default() };

    let mut library = Library::new(files, path);
    for names in &normalized.libraries {
        library.add(names);
    }

    // With triangles alone `tobj` lists no arities.
    let mut arities = model.face_arities.iter().map(|&corners| corners as usize).chain(std::iter::repeat(3));
    let mut rest = model.indices.as_slice();
    for group in normalized.groups.iter().filter(|group| group.faces > 0) {
        let start = mesh.indices.len() as u32;
        for face in arities.by_ref().take(group.faces).map_while(|corners| rest.split_off(..corners)) {
            triangulate(face, &mesh.vertices, &mut mesh.indices);
        }
        let material = group.material.as_ref().and_then(|name| library.get(name));
        mesh.parts.push(Part { indices: start..mesh.indices.len() as u32, material, ..Part::default() });
    }

    apply_materials(&mut mesh);
    mesh.warnings.extend(library.warnings);
    if normalized.has_lines {
        mesh.warnings.push("its points and lines are left out".to_owned());
    }
    Ok(mesh)
}

fn vertices(model: &tobj::Mesh) -> Vec<Vertex> {
    let positions = model.positions.as_chunks::<3>().0.iter();
    let attributes = positions.zip(model.normals.as_chunks::<3>().0).zip(model.texcoords.as_chunks::<2>().0);
    let mut vertices: Vec<Vertex> = attributes
        .map(|((&position, &normal), &[u, v])| Vertex { normal, uv: [u, 1.0 - v], ..Vertex::at(position) })
        .collect();

    // Some exporters write colours from 0 to 255.
    let full = if model.vertex_color.iter().any(|&part| part > 1.5) { 255.0 } else { 1.0 };
    for (vertex, color) in vertices.iter_mut().zip(model.vertex_color.as_chunks::<3>().0) {
        vertex.color[..3].copy_from_slice(&color.map(|part| part / full));
    }
    vertices
}

/// A vertex carries its material's colour and the uv that its colour map wants, so two parts cannot share one.
fn apply_materials(mesh: &mut Mesh) {
    if mesh.parts.iter().all(|part| part.material.is_none()) {
        return;
    }

    let shared = std::mem::take(&mut mesh.vertices);
    // For each vertex, the index of its newest copy. That belongs to this part if it was made since the part began.
    let mut copies: Vec<Option<u32>> = vec![None; shared.len()];
    for part in &mesh.parts {
        let color = part.material.as_ref().map_or(Vec4::ONE, |material| material.base_color);
        let transform = part.map(ModelTexture::BaseColor).map(|map| map.transform).unwrap_or_default();
        let first_of_part = mesh.vertices.len() as u32;

        for index in &mut mesh.indices[part.indices.start as usize..part.indices.end as usize] {
            let old = *index as usize;
            match copies[old] {
                Some(copy) if copy >= first_of_part => *index = copy,
                _ => {
                    *index = mesh.vertices.len() as u32;
                    copies[old] = Some(*index);
                    let vertex = shared[old];
                    mesh.vertices.push(Vertex {
                        color: (color * Vec4::from(vertex.color)).into(),
                        uv: transform.transform_point2(vertex.uv.into()).into(),
                        uv_sets: [vertex.uv; 2],
                        ..vertex
                    });
                }
            }
        }
    }
}

/// A file in the one form for which `tobj` keeps its attributes in step: a single object, every corner with all three
/// indices, and every vertex with a colour. After `PLACEHOLDERS`, the text has a line for each line of the file.
#[derive(Default)]
struct Normalized {
    text: String,
    /// What follows each `mtllib`.
    libraries: Vec<String>,
    groups: Vec<FaceGroup>,
    has_lines: bool,
    /// How many positions, uvs and normals the file has, and how many of them have been read.
    totals: [i64; 3],
    so_far: [i64; 3],
}

/// Faces that follow each other and share a material.
#[derive(Default)]
struct FaceGroup {
    material: Option<String>,
    faces: usize,
}

/// The statements for a position, a uv and a normal, in the order in which a corner names them.
const ATTRIBUTES: [&str; 3] = ["v", "vt", "vn"];

/// What a corner without a uv or a normal points to.
const PLACEHOLDERS: &str = "vt NaN NaN\nvn NaN NaN NaN\n";

impl Normalized {
    fn of(file: &SourceFile) -> Result<Self, Diagnostic> {
        let lines_with =
            |keyword: &str| file.text.lines().filter(|line| line.split_whitespace().next() == Some(keyword)).count();
        let mut normalized = Self {
            text: String::with_capacity(file.text.len() * 3 / 2) + PLACEHOLDERS,
            groups: vec![FaceGroup::default()],
            totals: ATTRIBUTES.map(|keyword| lines_with(keyword) as i64),
            ..Self::default()
        };

        // A statement goes on in the next line after a backslash.
        let mut statement = String::new();
        for (number, line) in file.text.lines().enumerate() {
            let line = line.split('#').next().unwrap_or("").trim_end();
            statement.push_str(line.trim_end_matches('\\'));
            statement.push(' ');
            if !line.ends_with('\\') {
                normalized.add(&statement).map_err(|error| error.at(file, number))?;
                statement.clear();
            }
            normalized.text.push('\n');
        }
        Ok(normalized)
    }

    fn add(&mut self, statement: &str) -> Result<(), LineError> {
        let words: Vec<&str> = statement.split_whitespace().collect();
        match words[..] {
            ["v", x, y, z] | ["v", x, y, z, _] => self.text.extend(["v ", x, " ", y, " ", z, " 1 1 1"]),
            ["v", _, _, _, _, _] => return Err(LineError::VertexLength),
            ["vt", u] => self.text.extend(["vt ", u, " 0"]),
            ["v" | "vt" | "vn", ..] => self.text.push_str(statement),
            ["f", ref corners @ ..] => self.add_face(corners)?,
            ["mtllib", ref names @ ..] => self.libraries.push(names.join(" ")),
            ["usemtl"] | ["usemtl", "(null)" | "None"] => self.groups.push(FaceGroup::default()),
            ["usemtl", ref name @ ..] => self.groups.push(FaceGroup { material: Some(name.join(" ")), faces: 0 }),
            ["l" | "p" | "curv" | "surf", ..] => self.has_lines = true,
            _ => {}
        }

        if let Some(kind) = ATTRIBUTES.iter().position(|keyword| words.first() == Some(keyword)) {
            self.so_far[kind] += 1;
        }
        Ok(())
    }

    fn add_face(&mut self, corners: &[&str]) -> Result<(), LineError> {
        if corners.len() < 3 {
            return Err(LineError::FewCorners);
        }
        if let Some(group) = self.groups.last_mut() {
            group.faces += 1;
        }

        self.text.push('f');
        for corner in corners {
            let [v, vt, vn] = indices(corner, self.so_far, self.totals)?;
            // The placeholders are the first uv and the first normal. Writing to a `String` cannot fail.
            let _ = write!(self.text, " {v}/{}/{}", vt + 1, vn + 1);
        }
        Ok(())
    }
}

/// The indices of a corner's position, uv and normal, counted from 1. It has 0 for one that it lacks.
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

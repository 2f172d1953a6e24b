//! What the readers share: finding the files that a model names, tidying text, and cutting faces into triangles.

use std::path::{Path, PathBuf};

use glam::{DVec2, DVec3, Vec3};
use shaderkiln_base::text::TextFile;
use shaderkiln_base::{FileSystem, paths};

use crate::assets::{MeshError, Vertex};

/// Ear clipping is cubic at worst; a larger polygon becomes a fan.
const MAX_CLIPPED_CORNERS: usize = 256;

/// The file that a model inside `folder` means by `written`. Such names often come from a system that ignores case, or
/// hold the folders of the machine that they were made on.
pub fn find_file(system: &dyn FileSystem, folder: &Path, written: &str) -> PathBuf {
    let written = written.trim_matches('"');
    let exact = paths::resolve(folder, written);
    if system.is_file(&exact) {
        return exact;
    }

    let in_any_case = |folder: PathBuf, name: &str| {
        if matches!(name, "" | "." | "..") {
            return Some(folder.join(name));
        }
        let mut entries = system.entries(&folder).map(|(path, _)| path);
        entries.find(|path| paths::file_name(path).to_lowercase() == name.to_lowercase())
    };

    let as_written = written.split(['/', '\\']).try_fold(folder.to_owned(), in_any_case);
    match as_written.or_else(|| in_any_case(folder.to_owned(), &paths::file_name(&exact))) {
        Some(found) if system.is_file(&found) => paths::tidy(&found),
        _ => exact,
    }
}

/// A text mesh in UTF-8, without empty lines or stray spaces.
pub fn plain_text(bytes: &[u8]) -> Result<String, MeshError> {
    let file = TextFile::decode(bytes)?;
    Ok(file.text.lines().map(str::trim).filter(|line| !line.is_empty()).flat_map(|line| [line, "\n"]).collect())
}

/// Cuts a polygon into triangles, whose corners are added to `out`.
pub fn triangulate(polygon: &[u32], vertices: &[Vertex], out: &mut Vec<u32>) {
    let mut left = polygon.to_vec();
    if (4..=MAX_CLIPPED_CORNERS).contains(&left.len()) && left.iter().all(|&index| (index as usize) < vertices.len()) {
        clip_ears(&mut left, vertices, out);
    }
    for pair in left.windows(2).skip(1) {
        out.extend([left[0], pair[0], pair[1]]);
    }
}

/// The corners of a strip's triangles. Every other one is turned over, so that all face the same way.
pub fn unstrip(strip: &[u32]) -> impl Iterator<Item = u32> {
    strip.windows(3).enumerate().flat_map(|(at, three)| [three[0], three[1 + at % 2], three[2 - at % 2]])
}

/// Takes corners from `left` until it is a triangle, or until no ear is found.
fn clip_ears(left: &mut Vec<u32>, vertices: &[Vertex], out: &mut Vec<u32>) {
    let origin = Vec3::from(vertices[left[0] as usize].position).as_dvec3();
    let point = |index: u32| Vec3::from(vertices[index as usize].position).as_dvec3() - origin;
    let Some(normal) = left.windows(2).map(|pair| point(pair[0]).cross(point(pair[1]))).sum::<DVec3>().try_normalize()
    else {
        return;
    };

    let across = normal.any_orthonormal_vector();
    let flat = |index: u32| DVec2::new(point(index).dot(across), point(index).dot(normal.cross(across)));
    let turn = |a: DVec2, b: DVec2, c: DVec2| (b - a).perp_dot(c - a);

    while left.len() > 3 {
        let count = left.len();
        let ear_at = |at: usize| [left[(at + count - 1) % count], left[at], left[(at + 1) % count]];
        let is_ear = |&at: &usize| {
            let [a, b, c] = ear_at(at).map(flat);
            let is_inside = |p: DVec2| {
                ![a, b, c].contains(&p) && turn(a, b, p) >= 0.0 && turn(b, c, p) >= 0.0 && turn(c, a, p) >= 0.0
            };
            turn(a, b, c) > 0.0 && !left.iter().any(|&other| is_inside(flat(other)))
        };

        let Some(at) = (1..count).chain([0]).find(is_ear) else { return };
        out.extend(ear_at(at));
        left.remove(at);
    }
}

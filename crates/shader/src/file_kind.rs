//! Tells a shader from the other files that can be opened.

use std::path::Path;

use shaderkiln_base::paths;

/// What a file holds, going by its extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Preset,
    Shader,
    Mesh,
    Image,
    Video,
    Sound,
}

impl FileKind {
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Preset => &["toml"],
            Self::Shader => &["wgsl", "wesl", "glsl", "frag", "fs", "fsh", "vert", "vs", "vsh", "shadertoy", "json"],
            Self::Mesh => &["obj", "gltf", "glb", "ply", "stl"],
            Self::Image => &["png", "jpg", "jpeg", "tga", "bmp", "webp", "hdr", "exr", "ktx2", "dds"],
            Self::Video => &["mp4", "m4v", "mov", "mkv", "webm", "avi", "ogv", "mpg", "mpeg", "wmv", "flv", "gif"],
            Self::Sound => &["wav", "flac", "mp3", "ogg", "oga", "opus", "m4a", "aac", "aif", "aiff"],
        }
    }

    /// Anything unknown is taken for a shader.
    pub fn of(path: &Path) -> Self {
        let extension = paths::extension(path);
        let kinds = [Self::Preset, Self::Mesh, Self::Image, Self::Video, Self::Sound];
        kinds.into_iter().find(|kind| kind.extensions().contains(&extension.as_str())).unwrap_or(Self::Shader)
    }
}

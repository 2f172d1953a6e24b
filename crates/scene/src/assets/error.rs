//! What can be wrong inside a mesh, an image, a video or a sound. Each message follows "cannot read FILE:".

use shaderkiln_base::file_system::{ReadCause, ReadError};
use shaderkiln_base::limits::LimitError;
use shaderkiln_base::text::DecodeError;
use shaderkiln_shader::FileKind;

/// The decoder for a file was left out when this crate was built. It holds the name of the Cargo feature.
#[derive(Debug, thiserror::Error)]
#[error("this build has no decoder for it; turn on the Cargo feature `{0}`")]
pub struct MissingFeature(pub &'static str);

#[derive(Debug, thiserror::Error)]
pub enum ImageError {
    #[error("it is not a PNG, JPEG, TGA, BMP, WebP, HDR, EXR, KTX2 or DDS image")]
    UnknownFormat,
    #[error("it is cut short")]
    CutShort,
    #[error("it has no pixels")]
    Empty,
    #[error("the faces of a cube map must be square")]
    OblongFaces,
    #[error("a cube map is one panorama, cross or strip, or six faces, not {0}")]
    FaceCount(usize),
    #[error("it has several layers, and this variable takes one image; use a `texture_2d_array`, or one `file`")]
    SeveralLayers,
    #[error("it is {} × {}, but another of its layers is {} × {}", first[0], first[1], other[0], other[1])]
    UnequalLayers { first: [u32; 2], other: [u32; 2] },
    #[error(transparent)]
    TooLarge(#[from] LimitError),
    #[error(transparent)]
    MissingFeature(#[from] MissingFeature),
    #[error("it is {held}; read it as a `{ty}`")]
    OtherLayout { held: &'static str, ty: &'static str },
    #[error("its format, {0}, cannot be read; save it as BC1 to BC7, or with no compression")]
    UnknownEncoding(String),
    /// The file breaks a rule of its format, which the text states.
    #[error("{0}")]
    Damaged(&'static str),
}

/// The `image` crate's messages speak of its own code, so they are replaced by ones that a user can act on.
impl From<image::ImageError> for ImageError {
    fn from(error: image::ImageError) -> Self {
        match error {
            image::ImageError::IoError(_) => Self::CutShort,
            image::ImageError::Unsupported(_) => {
                Self::Damaged("it is a kind of its format that cannot be read; save it as a plain PNG or EXR")
            }
            _ => Self::Damaged("it is damaged or cut short"),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum MeshError {
    #[error("`.{0}` meshes are not supported; export it as one of {known}", known = FileKind::Mesh.extensions().join(", "))]
    UnknownFormat(String),
    #[error("it has no faces")]
    NoFaces,
    #[error("a face uses vertex {index}, but there are only {count}")]
    MissingVertex { index: u32, count: usize },
    #[error("vertex {0} is not a finite position")]
    NotFinite(usize),
    #[error("it has only lines, which are not drawn; export it with faces")]
    OnlyLines,
    #[error("it needs `{0}`, which is not supported; export it without")]
    UnsupportedExtension(String),
    #[error("it is glTF 1; export it as glTF 2")]
    OldGltf,
    #[error("it refers to {0}; only files beside it are read")]
    RemoteUri(String),
    /// The file breaks a rule of its format, which the text states.
    #[error("{0}")]
    Damaged(String),
    #[error(transparent)]
    TooLarge(#[from] LimitError),
    #[error(transparent)]
    MissingFeature(#[from] MissingFeature),
    #[error(transparent)]
    Undecodable(#[from] DecodeError),
    /// A file that the mesh draws on cannot be read.
    #[error(transparent)]
    Sibling(#[from] ReadError),
    #[error(transparent)]
    Image(#[from] ImageError),
}

impl MeshError {
    pub fn damaged(how: impl std::fmt::Display) -> Self {
        Self::Damaged(how.to_string())
    }
}

#[derive(Debug, thiserror::Error)]
pub enum MediaError {
    #[error("it needs ffmpeg, which cannot be run ({0}); install it from ffmpeg.org or your package manager")]
    NoFfmpeg(std::io::Error),
    #[error("it is not WAV, FLAC, MP3 or Ogg Vorbis, or it is damaged; other formats need ffmpeg")]
    UnknownSound,
    #[error("there is nothing in it to play")]
    Empty,
    #[error("ffmpeg has stopped giving frames")]
    Stalled,
    #[error("it does not fit into the folder for temporary files: {0}")]
    NoRoom(std::io::Error),
    /// The text says what is wrong.
    #[error("{0}")]
    Damaged(String),
    #[error(transparent)]
    TooLarge(#[from] LimitError),
    #[error(transparent)]
    MissingFeature(#[from] MissingFeature),
    #[error(transparent)]
    Unreadable(#[from] ReadCause),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}
